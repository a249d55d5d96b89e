//! From flags and a config to a trainer and its folder. Nothing is written until all is checked.

use std::path::Path;

use ppo::Trainer;

use super::Arguments;
use crate::config::{self, Config, EDITING};
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::files;
use crate::model::{Method, Model};
use crate::run::{self, RunFolder};
use crate::training::Training;

/// The most memory that the environments' waves may take together.
const MAX_WAVE_BYTES: usize = 1 << 32;

type Plan = (Model, Trainer<Training>, RunFolder);

pub(super) fn begin(arguments: &Arguments) -> Result<Plan> {
    let edits_tiles = arguments.set.iter().any(|assignment| config::is_of_editing(assignment));
    let (base, name) = match &arguments.config {
        Some(path) => (Config::read(path)?, path.file_stem().unwrap_or_default().to_string_lossy()),
        None if edits_tiles => (Config::defaults(true), EDITING.into()),
        None => (Config::quickstart()?, "quickstart".into()),
    };
    let mut config = with_flags(base, arguments)?;
    let examples = Examples::of(&config)?;
    run::name_copies(&mut config, &examples);
    config.seed.get_or_insert_with(|| arguments.seed.or_draw());

    let model = Model::new(config, examples, &source(arguments))?;
    let trainer = trainer(&model, arguments)?;
    let fresh = || files::unused_name(Path::new("runs"), &name);
    let folder =
        RunFolder::create(&arguments.out.clone().unwrap_or_else(fresh), &model, arguments.force)?;
    Ok((model, trainer, folder))
}

/// Goes on with the run in `out`. The command that began it may be repeated, but of the settings
/// only the number of steps may change.
pub(super) fn resume(arguments: &Arguments, out: &Path) -> Result<Plan> {
    if out.is_file() {
        return Err(Error::input(out.display(), "it is a file; give the run's folder"));
    }
    let (checkpoint, mut model) = run::load(out)?;
    let stored = &model.config;
    let base = match &arguments.config {
        Some(path) => Config::read(path)?,
        // The checkpoint holds the examples, so the folder's copies need not exist.
        None => {
            let written = run::config(out)?.unwrap_or_else(|| stored.clone());
            Config { examples: Vec::new(), negatives: Vec::new(), ..written }
        }
    };
    let mut asked = with_flags(base, arguments)?;
    let other_examples = model.examples.difference(&named(&asked, &model.examples)?);
    if asked.whole_steps() < checkpoint.steps() {
        let problem = format!(
            "this run has taken {} steps, more than the {} asked for; give a larger --steps",
            checkpoint.steps(),
            asked.steps
        );
        return Err(Error::input(out.display(), problem));
    }

    let steps = std::mem::replace(&mut asked.steps, stored.steps);
    asked.examples.clone_from(&stored.examples);
    asked.negatives.clone_from(&stored.negatives);
    asked.corpus = None;
    asked.seed = asked.seed.or(stored.seed);
    asked.wfc.width = asked.wfc.width.or(stored.wfc.width);
    asked.wfc.height = asked.wfc.height.or(stored.wfc.height);
    if asked.editing.is_some() {
        asked.resolve(&model.examples);
    }
    if let Some(difference) = stored.difference(&asked)?.or(other_examples) {
        let fix = "only the steps can change on --resume, so undo that, or train into a new folder";
        return Err(Error::input(out.display(), format!("this run has {difference}; {fix}")));
    }

    model.config.steps = steps;
    let trainer = trainer(&model, arguments)?
        .resume(&checkpoint)
        .map_err(|error| Error::input(out.display(), error))?;
    let folder = RunFolder::resume(out, &model, checkpoint.steps())?;
    Ok((model, trainer, folder))
}

/// The examples that a config names. Of a kind that it does not name, those that are `stored`.
fn named(config: &Config, stored: &Examples) -> Result<Examples> {
    let mut named = Examples::of(config)?;
    if config.examples.is_empty() && config.corpus.is_none() {
        named.levels.clone_from(&stored.levels);
    }
    if config.negatives.is_empty() {
        named.negatives.clone_from(&stored.negatives);
    }
    Ok(named)
}

fn with_flags(mut config: Config, arguments: &Arguments) -> Result<Config> {
    config.set(&arguments.set)?;
    if !arguments.examples.is_empty() {
        config.examples.clone_from(&arguments.examples);
        config.corpus = None;
        config.validate().map_err(|problem| Error::input("--examples", problem))?;
    }
    if !arguments.negative.is_empty() {
        config.negatives.clone_from(&arguments.negative);
        config.validate().map_err(|problem| Error::input("--negative", problem))?;
    }
    config.seed = arguments.seed.given.or(config.seed);
    config.steps = arguments.steps.unwrap_or(config.steps);
    Ok(config)
}

/// Where the settings came from, for errors that show only once they are put together.
fn source(arguments: &Arguments) -> String {
    let config = arguments.config.as_deref().map_or("the settings".into(), Path::to_string_lossy);
    format!("{config}{}", if arguments.set.is_empty() { "" } else { " with --set" })
}

fn trainer(model: &Model, arguments: &Arguments) -> Result<Trainer<Training>> {
    let config = &model.config;
    if let Method::Wfc(blueprint) = &model.method
        && let most = MAX_WAVE_BYTES / blueprint.episode_bytes()
        && config.ppo.environments > most
    {
        let problem = format!(
            "{} environments of {} take too much memory; lower ppo.environments to {most}, \
             or train at a smaller wfc.width and wfc.height",
            config.ppo.environments, model.size,
        );
        return Err(Error::input(source(arguments), problem));
    }
    Trainer::new(
        model.policy.clone(),
        &Training::of(model),
        config.ppo,
        config.seed.unwrap_or_default(),
        arguments.device.open()?,
    )
    .map_err(|error| Error::input(source(arguments), error))
}
