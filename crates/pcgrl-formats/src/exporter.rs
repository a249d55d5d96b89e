//! The forms that levels are written in.

use std::path::PathBuf;
use std::sync::Arc;

use pcgrl_game::{Game, Grid, Move, Recording, Role, Size};
use pcgrl_lode_runner::simulator::read_level;
use pcgrl_lode_runner::{is_lode_runner, real_level, with_exit_after};
use wfc_core::Film;

use crate::gif::{self, Win};
use crate::maps::{Atlas, Kind};
use crate::names::{LRWG, PNG, TEXT, TMX, level_name};
use crate::{Palette, Tileset, mario_ai, raster, tmx, total_recall};

/// The frames of a collapse.
const FRAMES: usize = 60;
/// The most new levels in one copy of an LDtk project.
const IN_A_PROJECT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Txt,
    Png,
    Gif,
    Solution,
    Tmx,
    Tmj,
    Ldtk,
    Csv,
    Totalrecall,
    Lrwg,
    MarioAi,
}

impl Format {
    /// The only size that it has, if there is one.
    pub fn size(self) -> Option<Size> {
        matches!(self, Self::Totalrecall | Self::Lrwg).then_some(total_recall::SIZE)
    }

    /// The format of some examples.
    pub fn of(tileset: &Tileset) -> Self {
        match tileset.atlas().and_then(Atlas::kind) {
            Some(Kind::Tmx) => Self::Tmx,
            Some(Kind::Tmj) => Self::Tmj,
            Some(Kind::Ldtk) => Self::Ldtk,
            Some(Kind::Table) => Self::Csv,
            None if tileset.legend().is_some() => Self::Txt,
            None => Self::Png,
        }
    }

    pub fn is_map(self) -> bool {
        matches!(self, Self::Tmx | Self::Tmj | Self::Ldtk | Self::Csv)
    }
}

/// Ways to get what wins a level. Each may search, so only the formats that need one ask.
#[derive(Clone, Copy)]
pub struct Proofs<'a> {
    pub moves: &'a dyn Fn() -> Option<&'a [Move]>,
    /// With the guards in play.
    pub play: &'a dyn Fn() -> Option<&'a Recording>,
    /// Whether the level was promised to have that.
    pub is_beatable: bool,
}

/// A format, made ready for the tiles of some levels.
#[derive(Clone)]
pub struct Exporter {
    pub format: Format,
    tileset: Arc<Tileset>,
    palette: Palette,
    /// Where a designer's maps are to lie, as a whole path. With none, it is where the first example does.
    pub folder: Option<PathBuf>,
    /// The side of a tile in the [companion](Self::companion), if a designer has painted that.
    pub painted_side: Option<usize>,
}

impl Exporter {
    /// With no `format`, it is that of the examples.
    pub fn new(format: Option<Format>, tileset: &Tileset) -> Result<Self, &'static str> {
        let (own, mut palette) = (Format::of(tileset), tileset.palette());
        let format = format.unwrap_or(own);
        if let (Some(atlas), Format::Png) = (tileset.atlas(), format) {
            palette = Palette::new(atlas.side());
        }
        let exporter = Self {
            format,
            tileset: tileset.clone().into(),
            palette,
            folder: None,
            painted_side: None,
        };
        let problem = match (format, tileset.game()) {
            _ if format == own => return Ok(exporter),
            _ if format.is_map() && own.is_map() => {
                "a map is written only in the format that it was read in; ask for that, or for txt or png"
            }
            (Format::Tmj | Format::Ldtk | Format::Csv, _) => {
                "it is for examples in that format; use tmx for a map"
            }
            (Format::Txt | Format::Gif, None) if own.is_map() => {
                "a map has such a form only in a game; use png, or write a game with `pcgrl init`"
            }
            (Format::Txt, _) if own == Format::Png => "the examples are pictures; use png",
            (Format::Solution, None) => {
                "only a game's levels have a solution; give one with --game"
            }
            (Format::Totalrecall | Format::Lrwg, game) if !game.is_some_and(is_lode_runner) => {
                "it is for Lode Runner's levels; give that --game, or use another format"
            }
            (Format::MarioAi, game) if !game.is_some_and(mario_ai::suits) => {
                "it is for Mario's levels; give --game mario, or use another format"
            }
            _ => return Ok(exporter),
        };
        Err(problem)
    }

    /// Gives a game's tile fewer pixels, if levels of a size are too long for more.
    pub fn fitted(mut self, size: Size) -> Self {
        if self.format == Format::Png && self.tileset.atlas().is_some() {
            let most = raster::max_side(self.palette.side) / size.width.max(size.height).max(1);
            self.palette.side = self.palette.side.min(most.max(1));
        } else if self.format != Format::Tmx
            && self.tileset.pixels().is_none()
            && self.palette.check_size(size).is_err()
        {
            self.palette = Palette::of_sprites(&self.tileset.sprites(), 1);
        }
        self
    }

    /// The designer's maps, if levels are written as those are.
    pub fn atlas(&self) -> Option<&Atlas> {
        self.tileset.atlas().filter(|_| self.format.is_map())
    }

    /// The files that any maps are drawn with.
    pub fn art(&self) -> Vec<PathBuf> {
        let found = self.tileset.atlas().into_iter().flat_map(|it| it.links().found.values());
        found.flatten().map(PathBuf::from).collect()
    }

    /// Refuses a size that levels cannot be written at.
    pub fn check_size(&self, size: Size) -> Result<(), String> {
        match (self.format, self.format.size()) {
            (_, Some(only)) if size != only => Err(format!(
                "TotalRecall's levels are {only}, not {size}; generate them at that size, or redraw them"
            )),
            (Format::Png | Format::Gif | Format::Solution, _) => self.palette.check_size(size),
            _ => Ok(()),
        }
    }

    pub fn extension(&self) -> &str {
        match self.format {
            Format::Txt | Format::Totalrecall | Format::MarioAi => TEXT,
            Format::Png => PNG,
            Format::Gif | Format::Solution => "gif",
            Format::Tmx | Format::Tmj | Format::Ldtk | Format::Csv => {
                self.atlas().map_or(TMX, Atlas::extension)
            }
            Format::Lrwg => LRWG,
        }
    }

    /// Whether it can be shown on a terminal.
    pub fn is_text(&self) -> bool {
        self.extension() == TEXT || self.format == Format::Lrwg || self.atlas().is_some()
    }

    /// Whether it shows how a level was made.
    pub fn needs_film(&self) -> bool {
        self.format == Format::Gif
    }

    /// Whether there are levels that it cannot write.
    pub fn is_choosy(&self) -> bool {
        matches!(self.format, Format::Solution | Format::Totalrecall | Format::Lrwg)
    }

    /// Whether a new level is fit for it.
    pub fn accepts(&self, level: &Grid, proofs: Proofs) -> bool {
        let encoded = || self.encode(level, proofs, |film| film);
        match self.format {
            Format::Solution => (proofs.moves)().is_some(),
            Format::Totalrecall if !proofs.is_beatable => {
                encoded().is_ok_and(|text| text.contains(&(total_recall::EXIT as u8)))
            }
            Format::Lrwg => encoded().is_ok(),
            _ => self.tileset.atlas().is_none_or(|atlas| atlas.can_hold(level)),
        }
    }

    /// Whether a level's animation has guards that stand still, as no keys were found to beat them.
    pub fn leaves_guards_still(&self, level: &Grid, proofs: Proofs) -> bool {
        matches!(self.format, Format::Gif | Format::Solution)
            && self.has_guards(level)
            && (proofs.play)().is_none()
            && (proofs.moves)().is_some()
    }

    fn has_guards(&self, level: &Grid) -> bool {
        let game = self.tileset.game().filter(|game| is_lode_runner(game));
        game.is_some_and(|game| !game.places(level, Role::Enemy).is_empty())
    }

    /// The name and the content of a file that must lie beside the levels.
    pub fn companion(&self) -> Option<(&'static str, Vec<u8>)> {
        (self.format == Format::Tmx && self.atlas().is_none())
            .then(|| (tmx::TILESET, tmx::tileset_picture(&self.palette)))
    }

    /// The side of a tile in a picture that stands in for the companion, if it has a row of all the tiles.
    pub fn side_in(&self, picture: &[u8]) -> Option<usize> {
        let (size, tiles) = (imagesize::blob_size(picture).ok()?, self.palette.tiles.len());
        let side =
            Some(size.width / tiles).filter(|&side| side > 0 && side * tiles == size.width)?;
        (size.height == side || side == self.palette.side && size.height > side).then_some(side)
    }

    pub fn levels_in_a_file(&self) -> usize {
        match self.format {
            Format::Lrwg => total_recall::MAX_LEVELS,
            Format::Ldtk => IN_A_PROJECT,
            _ => 1,
        }
    }

    /// The name of each file of a batch, from the first.
    pub fn file_name(&self, index: usize) -> String {
        match (self.format, self.extension()) {
            (Format::Lrwg | Format::Ldtk, end) if index == 0 => format!("levels.{end}"),
            (Format::Lrwg | Format::Ldtk, end) => format!("levels-{}.{end}", index + 1),
            (_, end) => level_name(index, end),
        }
    }

    /// The file of some levels, each with its [encoded](Self::encode) part. A map is read back, and
    /// it is an error if that gives other roles than its level has.
    pub fn file(&self, levels: &[(&Grid, Vec<u8>)]) -> Result<Vec<u8>, String> {
        if let Some(atlas) = self.atlas() {
            return atlas.file(levels, self.folder.as_deref());
        }
        let parts: Vec<_> = levels.iter().map(|(_, part)| part.clone()).collect();
        match (self.format, levels) {
            (Format::Lrwg, _) => Ok(total_recall::backup(&parts)),
            (Format::Tmx, [(level, map)]) => {
                tmx::read_back(map, level, &self.tileset).map(|()| map.clone())
            }
            _ => Ok(parts.concat()),
        }
    }

    /// A level's part of a file, or why it can have none. `shoot` fills a film with its collapse.
    pub fn encode(
        &self,
        level: &Grid,
        Proofs { moves, play, is_beatable }: Proofs,
        shoot: impl FnOnce(Film) -> Film,
    ) -> Result<Vec<u8>, &'static str> {
        const UNSOLVED: &str = "no solution was found; see what `pcgrl check --dig` says";
        const UNBEATEN: &str =
            "no keys that win it were found; see what `pcgrl check --guards` says";
        let game = self.tileset.game().ok_or(UNSOLVED);
        let win = || {
            if game?.has_physics() {
                return Ok((game?, Win::Frames(game?.best_moves(level, 0).keys.ok_or(UNSOLVED)?)));
            }
            let keys = self.has_guards(level).then(play).flatten().map(Win::Keys);
            Ok((game?, keys.or_else(|| moves().map(Win::Moves)).ok_or(UNSOLVED)?))
        };
        let animation = |film: &Film, win| gif::encode(&self.palette, level, film, win);
        // With the very exit that it was won by.
        let beaten = || play().and_then(|play| read_level(&play.level).ok()).ok_or(UNBEATEN);
        let real_text = |level| Game::total_recall().legend().format(&level).into();
        Ok(match self.format {
            Format::Txt => self.tileset.legend().unwrap_or_default().format(level).into(),
            Format::Png => match self.tileset.atlas() {
                Some(atlas) => atlas.draw(level, self.palette.side).encode(),
                None => self.palette.encode(level),
            },
            Format::Gif => animation(&shoot(Film::new(FRAMES)), win().ok()),
            Format::Solution => animation(&Film::new(0), Some(win()?)),
            Format::Tmx | Format::Tmj | Format::Ldtk | Format::Csv => match self.atlas() {
                Some(atlas) => atlas.encode(level, self.folder.as_deref()),
                None => {
                    let side = self.painted_side.unwrap_or(self.palette.side);
                    tmx::write(level, &self.tileset, side, self.palette.tiles.len())
                }
            },
            Format::Totalrecall if is_beatable => real_text(beaten()?),
            Format::Totalrecall => {
                real_text(with_exit_after(game?, level, moves().ok_or(UNSOLVED)?)?)
            }
            Format::MarioAi => mario_ai::write(game?, level).into(),
            Format::Lrwg => {
                total_recall::check_guards(&real_level(game?, level))?;
                total_recall::line(&beaten()?)
            }
        })
    }
}
