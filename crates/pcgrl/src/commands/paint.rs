//! `pcgrl paint`

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{ArgGroup, Args};
use pcgrl_env::derive_seed;
use pcgrl_formats::{Atlas, Tileset};
use pcgrl_game::{EMPTY, Role, text};
use pcgrl_paint::{Blockout, MAX_MATERIALS, Painted, Painting};
use pcgrl_project::console::print;
use pcgrl_project::{Error, Examples, Result, files, games, generators, maps};
use pcgrl_runtime::{Game, Grid, Legend, Level, Size};
use rayon::prelude::*;
use wfc_core::{Reading, Symbol, Tile, Tiles};

use crate::flags::{self, Seed};
use crate::output::Destination;

/// The characters of the materials, from the commonest.
const CHARACTERS: &str = ".#abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRST";
/// The most places of a layout, and the most of those times the places of the examples.
const MAX_PLACES: usize = 256 * 256;
const MAX_WORK: u64 = 1 << 30;
/// The most kinds of stack that are painted with. Each two have a cost.
const MAX_STACKS: usize = 4000;

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("art").required(true))]
pub(crate) struct Arguments {
    /// A level as text, in the game's characters or with no game the materials' [default: print the first example's]
    layout: Option<PathBuf>,
    /// The maps whose art it is painted in: files, or folders of them
    #[arg(long, value_name = "F", num_args = 1.., group = "art")]
    examples: Vec<PathBuf>,
    /// A run folder or a generator file, whose maps and game are used
    #[arg(long, value_name = "RUN|F", group = "art", conflicts_with = "game")]
    checkpoint: Option<PathBuf>,
    /// The maps' game, whose roles the layout is drawn in [default: it is drawn in materials]
    #[arg(long, value_name = "NAME|F")]
    game: Option<PathBuf>,
    /// With no game, the most materials that the maps' tiles are sorted into
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = flags::up_to(MAX_MATERIALS), conflicts_with_all = ["game", "checkpoint"])]
    materials: usize,
    /// Maps to write, which differ in their ornament
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = flags::up_to(1000))]
    count: usize,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    seed: Seed,
}

impl Arguments {
    /// The maps, and their levels.
    fn maps(&self) -> Result<(Atlas, Vec<Grid>)> {
        let (atlas, levels, source) = if let Some(run) = &self.checkpoint {
            let loaded = generators::load_for_maps(run)?;
            (loaded.atlas, loaded.generator.examples.to_vec(), run)
        } else {
            let game = self.game.as_deref().map(games::read).transpose()?;
            let mut tileset = Tileset::Maps(Atlas::new(game, None).into());
            let are_maps = self
                .examples
                .iter()
                .all(|it| it.is_dir() || !it.exists() || maps::syntax(it).is_some());
            let examples =
                are_maps.then(|| Examples::read_in(&mut tileset, &self.examples)).transpose()?;
            let Examples { atlas, levels, .. } = examples.unwrap_or_default();
            (atlas, levels, &self.examples[0])
        };
        let problem = match atlas.map(Arc::unwrap_or_clone) {
            Some(atlas) if atlas.skins() > MAX_STACKS => {
                format!(
                    "there are over {MAX_STACKS} kinds of stack of tiles to paint with; give fewer or smaller maps"
                )
            }
            Some(atlas) => {
                let dressed = levels.iter().map(|level| atlas.dressed(level)).collect();
                return Ok((atlas, dressed));
            }
            None => "there is no art to paint with; give maps of Tiled or LDtk, or tables".into(),
        };
        Err(Error::input(source.display(), problem))
    }
}

/// The tiles that stand on open ground. A goal that is an object is one, though WFC places it with the terrain.
fn entities(game: &Game, examples: &[Grid]) -> Tiles {
    let symbols: HashSet<_> = examples.iter().flat_map(Grid::symbols).collect();
    let is_open = |own: &Symbol| symbols.contains(&Symbol { tile: EMPTY, ..*own });
    let goals = game
        .tiles(Role::Goal)
        .filter(|&tile| symbols.iter().filter(|it| it.tile == tile).all(is_open));
    game.entities().iter().chain([game.player()]).chain(goals).collect()
}

/// The characters of a painting's materials.
fn legend_of(painting: &Painting) -> Legend {
    let mut legend = Legend::default();
    legend.learn(&CHARACTERS[..painting.samples().len()]).expect("they are one row of tiles");
    legend
}

/// Prints an `example` as a layout, and with no game, says what each character stands for.
fn show(painting: &Painting, atlas: &Atlas, example: &Grid) -> Result<()> {
    if let Some(game) = atlas.game() {
        return print(game.legend().format(example));
    }
    for (character, skin) in CHARACTERS.chars().zip(painting.samples()) {
        tracing::info!("{character} is like {}", atlas.describe(skin));
    }
    let layout = &painting.layouts()[0];
    print(
        legend_of(painting).format(&layout.with_tiles(|x, y| layout.symbol(x, y).skin as Tile - 1)),
    )
}

fn read_layout(path: &Path, legend: &Legend, examples: &[Grid]) -> Result<Grid> {
    let refuse = |problem: String| Error::input(path.display(), problem);
    let layout = legend.parse(&files::read_text(path)?).map_err(|it| refuse(it.to_string()))?;
    let (size, places) =
        (Size::of(&layout), examples.iter().map(|it| it.tiles().len() as u64).sum::<u64>());
    let most = MAX_PLACES.min((MAX_WORK / places) as usize);
    match size.area() > most {
        true => Err(refuse(format!(
            "it is {size}, and these maps can paint {most} places; paint it in parts"
        ))),
        false => Ok(layout),
    }
}

/// Refuses a layout that has a tile of which no example shows the art or the object.
fn check_tiles(path: &Path, layout: &Grid, game: &Game, examples: &[Grid]) -> Result<()> {
    let is_shown =
        |tile: &Tile| *tile == EMPTY || examples.iter().any(|it| it.tiles().contains(tile));
    let shown: Vec<_> = (0..=game.player()).filter(is_shown).collect();
    let unknown = layout.tiles().iter().position(|tile| !shown.contains(tile));
    unknown.map_or(Ok(()), |at| {
        Err(unshown(path, layout, &game.legend(), (at % layout.width(), at / layout.width())))
    })
}

fn unshown(path: &Path, layout: &Grid, legend: &Legend, (x, y): (usize, usize)) -> Error {
    let (place, character) =
        (text::place(&(x, y)), legend.characters()[usize::from(layout.get(x, y))]);
    let fix = "draw another tile, or add a map that has one";
    Error::input(path.display(), format!("{place}: no map shows how {character:?} looks; {fix}"))
}

fn warn_of_seams(path: &Path, Painted { seams, .. }: &Painted) {
    if let Some(first) = seams.first() {
        tracing::warn!(
            "{}: the maps have no art for the shapes at {} of its places, the first at {}. Those have the nearest that there is",
            path.display(),
            seams.len(),
            text::place(first)
        );
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (mut atlas, examples) = arguments.maps()?;
    let (game, unused) = (atlas.game().cloned(), atlas.complete_wang_sets(MAX_STACKS));
    let mut reading = Reading::new(2);
    reading.entities = game.as_ref().map(|game| entities(game, &examples)).unwrap_or_default();
    let painting = Painting::learn(&examples, &atlas.to_art(), arguments.materials, reading.into())
        .map_err(|problem| Error::input("the maps", problem))?;
    let Some(path) = &arguments.layout else { return show(&painting, &atlas, &examples[0]) };

    let legend = Arc::new(game.as_ref().map_or_else(|| legend_of(&painting), Game::legend));
    let layout = read_layout(path, &legend, &examples)?;
    game.iter().try_for_each(|game| check_tiles(path, &layout, game, &examples))?;
    let Arguments { destination, count, .. } = arguments;
    let exporter = destination.exporter(&mut Tileset::Maps(atlas.into()), Size::of(&layout))?;
    destination.check(&exporter, (*count, false), arguments.examples.iter().chain([path]))?;
    let (blockout, seed) = (
        if game.is_some() { Blockout::Roles } else { Blockout::Materials },
        arguments.seed.or_draw(),
    );
    let paint =
        |number| painting.paint(&layout, blockout, &unused, derive_seed(seed, number as u64));
    let painted: Result<Vec<_>, _> = (0..*count).into_par_iter().map(paint).collect();
    let painted = painted.map_err(|place| unshown(path, &layout, &legend, place))?;
    warn_of_seams(path, &painted[0]);
    let level = |it: Painted| Level::new(it.level, legend.clone(), game.clone());
    destination.put(&painted.into_iter().map(level).collect::<Vec<_>>(), &exporter, seed)
}
