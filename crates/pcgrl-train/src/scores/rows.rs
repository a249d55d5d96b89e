//! The rows of `levels.csv` and `summary.csv`.

use std::path::{Path, PathBuf};

use pcgrl_env::metrics::mean;
use pcgrl_game::Grid;
use pcgrl_project::Result;
use pcgrl_project::tables::{self, Cells};
use serde::{Deserialize, Serialize};

/// The attempts of each generator that a report shows.
pub const PICTURED: usize = 6;
pub(super) const CHECKED: &str = "checked";
pub const STYLE_DISTANCE: &str = "style_distance";

/// Named numbers, in the order of their columns. Some may not exist.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Measures<Name>(pub(super) Vec<(Name, Option<f64>)>);

impl<Name: AsRef<str>> Measures<Name> {
    pub fn get(&self, name: &str) -> Option<f64> {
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
pub struct Row {
    /// A contradiction has none, and so no measures.
    pub level: Option<Grid>,
    /// Whether the level meets its game's goal.
    pub playable: bool,
    pub measures: Measures<&'static str>,
    /// With WFC, the example that it followed, and the gold and goals that keep it from the guarantee.
    pub reference: usize,
    pub missed: Vec<(usize, usize)>,
}

impl Row {
    pub fn outcome(&self) -> &'static str {
        match (&self.level, self.playable) {
            (None, _) => "contradiction",
            (_, true) => "playable",
            (_, false) => "unplayable",
        }
    }
}

pub(super) fn playable(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.iter().filter(|row| row.playable)
}

pub(super) fn playable_levels(rows: &[Row]) -> impl Iterator<Item = &Grid> {
    playable(rows).filter_map(|row| row.level.as_ref())
}

/// A measure's mean over some rows, under its own name.
pub(super) fn average<'a>(
    rows: impl Iterator<Item = &'a Row>,
    name: &'static str,
) -> (&'static str, Option<f64>) {
    (name, mean(rows.filter_map(|row| row.measures.get(name))))
}

/// One generator.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    pub generator: String,
    pub attempts: usize,
    /// The share of each outcome, and then the game's own measures.
    pub measures: Measures<String>,
    /// How the attempts were made.
    pub(super) conditions: Cells,
    /// The measures of solutions and targets, or some statistics of an edited game. Their columns come last.
    #[serde(default)]
    pub(super) play: Measures<String>,
    /// With WFC, the measures of all the finished levels, won or not. They follow those.
    #[serde(default)]
    pub(super) looks: Measures<String>,
}

impl Summary {
    /// The value in a column of measures.
    pub fn get(&self, name: &str) -> Option<f64> {
        [&self.measures, &self.play, &self.looks].into_iter().find_map(|each| each.get(name))
    }

    pub fn cells(&self) -> Cells {
        let names =
            [("generator", self.generator.clone()), ("attempts", self.attempts.to_string())];
        let names = names.map(|(name, value)| (name.into(), value));
        let [measures, play, looks] = [&self.measures, &self.play, &self.looks]
            .map(|each| each.cells(|value| format!("{value:?}")));
        let first = names.into_iter().chain(measures).chain(self.conditions.clone());
        first.chain(play).chain(looks).collect()
    }
}

pub struct Scores {
    pub rows: Vec<Row>,
    pub summary: Summary,
    table: Table,
}

/// Lays out summaries with the same measures for the terminal.
type Table = fn(&[&Summary]) -> String;

impl Scores {
    /// Adds the column of the user's check, given whether each row `passes`. A contradiction does not.
    pub fn add_check(&mut self, passes: &[bool]) {
        for (row, &passes) in self.rows.iter_mut().zip(passes) {
            row.measures.0.push((CHECKED, row.level.as_ref().map(|_| passes.into())));
        }
        self.summary.play.0.push((CHECKED.into(), mean(passes.iter().map(|&it| it.into()))));
    }

    pub(super) fn new(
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
            looks: Measures::default(),
        };
        Self { rows, summary, table }
    }
}

/// The two tables that [`write`] puts in a folder.
pub fn paths(folder: &Path) -> [PathBuf; 2] {
    ["levels.csv", "summary.csv"].map(|name| folder.join(name))
}

pub fn write(folder: &Path, scores: &[Scores]) -> Result<()> {
    let rows = scores.iter().flat_map(|Scores { rows, summary, .. }| {
        rows.iter().enumerate().map(|(index, row)| {
            let values = [summary.generator.clone(), index.to_string(), row.outcome().into()];
            let names = ["generator", "index", "outcome"].map(String::from).into_iter().zip(values);
            names.chain(row.measures.cells(|value| value.to_string())).collect()
        })
    });
    let [levels, summary] = paths(folder);
    let levels = tables::draft_cells(&levels, rows)?;
    let summary = tables::draft_cells(&summary, scores.iter().map(|each| each.summary.cells()))?;
    levels.commit().and_then(|()| summary.commit())
}

/// The summaries as a table for the terminal.
pub fn table(scores: &[Scores]) -> String {
    let summaries: Vec<_> = scores.iter().map(|each| &each.summary).collect();
    (scores[0].table)(&summaries)
}

pub(super) fn spell(value: Option<f64>, digits: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.digits$}"))
}

pub fn percent(share: Option<f64>) -> String {
    share.map_or("-".into(), |share| format!("{:.1}%", share * 100.0))
}
