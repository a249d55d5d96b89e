//! What tiles stand for in files: characters of text, squares of a PNG, or stacks of a map.

use std::path::Path;

use pcgrl_env::{derive_seed, editing};
use pcgrl_game::art::Sprite;
use pcgrl_game::text::TextError;
use pcgrl_game::{Game, Grid, Legend, Size};

use crate::maps::{Atlas, Named, Syntax, looks_spaced, several};
use crate::names::{PNG, TEXT, ends_in};
use crate::{MAX_TEXT_BYTES, Palette, Source, raster, too_large, total_recall};

/// The longest side of a tile in pixels.
pub const MAX_TILE_SIZE: usize = 64;

#[derive(Clone, Debug)]
pub enum Tileset {
    /// The first file decides. If it is a picture, its tiles have this side in pixels.
    Undecided(usize),
    /// A game's characters, and no others.
    Game(Game),
    /// The characters of a game that only the tile editors know.
    Edited(&'static editing::Game),
    /// Any characters.
    Text(Legend),
    Pixels(Palette),
    /// A designer's maps. Text in the characters of their game is read too, with no skins.
    Maps(Box<Atlas>),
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
        if let Self::Game(game) = self { Some(game) } else { self.atlas()?.game() }
    }

    /// Gives it another form of the game that it has.
    pub fn set_game(&mut self, game: &Game) {
        match self {
            Self::Maps(atlas) => atlas.set_game(game),
            _ => *self = Self::Game(game.clone()),
        }
    }

    pub fn atlas(&self) -> Option<&Atlas> {
        if let Self::Maps(atlas) = self { Some(atlas) } else { None }
    }

    /// The characters, if the tiles are text.
    pub fn legend(&self) -> Option<Legend> {
        match self {
            Self::Game(game) => Some(game.legend()),
            Self::Edited(game) => Some(game.legend()),
            Self::Text(legend) => Some(legend.clone()),
            Self::Maps(atlas) => atlas.game().map(Game::legend),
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
        match (self, self.game()) {
            (_, Some(game)) => game.sprites(),
            (Self::Edited(game), _) => game.sprites(),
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
    pub fn extension(&self) -> &str {
        match self {
            Self::Pixels(_) => PNG,
            Self::Maps(atlas) => atlas.extension(),
            _ => TEXT,
        }
    }

    /// Reads a level, and learns its new tiles. After an error the set is as it was.
    pub fn learn(&mut self, source: Source) -> Result<Grid, String> {
        let [(_, level)]: [_; 1] = self.learn_all(source)?.try_into().map_err(several)?;
        Ok(level)
    }

    /// Reads each level of a file that may have several.
    ///
    /// A map in XML is read as the text that its tiles' characters spell, unless its game has marks, or
    /// it has no game and some tile has no character. So is any map among texts.
    pub fn learn_all(&mut self, source: Source) -> Result<Vec<Named>, String> {
        let mut text = self.text_in(source)?;
        let file = text.as_deref().and_then(|text| Some((text, self.syntax(source.path, text)?)));
        if let Some(file @ (_, syntax)) = file {
            let legend = self.legend().filter(|_| !matches!(self, Self::Text(_)));
            let blank = legend.map(|it| it.characters()[0]);
            let spell = || Atlas::spell(file, source, self.game(), blank);
            let spelt = match &*self {
                Self::Text(_) | Self::Edited(_) => Some(spell()?),
                Self::Game(game) if syntax == Syntax::Xml && !game.has_marks() => Some(spell()?),
                Self::Undecided(_) if syntax == Syntax::Xml => spell().ok(),
                _ => None,
            };
            if spelt.is_none() {
                let mut atlas =
                    self.atlas().cloned().unwrap_or_else(|| Atlas::new(self.game().cloned(), None));
                let levels = atlas.learn(file, source)?;
                atlas.measure_player()?;
                *self = Self::Maps(atlas.into());
                return Ok(levels);
            }
            text = spelt;
        }
        self.game().map_or(Ok(()), |game| game.player_numbers().check_tile())?;
        let level = match self {
            Self::Maps(atlas) => {
                let game = atlas
                    .game()
                    .ok_or("it is no map, and the first example is one; give them all as maps")?;
                Self::Game(game.clone()).learn_plain(text, source)
            }
            _ => self.learn_plain(text, source),
        };
        Ok(vec![(None, level?)])
    }

    /// Reads a `text`, or with none a picture.
    fn learn_plain(&mut self, text: Option<String>, source: Source) -> Result<Grid, String> {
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
        if matches!(learnt, Self::Text(_)) && looks_spaced(&text) {
            tracing::warn!(
                "{}: the spaces are read as tiles, which makes it {}; if they only part its cells, add \
                 --separator space",
                source.path.display(),
                Size::of(&level)
            );
        }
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
            Self::Maps(atlas) => atlas.alone(level),
            _ => self.legend().unwrap_or_default().format(level).into(),
        }
    }

    /// How a file is written, if it is a map.
    pub(crate) fn syntax(&self, path: &Path, text: &str) -> Option<Syntax> {
        let own = Syntax::of(path, text, self.atlas().and_then(|atlas| atlas.separator));
        let is_foreign = |game: &Game| game.has_marks() && game.legend().parse(text).is_err();
        let is_spaced = || self.game().is_some_and(is_foreign) && looks_spaced(text);
        // A game may have the comma and the digits as its tiles.
        let is_text =
            || ends_in(path, TEXT) && self.game().is_some_and(|it| it.legend().parse(text).is_ok());
        own.filter(|_| !is_text()).or_else(|| is_spaced().then_some(Syntax::Table(' ')))
    }

    /// The text of a file, or `None` for a PNG. It must be the kind that the set is.
    pub(crate) fn text_in(&self, source: Source) -> Result<Option<String>, String> {
        let Source { path, bytes, .. } = source;
        Err(match (raster::format_of(bytes), self) {
            (Some("PNG"), Self::Undecided(_) | Self::Pixels(_)) => return Ok(None),
            (Some("PNG"), Self::Game(_) | Self::Edited(_)) => {
                "it is a picture, and a game's levels are text; give it as text or a map".into()
            }
            (Some("PNG"), Self::Text(_)) => {
                "it is a picture, and the first example is text; give them all as text".into()
            }
            (Some("PNG"), Self::Maps(_)) => {
                "it is a picture, and the first example is a map; give just the maps, which name their own art".into()
            }
            (Some(other), _) => format!(
                "it is a {other} picture; give text, or pixel art as a PNG, and no photograph"
            ),
            (None, _) if ends_in(path, PNG) => {
                "the PNG is broken: it does not start as one; save or copy it again".into()
            }
            (None, Self::Pixels(_)) => {
                "it is no PNG, and the first example is one; give them all as PNGs".into()
            }
            (None, _) => match crate::decode(bytes) {
                Ok(text) if bytes.len() as u64 <= MAX_TEXT_BYTES => return Ok(Some(text)),
                Ok(text) if Syntax::of(path, &text, None).is_some() => return Ok(Some(text)),
                _ if bytes.len() as u64 > MAX_TEXT_BYTES => too_large(MAX_TEXT_BYTES),
                other => return other.map(Some).map_err(|error| error.to_string()),
            },
        })
    }
}
