//! A project's examples, as its folder has them.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use pcgrl_formats::names::{PNG, TEXT, ends_in};
use pcgrl_formats::{Atlas, MAX_BYTES, Source, Tileset};
use pcgrl_game::{Game, Grid};
use pcgrl_project::disk::Disk;
use pcgrl_project::{Error, Examples, Result, examples, files, folders, levels};

use crate::folder::{Drawer, Place, name_of};
use crate::project::Project;
use crate::{art, wire};

const MAX_EXAMPLES: usize = 1000;

/// The levels of one file, each with what to call it.
pub(crate) type Levels = Vec<(PathBuf, Grid)>;

/// The files of both drawers, in the order that `pcgrl wfc` reads them.
pub(crate) struct Shelf {
    pub(crate) tileset: Tileset,
    /// One that cannot be read is here too, so that the page can say why and offer to remove it.
    pub(crate) files: Vec<(Place, Result<Levels>)>,
    /// Why any levels of those files are no examples.
    pub(crate) skipped: Vec<String>,
    art: Disk,
}

/// Whether a file's name is that of a map.
pub(crate) fn is_map(name: &str) -> bool {
    let has = |end: &&str| ![TEXT, PNG].contains(end) && ends_in(name.as_ref(), end);
    folders::OF_ANY.concat().iter().any(has)
}

impl Shelf {
    /// One with no files, for a first positive that `is_map` or is not.
    pub(crate) fn empty(
        project: &Project,
        game: Option<Game>,
        (is_map, tile_size): (bool, usize),
    ) -> Result<Self> {
        let tileset = match is_map {
            true => Tileset::Maps(Atlas::new(game, None).into()),
            false => Tileset::of(game, tile_size),
        };
        Ok(Self { tileset, files: Vec::new(), skipped: Vec::new(), art: art::of(&project.folder)? })
    }

    pub(crate) fn read(project: &Project) -> Result<Self> {
        Self::read_but(project, None)
    }

    pub(crate) fn read_but(project: &Project, but: Option<&Place>) -> Result<Self> {
        let (positives, game) = (places(project, Drawer::Positives)?, project.game());
        let are_maps = !positives.is_empty() && positives.iter().all(|place| is_map(&place.name));
        let tiles = (are_maps, project.stored.settings.tile_size);
        let mut shelf = Self::empty(project, game.as_ref().ok().cloned().flatten(), tiles)?;
        let all = positives.into_iter().chain(places(project, Drawer::Negatives)?);
        for place in all.filter(|it| Some(it) != but) {
            // A game that cannot be read is a fault of each example, and leaves the page working.
            let readable = game.as_ref().map_err(|it| Error::Input(it.to_string()));
            let path = readable.and(project.folder.file(&place));
            let bytes = path.and_then(|path| files::read(&path, MAX_BYTES));
            let levels = bytes.and_then(|bytes| shelf.parse(place.drawer, &place.shown(), &bytes));
            shelf.files.push((place, levels));
        }
        Ok(shelf)
    }

    /// Reads one more file in these tiles. Of a positive's levels, it gives those that suit the game.
    pub(crate) fn parse(&mut self, drawer: Drawer, shown: &Path, bytes: &[u8]) -> Result<Levels> {
        if self.files.len() >= MAX_EXAMPLES {
            let problem = format!("a project has at most {MAX_EXAMPLES} examples; remove some");
            return Err(Error::input(shown.display(), problem));
        }
        let mut all = levels_of(&mut self.tileset, &self.art, shown, bytes)?;
        if drawer == Drawer::Positives {
            let (fitting, others) = examples::select(self.tileset.game().cloned(), all);
            self.skipped.extend(others.iter().map(|reason| format!("Skipping {reason}")));
            all = fitting;
        }
        for (path, level) in &all {
            if drawer == Drawer::Positives {
                levels::check_positive(&self.tileset, path, level)?;
            }
            let fix = "crop it, or give the tile size if a tile is several pixels";
            wire::check_area(level.width(), level.height())
                .map_err(|problem| Error::input(path.display(), format!("{problem}; {fix}")))?;
        }
        Ok(all)
    }

    /// The examples, if all can be read.
    pub(crate) fn examples(mut self) -> Result<(Tileset, Examples)> {
        let mut examples = Examples::default();
        for (place, all) in self.files {
            let Examples { paths, levels, negative_paths, negatives, .. } = &mut examples;
            let (paths, levels) = match place.drawer {
                Drawer::Positives => (paths, levels),
                _ => (negative_paths, negatives),
            };
            for (path, level) in all? {
                paths.push(path);
                levels.push(level);
            }
        }
        examples.game = self.tileset.game().map(|game| fitted(game, &examples.levels));
        examples.game.iter().for_each(|game| self.tileset.set_game(game));
        examples.atlas = self.tileset.atlas().cloned().map(Into::into);
        Ok((self.tileset, examples))
    }
}

/// A game as its examples fit it. That can take a second, so the last answer is kept.
fn fitted(game: &Game, levels: &[Grid]) -> Game {
    static LAST: Mutex<Option<(Game, Vec<Grid>, Game)>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    last.take_if(|(known, theirs, _)| known != game || theirs != levels);
    last.get_or_insert_with(|| (game.clone(), levels.into(), game.fitted(levels))).2.clone()
}

/// The project's game, with what its examples tell of its player.
pub(crate) fn fitted_game(project: &Project) -> Result<Option<Game>> {
    let game = project.game()?;
    let depends =
        game.as_ref().is_some_and(|it| it.has_physics() || it.player_numbers().lacks_tile());
    let examples = depends.then(|| Shelf::read(project)?.examples()).and_then(Result::ok);
    Ok(examples.and_then(|(_, examples)| examples.game).or(game))
}

pub(crate) fn levels_of(
    tileset: &mut Tileset,
    art: &Disk,
    shown: &Path,
    bytes: &[u8],
) -> Result<Levels> {
    let levels = tileset.learn_all(Source { path: shown, bytes, files: art });
    levels.map(|all| levels::named(shown, all)).map_err(Error::at(shown))
}

/// The levels of all the positives, in some tiles.
pub(crate) fn positives(project: &Project, tileset: &mut Tileset) -> Result<Vec<Grid>> {
    levels_in(project, Drawer::Positives, tileset)
}

/// The levels in any drawer.
pub(crate) fn levels_in(
    project: &Project,
    drawer: Drawer,
    tileset: &mut Tileset,
) -> Result<Vec<Grid>> {
    let (art, mut all) = (art::of(&project.folder)?, Vec::new());
    for place in places(project, drawer)? {
        let bytes = files::read(&project.folder.file(&place)?, MAX_BYTES)?;
        all.extend(levels_of(tileset, &art, &place.shown(), &bytes)?.into_iter().map(|it| it.1));
    }
    Ok(all)
}

pub(crate) fn places(project: &Project, drawer: Drawer) -> Result<Vec<Place>> {
    let paths = folders::levels_in(&project.folder.path(&[drawer.name()])?)?;
    Ok(paths.iter().map(|path| Place { drawer, name: name_of(path) }).collect())
}
