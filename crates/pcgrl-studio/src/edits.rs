//! Adding, replacing and removing a project's examples.

use std::collections::HashSet;
use std::path::Path;

use pcgrl_formats::maps::Syntax;
use pcgrl_formats::names::{CSV, TEXT, ends_in};
use pcgrl_formats::{MAX_BYTES, Tileset};
use pcgrl_game::{Game, Grid, Size};
use pcgrl_project::disk::Disk;
use pcgrl_project::examples::check_fit;
use pcgrl_project::platform::plain_stem;
use pcgrl_project::{Error, Examples, Names, Result, files, games, init};

use crate::folder::{Drawer, Place};
use crate::history::Change;
use crate::project::Project;
use crate::settings::{MAX_WORK, Settings};
use crate::shelf::{self, Levels, Shelf, places};
use crate::{art, game, undo};

/// A file that is to become an example.
pub(crate) struct Newcomer<'a> {
    pub(crate) drawer: Drawer,
    pub(crate) name: &'a str,
    pub(crate) bytes: &'a [u8],
    pub(crate) replaces: Option<Place>,
    /// Its game and the settings that suit it, if it is the first positive. Without, they are guessed.
    pub(crate) game: Option<&'a Game>,
    pub(crate) settings: Option<Settings>,
}

impl<'a> Newcomer<'a> {
    pub(crate) fn new(drawer: Drawer, name: &'a str, bytes: &'a [u8]) -> Self {
        Self { drawer, name, bytes, replaces: None, game: None, settings: None }
    }

    fn is_map(&self) -> bool {
        pcgrl_formats::decode(self.bytes)
            .is_ok_and(|text| Syntax::of(self.name.as_ref(), &text, None).is_some())
    }

    /// The game of a project whose first positive this is. One that was `chosen` stays if it fits.
    fn first_game(&self, art: &Disk, chosen: Option<Game>) -> Option<Game> {
        let read = |tileset: &mut Tileset| {
            let levels = shelf::levels_of(tileset, art, self.name.as_ref(), self.bytes)?;
            Ok(levels.into_iter().map(|(_, level)| level).collect())
        };
        let fits = |game: &Game| {
            let levels: Result<Vec<_>> = read(&mut Tileset::Game(game.clone()));
            levels.is_ok_and(|all| all.iter().any(|level| game.start(level).is_ok()))
        };
        let own = chosen.filter(|game| !Game::shipped().contains(game)).filter(fits);
        self.game.cloned().or(own).or_else(|| usual_game(self.name, &read, self.is_map()))
    }
}

/// A shipped game that some examples are of, or for maps that mark their start, one that is guessed.
fn usual_game(name: &str, read: init::Read, are_maps: bool) -> Option<Game> {
    let guessed =
        || init::guess(&plain_stem(name), read, None).ok().filter(|it| it.0.marks_start());
    init::shipped(read).cloned().or_else(|| Some(are_maps.then(guessed)??.0))
}

/// Takes a file that was dropped or opened. With no `drawer`, it is for maps to use. Gives anything
/// that the designer must be told.
pub(crate) fn upload(
    project: &mut Project,
    drawer: Option<Drawer>,
    name: &str,
    bytes: &[u8],
) -> Result<Option<String>> {
    if ends_in(name.as_ref(), "toml") {
        return take_game(project, name, bytes).map(|()| None);
    }
    let positives = places(project, Drawer::Positives)?;
    let among_maps = positives.iter().any(|place| shelf::is_map(&place.name));
    if let Some(drawer) = drawer.filter(|_| !art::is_art(name.as_ref(), bytes, among_maps)) {
        return add(project, &Newcomer::new(drawer, name, bytes)).map(|()| None);
    }
    // A tileset that comes after its map may be what says which tiles are solid.
    let awaits_tileset = among_maps
        && project.stored.settings.game.is_none()
        && init::guess("", &|tileset| shelf::positives(project, tileset), None).is_err();
    let replaced = art::keep(&project.folder, name, bytes)?;
    if awaits_tileset {
        let guessed = usual_game(&positives[0].name, &|it| shelf::positives(project, it), true);
        project.stored.settings.game =
            guessed.map(|it| game::keep(&project.folder, &it)).transpose()?;
    }
    let notice = |old: Place| {
        format!("{name} has replaced the art of that name, which is now {}.", old.shown().display())
    };
    project.save().map(|()| replaced.map(notice))
}

fn take_game(project: &mut Project, name: &str, bytes: &[u8]) -> Result<()> {
    let text = pcgrl_formats::decode(bytes).map_err(|problem| Error::input(name, problem))?;
    let kept = Some(game::keep(&project.folder, &games::parse(&text, name)?)?);
    let settings = &mut project.stored.settings;
    if settings.game != kept {
        (settings.game, settings.run, settings.guarantee) = (kept, None, None);
    }
    project.save()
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
    let (mut settings, is_map) = (project.stored.settings.clone(), new.is_map());
    let mut shelf = if is_first {
        settings = Settings { run: None, ..new.settings.clone().unwrap_or(settings) };
        // Negatives that were left behind have no say in what the tiles are.
        let game = new.first_game(&art::of(&project.folder)?, project.game().ok().flatten());
        Shelf::empty(project, game, (is_map, settings.tile_size))?
    } else {
        Shelf::read_but(project, new.replaces.as_ref())?
    };
    let among_maps = shelf.tileset.atlas().is_some();
    if among_maps && positive && !is_map {
        return Err(Error::input(new.name, "it is no map, and the other examples are; give a map"));
    }
    let levels = shelf.parse(new.drawer, given, new.bytes)?;
    check(&shelf, new, &levels, &settings)?;
    if new.settings.is_none() {
        settings.resize(quick_size(&levels[0].1));
    }
    if is_first {
        let name = shelf.tileset.game().map(|it| game::keep(&project.folder, it)).transpose()?;
        settings.guarantee = settings.guarantee.filter(|_| name == settings.game);
        settings.game = name;
    }

    // Among texts, a map is kept as the text that it stands for.
    let legend = shelf.tileset.legend().filter(|_| is_map && !among_maps);
    let converted = legend.map(|legend| legend.format(&levels[0].1));
    let bytes = converted.as_ref().map_or(new.bytes, String::as_bytes);
    let extension = match (among_maps, is_map, shelf.tileset.extension()) {
        (false, true, _) | (true, false, _) => TEXT,
        (true, true, own) if !shelf::is_map(&format!("map.{own}")) => CSV,
        (.., own) => own,
    };
    let change = stage(project, new, bytes, extension)?;
    undo::make(project, Change { settings: is_first.then_some(settings), ..change })
}

/// An example's size, or for a map whose smallest windows would take too long at that, a smaller one.
fn quick_size(level: &Grid) -> Size {
    let Size { width, height } = Size::of(level);
    let corners = (1..height).flat_map(|y| (1..width).map(move |x| (x, y)));
    let window =
        |(x, y): (usize, usize)| [0, 1, 2, 3].map(|at| level.symbol(x - at % 2, y - at / 2));
    let windows: HashSet<_> = corners.filter(|_| !level.skins().is_empty()).map(window).collect();
    let scale =
        (MAX_WORK as f64 / (2 * windows.len() * width * height).max(1) as f64).sqrt().min(1.0);
    let [width, height] = [width, height].map(|side| (side as f64 * scale).ceil() as usize);
    Size { width, height }
}

/// Refuses the `levels` of a newcomer if they are there already, or cannot be learnt from.
fn check(shelf: &Shelf, new: &Newcomer, levels: &Levels, settings: &Settings) -> Result<()> {
    let is_same = |(place, known): &&(Place, Result<Levels>)| {
        let own = || levels.iter().map(|it| &it.1);
        place.drawer == new.drawer
            && known.as_ref().is_ok_and(|all| all.iter().map(|it| &it.1).eq(own()))
    };
    if let Some((twin, _)) = shelf.files.iter().find(is_same) {
        let problem = format!("it is here already, as {}", twin.shown().display());
        return Err(Error::input(new.name, problem));
    }
    let (paths, levels) = levels.iter().cloned().unzip();
    let (alone, positive) =
        (Examples { paths, levels, ..Examples::default() }, new.drawer == Drawer::Positives);
    let mut spec = alone.spec(settings.recipe, alone.size());
    // A map may do with the smallest patterns.
    if alone.have_skins() && (settings.chooses() || !positive) {
        spec.settings.pattern_size = 1;
    }
    let learnt = if positive { spec.learn().map(drop) } else { spec.check_sizes() };
    learnt.map_err(|refusal| Names::of(&alone).explain(refusal))?;
    let game = shelf.tileset.game().filter(|_| positive);
    game.map_or(Ok(()), |game| check_fit(game, &alone.paths[0], &alone.levels[0]))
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
    let extension = place.name.rsplit_once('.').map_or(TEXT.into(), |(_, end)| end.to_lowercase());
    free_place(project, Drawer::Removed, &plain_stem(&place.name), &extension)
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
