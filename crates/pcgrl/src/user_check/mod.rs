//! The user's own check of each level: a command that is given the level's file.
//!
//! The command comes from `--check` alone. Runs, generators and projects come from other people, so
//! none of them may hold one.

mod answer;
mod process;
mod staging;

use pcgrl_train::stopping;
use std::path::Path;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use clap::Args;
use pcgrl_formats::Exporter;
use pcgrl_project::{Error, Result};
use pcgrl_runtime::{Checker, Finding, Level, Size};

use self::process::Ran;
use self::staging::Stage;
use crate::flags;

/// A first level gets 250 rejections, and not the 1,000 attempts that a quick checker would.
const COST: usize = 4;

#[derive(Debug, Args)]
pub(crate) struct CheckFlags {
    /// Your own test of each level, as a shell command in which {} is the level's file. Status 0 passes it and 1 rejects it, and each line X,Y that it prints is a place to repair
    #[arg(long, value_name = "COMMAND", value_parser = names_a_file)]
    check: Option<String>,
    /// The longest that one call of the check may take
    #[arg(long, value_name = "SECONDS", requires = "check", default_value_t = 60.0, value_parser = flags::seconds)]
    check_timeout: f64,
}

fn names_a_file(command: &str) -> std::result::Result<String, &'static str> {
    let fix =
        "put {} where the level's file goes, and quote the whole, as in \"python play.py {}\"";
    command.contains("{}").then(|| command.into()).ok_or(fix)
}

impl CheckFlags {
    pub(crate) fn read(&self) -> Option<Arc<UserCheck>> {
        let (command, limit) = (self.check.clone()?, Duration::from_secs_f64(self.check_timeout));
        let (stage, calls, rejection, error) = Default::default();
        Some(UserCheck { command, limit, stage, calls, rejection, error }.into())
    }
}

pub(crate) struct UserCheck {
    command: String,
    limit: Duration,
    stage: OnceLock<Stage>,
    calls: AtomicUsize,
    /// What it printed when it last rejected a level.
    rejection: Mutex<Option<String>>,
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
            if stopping::ASKED.load(Relaxed) {
                return Ok(false.into());
            }
            self.calls.fetch_add(1, Relaxed);
            let ran = process::run(&self.command, file, self.limit);
            let ran: Ran = ran.map_err(|error| Error::Failed(format!("cannot run it: {error}")))?;
            let found = answer::read(&ran, size)?;
            if !found.passes {
                *self.rejection.lock().unwrap_or_else(PoisonError::into_inner) = Some(ran.shown());
            }
            Ok(found)
        })
    }

    fn unless_failed(&self, work: impl FnOnce() -> Result<Finding>) -> Finding {
        let found = self
            .error
            .get()
            .map_or_else(|| work().map_err(|it| self.error.get_or_init(|| it)), Err);
        found.unwrap_or_else(Finding::of_error)
    }

    /// How some work that used it ended. Its own failure comes first, and any other gets its last words.
    pub(crate) fn conclude(&self, done: Result<()>) -> Result<()> {
        let named = |problem| format!("--check `{}`: {problem}", self.command);
        let rejection = self.rejection.lock().unwrap_or_else(PoisonError::into_inner).take();
        match (self.error.get(), done, rejection) {
            (Some(Error::Input(problem)), ..) => Err(Error::Input(named(problem.clone()))),
            (Some(error), ..) => Err(Error::Failed(named(error.to_string()))),
            (_, Err(Error::Failed(problem)), Some(shown)) => Err(Error::Failed(format!(
                "{problem}\nSee that the check passes your examples. When it last rejected a level, it {shown}"
            ))),
            (_, done, _) => done.inspect(|()| {
                tracing::info!("The check was called {} times", self.calls.load(Relaxed))
            }),
        }
    }
}

impl Checker<Level> for UserCheck {
    fn check(&self, level: &Level) -> Finding {
        self.unless_failed(|| {
            let staged = self.stage.get().expect("it has been told how to write").write(level)?;
            Ok(staged.map_or(false.into(), |file| self.run(&file.0, Size::of(level.grid()))))
        })
    }

    fn cost(&self) -> usize {
        COST
    }
}
