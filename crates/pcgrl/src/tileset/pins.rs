//! Part-drawn levels, whose tiles a generator must keep.

use std::path::{Path, PathBuf};

use pcgrl_env::{Grid, text};
use wfc_core::Tile;

use super::{MAX_BYTES, Tileset};
use crate::cli::Size;
use crate::error::{Error, Result};
use crate::files;

/// A free place in a text of pins.
const FREE: char = '?';

#[derive(Clone, Debug)]
pub(crate) struct Pins {
    pub(crate) path: PathBuf,
    pub(crate) size: Size,
    /// In reading order. A free place has none.
    pub(crate) tiles: Vec<Option<Tile>>,
}

impl Pins {
    /// The level that has the tile `free` at each free place.
    pub(crate) fn level(&self, free: Tile) -> Grid {
        let Size { width, height } = self.size;
        Grid::from_fn(width, height, |x, y| self.tiles[y * width + x].unwrap_or(free))
    }

    /// The size of levels with these pins, if it is the one that was `asked` for.
    pub(crate) fn fit(&self, asked: Option<Size>) -> Result<Size> {
        let Some(size) = asked.filter(|&size| size != self.size) else { return Ok(self.size) };
        let problem = format!(
            "the pins are {}, and the levels are to be {size}; draw them at that size, or ask for no other",
            self.size
        );
        Err(Error::input(self.path.display(), problem))
    }
}

impl Tileset {
    /// Reads a level of known tiles, in which `?`, a transparent tile or a map's lack of one is free.
    pub(crate) fn read_pins(&self, path: &Path) -> Result<Pins> {
        self.parse_pins(path, &files::read(path, MAX_BYTES)?, path.parent())
    }

    /// The same for the `bytes` of a file, whose tilesets, if any, are in `folder`.
    pub(crate) fn parse_pins(
        &self,
        path: &Path,
        bytes: &[u8],
        folder: Option<&Path>,
    ) -> Result<Pins> {
        let refuse = |problem| Error::input(path.display(), problem);
        let text = self.text_in(path, bytes, folder, Some(FREE))?.unwrap_or_default();
        let mut legend = self.legend().unwrap_or_default();
        let level = match self {
            Self::Pixels(palette) => {
                let (size, tiles) = palette.pins(bytes).map_err(refuse)?;
                return Ok(Pins { path: path.into(), size, tiles });
            }
            Self::Game(_) => {
                legend = legend.with(FREE);
                legend.parse(&text)
            }
            Self::Edited(_) => {
                // Sokoban's floor is a space, and a stray one must not add a column or a row.
                legend = legend.with(FREE);
                legend.parse(&text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n"))
            }
            _ => legend.learn(&text),
        };
        let (level, known) = (level.map_err(|error| refuse(error.to_string()))?, self.characters());
        self.note_spaces(path, &text, &level);
        if known.contains(&FREE) {
            tracing::warn!("{FREE} is one of the tiles, but in the pins it means a free place");
        }
        let characters = legend.characters();
        let pin = |(at, &tile): (usize, &Tile)| match characters[usize::from(tile)] {
            FREE => Ok(None),
            _ if usize::from(tile) < known.len() => Ok(Some(tile)),
            other => Err(refuse(format!(
                "{}: no example has the tile {other:?}; use one that they have, or \
                 {FREE} to leave it free",
                text::place(&(at % level.width(), at / level.width())),
            ))),
        };
        let tiles = level.tiles().iter().enumerate().map(pin).collect::<Result<_>>()?;
        Ok(Pins { path: path.into(), size: Size::of(&level), tiles })
    }
}
