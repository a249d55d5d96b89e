//! The scores of a generator's attempts: the rows of `levels.csv` and `summary.csv`.

use std::fmt::Write;
use std::time::Instant;

use pcgrl_env::Grid;
use pcgrl_env::episode::{Baseline, Repair};
use pcgrl_env::lode_runner::{self, Verdict};
use pcgrl_env::metrics::{Style, diversity, mean};
use rayon::prelude::*;
use serde::Serialize;

use crate::attempts::Chooser;
use crate::model::Model;

/// A baseline, and its name in the `generator` column.
type NamedBaseline = (&'static str, Baseline);

pub(crate) const PLAIN_WFC: NamedBaseline = ("plain-wfc", Baseline::PlainWfc);
pub(crate) const UNIFORM: NamedBaseline = ("uniform", Baseline::Uniform);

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
#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    generator: &'static str,
    attempts: usize,
    playable: f64,
    unplayable: f64,
    contradiction: f64,
    gold: Option<f64>,
    diversity: Option<f64>,
    style_distance: Option<f64>,
    likeness: Option<f64>,
    ms_per_level: Option<f64>,
    seed: Option<u64>,
}

pub(crate) struct Scores {
    /// The level of each attempt, unless it ended in a contradiction.
    pub(crate) levels: Vec<Option<Grid>>,
    pub(crate) rows: Vec<Row>,
    pub(crate) summary: Summary,
}

impl Scores {
    /// Scores `count` raw attempts by the policy, then by each of `baselines`. All get the same
    /// starts.
    pub(crate) fn of_model(
        model: &Model,
        baselines: &[NamedBaseline],
        count: usize,
        seed: u64,
    ) -> Vec<Self> {
        let episode = model.episode(Repair::None);
        let score = |(name, chooser): (&'static str, Chooser)| {
            let started = Instant::now();
            let levels =
                chooser.attempt(&episode, seed, 0..count).into_iter().map(Result::ok).collect();
            let milliseconds = started.elapsed().as_secs_f64() * 1000.0;
            let mut scores = Self::of_levels(name, levels, &model.examples.levels);
            scores.summary.ms_per_level = Some(milliseconds / count as f64);
            scores.summary.seed = Some(seed);
            scores
        };
        let baselines =
            baselines.iter().map(|&(name, baseline)| (name, Chooser::Baseline(baseline)));
        std::iter::once(("policy", Chooser::Policy(&model.policy)))
            .chain(baselines)
            .map(score)
            .collect()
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
            generator,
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
        };
        Self { levels, rows, summary }
    }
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
