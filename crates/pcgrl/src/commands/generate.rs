//! `pcgrl generate`

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use clap::Args;
use pcgrl_env::Grid;
use pcgrl_env::editing::Editor;
use pcgrl_env::episode::{Blueprint, Repair};
use pcgrl_env::lode_runner::Verdict;

use crate::attempts::{Chooser, Unfinished};
use crate::cli::{self, Seed};
use crate::error::Result;
use crate::harvest::{Harvest, Rejection};
use crate::model::{Method, Model};
use crate::output::Destination;
use crate::run;
use crate::wishes::Wishes;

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
    #[command(flatten)]
    wishes: Wishes,
    /// Write the policy's own levels, playable or not: no backtracking, retry or filter
    #[arg(long)]
    raw: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let model = arguments.wishes.grant(run::load(&arguments.checkpoint)?.1)?;
    arguments.destination.check(arguments.count, arguments.wishes.pin.as_slice())?;
    let seed = arguments.seed.or_draw();
    let harvest = match &model.method {
        Method::Wfc(blueprint) => by_wfc(&model, blueprint, arguments, seed)?,
        Method::Editing(editor) => by_editing(&model, editor, arguments, seed)?,
    };
    arguments.destination.write(&harvest.levels, &model.config.game().legend(), seed)
}

fn by_wfc(
    model: &Model,
    blueprint: &Blueprint,
    arguments: &Arguments,
    seed: u64,
) -> Result<Harvest> {
    let repair = if arguments.raw { Repair::None } else { Repair::Unplayable(BACKTRACKS) };
    let episode = model.episode(blueprint, repair);
    let attempt = |numbers| Chooser::Policy(&model.policy).attempt(&episode, seed, numbers);

    if arguments.raw {
        let harvest = Harvest::raw(arguments.count, attempt);
        let playable = harvest.levels.iter().filter(|level| Verdict::of(level).playable()).count();
        tracing::info!("Made {harvest}. With no backtracking or filter, {playable} can be won");
        return Ok(harvest);
    }
    let mut seen: HashSet<_> = model.examples.levels.iter().cloned().collect();
    let reject = |level: &Grid| match Verdict::of(level).playable() {
        false => Some(Rejection::Unplayable),
        true => (!seen.insert(level.clone())).then_some(Rejection::Repeat),
    };
    let advice = "Ask for fewer levels or another size, or train for longer or on more examples.";
    let harvest = Harvest::exactly(arguments.count, attempt, reject, advice)?;
    tracing::info!("Made {harvest}. Attempts backtrack, and every level kept is playable and new");
    Ok(harvest)
}

fn by_editing(model: &Model, editor: &Editor, arguments: &Arguments, seed: u64) -> Result<Harvest> {
    let met = AtomicUsize::new(0);
    let take = |ended: &Editor| {
        let draft = ended.draft();
        met.fetch_add(draft.meets_goal.into(), Relaxed);
        if draft.meets_goal || arguments.raw { Ok(draft.level) } else { Err(Unfinished::Short) }
    };
    let attempt = |numbers| Chooser::Policy(&model.policy).play(editor, seed, numbers, take);

    if arguments.raw {
        let harvest = Harvest::raw(arguments.count, attempt);
        tracing::info!("Made {harvest}. With no retry or filter, {met:?} meet the goal");
        return Ok(harvest);
    }
    let mut seen = HashSet::new();
    let reject = |level: &Grid| (!seen.insert(level.clone())).then_some(Rejection::Repeat);
    let advice = format!(
        "The goal is: {}. Check that such a level exists, ask for what is nearer to the training, or train for longer.",
        editor.goal()
    );
    let harvest = Harvest::exactly(arguments.count, attempt, reject, &advice)?;
    tracing::info!("Made {harvest}. Every level kept meets the goal, and differs from the others");
    Ok(harvest)
}
