//! A run folder, which stands alone: its config, examples, checkpoint and metrics.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use pcgrl_game::Game;
use ppo::{Checkpoint, CheckpointError};

use crate::metrics::{self, Log};
use crate::{Config, Error, Examples, Model, Result, files, games, levels, maps, platform};

pub const CONFIG: &str = "config.toml";
pub const CHECKPOINT: &str = "checkpoint.bin";
pub const GAME: &str = "game.toml";
pub const PICTURE: &str = "samples.png";
/// The scores that a sweep stores in each of its runs.
pub const ASSESSMENT: &str = "assessment.json";
pub const LOCK: &str = ".lock";
/// What a folder says of its run, beside the checkpoint and the copies.
const RECORDS: [&str; 4] = [metrics::FILE, CONFIG, PICTURE, ASSESSMENT];
const EXAMPLES: &str = "examples";
const NEGATIVES: &str = "negatives";
/// The bytes of an example's name that its copy keeps, so that a config can list them all.
const LONGEST_STEM: usize = 100;
pub(crate) const MAX_CHECKPOINT_BYTES: u64 = 1 << 30;

/// Reads the checkpoint of a run folder, or a checkpoint file, and the model in it.
pub fn load(run: &Path) -> Result<(Checkpoint, Model)> {
    let path = find_checkpoint(run)?;
    let check = |start: &[u8]| check_start(&path, start);
    parse(&files::read_checked(&path, MAX_CHECKPOINT_BYTES, check)?, &path)
}

pub(crate) fn find_checkpoint(run: &Path) -> Result<PathBuf> {
    let path = if run.is_dir() { run.join(CHECKPOINT) } else { run.to_owned() };
    let problem = "no such checkpoint; give a folder that `pcgrl train` wrote";
    if path.exists() { Ok(path) } else { Err(Error::input(path.display(), problem)) }
}

/// Any start is cut short, but one of another kind of file is known as such.
pub(crate) fn check_start(path: &Path, start: &[u8]) -> Result<()> {
    match Checkpoint::from_bytes(start) {
        Ok(_) | Err(CheckpointError::Damaged) => Ok(()),
        Err(error) => Err(refusal(path, error)),
    }
}

/// The checkpoint in the bytes of a file, and the model in it.
pub fn parse(bytes: &[u8], path: &Path) -> Result<(Checkpoint, Model)> {
    let checkpoint = Checkpoint::from_bytes(bytes).map_err(|error| refusal(path, error))?;
    let model = Model::from_checkpoint(&checkpoint, path)?;
    Ok((checkpoint, model))
}

fn refusal(path: &Path, error: CheckpointError) -> Error {
    let fix = match error {
        CheckpointError::Foreign => "give a folder that `pcgrl train` wrote",
        CheckpointError::Newer(_) => "upgrade pcgrl",
        _ => "restore it from a copy, or delete it and train again",
    };
    Error::input(path.display(), format!("{error}; {fix}"))
}

/// Replaces a run's checkpoint. The metrics reach the disk first, so that even after a power cut
/// they go as far as it does.
pub fn save(run: &Path, checkpoint: &Checkpoint) -> Result<()> {
    metrics::sync(run)?;
    files::replace(&run.join(CHECKPOINT), checkpoint.to_bytes())
}

pub fn has_checkpoint(run: &Path) -> bool {
    run.join(CHECKPOINT).exists()
}

/// Makes a config name the copies of its game and examples that a folder keeps beside it.
pub fn name_copies(config: &mut Config, examples: &Examples) {
    let (are_maps, Examples { sources, negative_sources, .. }) = (examples.have_skins(), examples);
    let [positives, negatives] = match are_maps {
        true => [sources, negative_sources],
        false => [&examples.paths, &examples.negative_paths],
    };
    config.examples = copies(EXAMPLES, positives, are_maps);
    config.negatives = copies(NEGATIVES, negatives, are_maps);
    config.corpus = None;
    if games::shipped(&config.game).is_none() {
        config.game = GAME.into();
    }
}

/// The names of some files' copies. Maps keep the ends of their names, and all others become text.
fn copies(folder: &str, originals: &[PathBuf], are_maps: bool) -> Vec<PathBuf> {
    let mut used = HashSet::new();
    let copy = |original: &PathBuf| {
        let stem = original.file_stem().unwrap_or_default().to_string_lossy();
        let stem = &platform::no_device(&stem[..stem.floor_char_boundary(LONGEST_STEM)]);
        let name = files::free_name(stem, |name| used.contains(&name.to_lowercase()));
        used.insert(name.to_lowercase());
        let end = original.extension().and_then(|end| end.to_str()).filter(|_| are_maps);
        // A forward slash, so that the config reads on every system.
        format!("{folder}/{name}.{}", end.unwrap_or("txt")).into()
    };
    originals.iter().map(copy).collect()
}

/// Whether a config's `paths` are just the copies that a run's checkpoint names.
pub fn are_copies(paths: &[PathBuf], copies: &[PathBuf], run: &Path) -> bool {
    paths.iter().cloned().eq(copies.iter().map(|copy| run.join(copy)))
}

/// Writes a config into a folder, after the copies that it names.
pub fn write_config(folder: &Path, config: &Config, examples: &Examples) -> Result<()> {
    files::create_folder(folder)?;
    let (tileset, mut sources) =
        (config.tileset(examples), examples.sources.iter().chain(&examples.negative_sources));
    for (copy, level) in config.examples.iter().chain(&config.negatives).zip(examples.all()) {
        let copy = folder.join(copy);
        files::create_folder(copy.parent().unwrap_or(folder))?;
        match tileset.atlas() {
            Some(_) => sources.next().map_or(Ok(()), |source| maps::copy_example(source, &copy))?,
            None => files::write(&copy, tileset.encode(level))?,
        }
    }
    examples.atlas.iter().try_for_each(|atlas| maps::copy_art(atlas, folder))?;
    if let Some(game) = game_to_copy(folder, config, examples) {
        files::replace(&folder.join(GAME), games::to_toml(game))?;
    }
    files::replace(&folder.join(CONFIG), config.to_toml()?)
}

/// The game that a config names a copy of, unless that is there: it may be the user's own file.
fn game_to_copy<'a>(folder: &Path, config: &Config, examples: &'a Examples) -> Option<&'a Game> {
    let is_missing =
        |game: &&Game| !games::read(&folder.join(GAME)).is_ok_and(|own| game.comes_from(&own));
    examples.game.as_ref().filter(|_| config.game == Path::new(GAME)).filter(is_missing)
}

/// A run folder's config as it is now, if it still has one.
pub fn config(run: &Path) -> Result<Option<Config>> {
    let path = run.join(CONFIG);
    path.exists().then(|| Config::read(&path)).transpose()
}

/// Holds a folder for this process.
pub fn lock(run: &Path) -> Result<File> {
    let busy = "another process is training here; stop it, or choose another --out";
    files::lock(&run.join(LOCK), busy)
}

/// The `existing` files of a run folder that may hold the user's work, since its run did not write them so.
fn users_own(run: &Path, mut existing: Vec<PathBuf>) -> Vec<PathBuf> {
    // A run writes its checkpoint first, so with none, nothing there is a run's.
    let Some((_, old)) = existing.first().and_then(|_| load(run).ok()) else { return existing };
    let (tileset, copies) =
        (old.tileset(), old.config.examples.iter().chain(&old.config.negatives));
    let mut written =
        vec![(run.join(CONFIG), old.config.to_toml().unwrap_or_default().into_bytes())];
    written
        .extend(old.examples.game.iter().map(|game| (run.join(GAME), games::to_toml(game).into())));
    let copies = copies.zip(old.examples.all());
    written.extend(copies.map(|(copy, level)| (run.join(copy), tileset.encode(level))));
    // A map's copy is not what its level encodes to, so it counts as changed only if its level has.
    let is_unchanged = |path: &PathBuf| match tileset.atlas().and(maps::syntax(path)) {
        Some(_) => levels::read_each(&mut tileset.clone(), path)
            .is_ok_and(|own| old.examples.all().any(|level| own.iter().any(|it| it.1 == *level))),
        None => written.iter().any(|it| {
            it.0 == *path && files::read(path, it.1.len() as u64).is_ok_and(|own| own == it.1)
        }),
    };
    let results = [metrics::FILE, PICTURE, ASSESSMENT].map(|name| run.join(name));
    existing.retain(|path| !results.contains(path) && !is_unchanged(path));
    existing
}

/// A run folder that training is writing to.
pub struct RunFolder {
    pub path: PathBuf,
    pub log: Log,
    _lock: File,
}

impl RunFolder {
    /// Starts a run from its `first` checkpoint. An earlier one is replaced only with `force`.
    pub fn create(path: &Path, model: &Model, first: &Checkpoint, force: bool) -> Result<Self> {
        let (config, examples) = (&model.config, &model.examples);
        if path.is_file() {
            return Err(Error::input(path.display(), "it is a file; give --out a folder"));
        }
        files::create_folder(path)?;
        let lock = lock(path)?;
        if !force && has_checkpoint(path) {
            let fix = "choose another --out, continue it with --resume, or replace it with --force";
            let problem = format!("there is a run here already; {fix}");
            return Err(Error::input(path.display(), problem));
        }
        let game = game_to_copy(path, config, examples).and(Some(&config.game));
        let copies = config.examples.iter().chain(&config.negatives).chain(game);
        let own = RECORDS.map(|name| path.join(name));
        let all = own.into_iter().chain(copies.map(|copy| path.join(copy)));
        let existing: Vec<_> = all.filter(|file| file.exists()).collect();
        files::refuse_to_replace("--out", &existing, force)?;

        // Nothing of an earlier run goes until the new checkpoint is whole.
        let checkpoint = files::draft(&path.join(CHECKPOINT), first.to_bytes())?;
        files::keep_copies(path, &users_own(path, existing))?;
        RECORDS.iter().try_for_each(|name| files::remove(&path.join(name)))?;
        checkpoint.commit()?;
        Self::resume(path, lock, model, first)
    }

    /// Goes on from a checkpoint. That is written first, since all else can be made again from it.
    pub fn resume(path: &Path, lock: File, model: &Model, from: &Checkpoint) -> Result<Self> {
        let kept = metrics::read(path, from.steps())?;
        save(path, from)?;
        let log = Log::open(path, &kept, from.steps())?;
        match config(path).ok().flatten() {
            // A config that says the same is left alone, with any comments that were added to it.
            Some(written) if written.steps == model.config.steps => {}
            None if from.steps() == 0 => write_config(path, &model.config, &model.examples)?,
            _ => files::replace(&path.join(CONFIG), model.config.to_toml()?)?,
        }
        Ok(Self { path: path.into(), log, _lock: lock })
    }
}
