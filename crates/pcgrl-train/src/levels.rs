//! Reading levels and pins from files.

use std::path::Path;

use pcgrl_env::{Grid, Pins};
use pcgrl_formats::{MAX_BYTES, Source, Tileset};

use crate::{Error, Result, files};

/// Reads a level, and learns its new tiles. A map leads to its tilesets.
pub fn read(tileset: &mut Tileset, path: &Path) -> Result<Grid> {
    with_file(path, |source| tileset.learn(source))
}

/// The same for the `bytes` of a file from anywhere, which can lead to no other file.
pub fn parse(tileset: &mut Tileset, path: &Path, bytes: &[u8]) -> Result<Grid> {
    tileset.learn(Source::alone(path, bytes)).map_err(Error::at(path))
}

pub fn read_pins(tileset: &Tileset, path: &Path) -> Result<Pins> {
    with_file(path, |source| tileset.pins(source))
}

/// Refuses a positive example that is a photograph.
pub fn check_positive(tileset: &Tileset, path: &Path, level: &Grid) -> Result<()> {
    tileset.pixels().map_or(Ok(()), |it| it.refuse_photograph(level)).map_err(Error::at(path))
}

fn with_file<T>(
    path: &Path,
    read: impl FnOnce(Source) -> std::result::Result<T, String>,
) -> Result<T> {
    let open = &|name: &str| {
        let other = Some(path.parent()?.join(name)).filter(|other| other.is_file())?;
        Some(files::read_text(&other).map(|text| (other, text)).map_err(|error| error.to_string()))
    };
    read(Source { path, bytes: &files::read(path, MAX_BYTES)?, open }).map_err(Error::at(path))
}
