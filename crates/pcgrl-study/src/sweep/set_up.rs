//! Makes a sweep's folder ready for a grid. Nothing is written until all is checked.

use std::fs::File;
use std::path::Path;

use pcgrl_project::{Config, Error, Examples, Model, Result, files, run};

use super::grid::Grid;
use super::results::RESULTS;
use crate::Study;
use crate::assessment::Assessment;
use crate::report::{FIGURES, PAGE};
use crate::scoring::Shape;
use crate::study::{RUNS, SLURM, VERSION};

/// Returns the study, and the lock that keeps another sweep out of its folder.
pub(super) fn folder(grid: &Grid, out: &Path) -> Result<(Study, File)> {
    if Study::is_in(out) {
        Study::open(out)?;
    } else if let Some(other) = files::entries(out)?.iter().find(|entry| {
        [RESULTS, RUNS, run::CONFIG, PAGE, FIGURES, SLURM].iter().any(|name| entry.ends_with(name))
    }) {
        return Err(Error::input(other.display(), "it is not a sweep's; choose another --out"));
    }

    let mut read = Vec::<(&Config, Examples)>::new();
    let mut changed = Vec::new();
    for (experiment, config) in &grid.experiments {
        let known = read.iter().position(|(other, _)| sources(other) == sources(config));
        if known.is_none() {
            read.push((config, config.read_examples()?));
        }
        let at = known.unwrap_or(read.len() - 1);
        let (folder, mut config) = (out.join(experiment.folder(out)), config.clone());
        run::name_copies(&mut config, &read[at].1);
        check_sizes(&grid.scoring.sizes, &experiment.name, &config, &read[at].1)?;
        if is_new(&experiment.name, &folder, &config, &read[at].1)? {
            changed.push((folder, config, at));
        }
    }

    files::create_folder(out)?;
    let lock = run::lock(out)?;
    let experiments = grid.experiments.iter().map(|(experiment, _)| experiment.clone());
    let (path, seeds, scoring) = (out.into(), grid.seeds.clone(), grid.scoring.clone());
    let study =
        Study { path, version: VERSION, seeds, scoring, experiments: experiments.collect() };
    // The plan goes first, since it marks the folder as a sweep's.
    study.write()?;
    for (folder, config, at) in changed {
        run::write_config(&folder, &config, &read[at].1)?;
    }
    Ok((study, lock))
}

/// All that a config's examples follow from.
fn sources(config: &Config) -> impl PartialEq {
    (config.has_examples(), &config.game, &config.examples, &config.negatives, &config.corpus)
}

/// Refuses now the sizes that would fail only after training.
fn check_sizes(sizes: &[Shape], name: &str, config: &Config, examples: &Examples) -> Result<()> {
    if sizes.is_empty() {
        return Ok(());
    }
    // An experiment that has no model fails by itself, and stops no other.
    let Ok(model) = Model::new(config.clone(), examples.clone(), "") else { return Ok(()) };
    sizes.iter().try_for_each(|shape| {
        let source = format!("experiment `{name}`: sizes");
        shape.ask(&model).map(drop).map_err(|error| Error::input(source, error))
    })
}

/// Whether an experiment's config has yet to be written. Another that runs began with is refused.
fn is_new(name: &str, folder: &Path, config: &Config, examples: &Examples) -> Result<bool> {
    let Some(mut stored) = run::config(folder)? else { return Ok(true) };
    let stored_examples = stored.read_examples()?;
    stored.game.clone_from(&config.game);
    stored.examples.clone_from(&config.examples);
    stored.negatives.clone_from(&config.negatives);
    let other_examples = stored_examples.difference(examples);
    if other_examples.is_none() && stored.difference(config)?.is_none() {
        return Ok(false);
    }
    if !files::entries(folder)?.iter().any(|run| run::has_checkpoint(run) || Assessment::is_in(run))
    {
        return Ok(true);
    }
    let mut asked = config.clone();
    let run = format!("Experiment `{name}`");
    asked.resume(&run, &stored);
    let Some(difference) = stored.difference(&asked)?.or(other_examples) else { return Ok(false) };
    let problem = format!(
        "the runs of `{name}` have {difference}; undo that, choose another --out, or move this \
         folder away"
    );
    Err(Error::input(folder.display(), problem))
}
