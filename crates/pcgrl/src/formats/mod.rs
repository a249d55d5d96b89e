//! The forms that levels are written in.

mod gif;
pub(crate) mod tiled;
mod total_recall;

use clap::ValueEnum;
use pcgrl_env::Grid;
use pcgrl_env::game::{Game, Move, Play, Solution};
use wfc_core::{Blend, Film};

use crate::cli::{Size, spell};
use crate::error::{Error, Result};
use crate::files::{PNG, TEXT, TMX};
use crate::tileset::{Palette, Tileset};

/// The states that a search for a run that digs looks at, unless it is told otherwise.
pub(crate) const BUDGET: usize = 30_000_000;
/// The same for levels that are being generated. It covers the search that gave their guarantee.
const SHORT_BUDGET: usize = 1 << 21;
/// The frames of a collapse.
const FRAMES: usize = 60;
/// A longer run makes several moves in a frame.
const MAX_SCENES: usize = 1500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// A character a tile
    #[value(alias = "text")]
    Txt,
    /// A picture
    Png,
    /// An animation of the collapse, and then of the run that wins, if there is one
    Gif,
    /// An animation of that run alone, as a GIF
    Solution,
    /// A map for Tiled, beside its tileset.png
    Tmx,
    /// The text of LodeRunner_TotalRecall: 28x16, with an exit ladder
    Totalrecall,
}

impl Format {
    /// The only size that it has, if there is one.
    pub(crate) fn size(self) -> Option<Size> {
        (self == Self::Totalrecall).then_some(total_recall::SIZE)
    }
}

/// The frames of a winning run, as a [`Film`] has them, from the level as it starts.
pub(crate) fn frames<'a>(
    game: &'a Game,
    level: &'a Grid,
    moves: &'a [Move],
) -> impl Iterator<Item = Vec<(usize, Blend)>> + 'a {
    let (mut play, mut shown) = (Play::new(game, level), level.clone());
    moves.chunks(moves.len().div_ceil(MAX_SCENES).max(1)).map_while(move |some| {
        let play = play.as_mut()?;
        let scene = some.iter().all(|&each| play.make(each)).then(|| play.scene())?;
        let before = std::mem::replace(&mut shown, scene);
        let places = shown.tiles().iter().zip(before.tiles()).enumerate();
        let changed = places.filter(|(_, (new, old))| new != old);
        Some(changed.map(|(at, (&tile, _))| (at, vec![(tile, u8::MAX)])).collect())
    })
}

/// A format, made ready for the tiles of some levels.
pub(crate) struct Exporter<'a> {
    format: Format,
    tileset: &'a Tileset,
    palette: Palette,
    /// The states that the search for a run may look at.
    budget: usize,
}

impl<'a> Exporter<'a> {
    /// With no `format`, it is that of the examples.
    pub(crate) fn new(format: Option<Format>, tileset: &'a Tileset) -> Result<Self> {
        let own = if tileset.legend().is_some() { Format::Txt } else { Format::Png };
        let exporter = Self {
            format: format.unwrap_or(own),
            tileset,
            palette: tileset.palette(),
            budget: SHORT_BUDGET,
        };
        let problem = match (exporter.format, tileset.game()) {
            (Format::Txt, _) if own == Format::Png => "the examples are pictures; use png",
            (Format::Solution, None) => "only a game's levels have a run; give one with --game",
            (Format::Totalrecall, game) if !game.is_some_and(total_recall::suits) => {
                "it is for Lode Runner's levels; give that --game, or use another format"
            }
            _ => return Ok(exporter),
        };
        Err(exporter.refuse(problem))
    }

    /// The same, which searches for a run as long as `check` does.
    pub(crate) fn thorough(self) -> Self {
        Self { budget: BUDGET, ..self }
    }

    pub(crate) fn refuse(&self, problem: &str) -> Error {
        Error::input(format!("--format {}", spell(self.format)), problem)
    }

    /// Refuses a size that levels cannot be written at.
    pub(crate) fn check_size(&self, size: Size) -> std::result::Result<(), String> {
        match (self.format, self.format.size()) {
            (_, Some(only)) if size != only => {
                Err(format!("TotalRecall's levels are {only}, not {size}; make them at that size"))
            }
            (Format::Png | Format::Gif | Format::Solution, _) => self.palette.check_size(size),
            _ => Ok(()),
        }
    }

    pub(crate) fn extension(&self) -> &'static str {
        match self.format {
            Format::Txt | Format::Totalrecall => TEXT,
            Format::Png => PNG,
            Format::Gif | Format::Solution => "gif",
            Format::Tmx => TMX,
        }
    }

    /// Whether several levels can follow one another on a terminal.
    pub(crate) fn is_text(&self) -> bool {
        self.extension() == TEXT
    }

    /// Whether it shows how a level was made.
    pub(crate) fn needs_film(&self) -> bool {
        self.format == Format::Gif
    }

    /// Whether there are levels that it cannot write.
    pub(crate) fn is_choosy(&self) -> bool {
        matches!(self.format, Format::Solution | Format::Totalrecall)
    }

    /// Whether a new level is fit for it.
    pub(crate) fn accepts(&self, level: &Grid) -> bool {
        match self.format {
            Format::Solution => self.run(level).is_ok(),
            Format::Totalrecall => self
                .file(level, |film| film)
                .is_ok_and(|text| text.contains(&(total_recall::EXIT as u8))),
            _ => true,
        }
    }

    /// The name and the content of a file that must lie beside the levels.
    pub(crate) fn companion(&self) -> Option<(&'static str, Vec<u8>)> {
        (self.format == Format::Tmx)
            .then(|| (tiled::TILESET, tiled::tileset_picture(&self.palette)))
    }

    /// A level's file, or why it can have none. `shoot` fills a film with the level's collapse.
    pub(crate) fn file(
        &self,
        level: &Grid,
        shoot: impl FnOnce(Film) -> Film,
    ) -> std::result::Result<Vec<u8>, &'static str> {
        let animation = |film: &Film, run| gif::encode(&self.palette, level, film, run);
        Ok(match self.format {
            Format::Txt => self.tileset.encode(level),
            Format::Png => self.palette.encode(level),
            Format::Gif => animation(&shoot(Film::new(FRAMES)), self.run(level).ok()),
            Format::Solution => animation(&Film::new(0), Some(self.run(level)?)),
            Format::Tmx => tiled::write(level, self.tileset, &self.palette).into(),
            Format::Totalrecall => {
                let (game, moves) = self.run(level)?;
                total_recall::write(game, level, &moves)?.into()
            }
        })
    }

    fn run(&self, level: &Grid) -> std::result::Result<(&'a Game, Vec<Move>), &'static str> {
        let game = self.tileset.game().ok_or("it is of no game")?;
        match game.solve(level, self.budget) {
            Solution::Found(moves) => Ok((game, moves)),
            _ => Err("no run that wins it was found; see what `pcgrl check --dig` says"),
        }
    }
}
