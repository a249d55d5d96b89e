//! The forms that levels are written in.

use pcgrl_env::game::Move;
use pcgrl_env::{Grid, Size};
use wfc_core::Film;

use crate::names::{PNG, TEXT, TMX};
use crate::{Palette, Tileset, gif, tiled, total_recall};

/// The frames of a collapse.
const FRAMES: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Txt,
    Png,
    Gif,
    Solution,
    Tmx,
    Totalrecall,
}

impl Format {
    /// The only size that it has, if there is one.
    pub fn size(self) -> Option<Size> {
        (self == Self::Totalrecall).then_some(total_recall::SIZE)
    }
}

/// A format, made ready for the tiles of some levels.
pub struct Exporter<'a> {
    pub format: Format,
    tileset: &'a Tileset,
    palette: Palette,
}

impl<'a> Exporter<'a> {
    /// With no `format`, it is that of the examples.
    pub fn new(format: Option<Format>, tileset: &'a Tileset) -> Result<Self, &'static str> {
        let own = if tileset.legend().is_some() { Format::Txt } else { Format::Png };
        let exporter = Self { format: format.unwrap_or(own), tileset, palette: tileset.palette() };
        let problem = match (exporter.format, tileset.game()) {
            (Format::Txt, _) if own == Format::Png => "the examples are pictures; use png",
            (Format::Solution, None) => "only a game's levels have a run; give one with --game",
            (Format::Totalrecall, game) if !game.is_some_and(total_recall::suits) => {
                "it is for Lode Runner's levels; give that --game, or use another format"
            }
            _ => return Ok(exporter),
        };
        Err(problem)
    }

    /// Refuses a size that levels cannot be written at.
    pub fn check_size(&self, size: Size) -> Result<(), String> {
        match (self.format, self.format.size()) {
            (_, Some(only)) if size != only => {
                Err(format!("TotalRecall's levels are {only}, not {size}; make them at that size"))
            }
            (Format::Png | Format::Gif | Format::Solution, _) => self.palette.check_size(size),
            _ => Ok(()),
        }
    }

    pub fn extension(&self) -> &'static str {
        match self.format {
            Format::Txt | Format::Totalrecall => TEXT,
            Format::Png => PNG,
            Format::Gif | Format::Solution => "gif",
            Format::Tmx => TMX,
        }
    }

    /// Whether several levels can follow one another on a terminal.
    pub fn is_text(&self) -> bool {
        self.extension() == TEXT
    }

    /// Whether it shows how a level was made.
    pub fn needs_film(&self) -> bool {
        self.format == Format::Gif
    }

    /// Whether there are levels that it cannot write.
    pub fn is_choosy(&self) -> bool {
        matches!(self.format, Format::Solution | Format::Totalrecall)
    }

    /// Whether a new level is fit for it. Only some formats ask for its solution.
    pub fn accepts<'m>(&self, level: &Grid, solve: impl FnOnce() -> Option<&'m [Move]>) -> bool {
        match self.format {
            Format::Solution => solve().is_some(),
            Format::Totalrecall => self
                .file(level, solve, |film| film)
                .is_ok_and(|text| text.contains(&(total_recall::EXIT as u8))),
            _ => true,
        }
    }

    /// The name and the content of a file that must lie beside the levels.
    pub fn companion(&self) -> Option<(&'static str, Vec<u8>)> {
        (self.format == Format::Tmx)
            .then(|| (tiled::TILESET, tiled::tileset_picture(&self.palette)))
    }

    /// A level's file, or why it can have none. `shoot` fills a film with the level's collapse.
    pub fn file<'m>(
        &self,
        level: &Grid,
        solve: impl FnOnce() -> Option<&'m [Move]>,
        shoot: impl FnOnce(Film) -> Film,
    ) -> Result<Vec<u8>, &'static str> {
        let solved = || {
            let found = self.tileset.game().and_then(|game| Some((game, solve()?)));
            found.ok_or("no run that wins it was found; see what `pcgrl check --dig` says")
        };
        let animation = |film: &Film, solution| gif::encode(&self.palette, level, film, solution);
        Ok(match self.format {
            Format::Txt => self.tileset.encode(level),
            Format::Png => self.palette.encode(level),
            Format::Gif => animation(&shoot(Film::new(FRAMES)), solved().ok()),
            Format::Solution => animation(&Film::new(0), Some(solved()?)),
            Format::Tmx => tiled::write(level, self.tileset, &self.palette).into(),
            Format::Totalrecall => {
                let (game, moves) = solved()?;
                total_recall::write(game, level, moves)?.into()
            }
        })
    }
}
