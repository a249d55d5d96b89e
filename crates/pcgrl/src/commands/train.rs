//! `pcgrl train`

use std::path::PathBuf;

use clap::Args;
use pcgrl_project::Result;
use pcgrl_project::config::MAX_INTEGER;
use pcgrl_train::Device;
use pcgrl_train::training::{self, CHECKPOINT_SECONDS, Options};

use crate::flags::{self, Seed};
use crate::{progress, signals, wrap_up};

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A TOML config, or a shipped one's name; the other flags override it [default: auto, which chooses its settings from the examples]
    #[arg(long, value_name = "NAME|F")]
    config: Option<PathBuf>,
    /// lode-runner, dungeon, keep, platformer, mario, kid-icarus, or a game's TOML file or VGLC legend [default: the config's]
    #[arg(long, value_name = "NAME|F")]
    game: Option<PathBuf>,
    /// Levels to learn from, as text or maps: files, or folders of them
    #[arg(long, value_name = "F", num_args = 1..)]
    examples: Vec<PathBuf>,
    /// Negative examples, such as crops of flaws: what only they show is forbidden
    #[arg(long, value_name = "F", num_args = 1..)]
    negative: Vec<PathBuf>,
    /// The run folder [default: a new one under runs/]
    #[arg(long, value_name = "RUN")]
    out: Option<PathBuf>,
    #[command(flatten)]
    seed: Seed,
    /// Environment steps to train for in all, rounded up to whole updates
    #[arg(long, value_name = "N", value_parser = flags::within(1..=MAX_INTEGER))]
    steps: Option<u64>,
    /// Override a config key, as in --set ppo.epochs=2
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Where the network runs
    #[arg(long, value_name = "DEVICE", default_value = "auto", value_parser = flags::one_of(flags::DEVICES))]
    device: Device,
    /// The time between checkpoints; Ctrl-C and SIGTERM save one too
    #[arg(long, value_name = "SECONDS", default_value_t = CHECKPOINT_SECONDS, value_parser = flags::seconds)]
    checkpoint_every: f64,
    /// Continue the run in --out from its checkpoint
    #[arg(long, requires = "out")]
    resume: bool,
    /// Replace the run in --out
    #[arg(long, requires = "out", conflicts_with = "resume")]
    force: bool,
}

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let options = Options {
        config: arguments.config,
        game: arguments.game,
        examples: arguments.examples,
        negative: arguments.negative,
        out: arguments.out,
        seed: arguments.seed.given,
        steps: arguments.steps,
        set: arguments.set,
        device: arguments.device,
        checkpoint_every: arguments.checkpoint_every,
        resume: arguments.resume,
        force: arguments.force,
    };
    signals::stop_on_signals()?;
    let (model, folder) = training::fit(&options, progress::training)?;
    wrap_up::show(&model, &folder)
}
