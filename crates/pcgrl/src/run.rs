//! A run folder, which stands alone: its config, examples, checkpoint and metrics.

use std::fs::File;
use std::path::{Path, PathBuf};

use pcgrl_env::Grid;
use pcgrl_env::game::Game;
use ppo::{Checkpoint, CheckpointError};
use serde::{Deserialize, Serialize};

use crate::config::Config;
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::model::Model;
use crate::tileset::Tileset;
use crate::{files, games, picture, tables};

/// The levels in a run's picture.
pub(crate) const PICTURED: usize = 6;
pub(crate) const CONFIG: &str = "config.toml";
pub(crate) const CHECKPOINT: &str = "checkpoint.bin";
pub(crate) const GAME: &str = "game.toml";
const METRICS: &str = "metrics.csv";
const PICTURE: &str = "samples.png";
pub(crate) const LOCK: &str = ".lock";
const EXAMPLES: &str = "examples";
const NEGATIVES: &str = "negatives";
const MAX_CHECKPOINT_BYTES: u64 = 1 << 30;
const MAX_METRICS_BYTES: u64 = 1 << 30;

/// A row of `metrics.csv`. The means are over the episodes that ended in the update, if any did.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Metrics {
    pub(crate) step: u64,
    pub(crate) seconds: f64,
    pub(crate) episodes: u64,
    #[serde(rename = "return")]
    pub(crate) total_reward: Option<f32>,
    pub(crate) playable: Option<f32>,
    pub(crate) contradiction: Option<f32>,
    pub(crate) policy_loss: f32,
    pub(crate) value_loss: f32,
    pub(crate) entropy: f32,
    pub(crate) approx_kl: f32,
    pub(crate) prior_kl: f32,
}

/// Reads the checkpoint of a run folder, or a checkpoint file, and the model in it.
pub(crate) fn load(run: &Path) -> Result<(Checkpoint, Model)> {
    let path = if run.is_dir() { run.join(CHECKPOINT) } else { run.to_owned() };
    if !path.exists() {
        return Err(Error::input(
            path.display(),
            "no such checkpoint; give a folder that `pcgrl train` wrote",
        ));
    }
    // Any start is cut short, but one of another kind of file is known as such.
    let check = |start: &[u8]| match Checkpoint::from_bytes(start) {
        Ok(_) | Err(CheckpointError::Damaged) => Ok(()),
        Err(error) => Err(refusal(&path, error)),
    };
    parse(&files::read_checked(&path, MAX_CHECKPOINT_BYTES, check)?, &path)
}

/// The same for the bytes of a checkpoint file.
pub(crate) fn parse(bytes: &[u8], path: &Path) -> Result<(Checkpoint, Model)> {
    let checkpoint = Checkpoint::from_bytes(bytes).map_err(|error| refusal(path, error))?;
    let model = Model::from_checkpoint(&checkpoint, path)?;
    Ok((checkpoint, model))
}

fn refusal(path: &Path, error: CheckpointError) -> Error {
    let fix = match error {
        CheckpointError::Foreign => "give a folder that `pcgrl train` wrote",
        CheckpointError::Newer(_) => "upgrade pcgrl",
        _ => "restore it from a copy, or train again",
    };
    Error::input(path.display(), format!("{error}; {fix}"))
}

/// Replaces a run's checkpoint. The metrics reach the disk first, so that even after a power cut
/// they go as far as it does.
pub(crate) fn save(run: &Path, checkpoint: &Checkpoint) -> Result<()> {
    let metrics = run.join(METRICS);
    if let Ok(file) = File::options().append(true).open(&metrics) {
        file.sync_data().map_err(|error| Error::cannot_write(&metrics, error))?;
    }
    files::replace(&run.join(CHECKPOINT), checkpoint.to_bytes())
}

pub(crate) fn has_checkpoint(run: &Path) -> bool {
    run.join(CHECKPOINT).exists()
}

/// A run's metrics as far as `step`, without a last row that is still being written.
pub(crate) fn metrics(run: &Path, step: u64) -> Result<Vec<Metrics>> {
    let path = run.join(METRICS);
    let bytes = if path.exists() { files::read(&path, MAX_METRICS_BYTES)? } else { Vec::new() };
    let whole = bytes.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |last| last + 1);
    let mut rows = csv::Reader::from_reader(&bytes[..whole]).into_deserialize::<Metrics>();
    // What lies beyond is not read: a crash may have left anything there.
    let mut reached = 0;
    let rows = std::iter::from_fn(|| {
        let row = (reached < step).then(|| rows.next())??;
        Some(row.inspect(|row| reached = row.step))
    });
    rows.collect::<csv::Result<_>>().map_err(|error| {
        Error::input(path.display(), format!("{error}; restore the file, or move it away"))
    })
}

/// A column's mean over the episodes that ended from the update `start` on. An early update may
/// end just one, and must not count as much as an update that ends fifty.
pub(crate) fn mean_of_episodes(
    rows: &[Metrics],
    start: usize,
    column: fn(&Metrics) -> Option<f32>,
) -> Option<f64> {
    let totals = std::iter::once(0).chain(rows.iter().map(|row| row.episodes));
    let weighted = rows.iter().zip(totals).skip(start).filter_map(|(row, before)| {
        Some((f64::from(column(row)?), row.episodes.saturating_sub(before) as f64))
    });
    let (sum, count) = weighted
        .fold((0.0, 0.0), |(sum, count), (value, ended)| (sum + value * ended, count + ended));
    (count > 0.0).then(|| sum / count)
}

/// Makes a config name the copies of its game and examples that a folder keeps beside it.
pub(crate) fn name_copies(config: &mut Config, examples: &Examples) {
    config.examples = copies(EXAMPLES, examples.paths.iter());
    config.negatives = copies(NEGATIVES, examples.negatives.iter().map(|negative| &negative.path));
    config.corpus = None;
    if games::shipped(&config.game).is_none() {
        config.game = GAME.into();
    }
}

fn copies<'a>(folder: &str, originals: impl Iterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
    let mut names = Vec::<String>::new();
    for original in originals {
        let stem = original.file_stem().unwrap_or_default().to_string_lossy();
        let taken =
            |name: &str| names.iter().any(|used| used.to_lowercase() == name.to_lowercase());
        names.push(files::free_name(&stem, taken));
    }
    // A forward slash, so that the config reads on every system.
    names.iter().map(|name| format!("{folder}/{name}.txt").into()).collect()
}

/// Whether a config's `paths` are just the copies that a run's checkpoint names.
pub(crate) fn are_copies(paths: &[PathBuf], copies: &[PathBuf], run: &Path) -> bool {
    paths.iter().cloned().eq(copies.iter().map(|copy| run.join(copy)))
}

/// Writes a config into a folder, after the copies that it names.
pub(crate) fn write_config(folder: &Path, config: &Config, examples: &Examples) -> Result<()> {
    files::create_folder(folder)?;
    for (copy, level) in config.examples.iter().chain(&config.negatives).zip(examples.all()) {
        let copy = folder.join(copy);
        files::create_folder(copy.parent().unwrap_or(folder))?;
        files::write(&copy, config.tileset(examples).encode(level))?;
    }
    if let Some(game) = game_to_copy(folder, config, examples) {
        files::write(&folder.join(GAME), games::to_toml(game))?;
    }
    files::replace(&folder.join(CONFIG), config.to_toml()?)
}

/// The game that a config names a copy of, unless that is there: it may be the user's own file.
fn game_to_copy<'a>(folder: &Path, config: &Config, examples: &'a Examples) -> Option<&'a Game> {
    let is_missing = |game: &&Game| !games::read(&folder.join(GAME)).is_ok_and(|own| own == **game);
    examples.game.as_ref().filter(|_| config.game == Path::new(GAME)).filter(is_missing)
}

/// A run folder's config as it is now, if it still has one.
pub(crate) fn config(run: &Path) -> Result<Option<Config>> {
    let path = run.join(CONFIG);
    path.exists().then(|| Config::read(&path)).transpose()
}

/// Holds a folder for this process.
pub(crate) fn lock(run: &Path) -> Result<File> {
    files::lock(
        &run.join(LOCK),
        "another process is training here; stop it, or choose another --out",
    )
}

/// A run folder that training is writing to.
pub(crate) struct RunFolder {
    pub(crate) path: PathBuf,
    metrics: csv::Writer<File>,
    /// The training time that `metrics.csv` held when it was opened.
    pub(crate) earlier_seconds: f64,
    _lock: File,
}

impl RunFolder {
    /// Starts a run from its `first` checkpoint. An earlier one is replaced only with `force`.
    pub(crate) fn create(path: &Path, model: &Model, first: &Checkpoint, force: bool) -> Result<Self> {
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
        let own = [CHECKPOINT, METRICS, CONFIG, PICTURE].map(|name| path.join(name));
        let all = own.into_iter().chain(copies.map(|copy| path.join(copy)));
        let existing: Vec<_> = all.filter(|file| file.exists()).collect();
        files::refuse_to_replace(&existing, force)?;

        existing.iter().try_for_each(|file| files::remove(file))?;
        Self::resume(path, lock, model, first)
    }

    /// Goes on from a checkpoint. That is written first, since all else can be made again from it.
    pub(crate) fn resume(path: &Path, lock: File, model: &Model, from: &Checkpoint) -> Result<Self> {
        let kept = metrics(path, from.steps())?;
        save(path, from)?;
        match config(path).ok().flatten() {
            // A config that says the same is left alone, with any comments that were added to it.
            Some(written) if written.steps == model.config.steps => {}
            None if from.steps() == 0 => write_config(path, &model.config, &model.examples)?,
            _ => files::replace(&path.join(CONFIG), model.config.to_toml()?)?,
        }
        Self::open(path, &kept, lock)
    }

    /// Opens the metrics after the rows that are `kept`. Training is about to repeat any later ones.
    fn open(path: &Path, kept: &[Metrics], lock: File) -> Result<Self> {
        let metrics = path.join(METRICS);
        tables::write(&metrics, kept.iter())?;
        let earlier_seconds = kept.last().map_or(0.0, |row| row.seconds);

        let failed = |error| Error::cannot_write(&metrics, error);
        let file = File::options().append(true).open(&metrics).map_err(failed)?;
        let metrics = csv::WriterBuilder::new().has_headers(kept.is_empty()).from_writer(file);
        Ok(Self { path: path.to_owned(), metrics, earlier_seconds, _lock: lock })
    }

    pub(crate) fn record(&mut self, row: &Metrics) -> Result<()> {
        let written = self.metrics.serialize(row).and_then(|()| Ok(self.metrics.flush()?));
        written.map_err(|error| Error::cannot_write(&self.path.join(METRICS), error))
    }

    /// Draws the run's sample levels, and says where.
    pub(crate) fn draw(&self, tileset: &Tileset, samples: &[&Grid]) -> Result<PathBuf> {
        let path = self.path.join(PICTURE);
        files::write(&path, picture::sheet(tileset, samples)).map(|()| path)
    }
}
