//! The flags that several commands share, and reading their values.

use pcgrl_game::Guarantee::{
    Beatable, Checked, Completable, Connected, Explorable, Playable, Solvable,
};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pcgrl_formats::Format;
use pcgrl_project::config::{MAX_COUNT, MAX_INTEGER};
use pcgrl_project::{Result, console, folders, games};
use pcgrl_runtime::{Adjacency, Game, Guarantee};
use pcgrl_train::Device;

/// The flag of a command that reads a game's levels.
#[derive(Debug, Args)]
pub(crate) struct GameChoice {
    /// lode-runner, total-recall, dungeon, keep, platformer, mario, kid-icarus, or a game's TOML file or VGLC legend [default: lode-runner]
    #[arg(long, value_name = "NAME|F")]
    game: Option<PathBuf>,
}

impl GameChoice {
    pub(crate) fn read(&self) -> Result<Game> {
        self.game.as_deref().map_or_else(|| Ok(Game::lode_runner().clone()), games::read)
    }
}

/// The arguments of a command that works through some levels of a game.
#[derive(Debug, Args)]
pub(crate) struct Levels {
    /// Levels as text or maps: files, or folders of them
    #[arg(required = true, value_name = "LEVEL")]
    levels: Vec<PathBuf>,
    #[command(flatten)]
    game: GameChoice,
}

impl Levels {
    pub(crate) fn names_a_game(&self) -> bool {
        self.game.game.is_some()
    }

    /// The game, and the path of each level.
    pub(crate) fn find(&self) -> Result<(Game, Vec<PathBuf>)> {
        Ok((self.game.read()?, folders::expand(&self.levels, folders::OF_GAMES)?))
    }
}

#[derive(Debug, Args)]
pub(crate) struct Seed {
    /// The same seed gives the same files [default: drawn, and printed]
    #[arg(long = "seed", id = "seed", value_name = "N", value_parser = within(0..=MAX_INTEGER))]
    pub(crate) given: Option<u64>,
}

impl Seed {
    /// The seed that was given, or else a new one, which is printed.
    pub(crate) fn or_draw(&self) -> u64 {
        console::seed_or_draw(self.given)
    }
}

/// Reads a `--count`.
pub(crate) fn count() -> impl TypedValueParser<Value = usize> {
    up_to(MAX_COUNT as usize)
}

/// Reads a whole number from 1 to `most`.
pub(crate) fn up_to(most: usize) -> impl TypedValueParser<Value = usize> {
    within(1..=most as u64).map(|number| number as usize)
}

/// Reads a whole number in a range.
pub(crate) fn within(range: RangeInclusive<u64>) -> impl TypedValueParser<Value = u64> {
    move |text: &str| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or(format!("write a whole number from {} to {}", range.start(), range.end()))
    }
}

/// The values of a flag, each with its name and its help.
type Choices<T> = &'static [(T, &'static str, &'static str)];

pub(crate) const GUARANTEES: Choices<Guarantee> = &[
    (Playable, "playable", "Each gold can be reached from the start"),
    (Completable, "completable", "One sequence of moves collects it all"),
    (Solvable, "solvable", "One sequence of moves collects it all, and may dig"),
    (Beatable, "beatable", "Some keys win it in the real Lode Runner, against its guards"),
    (
        Connected,
        "connected",
        "Seen from above: it is completable, and all its floor can be reached",
    ),
    (Explorable, "explorable", "The player reaches as much of it as the game's `explore` asks"),
    (Checked, "checked", "It passes --check, and pcgrl's own rules do not judge it"),
];
pub(crate) const FORMATS: Choices<Format> = &[
    (Format::Txt, "txt", "A character a tile"),
    (Format::Png, "png", "A picture"),
    (Format::Gif, "gif", "An animation of the collapse, and then of the solution, if there is one"),
    (Format::Solution, "solution", "A GIF of the level being won, against any guards"),
    (
        Format::Tmx,
        "tmx",
        "A map for Tiled: like the examples if they are such, or else beside its tileset.png",
    ),
    (Format::Tmj, "tmj", "A map in Tiled's JSON, as the examples are"),
    (Format::Ldtk, "ldtk", "A copy of the examples' LDtk project, with the levels in it"),
    (Format::Csv, "csv", "A table, as the examples are"),
    (
        Format::MarioAi,
        "mario-ai",
        "For the Mario AI Framework: 16 rows, with the start and the flag",
    ),
    (Format::Totalrecall, "totalrecall", "For LodeRunner_TotalRecall: 28x16, with an exit"),
    (Format::Lrwg, "lrwg", "The backup that LodeRunner_TotalRecall imports, of beatable levels"),
];
pub(crate) const DEVICES: Choices<Device> = &[
    (Device::Auto, "auto", "A hardware GPU if this build and machine have one, or else the CPU"),
    (Device::Cpu, "cpu", "The CPU"),
    (Device::Gpu, "gpu", "A GPU, or a software adapter; needs a build with `--features gpu`"),
];
pub(crate) const SEPARATORS: Choices<char> = &[
    (' ', "space", "Any spaces"),
    (',', "comma", ","),
    (';', "semicolon", ";"),
    ('\t', "tab", "A tab"),
];
pub(crate) const ADJACENCIES: Choices<Adjacency> = &[
    (Adjacency::Overlap, "overlap", "Any two whose overlap agrees, unless a negative forbids them"),
    (Adjacency::Observed, "observed", "Only the pairs that a positive example shows"),
];

pub(crate) fn one_of<T: Copy + Send + Sync>(all: Choices<T>) -> impl TypedValueParser<Value = T> {
    let possible = |&(_, name, help): &(T, &'static str, &'static str)| {
        PossibleValue::new(name).help(help).aliases((name == "txt").then_some("text"))
    };
    PossibleValuesParser::new(all.iter().map(possible)).map(move |given| {
        all.iter().find(|it| possible(it).matches(&given, false)).expect("clap has checked it").0
    })
}

/// Reads a share from 0 to 1.
pub(crate) fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("write a share from 0 to 1, as in 0.5")
}

/// Reads a time.
pub(crate) fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds| seconds > 0.0 && seconds <= 1e9);
    seconds.ok_or("write a number of seconds above 0, as in 60 or 0.5")
}
