//! `pcgrl wfc`

use std::path::PathBuf;

use clap::Args;

use crate::cli::{self, Seed, Size};
use crate::error::Result;
use crate::examples::Examples;
use crate::formats::Exporter;
use crate::games;
use crate::maker::Maker;
use crate::output::Destination;
use crate::teaching::{Recipe, Syllabus};
use crate::tileset::{MAX_TILE_SIZE, Tileset};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Positive examples as text, Tiled maps or PNG: files, or folders of them
    #[arg(long, value_name = "F", num_args = 1.., required = true)]
    examples: Vec<PathBuf>,
    /// Negative examples, such as crops of flaws: what only they show is forbidden
    #[arg(long, value_name = "F", num_args = 1..)]
    negative: Vec<PathBuf>,
    /// A game's name or file, to place exactly one player [default: every character is just a tile]
    #[arg(long, value_name = "NAME|F")]
    game: Option<PathBuf>,
    /// The side in pixels of a PNG's tiles
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = cli::up_to(MAX_TILE_SIZE))]
    tile_size: usize,
    /// The levels' size in tiles [default: the pins', or else the first example's]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// A part-drawn level to complete, in which ? or a transparent tile is free
    #[arg(long, value_name = "F")]
    pin: Option<PathBuf>,
    /// Levels to write, or with --raw, attempts to make
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = cli::count())]
    count: usize,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    recipe: Recipe,
    /// Do not backtrack or retry: an attempt that contradicts writes nothing
    #[arg(long)]
    raw: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let game = arguments.game.as_deref().map(games::read).transpose()?;
    let mut tileset = Tileset::of(game, arguments.tile_size);
    let mut examples = Examples::read_in(&mut tileset, &arguments.examples)?;
    let pins = arguments.pin.as_deref().map(|path| tileset.read_pins(path)).transpose()?;
    examples.add_negatives(&mut tileset, &arguments.negative)?;

    let Arguments { destination, count, raw, .. } = arguments;
    let asked = arguments.size.or(destination.size());
    let size =
        pins.as_ref().map_or(Ok(asked.unwrap_or(examples.size())), |pins| pins.fit(asked))?;
    let exporter = Exporter::new(destination.format, &tileset)?;
    destination.check(&exporter, (*count, size, *raw), examples.files().chain(&arguments.pin))?;
    let syllabus =
        Syllabus { pins: pins.as_ref(), ..Syllabus::new(&examples, arguments.recipe, size) };
    let taught = syllabus.learn()?;
    taught.report(tileset.legend());
    let maker = Maker::plain(&taught, *raw)?.fitting(&exporter);
    let seed = arguments.seed.or_draw();
    let shoot = |number, film| maker.film(seed, number, film);
    destination.write(&maker.deliver(*count, seed)?, &exporter, seed, shoot)
}
