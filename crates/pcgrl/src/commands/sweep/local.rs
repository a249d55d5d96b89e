//! Runs a sweep's jobs on this machine. Each is a process, so that one crash stops no other.

use std::fs::File;
use std::process::Child;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar};

use super::{Arguments, job, results};
use crate::assessment::Showing;
use crate::error::{Error, Result};
use crate::scores::percent;
use crate::study::{LOG, Run, State, Study};
use crate::{metrics, progress, stopping};

const POLL: Duration = Duration::from_millis(20);
const BAR_INTERVAL: Duration = Duration::from_secs(1);
/// How often the progress is logged where there is no terminal to show the bar.
const LOG_INTERVAL: Duration = Duration::from_secs(60);
/// Writing the results reads every run, so it waits this long between runs that end quickly.
const RESULTS_INTERVAL: Duration = Duration::from_secs(30);

/// A run that has yet to end.
struct Task<'a> {
    run: Run<'a>,
    /// The steps that it had taken before this sweep began, and those that it had left.
    earlier: u64,
    left: u64,
}

impl<'a> Task<'a> {
    fn new(run: Run<'a>) -> Result<Self> {
        let (total, earlier) = (run.study.config(run.experiment)?.whole_steps(), steps(&run));
        Ok(Self { run, earlier, left: total.saturating_sub(earlier) })
    }

    fn start(&self, arguments: &Arguments, threads: usize) -> Result<Child> {
        let path = self.run.path().join(LOG);
        let log = File::options().create(true).append(true).open(&path);
        let (out, log) = log
            .and_then(|log| Ok((log.try_clone()?, log)))
            .map_err(|error| Error::cannot_write(&path, error))?;
        let words = job::words(&self.run.study.path, arguments.device, threads)?;
        let mut command = crate::child::attached()?;
        command.args(words).arg(self.run.folder());
        command.args(tracing::enabled!(tracing::Level::DEBUG).then_some("--verbose"));
        command
            .stdout(out)
            .stderr(log)
            .spawn()
            .map_err(|error| Error::Failed(format!("cannot start a job: {error}; lower --jobs")))
    }

    /// How it went, once its process has ended.
    fn outcome(&self, child: &mut Child) -> Result<Option<String>> {
        let lost = |error| Error::Failed(format!("lost track of {}: {error}", self.run));
        let Some(status) = child.try_wait().map_err(lost)? else { return Ok(None) };
        Ok(Some(match self.run.state()? {
            State::Finished(assessment) => {
                let shares =
                    assessment.showings.iter().take(2).map(|Showing { summary, .. }| {
                        format!(
                            "{} {}",
                            summary.generator,
                            percent(summary.measures.get("playable"))
                        )
                    });
                format!("playable: {}", shares.collect::<Vec<_>>().join(", "))
            }
            State::Failed(cause) => format!("failed: {cause}"),
            State::Unfinished => {
                let cause = Error::Failed(format!(
                    "its process ended with {status}; see {}/{LOG}, and if memory ran out, \
                     lower --jobs",
                    self.run.folder()
                ));
                self.run.fail(&cause)?;
                format!("failed: {cause}")
            }
        }))
    }
}

/// The steps that a run has logged. This is only for show, so a log that cannot be read has none.
fn steps(run: &Run) -> u64 {
    metrics::read(&run.path(), u64::MAX).ok().and_then(|rows| Some(rows.last()?.step)).unwrap_or(0)
}

pub(super) fn run(study: &Study, pending: &[Run], arguments: &Arguments) -> Result<()> {
    let threads = rayon::current_num_threads();
    let jobs = arguments.jobs.unwrap_or(threads).min(pending.len());
    let tasks = pending.iter().copied().map(Task::new).collect::<Result<Vec<_>>>()?;
    let mut meter = Meter::new(&tasks);
    let (mut waiting, mut running) = (tasks.iter(), Vec::new());
    let mut written = (0, Instant::now());
    // The jobs save before the sweep ends, since its terminal may close with it, and kill them.
    let (unsaved, saved) = mpsc::channel::<()>();
    *stopping::last_words() = Some(Box::new(move || saved.iter().for_each(drop)));
    stopping::on_signals()?;
    while meter.ended < tasks.len() {
        for task in waiting.by_ref().take(jobs - running.len()) {
            // Idle threads spin, so the jobs share the threads and do not each take them all.
            running.push((task, task.start(arguments, (threads / jobs).max(1))?));
        }
        std::thread::sleep(POLL);
        if stopping::was_asked() {
            drop(meter);
            stop(running.into_iter().map(|(_, child)| child).collect(), unsaved);
        }
        for (task, mut child) in std::mem::take(&mut running) {
            match task.outcome(&mut child)? {
                None => running.push((task, child)),
                Some(outcome) => meter.end(task, &outcome),
            }
        }
        if meter.ended > written.0 && written.1.elapsed() >= RESULTS_INTERVAL {
            results::write(study)?;
            written = (meter.ended, Instant::now());
        }
        meter.show(running.iter().map(|&(task, _)| task));
    }
    Ok(())
}

/// Waits for the jobs to save, and then lets go of what keeps a signal from ending the process.
fn stop(mut jobs: Vec<Child>, unsaved: mpsc::Sender<()>) -> ! {
    jobs.iter_mut().for_each(|job| drop(job.stdin.take()));
    jobs.iter_mut().for_each(|job| drop(job.wait()));
    tracing::info!("Stopped. The runs are saved, and the same command goes on with them");
    drop(unsaved);
    loop {
        std::thread::park();
    }
}

/// The progress of all the runs together.
struct Meter {
    bar: ProgressBar,
    runs: usize,
    ended: usize,
    ended_steps: u64,
    shown: Instant,
    logged: Instant,
}

impl Meter {
    fn new(tasks: &[Task]) -> Self {
        let total = tasks.iter().fold(0, |total, task| task.left.saturating_add(total));
        let (bar, now) = (progress::sweep(total), Instant::now());
        Self { bar, runs: tasks.len(), ended: 0, ended_steps: 0, shown: now, logged: now }
    }

    fn end(&mut self, task: &Task, outcome: &str) {
        self.ended += 1;
        self.ended_steps = self.ended_steps.saturating_add(task.left);
        self.bar
            .suspend(|| tracing::info!("[{}/{}] {}: {outcome}", self.ended, self.runs, task.run));
    }

    fn show<'a>(&mut self, running: impl Iterator<Item = &'a Task<'a>>) {
        if self.shown.elapsed() < BAR_INTERVAL {
            return;
        }
        self.shown = Instant::now();
        let taken = running.map(|task| steps(&task.run).saturating_sub(task.earlier));
        let position = taken.fold(self.ended_steps, u64::saturating_add);
        self.bar.set_position(position);
        let share = position as f64 / self.bar.length().unwrap_or(1).max(1) as f64;
        // Experiments differ in speed, so the mean so far foretells the rest better than the latest.
        let left =
            Duration::try_from_secs_f64(self.bar.elapsed().as_secs_f64() * (1.0 / share - 1.0));
        let message = format!(
            "{:.0}% of the steps, {} of {} runs{}",
            share * 100.0,
            self.ended,
            self.runs,
            left.map(|left| format!(", {} left", HumanDuration(left))).unwrap_or_default()
        );
        if self.bar.is_hidden() && self.logged.elapsed() >= LOG_INTERVAL {
            self.logged = Instant::now();
            tracing::info!("{message}");
        }
        self.bar.set_message(message);
    }
}
