//! All that a report says of one trained policy and its baselines, and how a sweep stores that.

use std::path::Path;

use pcgrl_env::episode::{Progress, Repair};
use pcgrl_env::lode_runner;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::files;
use crate::model::Model;
use crate::run::PICTURED;
use crate::scores::{self, Generator, Scores, Summary, Trial};

const FILE: &str = "assessment.json";
const VERSION: u32 = 1;
/// The most attempts that are followed step by step.
const TRACED: usize = 100;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Assessment {
    version: u32,
    /// The part-collapsed attempts. The others are the same with nothing collapsed.
    pub(crate) trial: Trial,
    pub(crate) patterns: usize,
    pub(crate) policy: Showing,
    pub(crate) plain_wfc: Showing,
    pub(crate) uniform: Showing,
}

/// How one generator did.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Showing {
    /// From an empty start.
    pub(crate) summary: Summary,
    /// From a part-collapsed start.
    pub(crate) collapsed: Summary,
    /// The mean number of cells that each step decides. Step 0 places the player.
    pub(crate) cells_collapsed: Vec<f32>,
    /// The mean number of patterns still possible in a cell after each step.
    pub(crate) patterns_left: Vec<f32>,
    /// The first attempts as text. One that ended in a contradiction has none.
    pub(crate) levels: Vec<Option<String>>,
}

impl Assessment {
    /// Also returns each generator's scores from an empty start.
    pub(crate) fn of(model: &Model, trial: Trial) -> (Self, [Scores; 3]) {
        let generators = scores::generators(model);
        let empty = Trial { collapsed: 0.0, ..trial };
        let scores = generators.map(|each| Scores::of_model(model, each, empty));
        let [policy, plain_wfc, uniform] =
            [0, 1, 2].map(|at| Showing::of(model, generators[at], trial, &scores[at]));
        let patterns = model.blueprint.patterns().count();
        (Self { version: VERSION, trial, patterns, policy, plain_wfc, uniform }, scores)
    }

    /// The assessment that is stored in a run folder, if there is one.
    pub(crate) fn read(run: &Path) -> Result<Option<Self>> {
        let fix = "delete it, and the sweep will score this run again";
        Self::is_in(run).then(|| files::read_json(&run.join(FILE), VERSION, fix)).transpose()
    }

    pub(crate) fn is_in(run: &Path) -> bool {
        run.join(FILE).exists()
    }

    pub(crate) fn write(&self, run: &Path) -> Result<()> {
        files::replace(&run.join(FILE), serde_json::to_vec(self).expect("its keys are strings"))
    }

    pub(crate) fn showings(&self) -> [&Showing; 3] {
        [&self.policy, &self.plain_wfc, &self.uniform]
    }
}

impl Showing {
    fn of(model: &Model, generator: Generator, trial: Trial, scores: &Scores) -> Self {
        // Tracing is slow beside plain WFC, so it stays out of the attempts that are timed.
        let episode = model.episode(Repair::None).traced();
        let numbers = 0..trial.attempts.min(TRACED);
        let traces = generator.1.play(&episode, trial.seed, numbers, |end| end.trace().to_vec());
        let decided = mean_by_step(&traces, |progress| progress.decided as f64);
        let before = std::iter::once(&0.0).chain(&decided);
        let left = mean_by_step(&traces, |progress| progress.patterns_left);
        let legend = lode_runner::legend();
        let first = scores.levels.iter().take(PICTURED);
        Self {
            summary: scores.summary.clone(),
            collapsed: Scores::of_model(model, generator, trial).summary,
            cells_collapsed: decided.iter().zip(before).map(|(a, b)| (a - b) as f32).collect(),
            patterns_left: left.into_iter().map(|left| left as f32).collect(),
            levels: first.map(|level| level.as_ref().map(|level| legend.format(level))).collect(),
        }
    }
}

/// The mean over the traces after each step. One that has ended stays as it ended.
fn mean_by_step(traces: &[Vec<Progress>], measure: fn(&Progress) -> f64) -> Vec<f64> {
    let at = |step: usize| {
        let values = traces.iter().map(|trace| measure(&trace[step.min(trace.len() - 1)]));
        values.sum::<f64>() / traces.len() as f64
    };
    (0..traces.iter().map(Vec::len).max().unwrap_or(0)).map(at).collect()
}
