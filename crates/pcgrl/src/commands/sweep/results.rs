//! `results.csv`: a row for each finished run and generator.

use toml::{Table, Value};

use crate::assessment::Showing;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::run;
use crate::study::{Experiment, State, Study};
use crate::tables::{self, Cells, text_cell};

pub(super) const RESULTS: &str = "results.csv";

pub(super) fn write(study: &Study) -> Result<()> {
    let mut rows = Vec::<Cells>::new();
    for experiment in &study.experiments {
        let mut settings = None;
        for run in study.runs_of(experiment) {
            let State::Finished(assessment) = run.state()? else { continue };
            // A run's own config has the levels' size filled in.
            let settings = match &settings {
                Some(settings) => settings,
                None => {
                    settings.insert(settings_of(&Config::read(&run.path().join(run::CONFIG))?)?)
                }
            };
            let seconds = run::metrics(&run.path())?.last().map(|row| row.seconds.to_string());
            let of_run = vec![
                ("patterns".into(), assessment.patterns.to_string()),
                ("seconds".into(), seconds.unwrap_or_default()),
                ("run".into(), run.folder()),
            ];
            for showing in assessment.showings() {
                let parts = [names(experiment), scores(showing), of_run.clone(), settings.clone()];
                rows.push(parts.concat());
            }
        }
    }
    let header = rows.first().map(|row| row.iter().map(|(column, _)| column).collect::<Vec<_>>());
    let values = rows.iter().map(|row| row.iter().map(|(_, value)| value).collect());
    tables::write(&study.path.join(RESULTS), header.into_iter().chain(values))
}

fn names(experiment: &Experiment) -> Cells {
    let choices = experiment.choices.iter().map(|(axis, name)| (format!("grid.{axis}"), name));
    let all = std::iter::once(("experiment".into(), &experiment.name)).chain(choices);
    all.map(|(column, name)| (column, text_cell(name).into())).collect()
}

/// `summary.csv`'s columns, and those that differ from a part-collapsed start again after `part_`.
fn scores(Showing { summary, collapsed, .. }: &Showing) -> Cells {
    let same = ["generator", "attempts", "ms_per_level", "seed"];
    let part = tables::cells(collapsed).into_iter().filter(|(name, _)| !same.contains(&&**name));
    let part = part.map(|(name, value)| (format!("part_{name}"), value));
    tables::cells(summary).into_iter().chain(part).collect()
}

/// Every setting but the seed, under its dotted key.
fn settings_of(config: &Config) -> Result<Cells> {
    // Through text, which spells a 32-bit 0.1 as that and not as 0.10000000149.
    let mut table: Table =
        config.to_toml()?.parse().map_err(|error| Error::Failed(format!("{error}")))?;
    table.retain(|key, _| !["seed", "version"].contains(&key));
    let names =
        config.examples.iter().map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
    table.insert("examples".into(), names.collect::<Vec<_>>().join(" | ").into());
    let mut cells = Vec::new();
    flatten("", &table, &mut cells);
    Ok(cells)
}

fn flatten(prefix: &str, table: &Table, cells: &mut Cells) {
    for (key, value) in table {
        let key = format!("{prefix}{key}");
        match value {
            Value::Table(section) => flatten(&(key + "."), section, cells),
            Value::String(text) => cells.push((key, text_cell(text).into())),
            value => cells.push((key, value.to_string())),
        }
    }
}
