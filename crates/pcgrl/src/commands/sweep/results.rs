//! `results.csv`: a row for each finished run and generator.

use std::collections::{HashMap, HashSet};

use toml::Value;

use crate::assessment::Showing;
use crate::config::Config;
use crate::error::Result;
use crate::examples::Examples;
use crate::metrics;
use crate::study::{Experiment, State, Study};
use crate::tables::{self, Cells, text_cell};

pub(super) const RESULTS: &str = "results.csv";

pub(super) fn write(study: &Study) -> Result<()> {
    let mut rows = Vec::<Cells>::new();
    for experiment in &study.experiments {
        let config = study.config(experiment)?;
        let (steps, settings) = (config.whole_steps(), settings_of(config)?);
        for run in study.runs_of(experiment) {
            let State::Finished(assessment) = run.state()? else { continue };
            let seconds =
                metrics::read(&run.path(), steps)?.last().map(|row| row.seconds.to_string());
            let of_run = vec![
                (
                    "patterns".into(),
                    assessment.patterns.map(|count| count.to_string()).unwrap_or_default(),
                ),
                ("seconds".into(), seconds.unwrap_or_default()),
                ("run".into(), run.folder()),
            ];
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
    tables::write_cells(&study.path.join(RESULTS), rows.into_iter().map(fill))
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
    let examples = Examples::of(&config)?;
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
