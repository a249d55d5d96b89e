//! Training a policy into a run folder.

mod keeper;
mod options;
mod plan;

use std::time::{Duration, Instant};

use pcgrl_env::Outcome;
use pcgrl_env::metrics::mean;
use pcgrl_game::{Guarantee, Size};
use pcgrl_project::console::thousands;
use pcgrl_project::metrics::Metrics;
use pcgrl_project::run::RunFolder;
use pcgrl_project::{Model, Names, Result, TrainingEnv, lessons};
use ppo::{Finished, Trainer, Update};

use self::keeper::Keeper;

pub use self::options::{CHECKPOINT_SECONDS, Options};

/// A policy usually has a choice at every third tile. With one for this many, it has next to none.
const TILES_A_STEP: usize = 200;

/// Is shown each update, after the steps that there then are.
pub type ShowUpdate = Box<dyn FnMut(u64, &Update)>;
/// Makes one, given the steps that are done and their total.
pub type Progress = fn(u64, u64) -> ShowUpdate;

pub fn fit(options: &Options, progress: Progress) -> Result<(Model, RunFolder)> {
    let (mut model, mut trainer, mut folder) = plan::make(options)?;
    announce(&model, trainer.steps(), &folder);
    let (total, metadata) = (model.config.steps, model.metadata()?);
    let mut show = progress(trainer.steps(), model.config.whole_steps());
    let interval = Duration::from_secs_f64(options.checkpoint_every);
    let mut keeper = Keeper::new(&folder.path, trainer.steps(), interval);
    let (earlier, started) = (folder.log.earlier_seconds, Instant::now());
    let seconds = || earlier + started.elapsed().as_secs_f64();
    let mut has_choice = model.has_choice();
    if !has_choice {
        tracing::warn!(
            "Every place in the examples has the same role, so the policy has nothing to choose, and is \
             left untrained. If some tiles are solid, say so in the game's file, and train again"
        );
    }
    if model.config.guarantee == Guarantee::Checked {
        has_choice = false;
        tracing::info!(
            "The game's rules do not judge these levels, so they cannot teach a policy. It is left untrained"
        );
    }
    while has_choice && trainer.steps() < total {
        let failed = |error| keeper.fail(&error, !matches!(error, ppo::Error::NotFinite(_)));
        let update = trainer.update(total).map_err(failed)?;
        let (checkpoint, steps) = (trainer.checkpoint(metadata.clone()), trainer.steps());
        let logged = folder.log.record(&metrics(&trainer, &update, seconds()));
        if steps < total && has_little_choice(&model, &update) {
            has_choice = false;
            tracing::warn!(
                "Nearly every place has the same role, and every level succeeds, so training ends here. \
                 If more tiles are solid, say so in the game's file, and train again"
            );
        }
        let kept = logged.and_then(|()| keeper.keep(checkpoint, steps >= total || !has_choice));
        kept.map_err(|error| keeper.fail(error, true))?;
        show(steps, &update);
    }
    drop(show);
    tracing::info!("Trained in {:.0} s", seconds());
    model.policy = trainer.policy().clone();
    Ok((model, folder))
}

/// Whether an update built a whole level for each few steps, and all of those succeeded. Such a run
/// would take hours, and has nothing to learn.
fn has_little_choice(model: &Model, update: &Update) -> bool {
    let (ppo, area) = (model.config.ppo, model.method.size().area());
    let is_won = update.finished.iter().all(|episode| episode.outcome == Outcome::Success);
    let tiles = update.finished.len() * area;
    model.config.wfc.settings.resemble
        && is_won
        && tiles > TILES_A_STEP * ppo.environments * ppo.rollout_steps
}

fn announce(model: &Model, done: u64, folder: &RunFolder) {
    let (size, examples) = (model.method.size(), &model.examples);
    if let Some(rules) = model.method.rules() {
        let (names, patterns) = (Names::of(examples), rules.teacher.patterns().count());
        lessons::report(rules, &names, Some(&model.legend()));
        let sources = names.describe_examples();
        tracing::info!("Learning {size} levels from {sources} (patterns: {patterns})");
        if !model.choices.is_empty() {
            let lines = model.choices.join("\n  ");
            tracing::info!("Settings chosen from the examples, which --set can change:\n  {lines}");
        }
        for (quantity, (least, most)) in model.method.observer().conditioning.ranges.iter() {
            tracing::info!("Targets for {quantity} are from {least} to {most}");
        }
        let has_no_start =
            |level| examples.game.as_ref().is_some_and(|it| it.start(level).is_err());
        for (path, _) in examples.paths.iter().zip(&examples.levels).filter(|it| has_no_start(it.1))
        {
            tracing::warn!("{} has no player, so only its look is learnt", path.display());
        }
        if examples.levels.iter().any(|level| Size::of(level) != examples.size()) {
            tracing::info!(
                "The examples differ in size: wfc.width and wfc.height choose the levels' own"
            );
        }
    } else if let Some(editor) = model.method.editor() {
        let (game, goal) = (editor.game().name(), editor.goal());
        tracing::info!("Learning to edit {size} {game} levels until: {goal}");
    }
    let (steps, folder) = (model.config.whole_steps(), folder.path.display());
    let total = thousands(steps);
    match done {
        0 => tracing::info!("Training for {total} steps in {folder}"),
        done if done < steps => {
            tracing::info!("Resuming {folder} at step {} of {total}", thousands(done))
        }
        _ => tracing::info!("{folder} has finished its {total} steps: raise --steps to train on"),
    }
}

fn metrics(trainer: &Trainer<TrainingEnv>, update: &Update, seconds: f64) -> Metrics {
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
