//! The command line.

use clap::{Parser, Subcommand};

use crate::commands::{
    check, completions, convert, eval, export, generate, init, paint, replay, report, studio,
    sweep, train, unpack, wfc,
};
use crate::flags::up_to;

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
    /// Write a game file for your own maps, with the tiles' roles guessed from them
    Init(init::Arguments),
    /// Train a policy; with no arguments, on the embedded levels
    Train(train::Arguments),
    /// Write levels with a trained policy, and say what was proved of them
    Generate(generate::Arguments),
    /// Write a generator file, which programs can make levels from, or a page to play them on
    Export(export::Arguments),
    /// Score a policy beside its baselines, or score a folder of levels
    Eval(eval::Arguments),
    /// Run Wave Function Collapse with no policy, taught by good and bad examples
    Wfc(wfc::Arguments),
    /// Paint a level that is blocked out as text, in the art of your maps
    Paint(paint::Arguments),
    /// Serve the designer's page on localhost
    Studio(studio::Arguments),
    /// Say whether levels are playable, and if not, why
    Check(check::Arguments),
    /// Play keys in the real Lode Runner's rules, tick by tick
    Replay(replay::Arguments),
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
    SweepJob(sweep::Job),
}
