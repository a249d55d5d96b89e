//! What tiles stand for in files: characters of text, or squares of a PNG.

use std::path::Path;

use pcgrl_env::art::Sprite;
use pcgrl_env::game::Game;
use pcgrl_env::text::{self, Legend, TextError};
use pcgrl_env::{Grid, Size, derive_seed, editing};

use crate::names::{PNG, TEXT, TMX, ends_in};
use crate::tiled::{self, Surroundings};
use crate::{MAX_TEXT_BYTES, Palette, Source, raster, too_large, total_recall};

/// The longest side of a tile in pixels.
pub const MAX_TILE_SIZE: usize = 64;

#[derive(Clone, Debug)]
pub enum Tileset {
    /// The first file decides. If it is a picture, its tiles have this side in pixels.
    Undecided(usize),
    /// A game's characters, and no others.
    Game(Game),
    /// The same for a game that only the tile editors know.
    Edited(&'static editing::Game),
    /// Any characters.
    Text(Legend),
    Pixels(Palette),
}

impl Tileset {
    /// The tiles of a game, or with none, any that the examples turn out to have.
    pub fn of(game: Option<Game>, tile_size: usize) -> Self {
        game.map_or(Self::Undecided(tile_size), Self::Game)
    }

    pub fn lode_runner() -> Self {
        Self::Game(Game::lode_runner().clone())
    }

    pub fn game(&self) -> Option<&Game> {
        if let Self::Game(game) = self { Some(game) } else { None }
    }

    /// The characters, if the tiles are text.
    pub fn legend(&self) -> Option<Legend> {
        match self {
            Self::Game(game) => Some(game.legend()),
            Self::Edited(game) => Some(game.legend()),
            Self::Text(legend) => Some(legend.clone()),
            Self::Undecided(_) | Self::Pixels(_) => None,
        }
    }

    /// The picture of each character. Outside a game that is a colour of its own.
    pub fn sprites(&self) -> Vec<Sprite> {
        let colour = |character: char| match character {
            ' ' => [0; 3],
            '.' => [0x10, 0x13, 0x1f],
            _ => [0, 1, 2].map(|channel| 64 + (derive_seed(character.into(), channel) % 192) as u8),
        };
        match self {
            Self::Game(game) => game.sprites(),
            Self::Edited(game) => game.sprites(),
            _ => self.characters().into_iter().map(|character| [colour(character); _]).collect(),
        }
    }

    /// The picture of each tile.
    pub fn palette(&self) -> Palette {
        if let Self::Pixels(palette) = self {
            palette.clone()
        } else {
            Palette::of_sprites(&self.sprites(), 2)
        }
    }

    /// The end of its files' names.
    pub fn extension(&self) -> &'static str {
        if matches!(self, Self::Pixels(_)) { PNG } else { TEXT }
    }

    /// Reads a level, and learns its new tiles. After an error the set is as it was.
    pub fn learn(&mut self, source: Source) -> Result<Grid, String> {
        let text = self.text_in(source, None)?;
        let mut learnt = match *self {
            Self::Undecided(side) if text.is_none() => Self::Pixels(Palette::new(side)),
            Self::Undecided(_) => Self::Text(Legend::default()),
            _ => self.clone(),
        };
        let mut text = text.unwrap_or_default();
        if self.game() == Some(Game::total_recall()) {
            let fix = "write each to a file with `pcgrl convert --game total-recall --format txt`";
            let several = |all: Vec<_>| format!("it holds {} levels; {fix}", all.len());
            [text] = total_recall::split(&text)?.try_into().map_err(several)?;
        }
        let level = match &mut learnt {
            Self::Text(legend) => legend.learn(&text).map_err(|error| error.to_string()),
            Self::Pixels(palette) => palette.learn(source.bytes),
            Self::Game(game) => game.legend().parse(&text).map_err(|error| match error {
                _ if total_recall::is_recognised(&text) => format!(
                    "it is a file of LodeRunner_TotalRecall, and the game is {}; give --game total-recall",
                    game.name()
                ),
                TextError::UnknownTile { found, .. } if !Game::shipped().contains(game) => format!(
                    "{error}, or add the tile to the game {}: within a legend's \"tiles\", that is the line {:?}: [\"empty\"],",
                    game.name(),
                    found.to_string()
                ),
                TextError::UnknownTile { .. } => format!("{error} (the game is {})", game.name()),
                _ => error.to_string(),
            }),
            fixed => {
                fixed.legend().unwrap_or_default().parse(&text).map_err(|error| error.to_string())
            }
        };
        let level = level?;
        *self = learnt;
        self.note_spaces(source.path, &text, Size::of(&level));
        Ok(level)
    }

    /// Says how a level was read, if a space is one of its game's tiles and it may have lost or
    /// gained some.
    pub(crate) fn note_spaces(&self, path: &Path, text: &str, size: Size) {
        let is_usual = self.game() == Some(Game::total_recall()) && size == total_recall::SIZE;
        if self.game().is_none() || is_usual || !self.characters().contains(&' ') {
            return;
        }
        let is_whole = text.lines().count() == size.height
            && text.lines().all(|line| line.chars().count() == size.width);
        if !is_whole || text.lines().all(|line| line.ends_with(char::is_whitespace)) {
            let path = path.display();
            tracing::warn!("{path}: a space is a tile, so check that it is meant to be {size}");
        }
    }

    /// The pictures of the tiles, if they are not text.
    pub fn pixels(&self) -> Option<&Palette> {
        if let Self::Pixels(palette) = self { Some(palette) } else { None }
    }

    /// The character of each tile. Pictures have none.
    pub fn characters(&self) -> Vec<char> {
        self.legend().unwrap_or_default().characters().into()
    }

    /// A level's file.
    pub fn encode(&self, level: &Grid) -> Vec<u8> {
        match self {
            Self::Pixels(palette) => palette.encode(level),
            _ => self.legend().unwrap_or_default().format(level).into(),
        }
    }

    /// The text of a file, or `None` for a PNG. It must be the kind that the set is.
    ///
    /// A Tiled map becomes text. Where it has no tile there is `blank`,
    /// or a game's empty space.
    pub(crate) fn text_in(
        &self,
        source: Source,
        blank: Option<char>,
    ) -> Result<Option<String>, String> {
        let Source { path, bytes, open } = source;
        let problem = match (raster::format_of(bytes), self) {
            (Some("PNG"), Self::Undecided(_) | Self::Pixels(_)) => return Ok(None),
            (Some("PNG"), Self::Game(_) | Self::Edited(_)) => {
                "it is a picture, and a game's levels are text; give it as text or a Tiled map"
                    .into()
            }
            (Some("PNG"), Self::Text(_)) => {
                "it is a picture, and the first example is text; give them all as text".into()
            }
            (Some(other), _) => format!(
                "it is a {other} picture; give text, or pixel art as a PNG, and no photograph"
            ),
            (None, _) if ends_in(path, "tmj") => "it is a map in JSON; save it as .tmx".into(),
            (None, _) if ends_in(path, PNG) => {
                "the PNG is broken: it does not start as one; save or copy it again".into()
            }
            (None, Self::Pixels(_)) => {
                "it is no PNG, and the first example is one; give them all as PNGs".into()
            }
            (None, _) if bytes.len() as u64 > MAX_TEXT_BYTES => too_large(MAX_TEXT_BYTES),
            (None, _) => match text::decode(bytes) {
                Ok(xml) if tiled::is_map(&xml) || ends_in(path, TMX) => {
                    let empty = matches!(self, Self::Game(_) | Self::Edited(_))
                        .then(|| self.characters()[0]);
                    match tiled::to_text(
                        &xml,
                        Surroundings { open, game: self.game(), blank: blank.or(empty) },
                    ) {
                        Ok(text) => return Ok(Some(text)),
                        Err(problem) => problem,
                    }
                }
                Ok(text) => return Ok(Some(text)),
                Err(error) => error.to_string(),
            },
        };
        Err(problem)
    }
}
