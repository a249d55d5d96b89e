//! What a report is about: experiments, each with its finished runs.

use std::path::Path;

use super::interval::Interval;
use crate::assessment::{Assessment, Showing};
use crate::error::Result;
use crate::examples::Examples;
use crate::run::{self, Metrics};
use crate::scores::{PLAIN_WFC, POLICY, Summary};
use crate::study::{Scoring, State, Study};

pub(super) struct Subject {
    pub(super) name: String,
    pub(super) scoring: Scoring,
    pub(super) entries: Vec<Entry>,
    /// Each run that has no scores, and why.
    pub(super) missing: Vec<(String, String)>,
}

/// An experiment.
pub(super) struct Entry {
    pub(super) name: String,
    /// The text of its config.
    pub(super) settings: String,
    pub(super) examples: Examples,
    /// The steps that each run took.
    pub(super) steps: u64,
    pub(super) runs: Vec<(Assessment, Vec<Metrics>)>,
}

/// One of the two generators that a report compares.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Policy,
    PlainWfc,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Policy, Self::PlainWfc];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Policy => "Policy",
            Self::PlainWfc => "Plain WFC",
        }
    }

    pub(super) fn of(self, assessment: &Assessment) -> &Showing {
        match self {
            Self::Policy => &assessment.policy,
            Self::PlainWfc => &assessment.plain_wfc,
        }
    }
}

/// A column of a summary, in the unit in which it is shown.
#[derive(Clone, Copy)]
pub(super) struct Measure {
    pub(super) name: &'static str,
    pub(super) of: fn(&Summary) -> Option<f64>,
    pub(super) digits: usize,
    /// The highest value there can be.
    pub(super) limit: f64,
}

impl Measure {
    pub(super) const PLAYABLE: Self = Self::percent("Playable, %", |of| Some(100.0 * of.playable));
    pub(super) const UNPLAYABLE: Self =
        Self::percent("Finished but unplayable, %", |of| Some(100.0 * of.unplayable));
    pub(super) const CONTRADICTION: Self =
        Self::percent("Contradictions, %", |of| Some(100.0 * of.contradiction));
    pub(super) const GOLD: Self = Self::number("Gold", |of| of.gold, 1);
    pub(super) const DIVERSITY: Self = Self::number("Diversity", |of| of.diversity, 2);
    pub(super) const STYLE: Self = Self::number("Style distance", |of| of.style_distance, 2);
    pub(super) const LIKENESS: Self = Self::number("Likeness", |of| of.likeness, 2);
    /// Playability, and what is always shown beside it.
    pub(super) const HEADLINE: [Self; 4] =
        [Self::PLAYABLE, Self::GOLD, Self::DIVERSITY, Self::STYLE];

    const fn percent(name: &'static str, of: fn(&Summary) -> Option<f64>) -> Self {
        Self { name, of, digits: 1, limit: 100.0 }
    }

    const fn number(name: &'static str, of: fn(&Summary) -> Option<f64>, digits: usize) -> Self {
        Self { name, of, digits, limit: f64::INFINITY }
    }
}

impl Entry {
    pub(super) fn showings(&self, side: Side) -> impl Iterator<Item = &Showing> {
        self.runs.iter().map(move |(assessment, _)| side.of(assessment))
    }

    /// A measure from an empty start, as the mean over the seeds and its interval.
    pub(super) fn spell(&self, side: Side, measure: Measure) -> String {
        let values = || self.showings(side).filter_map(|showing| (measure.of)(&showing.summary));
        let Some(interval) = Interval::of(values()) else { return "-".into() };
        // A seed with too few playable levels has no value.
        let count = Some(values().count()).filter(|&count| count < self.runs.len());
        interval.spell(measure.digits)
            + &count.map(|count| format!(" (n={count})")).unwrap_or_default()
    }
}

impl Subject {
    pub(super) fn of_study(study: &Study) -> Result<Self> {
        let (mut entries, mut missing) = (Vec::new(), Vec::new());
        for experiment in &study.experiments {
            let mut config = study.config(experiment)?;
            let (examples, steps) = (Examples::of(&config)?, config.whole_steps());
            let mut runs = Vec::new();
            for run in study.runs_of(experiment) {
                match run.state()? {
                    State::Finished(scored) => {
                        runs.push((*scored, run::metrics(&run.path(), steps)?))
                    }
                    State::Failed(cause) => {
                        missing.push((run.to_string(), format!("failed: {cause}")))
                    }
                    State::Unfinished => missing.push((run.to_string(), "not finished".into())),
                }
            }
            // A page is passed on, so it does not say where the sweep's folder was.
            run::name_copies(&mut config, &examples);
            let (name, settings) = (experiment.name.clone(), config.to_toml()?);
            entries.push(Entry { name, settings, examples, steps, runs });
        }
        Ok(Self { name: name_of(&study.path), scoring: study.scoring, entries, missing })
    }

    /// Scores a run's checkpoint as a sweep would.
    pub(super) fn of_run(path: &Path) -> Result<Self> {
        let (checkpoint, model) = run::load(path)?;
        let (name, scoring, steps) = (name_of(path), Scoring::default(), checkpoint.steps());
        let metrics = run::metrics(path, steps)?;
        tracing::info!("Scoring {} attempts by each generator", scoring.levels);
        let trial = scoring.trial(model.config.seed.unwrap_or_default());
        let runs = vec![(Assessment::of(&model, trial).0, metrics)];
        let (settings, examples) = (model.config.to_toml()?, model.examples);
        let entries = vec![Entry { name: name.clone(), settings, examples, steps, runs }];
        Ok(Self { name, scoring, entries, missing: Vec::new() })
    }

    /// The headline scores as a table for the terminal.
    pub(super) fn table(&self) -> String {
        let measures = Measure::HEADLINE;
        let names = self.entries.iter().map(|entry| entry.name.chars().count());
        let width = names.fold("experiment".len(), usize::max).min(usize::from(u8::MAX));
        let line = |name: &str, seeds: &str, generator: &str, cells: [String; 4]| {
            let cells = cells.map(|cell| format!("  {cell:>14}")).concat();
            format!("{name:<width$}  {seeds:>5}  {generator:<9}{cells}\n")
        };
        let header = measures.map(|measure| measure.name.to_lowercase());
        let mut table = line("experiment", "seeds", "generator", header);
        for entry in &self.entries {
            let cells = |side| measures.map(|measure| entry.spell(side, measure));
            table += &line(&entry.name, &entry.runs.len().to_string(), POLICY, cells(Side::Policy));
            table += &line("", "", PLAIN_WFC, cells(Side::PlainWfc));
        }
        table
    }
}

/// A folder's own name, even when it was given as `.`.
fn name_of(folder: &Path) -> String {
    let whole = folder.canonicalize().unwrap_or_default();
    whole.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().replace(char::is_control, " ")
}
