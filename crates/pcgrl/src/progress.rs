//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use pcgrl_env::Outcome;
use pcgrl_study::sweep::Meter;
use pcgrl_train::training::ShowUpdate;

/// The episodes that the live playable share is taken over.
const RECENT_EPISODES: usize = 500;
const LOG_INTERVAL: Duration = Duration::from_secs(10);
/// Levels that are all made sooner than this get no line of progress.
const FIRST_LOG: Duration = Duration::from_secs(2);
/// How often a sweep's bar is drawn, and where there is no terminal, its progress is logged.
const SWEEP_INTERVALS: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(60)];

fn bar(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are constants");
    ProgressBar::new(length)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear)
}

/// Counts levels as they are made. Its bar vanishes when it is dropped.
pub(crate) struct Counter {
    bar: ProgressBar,
    /// The time from the start at which the next line is logged, where there is no terminal.
    due: Mutex<Duration>,
}

impl Counter {
    pub(crate) fn new(count: usize) -> Self {
        let bar = bar(count as u64, "[{bar:30}] {pos}/{len} levels{msg}, {eta} left");
        Self { bar, due: Mutex::new(FIRST_LOG) }
    }

    /// Counts an attempt's levels, of which there are one or none.
    pub(crate) fn add(&self, levels: u64) {
        let Self { bar, due } = self;
        bar.inc(levels);
        let mut due = due.lock().unwrap_or_else(PoisonError::into_inner);
        if bar.is_hidden() && bar.elapsed() >= *due {
            *due = bar.elapsed() + bar.elapsed().min(LOG_INTERVAL);
            let count = bar.length().unwrap_or_default();
            let (done, left) = (bar.position().min(count), HumanDuration(bar.eta()));
            tracing::info!("{done} of {count} levels, {left} left");
        }
    }

    /// Corrects the count, once it is known which levels are kept.
    pub(crate) fn set(&self, levels: usize, remark: String) {
        self.bar.set_position(levels as u64);
        self.bar.set_message(remark);
    }
}

/// Shows the progress of a training run.
pub(crate) fn training(done: u64, total: u64) -> ShowUpdate {
    let bar = bar(total, "[{bar:30}] {percent:>3}%  {msg}, {eta} left").with_position(done);
    bar.reset_eta();
    let (mut recent, mut logged) = (VecDeque::new(), Instant::now());
    Box::new(move |steps, update| {
        recent.extend(update.finished.iter().map(|episode| episode.outcome == Outcome::Success));
        recent.drain(..recent.len().saturating_sub(RECENT_EPISODES));
        let share = (100 * recent.iter().filter(|&&won| won).count()).checked_div(recent.len());
        let playable = share.map_or("no level finished yet".into(), |it| format!("{it}% playable"));
        bar.set_position(steps);
        if bar.is_hidden() && logged.elapsed() >= LOG_INTERVAL {
            logged = Instant::now();
            let left = HumanDuration(bar.eta());
            tracing::info!("step {}: {playable}, {left} left", HumanCount(steps));
        }
        bar.set_message(playable);
        if tracing::enabled!(tracing::Level::DEBUG) {
            let [playing, learning] =
                [update.rollout_time, update.learning_time].map(|it| it.as_secs_f64());
            let split = format!("played for {playing:.3} s, learnt for {learning:.3} s");
            bar.suspend(|| tracing::debug!("step {steps}: {split}"));
        }
    })
}

/// The progress of all a sweep's runs together.
pub(crate) struct Sweep {
    bar: ProgressBar,
    runs: usize,
    ended: usize,
    shown: Instant,
    logged: Instant,
}

impl Meter for Sweep {
    fn new(runs: usize, steps: u64) -> Self {
        let now = Instant::now();
        Self { bar: bar(steps, "[{bar:30}] {msg}"), runs, ended: 0, shown: now, logged: now }
    }

    fn end(&mut self, outcome: &str) {
        self.ended += 1;
        self.bar.suspend(|| tracing::info!("[{}/{}] {outcome}", self.ended, self.runs));
    }

    fn show(&mut self, steps: impl FnOnce() -> u64) {
        if self.shown.elapsed() < SWEEP_INTERVALS[0] {
            return;
        }
        self.shown = Instant::now();
        let position = steps();
        self.bar.set_position(position);
        let share = position as f64 / self.bar.length().unwrap_or(1).max(1) as f64;
        // Experiments differ in speed, so the mean so far foretells the rest better than the latest.
        let left =
            Duration::try_from_secs_f64(self.bar.elapsed().as_secs_f64() * (1.0 / share - 1.0));
        let left = left.map(|left| format!(", {} left", HumanDuration(left))).unwrap_or_default();
        let (percent, Self { ended, runs, .. }) = (share * 100.0, &self);
        let message = format!("{percent:.0}% of the steps, {ended} of {runs} runs{left}");
        if self.bar.is_hidden() && self.logged.elapsed() >= SWEEP_INTERVALS[1] {
            self.logged = Instant::now();
            tracing::info!("{message}");
        }
        self.bar.set_message(message);
    }
}
