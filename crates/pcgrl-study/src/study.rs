//! A sweep's folder, which stands alone: its plan, its experiments and their runs.

use std::fmt;
use std::path::{Path, PathBuf};

use pcgrl_project::{Config, Error, Result, files, platform, run};
use serde::{Deserialize, Serialize};

use crate::assessment::Assessment;
use crate::scoring::Scoring;

const PLAN: &str = "sweep.json";
pub(crate) const RUNS: &str = "runs";
/// Where Slurm writes its logs.
pub(crate) const SLURM: &str = "slurm";
/// The file in a run's folder that takes its job's output.
pub(crate) const LOG: &str = "log.txt";
pub(crate) const VERSION: u32 = 1;
/// The most characters that a folder takes from its experiment's name.
const FOLDER_LENGTH: usize = 60;

/// One point of the grid, which is trained with each seed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Experiment {
    pub(crate) name: String,
    /// Each axis, and the name or the value of this experiment's choice on it.
    pub(crate) choices: Vec<(String, String)>,
}

impl Experiment {
    /// Its folder, relative to the `sweep`'s. One that has a device's name is kept, but never made.
    pub(crate) fn folder(&self, sweep: &Path) -> String {
        let name = self.plain_name();
        let portable = platform::no_device(&name);
        if portable == name || sweep.join(RUNS).join(&name).is_dir() {
            format!("{RUNS}/{name}")
        } else {
            format!("{RUNS}/{portable}{:08x}", crc32fast::hash(self.name.as_bytes()))
        }
    }

    /// This depends on the name alone, so that an experiment keeps its runs when the grid round it changes.
    pub(crate) fn plain_name(&self) -> String {
        let plain = |letter: char| letter.is_ascii_alphanumeric() || "+=._-".contains(letter);
        let kept: String =
            self.name.replace(|letter| !plain(letter), "_").chars().take(FOLDER_LENGTH).collect();
        let kept = kept.trim_matches(|letter: char| !letter.is_ascii_alphanumeric());
        if kept == self.name {
            kept.into()
        } else {
            format!("{kept}_{:08x}", crc32fast::hash(self.name.as_bytes()))
        }
    }
}

/// What a sweep was last asked to do.
#[derive(Debug, Serialize, Deserialize)]
pub struct Study {
    #[serde(skip)]
    pub(crate) path: PathBuf,
    pub(crate) version: u32,
    pub(crate) seeds: Vec<u64>,
    pub(crate) scoring: Scoring,
    pub(crate) experiments: Vec<Experiment>,
}

impl Study {
    pub(crate) fn is_in(path: &Path) -> bool {
        path.join(PLAN).exists()
    }

    pub fn open(path: &Path) -> Result<Self> {
        let plan = files::read_json(&path.join(PLAN), VERSION, |_| (), "restore it from a copy")?;
        Ok(Self { path: path.into(), ..plan })
    }

    pub(crate) fn write(&self) -> Result<()> {
        let text = serde_json::to_string_pretty(self).expect("its keys are strings");
        files::replace(&self.path.join(PLAN), text + "\n")
    }

    /// An experiment's settings, which have no seed.
    pub(crate) fn config(&self, experiment: &Experiment) -> Result<Config> {
        Config::read(&self.config_path(experiment))
    }

    pub(crate) fn config_path(&self, experiment: &Experiment) -> PathBuf {
        self.path.join(experiment.folder(&self.path)).join(run::CONFIG)
    }

    /// An experiment's runs, in the order of the seeds.
    pub(crate) fn runs_of<'a>(
        &'a self,
        experiment: &'a Experiment,
    ) -> impl Iterator<Item = Run<'a>> {
        self.seeds.iter().map(move |&seed| Run { study: self, experiment, seed })
    }

    /// All runs, a seed at a time, so that a sweep that is cut short has tried every experiment.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        self.seeds.iter().flat_map(move |&seed| {
            self.experiments.iter().map(move |experiment| Run { study: self, experiment, seed })
        })
    }
}

/// An experiment with one seed.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) study: &'a Study,
    pub(crate) experiment: &'a Experiment,
    pub(crate) seed: u64,
}

pub(crate) enum State {
    Finished(Box<Assessment>),
    /// Its last try failed, for this reason.
    Failed(String),
    /// It is waiting or running, or it was stopped.
    Unfinished,
}

impl Run<'_> {
    /// Its folder, relative to the sweep's.
    pub(crate) fn folder(&self) -> String {
        format!("{}/seed-{}", self.experiment.folder(&self.study.path), self.seed)
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.study.path.join(self.folder())
    }

    pub(crate) fn state(&self) -> Result<State> {
        Ok(match Assessment::read(&self.path())? {
            Some(assessment)
                if (assessment.seed, &assessment.scoring) == (self.seed, &self.study.scoring) =>
            {
                State::Finished(assessment.into())
            }
            _ if self.failure().exists() => {
                State::Failed(files::read_text(&self.failure())?.trim_end().into())
            }
            _ => State::Unfinished,
        })
    }

    /// Records why the run failed. Paths are made relative, since the sweep's folder may be moved.
    pub(crate) fn fail(&self, cause: &Error) -> Result<()> {
        let cause = cause.to_string();
        let runs = self.study.path.join(RUNS);
        files::replace(&self.failure(), cause.replace(&*runs.to_string_lossy(), RUNS) + "\n")
    }

    /// Makes the run's folder, and forgets an earlier failure.
    pub(crate) fn prepare(&self) -> Result<()> {
        files::create_folder(&self.path())?;
        files::remove(&self.failure())
    }

    fn failure(&self) -> PathBuf {
        self.path().join("failure.txt")
    }
}

impl fmt::Display for Run<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}, seed {}", self.experiment.name, self.seed)
    }
}
