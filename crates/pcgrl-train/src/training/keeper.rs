//! Keeps a run's checkpoint fresh: at intervals, when told to stop, and when training fails.

use std::fmt::Display;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use pcgrl_project::console::thousands;
use pcgrl_project::platform::Platform;
use pcgrl_project::{Error, Result, run, shell};
use ppo::Checkpoint;

use crate::stopping;

/// What is in memory and what is on disk.
#[derive(Clone)]
struct State {
    folder: PathBuf,
    unsaved: Option<Arc<Checkpoint>>,
    saved_steps: u64,
}

pub(super) struct Keeper {
    state: State,
    interval: Duration,
    saved: Instant,
}

impl State {
    fn save(&mut self) -> Result<()> {
        let Some(checkpoint) = self.unsaved.take() else { return Ok(()) };
        run::save(&self.folder, &checkpoint).map(|()| self.saved_steps = checkpoint.steps())
    }

    /// Saves what can be saved, and says where the run stands, and if it `can_go_on`, how.
    fn rescue(mut self, can_go_on: bool) -> String {
        let failure = self.save().err().map(|error| format!("{error}. ")).unwrap_or_default();
        let (steps, folder) =
            (thousands(self.saved_steps), shell::path(Platform::THIS, &self.folder));
        let place = match can_go_on {
            true => format!("to go on: pcgrl train --out {folder} --resume"),
            false => format!("it is in {folder}"),
        };
        format!("{failure}The last good checkpoint is of step {steps}; {place}")
    }
}

impl Keeper {
    /// For a folder whose checkpoint is at `saved_steps`.
    pub(super) fn new(folder: &Path, saved_steps: u64, interval: Duration) -> Self {
        let state = State { folder: folder.into(), unsaved: None, saved_steps };
        let keeper = Self { state, interval, saved: Instant::now() };
        *stopping::last_words() = keeper.last_words();
        keeper
    }

    /// Takes the checkpoint of an update whose metrics are written, and saves it if it is due.
    pub(super) fn keep(&mut self, checkpoint: Checkpoint, is_last: bool) -> Result<()> {
        let mut last_words = stopping::last_words();
        self.state.unsaved = Some(checkpoint.into());
        if is_last || self.saved.elapsed() >= self.interval {
            self.state.save()?;
            self.saved = Instant::now();
        }
        *last_words = self.last_words();
        Ok(())
    }

    /// The error with which training ends after `cause`, which may be one that would only recur.
    pub(super) fn fail(&self, cause: impl Display, can_go_on: bool) -> Error {
        let _no_stop = stopping::last_words();
        Error::Failed(format!("{cause}. {}", self.state.clone().rescue(can_go_on)))
    }

    fn last_words(&self) -> stopping::LastWords {
        let state = self.state.clone();
        Some(Box::new(|| {
            // On a terminal, the progress bar has not ended its line.
            let start = if std::io::stderr().is_terminal() { "\n" } else { "" };
            let rescued = state.rescue(true);
            tracing::info!("{start}Stopped. {rescued}");
        }))
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        let mut last_words = stopping::last_words();
        // burn panics when a GPU runs out of memory.
        if let Some(say) = last_words.take().filter(|_| std::thread::panicking()) {
            say();
        }
    }
}
