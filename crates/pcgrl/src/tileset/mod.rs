//! What tiles stand for in files: characters of text, or squares of a PNG.

mod palette;
mod raster;

use std::path::{Path, PathBuf};

use pcgrl_env::text::{self, Legend};
use pcgrl_env::{Grid, lode_runner};
use wfc_core::Tile;

pub(crate) use self::palette::Palette;
pub(crate) use self::raster::Pixel;
use crate::cli::Size;
use crate::error::{Error, Result};
use crate::files::{self, PNG, TEXT};
use crate::teaching::Game;

/// A free place in a text of pins.
pub(crate) const FREE: char = '?';
/// The longest side of a tile in pixels.
pub(crate) const MAX_TILE_SIZE: usize = 64;
/// The largest example in any form.
pub(crate) const MAX_BYTES: u64 = 16 << 20;

#[derive(Clone, Debug)]
pub(crate) enum Tileset {
    /// The first file decides. If it is a picture, its tiles have this side in pixels.
    Undecided(usize),
    /// A game's characters, and no others.
    Fixed(Legend),
    /// Any characters.
    Text(Legend),
    Pixels(Palette),
}

/// A part-drawn level.
#[derive(Clone, Debug)]
pub(crate) struct Pins {
    pub(crate) path: PathBuf,
    pub(crate) size: Size,
    /// In reading order. A free place has none.
    pub(crate) tiles: Vec<Option<Tile>>,
}

/// How many there are of each tile.
pub(crate) fn tally<'a>(tiles: impl IntoIterator<Item = &'a Tile>) -> [usize; 256] {
    let mut counts = [0; 256];
    tiles.into_iter().for_each(|&tile| counts[usize::from(tile)] += 1);
    counts
}

impl Tileset {
    /// The tiles of a game, or with none, any that the examples turn out to have.
    pub(crate) fn of(game: Option<Game>, tile_size: usize) -> Self {
        game.map_or(Self::Undecided(tile_size), |Game::LodeRunner| Self::lode_runner())
    }

    pub(crate) fn lode_runner() -> Self {
        Self::Fixed(lode_runner::legend())
    }

    /// The characters, if the tiles are text.
    pub(crate) fn legend(&self) -> Option<&Legend> {
        match self {
            Self::Fixed(legend) | Self::Text(legend) => Some(legend),
            Self::Undecided(_) | Self::Pixels(_) => None,
        }
    }

    /// The end of its files' names.
    pub(crate) fn extension(&self) -> &'static str {
        if matches!(self, Self::Pixels(_)) { PNG } else { TEXT }
    }

    /// Reads a level, and learns its new tiles.
    pub(crate) fn read(&mut self, path: &Path) -> Result<Grid> {
        self.parse(path, &files::read(path, MAX_BYTES)?)
    }

    /// The same for the `bytes` of a file. After an error the set is as it was.
    pub(crate) fn parse(&mut self, path: &Path, bytes: &[u8]) -> Result<Grid> {
        let refuse = |problem| Error::input(path.display(), problem);
        let text = self.text_in(path, bytes)?;
        let mut learnt = match *self {
            Self::Undecided(side) if text.is_none() => Self::Pixels(Palette::new(side)),
            Self::Undecided(_) => Self::Text(Legend::default()),
            _ => self.clone(),
        };
        let text = text.unwrap_or_default();
        let level = match &mut learnt {
            Self::Fixed(legend) => legend.parse(&text).map_err(|error| error.to_string()),
            Self::Text(legend) => legend.learn(&text).map_err(|error| error.to_string()),
            Self::Pixels(palette) => palette.learn(bytes),
            Self::Undecided(_) => unreachable!("it was decided above"),
        };
        level.map_err(refuse).inspect(|_| *self = learnt)
    }

    /// Refuses a positive example that is a photograph.
    pub(crate) fn check_positive(&self, path: &Path, level: &Grid) -> Result<()> {
        let Self::Pixels(palette) = self else { return Ok(()) };
        palette.refuse_photograph(level).map_err(|problem| Error::input(path.display(), problem))
    }

    /// Refuses a size that levels could not be written at.
    pub(crate) fn check_size(&self, size: Size) -> Result<()> {
        let Self::Pixels(palette) = self else { return Ok(()) };
        palette.check_size(size).map_err(|fix| Error::input(format!("level size {size}"), fix))
    }

    /// Reads a level of known tiles, in which `?` or a transparent tile is free.
    pub(crate) fn read_pins(&self, path: &Path) -> Result<Pins> {
        let refuse = |problem| Error::input(path.display(), problem);
        let mut wider = match self {
            Self::Pixels(palette) => {
                let bytes = files::read(path, MAX_BYTES)?;
                self.text_in(path, &bytes)?;
                let (size, tiles) = palette.pins(&bytes).map_err(refuse)?;
                return Ok(Pins { path: path.into(), size, tiles });
            }
            Self::Fixed(legend) => Self::Fixed(legend.clone().with(FREE)),
            _ => self.clone(),
        };
        let (level, known) = (wider.read(path)?, self.characters());
        if known.contains(&FREE) {
            tracing::warn!(
                "The examples have {FREE} as a tile, but in the pins it means a free place"
            );
        }
        let characters = wider.characters();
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

    /// The character of each tile. Pictures have none.
    pub(crate) fn characters(&self) -> Vec<char> {
        self.legend().map(Legend::characters).unwrap_or_default().chars().collect()
    }

    /// A level's file.
    pub(crate) fn encode(&self, level: &Grid) -> Vec<u8> {
        match self {
            Self::Fixed(legend) | Self::Text(legend) => legend.format(level).into(),
            Self::Pixels(palette) => palette.encode(level),
            Self::Undecided(_) => unreachable!("no level has tiles before a file is read"),
        }
    }

    /// The text of a file, or `None` for a PNG. It must be the kind that the set is.
    fn text_in(&self, path: &Path, bytes: &[u8]) -> Result<Option<String>> {
        let problem = match (raster::format_of(bytes), self) {
            (Some("PNG"), Self::Undecided(_) | Self::Pixels(_)) => return Ok(None),
            (Some("PNG"), Self::Fixed(_)) => {
                "it is a picture, and a game's levels are text; give it as text".into()
            }
            (Some("PNG"), Self::Text(_)) => {
                "it is a picture, and the first example is text; give them all as text".into()
            }
            (Some(other), _) => format!(
                "it is a {other} picture; give text, or pixel art as a PNG, and no photograph"
            ),
            (None, _) if files::ends_in(path, PNG) => {
                "the PNG is broken: it does not start as one; save or copy it again".into()
            }
            (None, Self::Pixels(_)) => {
                "it is no PNG, and the first example is one; give them all as PNGs".into()
            }
            (None, _) if bytes.len() as u64 > files::MAX_TEXT_BYTES => {
                return Err(files::too_large(path, files::MAX_TEXT_BYTES));
            }
            (None, _) => match text::decode(bytes) {
                Ok(text) => return Ok(Some(text)),
                Err(error) => error.to_string(),
            },
        };
        Err(Error::input(path.display(), problem))
    }
}
