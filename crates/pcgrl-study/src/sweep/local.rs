//! Runs a sweep's jobs on this machine. Each is a process, so that one crash stops no other.

use std::fs::File;
use std::process::Child;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use pcgrl_project::{Error, Result, metrics};
use pcgrl_train::scores::{Summary, percent};
use pcgrl_train::stopping;

use super::options::{Meter, Options};
use super::{job, results};
use crate::Study;
use crate::study::{LOG, Run, State};

const POLL: Duration = Duration::from_millis(20);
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

    fn start(&self, options: &Options, threads: usize) -> Result<Child> {
        let path = self.run.path().join(LOG);
        let log = File::options().create(true).append(true).open(&path);
        let (out, log) = log
            .and_then(|log| Ok((log.try_clone()?, log)))
            .map_err(|error| Error::cannot_write(&path, error))?;
        let words = job::words(&self.run.study.path, options.device, threads)?;
        let mut command = pcgrl_train::child::attached()?;
        command.args(words).arg(self.run.folder());
        command.args(tracing::enabled!(tracing::Level::DEBUG).then_some("--verbose"));
        let child = command.stdout(out).stderr(log).spawn();
        child.map_err(|error| Error::Failed(format!("cannot start a job: {error}; lower --jobs")))
    }

    /// How it went, once its process has ended.
    fn outcome(&self, child: &mut Child) -> Result<Option<String>> {
        let lost = |error| Error::Failed(format!("lost track of {}: {error}", self.run));
        let Some(status) = child.try_wait().map_err(lost)? else { return Ok(None) };
        Ok(Some(match self.run.state()? {
            State::Finished(assessment) => {
                let summaries = assessment.showings.iter().take(2).map(|showing| &showing.summary);
                let share = |of: &Summary| percent(of.get("playable"));
                let shares = summaries.map(|of| format!("{} {}", of.generator, share(of)));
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

pub(super) fn run<M: Meter>(study: &Study, pending: &[Run], options: &Options) -> Result<()> {
    let threads = rayon::current_num_threads();
    let jobs = options.jobs.unwrap_or(threads).min(pending.len());
    let tasks = pending.iter().copied().map(Task::new).collect::<Result<Vec<_>>>()?;
    let total = tasks.iter().fold(0, |total, task| task.left.saturating_add(total));
    let (mut meter, mut ended, mut ended_steps) = (M::new(tasks.len(), total), 0, 0_u64);
    let (mut waiting, mut running) = (tasks.iter(), Vec::new());
    let mut written = (0, Instant::now());
    // The jobs save before the sweep ends, since its terminal may close with it, and kill them.
    let (unsaved, saved) = mpsc::channel::<()>();
    *stopping::last_words() = Some(Box::new(move || saved.iter().for_each(drop)));
    while ended < tasks.len() {
        for task in waiting.by_ref().take(jobs - running.len()) {
            // Idle threads spin, so the jobs share the threads and do not each take them all.
            running.push((task, task.start(options, (threads / jobs).max(1))?));
        }
        std::thread::sleep(POLL);
        if stopping::ASKED.load(SeqCst) {
            drop(meter);
            stop(running.into_iter().map(|(_, child)| child).collect(), unsaved);
        }
        for (task, mut child) in std::mem::take(&mut running) {
            match task.outcome(&mut child)? {
                None => running.push((task, child)),
                Some(outcome) => {
                    (ended, ended_steps) = (ended + 1, ended_steps.saturating_add(task.left));
                    meter.end(&format!("{}: {outcome}", task.run));
                }
            }
        }
        if ended > written.0 && written.1.elapsed() >= RESULTS_INTERVAL {
            results::update(study)?;
            written = (ended, Instant::now());
        }
        let taken = running.iter().map(|(task, _)| steps(&task.run).saturating_sub(task.earlier));
        meter.show(|| taken.fold(ended_steps, u64::saturating_add));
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
