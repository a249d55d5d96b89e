//! Reading levels and pins from files.

use std::path::{Path, PathBuf};

use pcgrl_formats::{MAX_BYTES, Source, Tileset, total_recall};
use pcgrl_game::{Game, Grid, Legend, Pins};
use wfc_core::Transforms;

use crate::disk::{self, Disk};
use crate::{Error, Result, files};

/// Reads a level, and learns its new tiles. A map leads to its tilesets.
pub fn read(tileset: &mut Tileset, path: &Path) -> Result<Grid> {
    with_file(path, |source| tileset.learn(source))
}

/// Reads each level of a file. One of several is called by the file's path, `#` and its name.
pub fn read_each(tileset: &mut Tileset, path: &Path) -> Result<Vec<(PathBuf, Grid)>> {
    with_file(path, |source| tileset.learn_all(source)).map(|levels| named(path, levels))
}

pub fn named(path: &Path, levels: Vec<(Option<String>, Grid)>) -> Vec<(PathBuf, Grid)> {
    let has_several = levels.len() > 1;
    let name = |own: Option<String>| {
        let mut name = path.as_os_str().to_owned();
        own.filter(|_| has_several)
            .into_iter()
            .for_each(|own| name.push(format!("#{}", own.replace(['/', '\\', '.'], "_"))));
        name.into()
    };
    levels.into_iter().map(|(own, level)| (name(own), level)).collect()
}

/// A level, and what to call it.
pub type Named = (PathBuf, Result<Grid>);

/// Reads each of a game's levels in a file. Those of TotalRecall's files are numbered.
pub fn read_all(game: &Game, path: &Path) -> Vec<Named> {
    read_all_in(&mut Tileset::Game(game.clone()), game, path)
}

/// Reads each of a game's levels in a file, with a `tileset` of that game which learns from any map.
pub fn read_all_in(tileset: &mut Tileset, game: &Game, path: &Path) -> Vec<Named> {
    let text =
        (game == Game::total_recall() && path.is_file()).then(|| files::read_text(path).ok());
    let texts = text.flatten().and_then(|text| total_recall::split(&text).ok());
    let Some(texts) = texts.filter(|texts| texts.len() > 1) else {
        return match read_each(tileset, path) {
            Ok(levels) => levels.into_iter().map(|(name, level)| (name, Ok(level))).collect(),
            Err(error) => vec![(path.into(), Err(error))],
        };
    };
    let named = |(number, text): (usize, &String)| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:03}"));
        let name =
            path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default());
        let level = parse(tileset, &name, text.as_bytes());
        (name, level)
    };
    (1..).zip(&texts).map(named).collect()
}

/// Reads a level from the `bytes` of a file from anywhere, which can lead to no other file.
pub fn parse(tileset: &mut Tileset, path: &Path, bytes: &[u8]) -> Result<Grid> {
    tileset.learn(Source::alone(path, bytes)).map_err(Error::at(path))
}

pub fn read_pins(tileset: &Tileset, path: &Path) -> Result<Pins> {
    with_file(path, |source| tileset.pins(source))
}

/// What some tiles become under a `symmetry`, which adds those that are new.
pub fn transforms(tileset: &mut Tileset, symmetry: usize) -> Result<Transforms> {
    if symmetry > 1 && tileset.atlas().is_some_and(|atlas| !atlas.has_images()) {
        disk::load_art(tileset);
    }
    match tileset {
        Tileset::Maps(atlas) => {
            atlas.transforms(symmetry).map_err(|it| Error::input("the symmetry", it))
        }
        Tileset::Pixels(palette) => {
            let (transforms, has_room) = palette.transforms(symmetry);
            if !has_room {
                tracing::warn!(
                    "Turned, there are over 256 kinds of tile, so some move without turning"
                );
            }
            Ok(transforms)
        }
        _ => Ok(tileset.legend().unwrap_or_default().mirror(Legend::HALVES)),
    }
}

/// Refuses a positive example that is a photograph.
pub fn check_positive(tileset: &Tileset, path: &Path, level: &Grid) -> Result<()> {
    tileset.pixels().map_or(Ok(()), |it| it.refuse_photograph(level)).map_err(Error::at(path))
}

fn with_file<T>(path: &Path, read: impl FnOnce(Source) -> Result<T, String>) -> Result<T> {
    let bytes = &files::read(path, MAX_BYTES)?;
    read(Source { path, bytes, files: &Disk::round(path) }).map_err(Error::at(path))
}
