//! A project's examples, as its folder has them.

use std::path::Path;

use pcgrl_env::{Grid, Size};
use pcgrl_formats::{MAX_BYTES, Tileset};
use pcgrl_train::{Error, Examples, Result, files, folders, levels};

use crate::folder::{Drawer, Place, name_of};
use crate::project::Project;
use crate::wire::MAX_SIDE;

const MAX_EXAMPLES: usize = 1000;

/// The files of both drawers, in the order that `pcgrl wfc` reads them.
pub(crate) struct Shelf {
    pub(crate) tileset: Tileset,
    /// One that cannot be read is here too, so that the page can say why and offer to remove it.
    pub(crate) files: Vec<(Place, Result<Grid>)>,
}

impl Shelf {
    pub(crate) fn read(project: &Project) -> Result<Self> {
        Self::read_but(project, None)
    }

    pub(crate) fn read_but(project: &Project, but: Option<&Place>) -> Result<Self> {
        let mut shelf = Self { tileset: project.stored.settings.tileset(), files: Vec::new() };
        for drawer in [Drawer::Positives, Drawer::Negatives] {
            for place in places(project, drawer)?.into_iter().filter(|place| Some(place) != but) {
                let path = project.folder.file(&place);
                let bytes = path.and_then(|path| files::read(&path, MAX_BYTES));
                let level = bytes.and_then(|bytes| shelf.parse(drawer, &place.shown(), &bytes));
                shelf.files.push((place, level));
            }
        }
        Ok(shelf)
    }

    /// Reads one more file in these tiles.
    pub(crate) fn parse(&mut self, drawer: Drawer, shown: &Path, bytes: &[u8]) -> Result<Grid> {
        if self.files.len() >= MAX_EXAMPLES {
            let problem = format!("a project has at most {MAX_EXAMPLES} examples; remove some");
            return Err(Error::input(shown.display(), problem));
        }
        let level = levels::parse(&mut self.tileset, shown, bytes)?;
        if drawer == Drawer::Positives {
            levels::check_positive(&self.tileset, shown, &level)?;
        }
        if level.width().max(level.height()) > MAX_SIDE {
            let problem = format!(
                "it is {} tiles, and the studio takes {MAX_SIDE} a side; crop it, or give the \
                 tile size if a tile is several pixels",
                Size::of(&level)
            );
            return Err(Error::input(shown.display(), problem));
        }
        Ok(level)
    }

    /// The examples, if all can be read.
    pub(crate) fn examples(self) -> Result<(Tileset, Examples)> {
        let mut examples = Examples { game: self.tileset.game().cloned(), ..Examples::default() };
        for (place, level) in self.files {
            if place.drawer == Drawer::Positives {
                examples.paths.push(place.shown());
                examples.levels.push(level?);
            } else {
                examples.negative_paths.push(place.shown());
                examples.negatives.push(level?);
            }
        }
        Ok((self.tileset, examples))
    }
}

pub(crate) fn places(project: &Project, drawer: Drawer) -> Result<Vec<Place>> {
    let paths = folders::levels_in(&project.folder.path(&[drawer.name()])?)?;
    Ok(paths.iter().map(|path| Place { drawer, name: name_of(path) }).collect())
}
