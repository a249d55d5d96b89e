//! Levels on their way from Python, and back.

use std::path::{Path, PathBuf};

use numpy::ndarray::{Array, Dimension, StrideShape};
use numpy::{Element, IntoPyArray, PyArray};
use pcgrl_env::editing;
use pcgrl_formats::Tileset;
use pcgrl_game::{Grid, Pins};
use pcgrl_project::{folders, games, levels};
use pyo3::prelude::*;

use crate::errors::{of_argument, of_input};

/// A level's text, or its file. Python makes text of an array.
#[derive(FromPyObject)]
pub(crate) enum Given {
    Text(String),
    File(PathBuf),
}

impl Given {
    /// Reads it. Errors call a text by the `name` of its argument.
    pub(crate) fn read(&self, tileset: &mut Tileset, name: &str) -> PyResult<Grid> {
        let level = match self {
            Self::Text(text) => levels::parse(tileset, name.as_ref(), text.as_bytes()),
            Self::File(path) => levels::read(tileset, path),
        };
        level.map_err(of_input)
    }

    pub(crate) fn pins(&self, tileset: &Tileset) -> PyResult<Pins> {
        match self {
            Self::Text(text) => {
                let legend = tileset.legend().unwrap_or_default();
                Pins::parse(text, &legend).map_err(of_argument("pins"))
            }
            Self::File(path) => levels::read_pins(tileset, path).map_err(of_input),
        }
    }
}

/// Reads some levels, and all that are in any folders among them.
pub(crate) fn read_all(given: &[Given], tileset: &mut Tileset, name: &str) -> PyResult<Vec<Grid>> {
    let mut all = Vec::new();
    for (at, level) in given.iter().enumerate() {
        match level {
            Given::File(folder) if folder.is_dir() => {
                for path in folders::levels_in(folder).map_err(of_input)? {
                    all.push(levels::read(tileset, &path).map_err(of_input)?);
                }
            }
            _ => all.push(level.read(tileset, &format!("{name}[{at}]"))?),
        }
    }
    Ok(all)
}

/// What `read` gives with a game's tiles, and those. Two games are called `dungeon`, so the edited
/// one is tried too.
pub(crate) fn in_game<T>(
    game: Option<&Path>,
    read: impl Fn(&mut Tileset) -> PyResult<T>,
) -> PyResult<(T, Tileset)> {
    let with = |mut tileset| read(&mut tileset).map(|levels| (levels, tileset));
    let edited = game.and_then(Path::to_str).and_then(editing::Game::named);
    with(tileset(game)?)
        .or_else(|error| edited.and_then(|it| with(Tileset::Edited(it)).ok()).ok_or(error))
}

/// The tiles of a game, or of any levels. A name that both methods have is the game of WFC.
pub(crate) fn tileset(game: Option<&Path>) -> PyResult<Tileset> {
    let Some(game) = game else { return Ok(Tileset::of(None, 1)) };
    match game.to_str().and_then(only_edited) {
        Some(edited) => Ok(Tileset::Edited(edited)),
        None => games::read(game).map(Tileset::Game).map_err(of_input),
    }
}

/// The edited game with this name, unless WFC has one with it too.
pub(crate) fn only_edited(name: &str) -> Option<&'static editing::Game> {
    editing::Game::named(name).filter(|_| games::shipped(name.as_ref()).is_none())
}

pub(crate) fn array<T: Element, D: Dimension>(
    py: Python,
    shape: impl Into<StrideShape<D>>,
    items: Vec<T>,
) -> Bound<PyArray<T, D>> {
    Array::from_shape_vec(shape, items).expect("they fill the shape").into_pyarray(py)
}
