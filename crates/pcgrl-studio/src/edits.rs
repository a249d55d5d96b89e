//! Adding, replacing and removing a project's examples.

use std::path::Path;

use pcgrl_env::game::Game;
use pcgrl_env::{Grid, Size, text};
use pcgrl_formats::names::{PNG, TEXT, ends_in};
use pcgrl_formats::{MAX_BYTES, Tileset, tiled};
use pcgrl_train::examples::check_fit;
use pcgrl_train::{Error, Examples, Names, Result, files, levels};

use crate::folder::{Drawer, Place, plain_stem};
use crate::history::Change;
use crate::project::Project;
use crate::settings::{self, Rules, Settings};
use crate::shelf::{Shelf, places};
use crate::undo;

/// A file that is to become an example.
pub(crate) struct Newcomer<'a> {
    pub(crate) drawer: Drawer,
    pub(crate) name: &'a str,
    pub(crate) bytes: &'a [u8],
    pub(crate) replaces: Option<Place>,
    /// Whether it was painted as a Lode Runner level.
    pub(crate) lode_runner: bool,
    /// The settings that suit it, if it is the first positive. Without, they are guessed.
    pub(crate) settings: Option<Settings>,
}

impl<'a> Newcomer<'a> {
    pub(crate) fn new(drawer: Drawer, name: &'a str, bytes: &'a [u8]) -> Self {
        Self { drawer, name, bytes, replaces: None, lode_runner: false, settings: None }
    }

    /// The settings of a project whose first positive this is, but for the size.
    fn first_settings(&self, present: Settings) -> Settings {
        let given = Path::new(self.name);
        let level = levels::parse(&mut Tileset::lode_runner(), given, self.bytes);
        let fits = level.is_ok_and(|level| check_fit(Game::lode_runner(), given, &level).is_ok());
        let game = (fits || self.lode_runner).then_some(Rules::LodeRunner);
        Settings { game, run: None, ..self.settings.clone().unwrap_or(present) }
    }
}

/// Adds an example, if it can be learnt from. The first positive sets the game and the size.
pub(crate) fn add(project: &mut Project, new: &Newcomer) -> Result<()> {
    let (given, positive) = (Path::new(new.name), new.drawer == Drawer::Positives);
    let is_first = places(project, Drawer::Positives)?.is_empty();
    if new.drawer == Drawer::Removed || (is_first && !positive) {
        return Err(Error::input(new.name, "a negative needs positives; add a good example first"));
    }
    if new.bytes.len() as u64 > MAX_BYTES {
        return Err(files::too_large(given, MAX_BYTES));
    }
    let mut settings = project.stored.settings.clone();
    let mut shelf = if is_first {
        settings = new.first_settings(settings);
        // Negatives that were left behind have no say in what the tiles are.
        Shelf { tileset: settings.tileset(), files: Vec::new() }
    } else {
        Shelf::read_but(project, new.replaces.as_ref())?
    };
    let level = shelf.parse(new.drawer, given, new.bytes)?;
    let same = |(place, known): &&(Place, Result<Grid>)| {
        place.drawer == new.drawer && known.as_ref().is_ok_and(|known| *known == level)
    };
    if let Some((twin, _)) = shelf.files.iter().find(same) {
        let problem = format!("it is here already, as {}", twin.shown().display());
        return Err(Error::input(new.name, problem));
    }
    let size = Size::of(&level);
    let alone = Examples { paths: vec![given.into()], levels: vec![level], ..Examples::default() };
    let spec = alone.spec(settings.recipe, size);
    let learnt = if positive { spec.learn().map(drop) } else { spec.check_sizes() };
    learnt.map_err(|refusal| Names::of(&alone).explain(refusal))?;
    if let Some(game) = settings.game().filter(|_| positive) {
        check_fit(game, given, &alone.levels[0])?;
    }
    if new.settings.is_none() {
        settings.width = size.width.min(settings::MAX_SIDE);
        settings.height = size.height.min(settings::MAX_SIDE);
    }

    // A map is kept as the text that it stands for.
    let is_map = text::decode(new.bytes).is_ok_and(|text| tiled::is_map(&text));
    let converted = is_map.then(|| shelf.tileset.encode(&alone.levels[0]));
    let bytes = converted.as_deref().unwrap_or(new.bytes);
    let change = stage(project, new, bytes, shelf.tileset.extension())?;
    undo::make(project, Change { settings: is_first.then_some(settings), ..change })
}

/// Writes a file among the removed ones.
pub(crate) fn set_aside(project: &Project, stem: &str, end: &str, bytes: &[u8]) -> Result<Place> {
    let place = free_place(project, Drawer::Removed, stem, end)?;
    files::create_folder(&project.folder.path(&[Drawer::Removed.name()])?)?;
    files::replace(&project.folder.file(&place)?, bytes).map(|()| place)
}

/// Sets the file aside, and returns the change that brings it from there.
fn stage(project: &Project, new: &Newcomer, bytes: &[u8], extension: &str) -> Result<Change> {
    let (stem, mut moves) = (plain_stem(new.name), Vec::new());
    let waiting = set_aside(project, &stem, extension, bytes)?;
    // One that was removed while it was being repainted has nothing to make way for.
    let exists = |old: &&Place| project.folder.file(old).is_ok_and(|path| path.exists());
    let replaced = new.replaces.as_ref().filter(exists);
    if let Some(old) = replaced {
        moves.push([old.clone(), bin_for(project, old)?]);
    }
    let place = match replaced {
        Some(old) if old.drawer == new.drawer => old.clone(),
        _ => free_place(project, new.drawer, &stem, extension)?,
    };
    let verb = if replaced.is_some() { "repainting" } else { "adding" };
    let label = format!("{verb} {}", place.shown().display());
    moves.push([waiting, place]);
    Ok(Change { label, moves, settings: None })
}

pub(crate) fn remove(project: &mut Project, place: Place) -> Result<()> {
    let label = format!("removing {}", place.shown().display());
    let bin = bin_for(project, &place)?;
    undo::make(project, Change { label, moves: vec![[place, bin]], settings: None })
}

fn bin_for(project: &Project, place: &Place) -> Result<Place> {
    let extension = if ends_in(place.name.as_ref(), PNG) { PNG } else { TEXT };
    free_place(project, Drawer::Removed, &plain_stem(&place.name), extension)
}

/// A name that no file has in any case of its letters, nor could have after an undo.
fn free_place(project: &Project, drawer: Drawer, stem: &str, extension: &str) -> Result<Place> {
    let existing = places(project, drawer)?;
    let taken = |stem: &str| {
        let name = format!("{stem}.{extension}").to_lowercase();
        let same = |place: &Place| place.drawer == drawer && place.name.to_lowercase() == name;
        existing.iter().any(same)
            || (drawer == Drawer::Removed && project.stored.history.mentions(same))
    };
    Ok(Place { drawer, name: format!("{}.{extension}", files::free_name(stem, taken)) })
}
