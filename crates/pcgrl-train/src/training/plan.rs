//! From flags and a config to a trainer and its folder. Nothing is written until all is checked.

use std::path::Path;

use pcgrl_project::config::{self, AUTO, EDITING};
use pcgrl_project::run::{self, RunFolder};
use pcgrl_project::{
    Config, Error, Examples, Model, Result, TrainingEnv, console, files, games, init, migrate,
};
use ppo::Trainer;

use super::options::Options;

/// The name of the folder of a run with no config, and the config that is used if a key of the paper's is set.
const QUICKSTART: &str = "quickstart";
const PAPERS_KEYS: [&str; 4] =
    ["observation.view", "wfc.remove_rare", "wfc.random_collapse", "wfc.resemble=false"];

type Plan = (Model, Trainer<TrainingEnv>, RunFolder);

pub(super) fn make(options: &Options) -> Result<Plan> {
    let Some(out) = options.out.as_ref().filter(|_| options.resume) else {
        return begin(options);
    };
    // A run can be killed before its first checkpoint. Then the command that began it, repeated
    // with --resume, begins it again. A bare --resume must not, since its --out may be a slip.
    let says_what_to_train = options.config.is_some()
        || options.game.is_some()
        || options.seed.is_some()
        || !(options.examples.is_empty() && options.set.is_empty());
    if run::has_checkpoint(out) {
        resume(options, out)
    } else if out.is_file() {
        Err(Error::input(out.display(), "it is a file; give the run's folder"))
    } else if says_what_to_train {
        tracing::info!("{} has no checkpoint, so the run starts from its beginning", out.display());
        begin(options)
    } else {
        let fix = "check --out, or if the run never began, repeat the command that began it";
        Err(Error::input(out.display(), format!("there is no checkpoint here; {fix}")))
    }
}

fn begin(options: &Options) -> Result<Plan> {
    let edits_tiles = options.set.iter().any(|assignment| config::is_of_editing(assignment));
    let is_papers = options.set.iter().any(|assignment| {
        PAPERS_KEYS.iter().any(|key| assignment.replace(' ', "").starts_with(key))
    });
    let (base, name) = match &options.config {
        Some(path) => (Config::read(path)?, path.file_stem().unwrap_or_default().to_string_lossy()),
        None if edits_tiles => (Config::defaults(true), EDITING.into()),
        None => {
            (Config::read(if is_papers { QUICKSTART } else { AUTO }.as_ref())?, QUICKSTART.into())
        }
    };
    let mut config = with_flags(base, options)?;
    let examples = config.read_examples()?;
    init::unmet_exploration(&examples).inspect(|sentence| tracing::warn!("{sentence}"));
    run::name_copies(&mut config, &examples);
    config.seed = Some(console::seed_or_draw(config.seed));

    let model = Model::new(config, examples, &source(options))?;
    let trainer = trainer(&model, options)?;
    let fresh = || files::create_unused(Path::new("runs"), &name);
    let out = options.out.clone().map_or_else(fresh, Ok)?;
    let first = trainer.checkpoint(model.metadata()?);
    let folder = RunFolder::create(&out, &model, &first, options.force)?;
    Ok((model, trainer, folder))
}

/// Goes on with the run in `out`. The command that began it may be repeated, but of the settings
/// only the number of steps may change.
fn resume(options: &Options, out: &Path) -> Result<Plan> {
    let lock = run::lock(out)?;
    let (checkpoint, mut model) = run::load(out)?;
    let stored = &model.config;
    let base = match &options.config {
        Some(path) => Config::read(path)?,
        None => {
            run::config(out)?.unwrap_or_else(|| stored.clone().with_paths(|path| out.join(path)))
        }
    };
    let mut asked = with_flags(base, options)?;
    let other_examples = model.examples.difference(&named(&asked, &model, options, out)?);
    if asked.whole_steps() < checkpoint.steps() {
        let problem = format!(
            "this run has taken {} steps, more than the {} asked for; give a larger --steps",
            checkpoint.steps(),
            asked.steps
        );
        return Err(Error::input(out.display(), problem));
    }

    let steps = std::mem::replace(&mut asked.steps, stored.steps);
    asked.game.clone_from(&stored.game);
    asked.examples.clone_from(&stored.examples);
    asked.negatives.clone_from(&stored.negatives);
    asked.corpus = None;
    asked.seed = asked.seed.or(stored.seed);
    asked.wfc.width = asked.wfc.width.or(stored.wfc.width);
    asked.wfc.height = asked.wfc.height.or(stored.wfc.height);
    asked.resume("This run", stored);
    if asked.editing.is_some() == stored.editing.is_some() {
        asked.resolve(&model.examples);
    }
    if let Some(difference) = stored.difference(&asked)?.or(other_examples) {
        let fix = "only the steps can change on --resume, so undo that, or train into a new folder";
        return Err(Error::input(out.display(), format!("this run has {difference}; {fix}")));
    }

    model.config.steps = steps;
    let trainer = trainer(&model, options)?
        .resume(&checkpoint)
        .map_err(|error| Error::input(out.display(), error))?;
    let folder = RunFolder::resume(out, lock, &model, &trainer.checkpoint(model.metadata()?))?;
    Ok((model, trainer, folder))
}

/// The examples that are `asked` for on resuming. The checkpoint stands in for the folder's copies,
/// which need not exist, and for flags that were not repeated.
fn named(asked: &Config, model: &Model, options: &Options, out: &Path) -> Result<Examples> {
    let (stored, mut named) = (&model.config, model.examples.clone());
    let Some(game) = named.game.clone() else { return asked.read_examples() };
    let is_own = games::shipped(&asked.game).map_or_else(
        || asked.game == out.join(run::GAME) && !asked.game.exists(),
        |_| asked.game == stored.game,
    );
    // The run's own copy of its game is read as the one in its checkpoint is.
    let copy = (asked.game == out.join(run::GAME)).then(|| files::read_settings(&asked.game).ok());
    let copy = copy.flatten().and_then(|text| migrate::stored_game(&text, run::GAME).ok());
    if !is_own && copy.as_ref() != Some(&game) {
        let own = games::read(&asked.game)?;
        named.game = Some(if game.comes_from(&own) { game.clone() } else { own });
    }
    if named.game != model.examples.game {
        return Ok(named);
    }
    let same_examples = asked.corpus.is_none()
        && (asked.examples.is_empty() || run::are_copies(&asked.examples, &stored.examples, out));
    let same_negatives = (asked.negatives.is_empty() && options.config.is_some())
        || run::are_copies(&asked.negatives, &stored.negatives, out);
    if !same_examples {
        let Examples { levels, atlas, .. } = asked.read_positives(&game)?;
        (named.levels, named.atlas) = (levels, atlas);
    }
    if !same_negatives {
        named.negatives.clear();
        named.add_negatives(&mut asked.tileset(&named), &asked.negatives)?;
    }
    Ok(named)
}

fn with_flags(config: Config, options: &Options) -> Result<Config> {
    let mut config = config.set(&options.set)?;
    if let Some(game) = &options.game {
        config.game.clone_from(game);
        config = config.validated("--game")?;
    }
    if !options.examples.is_empty() {
        config.examples.clone_from(&options.examples);
        config.corpus = None;
        config = config.validated("--examples")?;
    }
    if !options.negative.is_empty() {
        config.negatives.clone_from(&options.negative);
        config = config.validated("--negative")?;
    }
    config.seed = options.seed.or(config.seed);
    config.steps = options.steps.unwrap_or(config.steps);
    Ok(config)
}

/// Where the settings came from, for errors that show only once they are put together.
fn source(options: &Options) -> String {
    let config = options.config.as_deref().map_or("the settings".into(), Path::to_string_lossy);
    format!("{config}{}", if options.set.is_empty() { "" } else { " with --set" })
}

fn trainer(model: &Model, options: &Options) -> Result<Trainer<TrainingEnv>> {
    let (seed, backend) = (model.config.seed.unwrap_or_default(), options.device.open()?);
    let environment = TrainingEnv::new(&model.config, &model.method);
    Trainer::new(model.policy.clone(), &environment, model.config.ppo, seed, backend)
        .map_err(|error| Error::input(source(options), error))
}
