//! What a report is about: experiments, each with its finished runs.

use std::path::Path;

use pcgrl_env::editing::Game;
use pcgrl_formats::Tileset;
use pcgrl_project::metrics::{self, Metrics};
use pcgrl_project::{Examples, Result, run};

use super::interval::Interval;
use super::measure::Measure;
use crate::Study;
use crate::assessment::{Assessment, Showing};
use crate::scoring::Scoring;
use crate::study::State;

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
    /// The game whose tiles it edits, unless it uses WFC.
    pub(super) edited: Option<&'static Game>,
    pub(super) tileset: Tileset,
    pub(super) examples: Examples,
    /// The steps that each run took.
    pub(super) steps: u64,
    pub(super) runs: Vec<(Assessment, Vec<Metrics>)>,
}

/// A generator that a report shows.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Policy,
    PlainWfc,
    Random,
}

impl Side {
    pub(super) fn name(self) -> &'static str {
        ["Policy", "Plain WFC", "Random"][self as usize]
    }

    pub(super) fn of(self, assessment: &Assessment) -> Option<&Showing> {
        assessment.showings.get(usize::from(!matches!(self, Self::Policy)))
    }
}

/// Experiments with one method and one game, and so with the same measures.
pub(super) struct Family<'a> {
    pub(super) edited: Option<&'static Game>,
    pub(super) entries: Vec<&'a Entry>,
}

impl Family<'_> {
    pub(super) fn name(&self) -> String {
        self.edited.map_or("WFC".into(), |game| format!("Tile editing: {}", game.name()))
    }

    pub(super) fn sides(&self) -> [Side; 2] {
        self.entries[0].sides()
    }
}

impl Entry {
    /// The policy and its baseline.
    pub(super) fn sides(&self) -> [Side; 2] {
        [Side::Policy, if self.edited.is_some() { Side::Random } else { Side::PlainWfc }]
    }

    pub(super) fn showings(&self, side: Side) -> impl Iterator<Item = &Showing> {
        self.runs.iter().filter_map(move |(assessment, _)| side.of(assessment))
    }

    /// Each seed's value of a measure, in the `other` attempts or else in the usual ones.
    pub(super) fn values(&self, side: Side, measure: Measure, other: Option<&str>) -> Vec<f64> {
        self.showings(side).filter_map(|showing| measure.of(showing.summary(other)?)).collect()
    }

    /// The mean of those, and its interval.
    pub(super) fn spell(&self, side: Side, measure: Measure, other: Option<&str>) -> String {
        let values = self.values(side, measure, other);
        // A seed with too few playable levels has no value.
        let count = Some(values.len()).filter(|&count| count < self.runs.len());
        let Some(interval) = Interval::of(values) else { return "-".into() };
        interval.spell(measure.digits)
            + &count.map(|count| format!(" (n={count})")).unwrap_or_default()
    }
}

impl Subject {
    pub(super) fn of_study(study: &Study) -> Result<Self> {
        let (mut entries, mut missing) = (Vec::new(), Vec::new());
        for experiment in &study.experiments {
            let mut config = study.config(experiment)?;
            let (examples, steps) = (config.read_examples()?, config.whole_steps());
            let mut runs = Vec::new();
            for run in study.runs_of(experiment) {
                match run.state()? {
                    State::Finished(scored) => {
                        runs.push((*scored, metrics::read(&run.path(), steps)?))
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
            let (edited, tileset) = (config.edited_game(), config.tileset(&examples));
            entries.push(Entry { name, settings, edited, tileset, examples, steps, runs });
        }
        Ok(Self { name: name_of(&study.path), scoring: study.scoring.clone(), entries, missing })
    }

    /// Scores a run's checkpoint as a sweep would.
    pub(super) fn of_run(path: &Path) -> Result<Self> {
        let (checkpoint, model) = run::load(path)?;
        let (name, scoring, steps) = (name_of(path), Scoring::default(), checkpoint.steps());
        let metrics = metrics::read(path, steps)?;
        tracing::info!("Scoring {} attempts by each generator", scoring.levels);
        let (assessment, _) =
            Assessment::of(&model, &scoring, model.config.seed.unwrap_or_default())?;
        let (settings, edited) = (model.config.to_toml()?, model.config.edited_game());
        let tileset = model.tileset();
        let (examples, runs) = (model.examples, vec![(assessment, metrics)]);
        let entries =
            vec![Entry { name: name.clone(), settings, edited, tileset, examples, steps, runs }];
        Ok(Self { name, scoring, entries, missing: Vec::new() })
    }

    pub(super) fn families(&self) -> Vec<Family<'_>> {
        let mut families = Vec::<Family>::new();
        for entry in &self.entries {
            match families.iter_mut().find(|family| family.edited == entry.edited) {
                Some(family) => family.entries.push(entry),
                None => families.push(Family { edited: entry.edited, entries: vec![entry] }),
            }
        }
        families
    }

    /// Each experiment that edits Lode Runner's tiles, after the first that uses WFC on the same
    /// examples, or failing that, on any.
    pub(super) fn rivals(&self) -> Vec<[&Entry; 2]> {
        let main = || self.entries.iter().filter(|entry| entry.edited.is_none());
        let edits = self.entries.iter().filter(|entry| entry.edited == Some(Game::lode_runner()));
        edits
            .filter_map(|plain| {
                let alike = main().find(|entry| entry.examples.levels == plain.examples.levels);
                Some([alike.or(main().next())?, plain])
            })
            .collect()
    }
}

/// A folder's own name, even when it was given as `.`.
fn name_of(folder: &Path) -> String {
    let whole = folder.canonicalize().unwrap_or_default();
    whole.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().replace(char::is_control, " ")
}
