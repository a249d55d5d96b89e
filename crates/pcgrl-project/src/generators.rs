//! Loading a trained generator, from its file or from a run.

use std::path::Path;
use std::sync::Arc;

use pcgrl_formats::names::ends_in;
use pcgrl_runtime::{Error as Refusal, Generator};

use crate::{Error, Loaded, Names, Result, files, maps, run};

/// The generator file that stands in for a checkpoint in a folder that has none.
pub const IN_FOLDER: &str = "generator.pcgrl";

/// Whether a folder has a policy to generate with.
pub fn is_in(folder: &Path) -> bool {
    run::has_checkpoint(folder) || folder.join(IN_FOLDER).exists()
}

/// Whether a file that starts so is meant to be a generator file, and not a checkpoint.
pub fn is_file(path: &Path, start: &[u8]) -> bool {
    start.starts_with(b"PCGRL") || ends_in(path, "pcgrl") && !start.starts_with(b"PPO")
}

/// Whether some bytes start as a generator file does, of any version.
pub fn is_generator(start: &[u8]) -> bool {
    !matches!(Generator::from_bytes(start), Err(Refusal::Foreign))
}

/// Reads a generator file, a checkpoint, or a folder that has one.
pub fn load(given: &Path) -> Result<Loaded> {
    let inner =
        Some(given.join(IN_FOLDER)).filter(|file| file.exists() && !run::has_checkpoint(given));
    let path = match inner {
        Some(file) => file,
        None if ends_in(given, "pcgrl") && !given.is_dir() => given.into(),
        None => run::find_checkpoint(given)?,
    };
    let check = |start: &[u8]| match Generator::from_bytes(start) {
        _ if !is_file(&path, start) => run::check_start(&path, start),
        Ok(_) | Err(Refusal::Damaged) => Ok(()),
        Err(refusal) => Err(Error::input(path.display(), refusal)),
    };
    parse(&files::read_checked(&path, run::MAX_CHECKPOINT_BYTES, check)?, &path)
}

/// Reads a generator whose maps are to be written, with their tilesets as those now are.
pub fn load_for_maps(given: &Path) -> Result<Loaded> {
    let mut loaded = load(given)?;
    loaded.atlas.iter_mut().for_each(|atlas| maps::refresh(Arc::make_mut(atlas)));
    Ok(loaded)
}

/// Reads the bytes of a generator file or a checkpoint.
pub fn parse(bytes: &[u8], path: &Path) -> Result<Loaded> {
    if !is_file(path, bytes) {
        return run::parse(bytes, path).map(|(_, model)| model.loaded());
    }
    let generator = Generator::from_bytes(bytes).map_err(Error::at(path))?;
    // The file keeps no names.
    let name = |what, number| format!("{} ({what} {number})", path.display()).into();
    let count = generator.method.rules().map_or(0, |rules| rules.spec.negatives.len());
    let negatives = (1..=count).map(|number| name("negative", number)).collect();
    let examples = (1..=generator.examples.len()).map(|number| name("example", number)).collect();
    let stored = generator.game().filter(|_| !generator.stacks.is_empty());
    let invalid = |problem| Error::input(path.display(), Refusal::Invalid(problem));
    let atlas = stored.map(|game| maps::restore(&generator.stacks.atlas, game, path, invalid));
    let atlas = atlas.transpose()?;
    let names = Names { examples, negatives, ..Names::default() };
    Ok(Loaded { generator, names, atlas: atlas.map(Into::into) })
}
