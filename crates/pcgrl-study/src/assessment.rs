//! All that a report says of one trained policy and its baselines, and how a sweep stores that.

use std::path::Path;

use pcgrl_env::episode::{Episode, Progress};
use pcgrl_project::run::ASSESSMENT;
use pcgrl_project::{Generation, Model, Result, files};
use pcgrl_train::scores::{
    Contender, PICTURED, Row, SOLVABLE, STYLE_DISTANCE, Scores, Summary, Trial, contenders,
};
use serde::{Deserialize, Serialize};

use crate::scoring::Scoring;

const VERSION: u32 = 1;
/// The name of the attempts from a part-collapsed start.
pub(crate) const PART: &str = "part";
/// The most attempts that are followed step by step.
const TRACED: usize = 100;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Assessment {
    version: u32,
    pub(crate) seed: u64,
    pub(crate) scoring: Scoring,
    pub(crate) patterns: Option<usize>,
    /// In the order of [`Generation::contenders`].
    pub(crate) showings: Vec<Showing>,
}

/// How one generator did.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Showing {
    /// From the usual start, at the size trained on.
    pub(crate) summary: Summary,
    /// From a [`PART`]-collapsed start, and at each other size, by name.
    pub(crate) others: Vec<(String, Summary)>,
    /// With WFC, the mean number of cells that each step decides. Step 0 places the player.
    pub(crate) cells_collapsed: Vec<f32>,
    /// With WFC, the mean number of patterns still possible in a cell after each step.
    pub(crate) patterns_left: Vec<f32>,
    /// The first attempts.
    pub(crate) samples: Vec<Sample>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Sample {
    /// The level as text, unless it ended in a contradiction.
    pub(crate) level: Option<String>,
    /// As in `levels.csv`, or [`SOLVABLE`] for one that is won by digging, if that was asked for.
    pub(crate) outcome: String,
    pub(crate) style_distance: Option<f64>,
}

impl Assessment {
    /// Also returns each generator's scores from the usual start.
    pub(crate) fn of(model: &Model, scoring: &Scoring, seed: u64) -> Result<(Self, Vec<Scores>)> {
        let trial = Trial { attempts: scoring.levels, seed, collapsed: 0.0 };
        let usual = model.as_trained()?;
        let scores = trial.scores(&usual, usize::MAX);
        let generators = contenders(&usual.sampler).into_iter().zip(&scores);
        let mut showings: Vec<_> =
            generators.map(|(each, scores)| Showing::of(each, trial, scores)).collect();
        let mut add = |name: &str, generation: &Generation, trial: Trial| {
            for (showing, scores) in showings.iter_mut().zip(trial.scores(generation, usize::MAX)) {
                showing.others.push((name.into(), scores.summary));
            }
        };
        if model.method.rules().is_some() {
            add(PART, &usual, Trial { collapsed: scoring.collapsed, ..trial });
        }
        for &shape in &scoring.sizes {
            add(&String::from(shape), &shape.ask(model)?, trial);
        }
        let (scoring, patterns) =
            (scoring.clone(), model.patterns().map(|patterns| patterns.count()));
        Ok((Self { version: VERSION, seed, scoring, patterns, showings }, scores))
    }

    /// The assessment that is stored in a run folder, if there is one.
    pub(crate) fn read(run: &Path) -> Result<Option<Self>> {
        let fix = "delete it, and the sweep will score this run again";
        Self::is_in(run)
            .then(|| files::read_json(&run.join(ASSESSMENT), VERSION, |_| (), fix))
            .transpose()
    }

    pub(crate) fn is_in(run: &Path) -> bool {
        run.join(ASSESSMENT).exists()
    }

    pub(crate) fn write(&self, run: &Path) -> Result<()> {
        let json = serde_json::to_vec(self).expect("its keys are strings");
        files::replace(&run.join(ASSESSMENT), json)
    }
}

impl Showing {
    fn of((_, sampler): Contender, trial: Trial, scores: &Scores) -> Self {
        // Tracing is slow beside plain WFC, so it stays out of the attempts that are timed.
        let traced = Trial { attempts: trial.attempts.min(TRACED), ..trial };
        let trace = |_| traced.play(&sampler, Episode::traced, |end, _| end.trace().to_vec());
        let traces = sampler.generator.method.rules().map(trace).unwrap_or_default();
        let decided = mean_by_step(&traces, |progress| progress.decided as f64);
        let before = std::iter::once(&0.0).chain(&decided);
        let left = mean_by_step(&traces, |progress| progress.patterns_left);
        let legend = sampler.generator.legend();
        let sample = |row: &Row| Sample {
            level: row.level.as_ref().map(|level| legend.format(level)),
            outcome: match row.measures.get(SOLVABLE) {
                Some(1.0) if !row.playable => SOLVABLE.into(),
                _ => row.outcome().into(),
            },
            style_distance: row.measures.get(STYLE_DISTANCE),
        };
        Self {
            summary: scores.summary.clone(),
            others: Vec::new(),
            cells_collapsed: decided.iter().zip(before).map(|(a, b)| (a - b) as f32).collect(),
            patterns_left: left.into_iter().map(|left| left as f32).collect(),
            samples: scores.rows.iter().take(PICTURED).map(sample).collect(),
        }
    }

    /// The summary of the `other` attempts, or with none, of the usual ones.
    pub(crate) fn summary(&self, other: Option<&str>) -> Option<&Summary> {
        let Some(other) = other else { return Some(&self.summary) };
        self.others.iter().find(|(name, _)| name == other).map(|(_, summary)| summary)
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
