//! `pcgrl wfc`

use std::path::PathBuf;

use clap::Args;
use pcgrl_formats::names::{PNG, ends_in};
use pcgrl_formats::{Atlas, Format, MAX_TILE_SIZE, Tileset};
use pcgrl_game::text::MAX_SIDE;
use pcgrl_project::{Examples, Loaded, Names, Result, folders, games, lessons, levels, maps};
use pcgrl_runtime::{Adjacency, Game, Request, Setting, Size, WfcSettings, WfcSpec, fit_pins};
use wfc_core::{Patterns, Prior, Reading};

use crate::flags::{self, Seed};
use crate::output::Destination;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// Positive examples as text, maps of Tiled or LDtk, CSV or PNG: files, or folders of them
    #[arg(long, value_name = "F", num_args = 1.., required = true)]
    examples: Vec<PathBuf>,
    /// Negative examples, such as crops of flaws: what only they show is forbidden
    #[arg(long, value_name = "F", num_args = 1..)]
    negative: Vec<PathBuf>,
    /// A game's name or file, to place exactly one player [default: every character is just a tile]
    #[arg(long, value_name = "NAME|F")]
    game: Option<PathBuf>,
    /// The side in pixels of a PNG's tiles
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = flags::up_to(MAX_TILE_SIZE))]
    tile_size: usize,
    /// Read text as a table, in which this parts the cells [default: a character is a tile]
    #[arg(long, value_name = "NAME", value_parser = flags::one_of(flags::SEPARATORS))]
    separator: Option<char>,
    /// The levels' size in tiles [default: the pins', or else the first example's]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// A part-drawn level to complete, in which ? or a transparent tile is free
    #[arg(long, value_name = "F")]
    pin: Option<PathBuf>,
    /// Levels to write, or with --raw, attempts to make
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = flags::count())]
    count: usize,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    seed: Seed,
    /// Follow the examples' shapes, edges and mix of tiles, and choose the other settings to suit them
    #[arg(long)]
    resemble: bool,
    /// With --resemble, the tiles to each side that are compared: more keeps larger shapes, and copies more
    #[arg(long, value_name = "1..4", requires = "resemble", value_parser = flags::up_to(Prior::MAX_RADIUS))]
    context: Option<usize>,
    /// With --resemble, the columns after which the examples' rooms repeat, or 1 for no rooms
    #[arg(long, value_name = "N", requires = "resemble", value_parser = flags::up_to(MAX_SIDE))]
    room_width: Option<usize>,
    /// With --resemble, the rows after which the examples' rooms repeat, or 1 for no rooms
    #[arg(long, value_name = "N", requires = "resemble", value_parser = flags::up_to(MAX_SIDE))]
    room_height: Option<usize>,
    /// With --resemble, the materials of a map's layout, which is made first and then painted, or 0 to place whole stacks
    #[arg(long, value_name = "0..48", requires = "resemble")]
    materials: Option<usize>,
    /// With --resemble, whether to keep the examples' outer walls and entrances, and a side-scroller's two ends
    #[arg(long, value_name = "true|false", requires = "resemble", hide_possible_values = true)]
    frame: Option<bool>,
    /// The longest straight run of a tile, away from the level's edges, as in #=6
    #[arg(long, value_name = "TILE=N", value_parser = Request::read_max_run)]
    max_run: Vec<(String, u32)>,
    /// The side of a pattern [default: 3]
    #[arg(long, value_name = "N", value_parser = flags::up_to(Patterns::MAX_SIZE))]
    pattern_size: Option<usize>,
    /// Variants of each example: 2 adds its mirror image, and 8 every turn of both [default: 1]
    #[arg(long, value_name = "1..8", value_parser = flags::up_to(Reading::MAX_SYMMETRY))]
    symmetry: Option<usize>,
    /// Which patterns may be neighbours
    #[arg(long, value_name = "KIND", default_value = "overlap", value_parser = flags::one_of(flags::ADJACENCIES))]
    adjacency: Adjacency,
    /// Read each positive example as if its opposite edges met
    #[arg(long)]
    wrap_input: bool,
    /// Make levels whose opposite edges meet
    #[arg(long)]
    wrap_output: bool,
    /// Fill the bottom row with the commonest tile of the examples' own, and wrap only sideways
    #[arg(long)]
    ground: bool,
    /// Do not backtrack or retry: an attempt that contradicts writes nothing
    #[arg(long)]
    raw: bool,
    /// Skip each level that copies an example or repeats an earlier one
    #[arg(long, conflicts_with = "raw")]
    distinct: bool,
}

impl Arguments {
    fn settings(&self) -> WfcSettings {
        let mut settings = WfcSettings::default();
        settings.pattern_size = self.pattern_size.unwrap_or(settings.pattern_size);
        settings.symmetry = self.symmetry.unwrap_or(settings.symmetry);
        (settings.resemble, settings.context) =
            (self.resemble, self.context.unwrap_or(settings.context));
        (settings.room_width, settings.room_height) =
            (self.room_width.unwrap_or(1), self.room_height.unwrap_or(1));
        (settings.adjacency, settings.ground) = (self.adjacency, self.ground);
        (settings.wrap_input, settings.wrap_output) = (self.wrap_input, self.wrap_output);
        (settings.materials, settings.frame) =
            (self.materials.unwrap_or(0), self.frame == Some(true));
        settings.lazy = !self.raw;
        settings
    }

    /// The tiles before any example is read. Maps that have characters are read as text, unless they
    /// are to be written as maps again.
    fn tileset(&self, game: Option<Game>) -> Tileset {
        let listed = |path: &PathBuf| match path.is_dir() {
            true => folders::levels_in(path).unwrap_or_default(),
            false => vec![path.clone()],
        };
        let are_maps = |paths: &[PathBuf]| {
            let mut all = paths.iter().flat_map(listed);
            all.all(|it| ends_in(&it, PNG) && !paths.contains(&it) || maps::syntax(&it).is_some())
        };
        let keeps_art = self.destination.format == Some(Format::Tmx)
            && self.examples.iter().flat_map(listed).any(|it| maps::syntax(&it).is_some());
        let others_fit =
            game.is_some() || are_maps(&self.negative) && are_maps(self.pin.as_slice());
        if self.separator.is_some() || keeps_art && others_fit && are_maps(&self.examples) {
            return Tileset::Maps(Atlas::new(game, self.separator).into());
        }
        if keeps_art {
            tracing::warn!(
                "Some of the files are text, so the maps get a tileset of ours, and one layer"
            );
        }
        Tileset::of(game, self.tile_size)
    }

    /// Chooses what --resemble leaves open, and says why.
    fn choose(&self, spec: &mut WfcSpec) {
        let given = [
            self.symmetry,
            self.pattern_size,
            self.context,
            self.room_width,
            self.room_height,
            self.materials,
            self.frame.map(usize::from),
        ];
        let open = Setting::ALL.into_iter().zip(given).filter(|(_, given)| given.is_none());
        for reason in spec.choose(&open.map(|(setting, _)| setting).collect::<Vec<_>>()) {
            let flag = reason.setting.name().replace('_', "-");
            tracing::info!("Chose --{flag} {}: {reason}", reason.value);
        }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let game = arguments.game.as_deref().map(games::read).transpose()?;
    let mut tileset = arguments.tileset(game);
    let mut examples = Examples::read_in(&mut tileset, &arguments.examples)?;
    let pins =
        arguments.pin.as_deref().map(|path| levels::read_pins(&tileset, path)).transpose()?;
    examples.add_negatives(&mut tileset, &arguments.negative)?;

    let &Arguments { ref destination, count, raw, .. } = arguments;
    let names = Names { pins: arguments.pin.clone(), ..Names::of(&examples) };
    let (asked, explain) =
        (arguments.size.or(destination.size()), |refusal| names.explain(refusal));
    let size = fit_pins(asked, pins.as_ref(), examples.size()).map_err(explain)?;
    let mut spec = WfcSpec { pins, ..examples.spec(arguments.settings(), size) };
    // The art of a layout that is painted is never flipped.
    if !spec.paints(arguments.materials.is_none()) {
        spec.transforms = levels::transforms(&mut tileset, arguments.symmetry.unwrap_or(1))?;
    }
    let legend = tileset.legend();
    let exporter = destination.exporter(&mut tileset, size)?;
    let inputs = examples.sources.iter().chain(&examples.negative_sources).chain(&arguments.pin);
    destination.check(&exporter, (count, raw), inputs)?;
    if arguments.resemble {
        arguments.choose(&mut spec);
    }
    let rules = spec.learn().map_err(explain)?;
    lessons::report(&rules, &names, legend.as_ref());
    let mut request = Request::default();
    (request.raw, request.distinct) = (raw, arguments.distinct);
    request.max_runs.clone_from(&arguments.max_run);
    let generation = Loaded::plain(rules, legend, names)?.prepare(&request)?;
    destination.deliver(generation, &exporter, count, &arguments.seed)
}
