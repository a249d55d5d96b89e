//! `pcgrl generate`

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use pcgrl_env::Grid;
use pcgrl_env::episode::Repair;
use pcgrl_env::lode_runner::{self, Verdict};

use crate::attempts::Chooser;
use crate::cli::{self, Seed, Size};
use crate::error::Result;
use crate::harvest::{Harvest, Rejection};
use crate::output::Destination;
use crate::run;

/// Decisions that an attempt may take back. Beyond this the cause usually lies far back, and a
/// fresh attempt is quicker.
const BACKTRACKS: usize = 200;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The run folder of a trained policy
    #[arg(long, value_name = "RUN")]
    checkpoint: PathBuf,
    /// Levels to write, or with --raw, attempts to make
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = cli::count())]
    count: usize,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    seed: Seed,
    /// The levels' size [default: the size trained on]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// Write the policy's own levels, playable or not: no backtracking, retry or filter
    #[arg(long)]
    raw: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (_, mut model) = run::load(&arguments.checkpoint)?;
    if let Some(size) = arguments.size {
        model.resize(size)?;
    }
    arguments.destination.check(arguments.count, &[])?;
    let seed = arguments.seed.or_draw();
    let episode =
        model.episode(if arguments.raw { Repair::None } else { Repair::Unplayable(BACKTRACKS) });
    let attempt = |numbers| Chooser::Policy(&model.policy).attempt(&episode, seed, numbers);

    let harvest = if arguments.raw {
        let harvest = Harvest::raw(arguments.count, attempt);
        let playable = harvest.levels.iter().filter(|level| Verdict::of(level).playable()).count();
        tracing::info!("Made {harvest}. With no backtracking or filter, {playable} can be won");
        harvest
    } else {
        let mut seen: HashSet<_> = model.examples.levels.iter().cloned().collect();
        let reject = |level: &Grid| match Verdict::of(level).playable() {
            false => Some(Rejection::Unplayable),
            true => (!seen.insert(level.clone())).then_some(Rejection::Repeat),
        };
        let advice =
            "Ask for fewer levels or another size, or train for longer or on more examples.";
        let harvest = Harvest::exactly(arguments.count, attempt, reject, advice)?;
        tracing::info!(
            "Made {harvest}. Attempts backtrack, and every level kept is playable and new"
        );
        harvest
    };
    arguments.destination.write(&harvest.levels, &lode_runner::legend(), seed)
}
