//! The scores of a generator's attempts: the rows of `levels.csv` and `summary.csv`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use pcgrl_env::Grid;
use pcgrl_env::episode::{Baseline, Episode, HeadStart, Repair};
use pcgrl_env::lode_runner::{self, Verdict};
use pcgrl_env::metrics::{Style, diversity, mean};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::attempts::Chooser;
use crate::error::Result;
use crate::model::Model;
use crate::run::PICTURED;
use crate::tables;

pub(crate) const POLICY: &str = "policy";
pub(crate) const PLAIN_WFC: &str = "plain-wfc";

/// A way to choose patterns, and its name in the `generator` column.
pub(crate) type Generator<'a> = (&'static str, Chooser<'a>);

/// A model's policy, plain WFC and uniform WFC.
pub(crate) fn generators(model: &Model) -> [Generator<'_>; 3] {
    [
        (POLICY, Chooser::Policy(&model.policy)),
        (PLAIN_WFC, Chooser::Baseline(Baseline::PlainWfc)),
        ("uniform", Chooser::Baseline(Baseline::Uniform)),
    ]
}

/// The raw attempts that each generator makes. All get the same starts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub(crate) attempts: usize,
    pub(crate) seed: u64,
    /// The share of each level that plain WFC decides first.
    pub(crate) collapsed: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Playable,
    Unplayable,
    Contradiction,
}

/// One attempt. A contradiction has no level, and so no measures.
#[derive(Debug, Serialize)]
pub(crate) struct Row {
    generator: &'static str,
    index: usize,
    outcome: Outcome,
    gold: Option<usize>,
    gold_reached: Option<usize>,
    style_distance: Option<f64>,
    likeness: Option<f64>,
}

/// One generator. The outcomes are shares of the attempts; the measures are of playable levels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub(crate) generator: String,
    pub(crate) attempts: usize,
    pub(crate) playable: f64,
    pub(crate) unplayable: f64,
    pub(crate) contradiction: f64,
    pub(crate) gold: Option<f64>,
    pub(crate) diversity: Option<f64>,
    pub(crate) style_distance: Option<f64>,
    pub(crate) likeness: Option<f64>,
    pub(crate) ms_per_level: Option<f64>,
    pub(crate) seed: Option<u64>,
    pub(crate) collapsed: Option<f64>,
}

pub(crate) struct Scores {
    /// The level of each attempt, unless it ended in a contradiction.
    pub(crate) levels: Vec<Option<Grid>>,
    pub(crate) rows: Vec<Row>,
    pub(crate) summary: Summary,
}

impl Scores {
    /// Scores a generator's raw attempts at a model's levels.
    pub(crate) fn of_model(model: &Model, (name, chooser): Generator, trial: Trial) -> Self {
        let Trial { attempts, seed, collapsed } = trial;
        let episode = model.episode(Repair::None).with_head_start(HeadStart::Share(collapsed));
        let started = Instant::now();
        let levels = chooser.play(&episode, seed, 0..attempts, Episode::level);
        let milliseconds = started.elapsed().as_secs_f64() * 1000.0;
        let mut scores = Self::of_levels(name, levels, &model.examples.levels);
        scores.summary.ms_per_level = Some(milliseconds / attempts as f64);
        scores.summary.seed = Some(seed);
        scores.summary.collapsed = Some(collapsed);
        scores
    }

    pub(crate) fn of_levels(
        generator: &'static str,
        levels: Vec<Option<Grid>>,
        examples: &[Grid],
    ) -> Self {
        let style = Style::new(examples, lode_runner::EMPTY);
        let score = |(index, level): (usize, &Option<Grid>)| {
            let verdict = level.as_ref().map(Verdict::of);
            Row {
                generator,
                index,
                outcome: match verdict.as_ref().map(Verdict::playable) {
                    Some(true) => Outcome::Playable,
                    Some(false) => Outcome::Unplayable,
                    None => Outcome::Contradiction,
                },
                gold: verdict.as_ref().map(|verdict| verdict.gold),
                gold_reached: verdict.as_ref().map(|verdict| verdict.gold_reached),
                style_distance: level.as_ref().map(|level| style.distance(level)),
                likeness: level.as_ref().map(|level| style.likeness(level)),
            }
        };
        let rows: Vec<_> = levels.par_iter().enumerate().map(score).collect();

        let with = |outcome| rows.iter().filter(move |row| row.outcome == outcome);
        let share = |outcome| with(outcome).count() as f64 / rows.len() as f64;
        let average =
            |measure: fn(&Row) -> Option<f64>| mean(with(Outcome::Playable).filter_map(measure));
        let summary = Summary {
            generator: generator.into(),
            attempts: rows.len(),
            playable: share(Outcome::Playable),
            unplayable: share(Outcome::Unplayable),
            contradiction: share(Outcome::Contradiction),
            gold: average(|row| row.gold.map(|gold| gold as f64)),
            diversity: diversity(
                with(Outcome::Playable).filter_map(|row| levels[row.index].as_ref()),
            ),
            style_distance: average(|row| row.style_distance),
            likeness: average(|row| row.likeness),
            ms_per_level: None,
            seed: None,
            collapsed: None,
        };
        Self { levels, rows, summary }
    }

    /// The first finished attempts, as many as a run's picture holds.
    pub(crate) fn samples(&self) -> Vec<&Grid> {
        self.levels.iter().flatten().take(PICTURED).collect()
    }
}

/// The two tables that [`write`] puts in a folder.
pub(crate) fn paths(folder: &Path) -> [PathBuf; 2] {
    ["levels.csv", "summary.csv"].map(|name| folder.join(name))
}

pub(crate) fn write(folder: &Path, scores: &[Scores]) -> Result<()> {
    let [levels, summary] = paths(folder);
    tables::write(&levels, scores.iter().flat_map(|each| &each.rows))?;
    tables::write(&summary, scores.iter().map(|each| &each.summary))
}

/// The summaries as a table for the terminal.
pub(crate) fn table(scores: &[Scores]) -> String {
    let mut table = String::from(
        "generator  attempts  playable  contradiction   gold  diversity  style distance  likeness\n",
    );
    for Scores { summary, .. } in scores {
        let shown = |value: Option<f64>, digits: usize| {
            value.map_or("-".into(), |value| format!("{value:.digits$}"))
        };
        writeln!(
            table,
            "{:<9}  {:>8}  {:>7.1}%  {:>12.1}%  {:>5}  {:>9}  {:>14}  {:>8}",
            summary.generator,
            summary.attempts,
            summary.playable * 100.0,
            summary.contradiction * 100.0,
            shown(summary.gold, 1),
            shown(summary.diversity, 2),
            shown(summary.style_distance, 2),
            shown(summary.likeness, 2),
        )
        .expect("writing to a string cannot fail");
    }
    table
}
