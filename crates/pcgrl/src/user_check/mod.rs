//! The user's own check of each level: a command that is given the level's file.
//!
//! The command comes from `--check` alone. Runs, generators and projects come from other people, so
//! none of them may hold one.

mod answer;
mod process;
mod staging;

use std::fmt::Display;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use clap::Args;
use pcgrl_formats::Exporter;
use pcgrl_project::{Error, Result};
use pcgrl_runtime::{Checker, Finding, Level, Size};
use pcgrl_train::stopping;

use self::process::Ran;
use self::staging::{Stage, Staged};
use crate::flags;

/// A first level gets 250 rejections, and not the 1,000 attempts that a quick checker would.
const COST: usize = 4;
/// After this many rejections with no place and no pass, the check may be broken, and its output is shown.
const SUSPICIOUS: usize = 10;

#[derive(Debug, Args)]
pub(crate) struct CheckFlags {
    /// Your own test of each level, as a shell command in which {} is the level's file. Status 0 passes it and 1 rejects it, and each line X,Y that it prints is a place to repair
    #[arg(long, value_name = "COMMAND", value_parser = names_a_file)]
    check: Option<String>,
    /// The longest that one call of the check may take
    #[arg(long, value_name = "SECONDS", requires = "check", default_value_t = 60.0, value_parser = flags::seconds)]
    check_timeout: f64,
}

fn names_a_file(command: &str) -> Result<String, &'static str> {
    let fix =
        "put {} where the level's file goes, and quote the whole, as in \"python play.py {}\"";
    command.contains("{}").then(|| command.into()).ok_or(fix)
}

impl CheckFlags {
    pub(crate) fn read(&self) -> Option<Arc<UserCheck>> {
        let (command, limit) = (self.check.clone()?, Duration::from_secs_f64(self.check_timeout));
        let (stage, tally, error) = Default::default();
        Some(UserCheck { command, limit, stage, tally, error }.into())
    }
}

#[derive(Default)]
struct Tally {
    calls: usize,
    passes: usize,
    /// The rejections that named no place.
    bare: usize,
    /// What it printed when it last rejected a level.
    last: String,
}

pub(crate) struct UserCheck {
    command: String,
    limit: Duration,
    stage: OnceLock<Stage>,
    tally: Mutex<Tally>,
    /// Its first failure, after which it is called no more.
    error: OnceLock<Error>,
}

impl UserCheck {
    /// Has it be given levels as an `exporter` writes them, which must be done before it checks one.
    pub(crate) fn write_with(&self, exporter: &Exporter) -> Result<()> {
        Stage::new(exporter).map(|stage| _ = self.stage.set(stage))
    }

    /// Runs the command on the `file` of a level of some size.
    pub(crate) fn run(&self, file: &Path, size: Size) -> Finding {
        self.unless_failed(|| {
            let ran = process::run(&self.command, file, self.limit);
            let ran: Ran = ran.map_err(Error::cannot("run it"))?;
            let found = answer::read(&ran, size)?;
            let mut tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
            (tally.calls, tally.passes) =
                (tally.calls + 1, tally.passes + usize::from(found.passes));
            if !found.passes {
                (tally.bare, tally.last) =
                    (tally.bare + usize::from(found.flaws.is_empty()), ran.shown());
                if tally.passes == 0 && tally.bare == SUSPICIOUS && found.flaws.is_empty() {
                    tracing::warn!(
                        "The check has passed no level yet. For the last, it {}",
                        tally.last
                    );
                }
            }
            Ok(found)
        })
    }

    fn unless_failed(&self, work: impl FnOnce() -> Result<Finding>) -> Finding {
        if stopping::ASKED.load(Relaxed) {
            return false.into();
        }
        let latched = || work().map_err(|it| self.error.get_or_init(|| it));
        let found = self.error.get().map_or_else(latched, Err);
        found.unwrap_or_else(Finding::of_error)
    }

    /// How some work that used it ended. Its own failure comes first. If it passed nothing, its output is shown.
    pub(crate) fn conclude(&self, done: Result<()>) -> Result<()> {
        let named = |problem: &dyn Display| format!("--check `{}`: {problem}", self.command);
        let Tally { calls, passes, last, .. } =
            &*self.tally.lock().unwrap_or_else(PoisonError::into_inner);
        let fix = "The check passed no level: see that it passes your examples";
        let doubt = (*passes == 0 && *calls > 0).then(|| format!("{fix}. For the last, it {last}"));
        match (self.error.get(), done, doubt) {
            (Some(Error::Input(problem)), ..) => Err(Error::Input(named(problem))),
            (Some(error), ..) => Err(Error::Failed(named(error))),
            (_, Err(Error::Failed(problem)), Some(doubt)) => {
                Err(Error::Failed(format!("{problem}\n{doubt}")))
            }
            (_, done, doubt) => done.inspect(|()| {
                tracing::info!("The check was called {calls} times");
                doubt.inspect(|doubt| tracing::warn!("{doubt}"));
            }),
        }
    }
}

impl Checker<Level> for UserCheck {
    fn check(&self, level: &Level) -> Finding {
        let stage = self.stage.get().expect("it has been told how to write");
        let run = |file: Staged| self.run(&file.0, Size::of(level.grid()));
        let found = self.unless_failed(|| stage.write(level).map(run));
        // After Ctrl-C the process ends with nothing dropped.
        stopping::ASKED.load(Relaxed).then(|| stage.tidy());
        found
    }

    fn cost(&self) -> usize {
        COST
    }
}
