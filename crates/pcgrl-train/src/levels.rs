//! Reading levels and pins from files.

use std::path::{Path, PathBuf};

use pcgrl_env::game::Game;
use pcgrl_env::{Grid, Pins};
use pcgrl_formats::{MAX_BYTES, Source, Tileset, total_recall};

use crate::{Error, Result, files};

/// Reads a level, and learns its new tiles. A map leads to its tilesets.
pub fn read(tileset: &mut Tileset, path: &Path) -> Result<Grid> {
    with_file(path, |source| tileset.learn(source))
}

/// A level, and what to call it.
pub type Named = (PathBuf, Result<Grid>);

/// Reads each of a game's levels in a file. Only TotalRecall's have several, which are then numbered.
pub fn read_all(game: &Game, path: &Path) -> Vec<Named> {
    let mut tileset = Tileset::Game(game.clone());
    let text =
        (game == Game::total_recall() && path.is_file()).then(|| files::read_text(path).ok());
    let texts = text.flatten().and_then(|text| total_recall::split(&text).ok());
    let Some(texts) = texts.filter(|texts| texts.len() > 1) else {
        return vec![(path.into(), read(&mut tileset, path))];
    };
    let named = |(number, text): (usize, &String)| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:03}"));
        let name =
            path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default());
        let level = parse(&mut tileset, &name, text.as_bytes());
        (name, level)
    };
    (1..).zip(&texts).map(named).collect()
}

/// The same as [`read`] for the `bytes` of a file from anywhere, which can lead to no other file.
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
