//! The command line, and the flags that several commands share.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::builder::TypedValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum};
use pcgrl_env::text::MAX_SIDE;

use crate::commands::{
    check, completions, convert, eval, generate, report, studio, sweep, train, unpack, wfc,
};
use crate::config::MAX_INTEGER;

/// Learns from example levels to generate new ones that look hand-made and can be won.
#[derive(Debug, Parser)]
#[command(version)]
// Or `--count -1` would be called an unknown flag.
#[command(mut_subcommands = |command| command.allow_negative_numbers(true))]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Threads to use; the results are the same with any number [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = up_to(1024), display_order = 100)]
    pub(crate) threads: Option<usize>,
    /// Log more detail, such as where each training update's time goes
    #[arg(long, short, global = true, display_order = 100)]
    pub(crate) verbose: bool,
    /// Stop when standard input closes, as it does when the sweep or the studio is killed
    #[arg(long, hide = true)]
    pub(crate) attached: bool,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Train a policy; with no arguments, on the embedded levels
    Train(train::Arguments),
    /// Write levels that can be won, with a trained policy
    Generate(generate::Arguments),
    /// Score a policy beside its baselines, or score a folder of levels
    Eval(eval::Arguments),
    /// Run Wave Function Collapse with no policy, taught by good and bad examples
    Wfc(wfc::Arguments),
    /// Serve the designer's page on localhost
    Studio(studio::Arguments),
    /// Say whether levels are playable, and if not, why
    Check(check::Arguments),
    /// Write levels in another format
    Convert(convert::Arguments),
    /// Train and score a grid of experiments, here or through Slurm
    Sweep(sweep::Arguments),
    /// Write an HTML report, with figures and a gallery, for a run or a sweep
    Report(report::Arguments),
    /// Write out the shipped configs and levels, to read or change
    Unpack(unpack::Arguments),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Arguments),
    /// One piece of a sweep, which `sweep` starts
    #[command(hide = true)]
    SweepJob(sweep::job::Arguments),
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
        self.given.unwrap_or_else(|| {
            let seed = rand::random::<u32>().into();
            tracing::info!("Drew a seed: repeat this with --seed {seed}");
            seed
        })
    }
}

/// The most levels or attempts that can be asked for.
pub(crate) const MAX_COUNT: u64 = 1_000_000;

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

/// A choice as its flag takes it.
pub(crate) fn spell(value: impl ValueEnum) -> String {
    value.to_possible_value().expect("no value is hidden").get_name().into()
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

/// A level's size in tiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) width: usize,
    pub(crate) height: usize,
}

impl Size {
    pub(crate) fn of(level: &pcgrl_env::Grid) -> Self {
        Self { width: level.width(), height: level.height() }
    }

    pub(crate) fn area(self) -> usize {
        self.width * self.height
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side =
            |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
        text.split_once(['x', 'X', '×'])
            .and_then(|(width, height)| Some(Self { width: side(width)?, height: side(height)? }))
            .ok_or_else(|| format!("write a size as 32x22, with each side from 1 to {MAX_SIDE}"))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}x{}", self.width, self.height)
    }
}
