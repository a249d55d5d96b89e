//! A project's examples, as its folder has them.

use std::path::Path;

use pcgrl_env::Grid;

use super::folder::{Drawer, Place, name_of};
use super::project::Project;
use crate::cli::Size;
use crate::error::{Error, Result};
use crate::examples::{Examples, Negative};
use crate::tileset::{self, Tileset};
use crate::{files, folders};

const MAX_EXAMPLES: usize = 1000;
/// The longest side of an example, in tiles.
pub(super) const MAX_SIDE: usize = 256;

/// The files of both drawers, in the order that `pcgrl wfc` reads them.
pub(super) struct Shelf {
    pub(super) tileset: Tileset,
    /// One that cannot be read is here too, so that the page can say why and offer to remove it.
    pub(super) files: Vec<(Place, Result<Grid>)>,
}

impl Shelf {
    pub(super) fn read(project: &Project) -> Result<Self> {
        Self::read_but(project, None)
    }

    pub(super) fn read_but(project: &Project, but: Option<&Place>) -> Result<Self> {
        let mut shelf = Self { tileset: project.stored.settings.tileset(), files: Vec::new() };
        for drawer in [Drawer::Positives, Drawer::Negatives] {
            for place in places(project, drawer)?.into_iter().filter(|place| Some(place) != but) {
                let path = project.folder.file(&place);
                let bytes = path.and_then(|path| files::read(&path, tileset::MAX_BYTES));
                let level = bytes.and_then(|bytes| shelf.parse(drawer, &place.shown(), &bytes));
                shelf.files.push((place, level));
            }
        }
        Ok(shelf)
    }

    /// Reads one more file in these tiles.
    pub(super) fn parse(&mut self, drawer: Drawer, shown: &Path, bytes: &[u8]) -> Result<Grid> {
        if self.files.len() >= MAX_EXAMPLES {
            let problem = format!("a project has at most {MAX_EXAMPLES} examples; remove some");
            return Err(Error::input(shown.display(), problem));
        }
        let level = self.tileset.parse(shown, bytes)?;
        if drawer == Drawer::Positives {
            self.tileset.check_positive(shown, &level)?;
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
    pub(super) fn examples(self) -> Result<(Tileset, Examples)> {
        let mut examples = Examples { game: self.tileset.game().cloned(), ..Examples::default() };
        for (place, level) in self.files {
            if place.drawer == Drawer::Positives {
                examples.paths.push(place.shown());
                examples.levels.push(level?);
            } else {
                examples.negatives.push(Negative { path: place.shown(), level: level? });
            }
        }
        Ok((self.tileset, examples))
    }
}

pub(super) fn places(project: &Project, drawer: Drawer) -> Result<Vec<Place>> {
    let paths = folders::levels_in(&project.folder.path(&[drawer.name()])?)?;
    Ok(paths.iter().map(|path| Place { drawer, name: name_of(path) }).collect())
}
