//! `pcgrl wfc`

use std::path::PathBuf;

use clap::Args;

use crate::cli::{self, Seed, Size};
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::maker::Maker;
use crate::output::Destination;
use crate::teaching::{Game, Recipe, Syllabus};
use crate::tileset::{MAX_TILE_SIZE, Tileset};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Positive examples as text or PNG: files, or folders of them
    #[arg(long, value_name = "F", num_args = 1.., required = true)]
    examples: Vec<PathBuf>,
    /// Negative examples, such as crops of flaws: what only they show is forbidden
    #[arg(long, value_name = "F", num_args = 1..)]
    negative: Vec<PathBuf>,
    /// Place exactly one player, as training does [default: every character is just a tile]
    #[arg(long, value_name = "NAME")]
    game: Option<Game>,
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
    let mut tileset = Tileset::of(arguments.game, arguments.tile_size);
    let mut examples = Examples::read_in(&mut tileset, &arguments.examples)?;
    let pins = arguments.pin.as_deref().map(|path| tileset.read_pins(path)).transpose()?;
    examples.add_negatives(&mut tileset, &arguments.negative)?;

    let size = arguments.size.or(pins.as_ref().map(|pins| pins.size)).unwrap_or(examples.size());
    if let Some(pins) = pins.as_ref().filter(|pins| pins.size != size) {
        let problem = format!("the pins are {}, and --size is {size}; leave --size out", pins.size);
        return Err(Error::input(pins.path.display(), problem));
    }
    tileset.check_size(size)?;
    let syllabus =
        Syllabus { pins: pins.as_ref(), ..Syllabus::new(&examples, arguments.recipe, size) };
    let taught = syllabus.learn()?;
    taught.report(tileset.legend());
    let maker = Maker::plain(&taught, arguments.game, arguments.raw)?;

    let inputs = examples.files().chain(&arguments.pin);
    arguments.destination.check(arguments.count, &tileset, inputs)?;
    let seed = arguments.seed.or_draw();
    arguments.destination.write(&maker.deliver(arguments.count, seed)?.levels, &tileset, seed)
}
