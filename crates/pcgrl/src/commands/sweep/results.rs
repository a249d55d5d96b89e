//! `results.csv`: a row for each finished run and generator.

use toml::Value;

use crate::assessment::Showing;
use crate::config::Config;
use crate::error::Result;
use crate::examples::Examples;
use crate::run;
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
                run::metrics(&run.path(), steps)?.last().map(|row| row.seconds.to_string());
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

fn settings_of(mut config: Config) -> Result<Cells> {
    config.resolve_size(&Examples::of(&config)?);
    let mut settings = config.flatten()?;
    settings.remove("version");
    let names =
        config.examples.iter().map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
    settings.insert("examples".into(), names.collect::<Vec<_>>().join(" | ").into());
    let spell =
        |value: &Value| value.as_str().map_or(value.to_string(), |text| text_cell(text).into());
    Ok(settings.iter().map(|(key, value)| (key.clone(), spell(value))).collect())
}
