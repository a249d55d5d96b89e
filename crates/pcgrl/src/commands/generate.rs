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
use crate::formats::Exporter;
use crate::harvest::{Harvest, PATIENCE, Rejection};
use crate::maker::Maker;
use crate::model::{Method, Model};
use crate::output::Destination;
use crate::run;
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
    let Arguments { destination, count, raw, .. } = arguments;
    let mut wishes = arguments.wishes.clone();
    wishes.size = wishes.size.or(destination.size());
    let model = wishes.grant(run::load(&arguments.checkpoint)?.1)?;
    let tileset = model.tileset();
    let exporter = Exporter::new(destination.format, &tileset)?;
    let negatives = model.examples.negatives.iter().map(|negative| &negative.path);
    destination.check(&exporter, (*count, model.size, *raw), negatives.chain(&wishes.pin))?;
    match &model.method {
        Method::Wfc(blueprint) => {
            let maker = Maker::of_policy(&model, blueprint, *raw)?.fitting(&exporter);
            let seed = arguments.seed.or_draw();
            let shoot = |number, film| maker.film(seed, number, film);
            destination.write(&maker.deliver(*count, seed)?, &exporter, seed, shoot)
        }
        Method::Editing(_) if exporter.needs_film() => {
            Err(exporter.refuse("this policy edits tiles, so nothing collapses; use png"))
        }
        Method::Editing(editor) => {
            let seed = arguments.seed.or_draw();
            let harvest = by_editing(&model, editor, arguments, &exporter, seed)?;
            destination.write(&harvest, &exporter, seed, |_, empty| empty)
        }
    }
}

fn by_editing(
    model: &Model,
    editor: &Editor,
    arguments: &Arguments,
    exporter: &Exporter,
    seed: u64,
) -> Result<Harvest> {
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
    let reject = |level: &Grid| match exporter.accepts(level) {
        true => (!seen.insert(level.clone())).then_some(Rejection::Repeat),
        false => Some(Rejection::Unfit),
    };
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
