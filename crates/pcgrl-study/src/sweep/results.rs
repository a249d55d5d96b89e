//! `results.csv`: a row for each finished run and generator. And the end of a sweep.

use std::collections::{HashMap, HashSet};

use pcgrl_project::tables::{self, Cells, text_cell};
use pcgrl_project::{Config, Error, Result, metrics};
use toml::Value;

use crate::assessment::Showing;
use crate::study::{Experiment, SLURM, State};
use crate::{Study, report};

pub(super) const RESULTS: &str = "results.csv";

/// Writes the results so far. A spreadsheet that has the file open must not end the sweep.
pub(super) fn update(study: &Study) -> Result<()> {
    if let Err(error) = write(study, rows(study)?) {
        tracing::warn!("{error}. The sweep goes on, and will try again");
    }
    Ok(())
}

fn write(study: &Study, rows: Vec<Cells>) -> Result<()> {
    tables::draft_cells(&study.path.join(RESULTS), rows.into_iter())?.commit()
}

fn rows(study: &Study) -> Result<Vec<Cells>> {
    let mut rows = Vec::<Cells>::new();
    for experiment in &study.experiments {
        let config = study.config(experiment)?;
        let (steps, settings) = (config.whole_steps(), settings_of(config)?);
        for run in study.runs_of(experiment) {
            let State::Finished(assessment) = run.state()? else { continue };
            let seconds =
                metrics::read(&run.path(), steps)?.last().map(|row| row.seconds.to_string());
            let patterns = assessment.patterns.map(|count| count.to_string());
            let of_run =
                [("patterns", patterns), ("seconds", seconds), ("run", Some(run.folder()))];
            let of_run = Vec::from(of_run.map(|(name, it)| (name.into(), it.unwrap_or_default())));
            for showing in &assessment.showings {
                let parts = [names(experiment), scores(showing), of_run.clone(), settings.clone()];
                rows.push(parts.concat());
            }
        }
    }
    let columns = all_columns(&rows);
    let fill = |row: Cells| {
        let mut row: HashMap<_, _> = row.into_iter().collect();
        let cell =
            |column: &String| (text_cell(column).into(), row.remove(column).unwrap_or_default());
        columns.iter().map(cell).collect()
    };
    Ok(rows.into_iter().map(fill).collect())
}

/// Games and methods differ in their columns. One that is new follows the one before it in its row.
fn all_columns(rows: &[Cells]) -> Vec<String> {
    let (mut columns, mut seen) = (Vec::<String>::new(), HashSet::new());
    for row in rows {
        for (at, (column, _)) in row.iter().enumerate() {
            if seen.insert(column) {
                let before = columns.iter().position(|known| at > 0 && *known == row[at - 1].0);
                columns.insert(before.map_or(0, |before| before + 1), column.clone());
            }
        }
    }
    columns
}

fn names(experiment: &Experiment) -> Cells {
    let choices = experiment.choices.iter().map(|(axis, name)| (format!("grid.{axis}"), name));
    let all = std::iter::once(("experiment".into(), &experiment.name)).chain(choices);
    all.map(|(column, name)| (column, text_cell(name).into())).collect()
}

/// `summary.csv`'s columns, and those that differ in other attempts again after the name of those.
fn scores(Showing { summary, others, .. }: &Showing) -> Cells {
    let same = ["generator", "attempts", "ms_per_level", "seed", "size", "asked"];
    let others = others.iter().flat_map(|(prefix, summary)| {
        let cells = summary.cells().into_iter().filter(|(name, _)| !same.contains(&&**name));
        cells.map(move |(name, value)| (format!("{prefix}_{name}"), value))
    });
    summary.cells().into_iter().chain(others).collect()
}

fn settings_of(mut config: Config) -> Result<Cells> {
    let examples = config.read_examples()?;
    config.resolve(&examples);
    // A path would say where the sweep's folder was.
    config.game = examples.game.map_or(config.game, |game| game.name().into());
    let mut settings = config.flatten()?;
    settings.remove("version");
    for (key, paths) in [("examples", &config.examples), ("negatives", &config.negatives)] {
        let names = paths.iter().map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
        settings.insert(key.into(), names.collect::<Vec<_>>().join(" | ").into());
    }
    let spell =
        |value: &Value| value.as_str().map_or(value.to_string(), |text| text_cell(text).into());
    Ok(settings.iter().map(|(key, value)| (key.clone(), spell(value))).collect())
}

/// Writes the results and the report, and fails unless every run finished.
pub(super) fn conclude(study: &Study) -> Result<()> {
    let written = write(study, rows(study)?);
    // A closed pipe must not hide a failed run from the exit status.
    match report::of_study(study) {
        Ok(()) | Err(Error::ClosedPipe) => {}
        error => return error,
    }
    written.map_err(|error| {
        Error::Failed(format!("{error}. The runs are kept: repeat the sweep's command to write it"))
    })?;
    let mut missing = String::new();
    for run in study.runs() {
        match run.state()? {
            State::Finished(_) => {}
            State::Failed(cause) => missing += &format!("\n  {run}: {cause}"),
            State::Unfinished => {
                missing += &format!("\n  {run}: it was stopped; see the logs in {}/", SLURM)
            }
        }
    }
    if missing.is_empty() {
        return Ok(());
    }
    Err(Error::Failed(format!(
        "these runs did not finish, and the same sweep command will try them again:{missing}"
    )))
}
