//! `pcgrl train`

mod keeper;
mod plan;
mod wrap_up;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::HumanCount;
use pcgrl_env::Outcome;
use pcgrl_env::metrics::mean;
use ppo::{Finished, Trainer, Update};

use self::keeper::Keeper;
use crate::cli::{self, Seed, Size};
use crate::config::MAX_INTEGER;
use crate::device::Device;
use crate::error::Result;
use crate::metrics::Metrics;
use crate::model::{Method, Model};
use crate::run::{self, RunFolder};
use crate::training::Training;
use crate::{progress, stopping};

const CHECKPOINT_SECONDS: f64 = 5.0;

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// A TOML config, or a shipped one's name; the other flags override it [default: quickstart]
    #[arg(long, value_name = "NAME|F")]
    config: Option<PathBuf>,
    /// lode-runner, dungeon, platformer, or a game's TOML file or VGLC legend [default: the config's]
    #[arg(long, value_name = "NAME|F")]
    game: Option<PathBuf>,
    /// Levels to learn from, as text or Tiled maps: files, or folders of them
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
    #[arg(long, value_name = "N", value_parser = cli::within(1..=MAX_INTEGER))]
    steps: Option<u64>,
    /// Override a config key, as in --set ppo.epochs=2
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Where the network runs
    #[arg(long, value_name = "DEVICE", default_value = "auto")]
    device: Device,
    /// The time between checkpoints; Ctrl-C and SIGTERM save one too
    #[arg(long, value_name = "SECONDS", default_value_t = CHECKPOINT_SECONDS, value_parser = cli::seconds)]
    checkpoint_every: f64,
    /// Continue the run in --out from its checkpoint
    #[arg(long, requires = "out")]
    resume: bool,
    /// Replace the run in --out
    #[arg(long, requires = "out", conflicts_with = "resume")]
    force: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (model, folder) = fit(arguments)?;
    wrap_up::show(&model, &folder)
}

/// Trains a config with a seed in `out`, from wherever an earlier try at that stopped.
pub(crate) fn finish(
    config: &Path,
    seed: u64,
    out: &Path,
    device: Device,
) -> Result<(Model, RunFolder)> {
    let resume = run::has_checkpoint(out);
    fit(&Arguments {
        config: Some(config.into()),
        game: None,
        examples: Vec::new(),
        negative: Vec::new(),
        out: Some(out.into()),
        seed: Seed { given: Some(seed) },
        steps: None,
        set: Vec::new(),
        device,
        checkpoint_every: CHECKPOINT_SECONDS,
        resume,
        force: !resume,
    })
}

fn fit(arguments: &Arguments) -> Result<(Model, RunFolder)> {
    stopping::on_signals()?;
    let (mut model, mut trainer, mut folder) = plan::make(arguments)?;
    model.report_lessons()?;
    announce(&model, trainer.steps(), &folder);
    train(&model, &mut trainer, &mut folder, Duration::from_secs_f64(arguments.checkpoint_every))?;
    model.policy = trainer.policy().clone();
    Ok((model, folder))
}

fn announce(model: &Model, done: u64, folder: &RunFolder) {
    let size = model.size;
    if let Some(patterns) = model.patterns() {
        let examples = &model.examples;
        tracing::info!(
            "Learning {size} levels from {} (patterns: {patterns})",
            examples.describe()
        );
        for (quantity, (least, most)) in model.brief.ranges.iter() {
            tracing::info!("Targets for {quantity} are from {least} to {most}");
        }
        if examples.levels.iter().any(|level| Size::of(level) != examples.size()) {
            tracing::info!(
                "The examples differ in size: wfc.width and wfc.height choose the levels' own"
            );
        }
    } else if let Method::Editing(editor) = &model.method {
        tracing::info!(
            "Learning to edit {size} {} levels until: {}",
            editor.game().name(),
            editor.goal()
        );
    }
    let (total, folder) = (HumanCount(model.config.whole_steps()), folder.path.display());
    match done {
        0 => tracing::info!("Training for {total} steps in {folder}"),
        done if done < total.0 => {
            tracing::info!("Resuming {folder} at step {} of {total}", HumanCount(done))
        }
        _ => tracing::info!("{folder} has finished its {total} steps: raise --steps to train on"),
    }
}

fn train(
    model: &Model,
    trainer: &mut Trainer<Training>,
    folder: &mut RunFolder,
    interval: Duration,
) -> Result<()> {
    let (total, metadata) = (model.config.steps, model.metadata()?);
    let mut progress = progress::Training::new(trainer.steps(), model.config.whole_steps());
    let (started, mut keeper) =
        (Instant::now(), Keeper::new(&folder.path, trainer.steps(), interval));
    while trainer.steps() < total {
        let update = trainer
            .update(total)
            .map_err(|error| keeper.fail(&error, !matches!(error, ppo::Error::NotFinite(_))))?;
        let seconds = folder.log.earlier_seconds + started.elapsed().as_secs_f64();
        folder
            .log
            .record(&metrics(trainer, &update, seconds))
            .and_then(|()| {
                keeper.keep(trainer.checkpoint(metadata.clone()), trainer.steps() >= total)
            })
            .map_err(|error| keeper.fail(error, true))?;
        progress.show(trainer.steps(), &update);
    }
    drop(progress);
    tracing::info!(
        "Trained in {:.0} s",
        folder.log.earlier_seconds + started.elapsed().as_secs_f64()
    );
    Ok(())
}

fn metrics(trainer: &Trainer<Training>, update: &Update, seconds: f64) -> Metrics {
    let average =
        |of: fn(&Finished) -> f64| mean(update.finished.iter().map(of)).map(|mean| mean as f32);
    Metrics {
        step: trainer.steps(),
        seconds: (seconds * 1000.0).round() / 1000.0,
        episodes: trainer.episodes(),
        total_reward: average(|episode| episode.total_reward.into()),
        playable: average(|episode| (episode.outcome == Outcome::Success).into()),
        contradiction: average(|episode| (episode.outcome == Outcome::DeadEnd).into()),
        policy_loss: update.losses.policy,
        value_loss: update.losses.value,
        entropy: update.losses.entropy,
        approx_kl: update.losses.approx_kl,
        prior_kl: update.losses.prior_kl,
    }
}
