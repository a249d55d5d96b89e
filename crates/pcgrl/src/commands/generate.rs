//! `pcgrl generate`

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use clap::Args;
use pcgrl_env::Grid;
use pcgrl_env::editing::Editor;

use crate::attempts::{Chooser, Unfinished};
use crate::cli::{self, Seed};
use crate::error::Result;
use crate::harvest::{Harvest, PATIENCE, Rejection};
use crate::maker::Maker;
use crate::model::{Method, Model};
use crate::output::Destination;
use crate::run;
use crate::tileset::Tileset;
use crate::wishes::Wishes;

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
    let tileset = Tileset::Fixed(model.config.game().legend());
    let negatives = model.examples.negatives.iter().map(|negative| &negative.path);
    let inputs = negatives.chain(&arguments.wishes.pin);
    arguments.destination.check(arguments.count, &tileset, inputs)?;
    let seed = arguments.seed.or_draw();
    let harvest = match &model.method {
        Method::Wfc(blueprint) => {
            Maker::of_policy(&model, blueprint, arguments.raw).deliver(arguments.count, seed)?
        }
        Method::Editing(editor) => by_editing(&model, editor, arguments, seed)?,
    };
    arguments.destination.write(&harvest.levels, &tileset, seed)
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
    let harvest = Harvest::gather(arguments.count, attempt, reject, PATIENCE);
    if harvest.levels.len() < arguments.count {
        let advice = format!(
            "The goal is: {}. Check that such a level exists, ask for what is nearer to the training, or train for longer.",
            editor.goal()
        );
        return Err(harvest.shortfall(arguments.count, &advice));
    }
    tracing::info!("Made {harvest}. Every level kept meets the goal, and differs from the others");
    Ok(harvest)
}
