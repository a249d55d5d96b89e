//! `results.csv`: a row for each finished run and generator.

use toml::{Table, Value};

use crate::assessment::Showing;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::run;
use crate::study::{Experiment, State, Study};
use crate::tables::{self, text_cell};

pub(super) const RESULTS: &str = "results.csv";

/// Columns and their values.
type Cells = Vec<(String, String)>;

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
            let seconds = run::metrics(&run.path())?.last().map(|row| row.seconds);
            let of_run = vec![
                ("patterns".into(), assessment.patterns.to_string()),
                ("seconds".into(), number(seconds)),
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

fn scores(Showing { summary, collapsed, .. }: &Showing) -> Cells {
    let mut cells = vec![
        ("seed".into(), summary.seed.unwrap_or_default().to_string()),
        ("generator".into(), summary.generator.clone()),
        ("attempts".into(), summary.attempts.to_string()),
    ];
    for (prefix, summary, last) in [
        ("", summary, ("ms_per_level", summary.ms_per_level)),
        ("collapsed_", collapsed, ("share", collapsed.collapsed)),
    ] {
        let measures = [
            ("playable", Some(summary.playable)),
            ("unplayable", Some(summary.unplayable)),
            ("contradiction", Some(summary.contradiction)),
            ("gold", summary.gold),
            ("diversity", summary.diversity),
            ("style_distance", summary.style_distance),
            ("likeness", summary.likeness),
            last,
        ];
        cells.extend(measures.map(|(name, value)| (format!("{prefix}{name}"), number(value))));
    }
    cells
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

/// A number as `summary.csv` spells it.
fn number(value: Option<f64>) -> String {
    value.map(|value| format!("{value:?}")).unwrap_or_default()
}
