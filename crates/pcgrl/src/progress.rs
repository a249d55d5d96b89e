//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use pcgrl_env::Outcome;
use ppo::Update;

/// The episodes that the live playable share is taken over.
const RECENT_EPISODES: usize = 500;
const LOG_INTERVAL: Duration = Duration::from_secs(10);

static HIDDEN: AtomicBool = AtomicBool::new(false);

/// Draws no bar from now on, for a command whose user is looking elsewhere.
pub(crate) fn hide() {
    HIDDEN.store(true, Relaxed);
}

fn bar(length: u64, template: &str) -> ProgressBar {
    if HIDDEN.load(Relaxed) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template).expect("the templates are constants");
    ProgressBar::new(length)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear)
}

/// A bar that counts levels, and vanishes when dropped.
pub(crate) fn counter(count: usize) -> ProgressBar {
    bar(count as u64, "[{bar:30}] {pos}/{len} levels{msg}, {eta} left")
}

/// A bar that counts the steps of all a sweep's runs, and vanishes when dropped.
pub(crate) fn sweep(steps: u64) -> ProgressBar {
    bar(steps, "[{bar:30}] {msg}")
}

/// The progress of a training run.
pub(crate) struct Training {
    bar: ProgressBar,
    recent: VecDeque<bool>,
    logged: Instant,
}

impl Training {
    pub(crate) fn new(done: u64, total: u64) -> Self {
        let bar = bar(total, "[{bar:30}] {percent:>3}%  {msg}, {eta} left").with_position(done);
        bar.reset_eta();
        Self { bar, recent: VecDeque::new(), logged: Instant::now() }
    }

    pub(crate) fn show(&mut self, steps: u64, update: &Update) {
        self.recent
            .extend(update.finished.iter().map(|episode| episode.outcome == Outcome::Success));
        self.recent.drain(..self.recent.len().saturating_sub(RECENT_EPISODES));
        let playable = match self.recent.len() {
            0 => "no level finished yet".to_owned(),
            count => format!(
                "{}% playable",
                100 * self.recent.iter().filter(|&&won| won).count() / count
            ),
        };
        self.bar.set_position(steps);
        if self.bar.is_hidden() && self.logged.elapsed() >= LOG_INTERVAL {
            self.logged = Instant::now();
            tracing::info!(
                "step {}: {playable}, {} left",
                HumanCount(steps),
                HumanDuration(self.bar.eta())
            );
        }
        self.bar.set_message(playable);
        if tracing::enabled!(tracing::Level::DEBUG) {
            let (playing, learning) =
                (update.rollout_time.as_secs_f64(), update.learning_time.as_secs_f64());
            self.bar.suspend(|| {
                tracing::debug!(
                    "step {steps}: played for {playing:.3} s, learnt for {learning:.3} s"
                )
            });
        }
    }
}
