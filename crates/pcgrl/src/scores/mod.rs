//! The scores of a generator's attempts: the rows of `levels.csv` and `summary.csv`.

mod editing;
mod wfc;

use std::path::{Path, PathBuf};
use std::time::Instant;

use pcgrl_env::Grid;
use pcgrl_env::episode::{Baseline, Episode, HeadStart, Repair};
use pcgrl_env::metrics::mean;
use serde::{Deserialize, Serialize};

use crate::attempts::Chooser;
use crate::error::Result;
use crate::model::{Method, Model};
use crate::run::PICTURED;
use crate::tables::{self, Cells};

pub(crate) const POLICY: &str = "policy";
pub(crate) const PLAIN_WFC: &str = "plain-wfc";
pub(crate) const RANDOM: &str = "random";
pub(crate) const STYLE_DISTANCE: &str = "style_distance";

/// A way to choose actions, and its name in the `generator` column.
pub(crate) type Generator<'a> = (&'static str, Chooser<'a>);

/// A model's policy, the baseline that it is always shown beside, and any others.
pub(crate) fn generators(model: &Model) -> Vec<Generator<'_>> {
    let policy = (POLICY, Chooser::Policy(&model.policy));
    let [plain, uniform] = [Baseline::PlainWfc, Baseline::Uniform].map(Chooser::Baseline);
    match model.method {
        Method::Wfc(_) => vec![policy, (PLAIN_WFC, plain), ("uniform", uniform)],
        Method::Editing(_) => vec![policy, (RANDOM, uniform)],
    }
}

/// The raw attempts that each generator makes. All get the same starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    pub(crate) attempts: usize,
    pub(crate) seed: u64,
    /// With WFC, the share of each level that plain WFC decides first.
    pub(crate) collapsed: f64,
}

/// Named numbers, in the order of their columns. Some may not exist.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Measures<Name>(Vec<(Name, Option<f64>)>);

impl<Name: AsRef<str>> Measures<Name> {
    pub(crate) fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().find(|(known, _)| known.as_ref() == name)?.1
    }

    fn cells(&self, spell: fn(f64) -> String) -> impl Iterator<Item = (String, String)> {
        self.0
            .iter()
            .map(move |(name, value)| (name.as_ref().into(), value.map(spell).unwrap_or_default()))
    }
}

/// One attempt.
#[derive(Debug)]
pub(crate) struct Row {
    /// A contradiction has none, and so no measures.
    pub(crate) level: Option<Grid>,
    /// Whether the level meets its game's goal.
    pub(crate) playable: bool,
    pub(crate) measures: Measures<&'static str>,
}

impl Row {
    pub(crate) fn outcome(&self) -> &'static str {
        match (&self.level, self.playable) {
            (None, _) => "contradiction",
            (_, true) => "playable",
            (_, false) => "unplayable",
        }
    }
}

fn playable(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.iter().filter(|row| row.playable)
}

fn playable_levels(rows: &[Row]) -> impl Iterator<Item = &Grid> {
    playable(rows).filter_map(|row| row.level.as_ref())
}

/// A measure's mean over some rows, under its own name.
fn average<'a>(
    rows: impl Iterator<Item = &'a Row>,
    name: &'static str,
) -> (&'static str, Option<f64>) {
    (name, mean(rows.filter_map(|row| row.measures.get(name))))
}

/// One generator.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub(crate) generator: String,
    pub(crate) attempts: usize,
    /// The share of each outcome, and then the game's own measures.
    pub(crate) measures: Measures<String>,
    /// How the attempts were made.
    conditions: Cells,
    /// With WFC, the measures of runs and targets. Their columns come last.
    #[serde(default)]
    play: Measures<String>,
}

impl Summary {
    pub(crate) fn cells(&self) -> Cells {
        let names = [
            ("generator".into(), self.generator.clone()),
            ("attempts".into(), self.attempts.to_string()),
        ];
        let [measures, play] =
            [&self.measures, &self.play].map(|each| each.cells(|value| format!("{value:?}")));
        names.into_iter().chain(measures).chain(self.conditions.clone()).chain(play).collect()
    }
}

pub(crate) struct Scores {
    pub(crate) rows: Vec<Row>,
    pub(crate) summary: Summary,
    table: Table,
}

/// Lays out summaries with the same measures for the terminal.
type Table = fn(&[&Summary]) -> String;

impl Scores {
    /// The scores of each of a model's [`generators`].
    pub(crate) fn of_all(model: &Model, trial: Trial) -> Vec<Self> {
        generators(model).into_iter().map(|each| Self::of_model(model, each, trial)).collect()
    }

    /// Scores a generator's raw attempts at a model's levels.
    pub(crate) fn of_model(model: &Model, (name, chooser): Generator, trial: Trial) -> Self {
        let Trial { attempts, seed, collapsed } = trial;
        let (examples, started) = (&model.examples.levels, Instant::now());
        let (elapsed, mut scores, own) = match &model.method {
            Method::Wfc(blueprint) => {
                let episode = model
                    .episode(blueprint, Repair::None)
                    .with_head_start(HeadStart::Share(collapsed));
                let levels = chooser.play(&episode, seed, 0..attempts, Episode::level);
                let own =
                    vec![("collapsed", format!("{collapsed:?}")), ("asked", model.asked.clone())];
                (
                    started.elapsed(),
                    Self::of_levels(name, levels, blueprint.game(), examples, model.order),
                    own,
                )
            }
            Method::Editing(editor) => {
                let drafts = chooser.play(&**editor, seed, 0..attempts, |ended| ended.draft());
                let own = vec![("size", model.size.to_string()), ("asked", model.asked.clone())];
                (started.elapsed(), editing::score(name, editor.game(), drafts, examples), own)
            }
        };
        let milliseconds = elapsed.as_secs_f64() * 1000.0 / attempts as f64;
        let conditions = [("ms_per_level", milliseconds.to_string()), ("seed", seed.to_string())];
        let conditions = conditions.into_iter().chain(own);
        scores.summary.conditions = conditions
            .map(|(name, value)| (name.into(), tables::text_cell(&value).into()))
            .collect();
        scores
    }

    fn new(
        generator: &str,
        rows: Vec<Row>,
        measures: Vec<(&str, Option<f64>)>,
        table: Table,
    ) -> Self {
        let share =
            |outcome| (outcome, mean(rows.iter().map(|row| (row.outcome() == outcome).into())));
        let all =
            ["playable", "unplayable", "contradiction"].map(share).into_iter().chain(measures);
        let summary = Summary {
            generator: generator.into(),
            attempts: rows.len(),
            measures: Measures(all.map(|(name, value)| (name.into(), value)).collect()),
            conditions: ["ms_per_level", "seed", "collapsed"]
                .map(|name| (name.into(), String::new()))
                .into(),
            play: Measures::default(),
        };
        Self { rows, summary, table }
    }

    /// The first finished attempts, as many as a run's picture holds.
    pub(crate) fn samples(&self) -> Vec<&Grid> {
        self.rows.iter().filter_map(|row| row.level.as_ref()).take(PICTURED).collect()
    }
}

/// The two tables that [`write`] puts in a folder.
pub(crate) fn paths(folder: &Path) -> [PathBuf; 2] {
    ["levels.csv", "summary.csv"].map(|name| folder.join(name))
}

pub(crate) fn write(folder: &Path, scores: &[Scores]) -> Result<()> {
    let rows = scores.iter().flat_map(|Scores { rows, summary, .. }| {
        rows.iter().enumerate().map(|(index, row)| {
            let names = [
                ("generator", summary.generator.clone()),
                ("index", index.to_string()),
                ("outcome", row.outcome().into()),
            ];
            let names = names.into_iter().map(|(name, value)| (name.into(), value));
            names.chain(row.measures.cells(|value| value.to_string())).collect()
        })
    });
    let [levels, summary] = paths(folder);
    tables::write_cells(&levels, rows)?;
    tables::write_cells(&summary, scores.iter().map(|each| each.summary.cells()))
}

/// The summaries as a table for the terminal.
pub(crate) fn table(scores: &[Scores]) -> String {
    let summaries: Vec<_> = scores.iter().map(|each| &each.summary).collect();
    (scores[0].table)(&summaries)
}

fn spell(value: Option<f64>, digits: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.digits$}"))
}

pub(crate) fn percent(share: Option<f64>) -> String {
    share.map_or("-".into(), |share| format!("{:.1}%", share * 100.0))
}
