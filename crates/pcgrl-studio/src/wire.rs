//! Tiles and levels as the page has them.
//!
//! A tile's number depends on the order that the examples are read in, so each message lists its
//! tiles' *keys*, which do not. A key is the tile's character, its RGBA pixels in hexadecimal, or in a
//! map the [key](Atlas::key) of its stack.

use std::collections::HashMap;

use pcgrl_formats::{Atlas, MAX_TILE_SIZE, Palette, Pixel, Tileset};
use pcgrl_game::text::MAX_SIDE;
use pcgrl_game::{EMPTY, Game, Grid, Legend, Pins, Size};
use pcgrl_project::{Error, Result};
use serde::{Deserialize, Serialize};
use wfc_core::{Skin, Symbol};

/// The most tiles in an example.
pub(crate) const MAX_AREA: usize = 256 * 256;
/// The most levels in one download.
const MAX_PICTURES: usize = 64;

#[derive(Serialize, Deserialize)]
pub(crate) struct Picture {
    width: usize,
    height: usize,
    /// Tiles in reading order.
    cells: Vec<u16>,
}

impl Picture {
    /// One whose keys are those of its tiles.
    pub(crate) fn of(level: &Grid) -> Self {
        let cells = level.tiles().iter().map(|&tile| tile.into()).collect();
        Self { width: level.width(), height: level.height(), cells }
    }
}

pub(crate) fn check_area(width: usize, height: usize) -> Result<(), String> {
    let fits = width.max(height) <= MAX_SIDE && (1..=MAX_AREA).contains(&(width * height));
    let problem = format!(
        "it is {width}x{height} tiles, and the studio takes 1 to {MAX_AREA}, as in 256x256"
    );
    if fits { Ok(()) } else { Err(problem) }
}

/// Refuses a size that levels could not be written at.
pub(crate) fn check_size(tileset: &Tileset, size: Size) -> Result<()> {
    let checked = tileset.pixels().map_or(Ok(()), |pixels| pixels.check_size(size));
    checked.map_err(|fix| Error::input(format!("level size {size}"), fix))
}

/// The key of each tile, if it has no skin.
pub(crate) fn keys(tileset: &Tileset) -> Vec<String> {
    match tileset {
        Tileset::Pixels(palette) => palette.tiles.iter().map(|pixels| key(pixels)).collect(),
        _ => tileset.characters().into_iter().map(String::from).collect(),
    }
}

fn key(pixels: &[Pixel]) -> String {
    pixels.iter().map(|&pixel| format!("{:08x}", u32::from_be_bytes(pixel))).collect()
}

/// The keys of one message. Those of maps are added as they are met.
pub(crate) struct Keys<'a> {
    pub(crate) all: Vec<String>,
    atlas: Option<&'a Atlas>,
    numbers: HashMap<Symbol, u16>,
}

impl<'a> Keys<'a> {
    pub(crate) fn new(tileset: &'a Tileset) -> Self {
        let all = if tileset.atlas().is_some() { Vec::new() } else { keys(tileset) };
        Self { all, atlas: tileset.atlas(), numbers: HashMap::new() }
    }

    /// The number of a tile's key. In maps, that of its ground is added too, for when it is picked up.
    pub(crate) fn number(&mut self, symbol: Symbol) -> u16 {
        let Some(atlas) = self.atlas else { return symbol.tile.into() };
        let is_lifted =
            |game: &Game| symbol.tile == game.player() || game.entities().contains(symbol.tile);
        if !self.numbers.contains_key(&symbol) {
            if symbol.skin != 0 && atlas.game().is_some_and(is_lifted) {
                self.number(Symbol { tile: EMPTY, ..symbol });
            }
            self.numbers.insert(symbol, self.all.len() as u16);
            let key = atlas.key(symbol);
            self.all.push(if symbol.skin == 0 { key.chars().take(1).collect() } else { key });
        }
        self.numbers[&symbol]
    }

    pub(crate) fn picture(&mut self, level: &Grid) -> Picture {
        let Some(atlas) = self.atlas else { return Picture::of(level) };
        let cells = atlas.dressed(level).symbols().map(|symbol| self.number(symbol)).collect();
        Picture { width: level.width(), height: level.height(), cells }
    }
}

/// Pictures from the page.
#[derive(Serialize, Deserialize)]
pub(crate) struct Sheet {
    tiles: Vec<String>,
    pictures: Vec<Picture>,
}

/// Gives the maps that know some keys, if any do.
pub(crate) type Maps<'a> = &'a dyn Fn(&[String]) -> Result<Atlas>;

fn refuse(problem: &str) -> Error {
    Error::input("the picture", problem)
}

impl Sheet {
    /// Whether its tiles are the stacks of a map.
    pub(crate) fn has_stacks(&self) -> bool {
        self.tiles.iter().any(|key| key.len() > 16 && key.contains(':'))
    }

    /// The file of its first picture, and the end of that file's name.
    pub(crate) fn file(&self, maps: Maps) -> Result<(Vec<u8>, String)> {
        self.decode(maps)
            .map(|(tileset, levels)| (tileset.encode(&levels[0]), tileset.extension().into()))
    }

    /// That picture as a level of a game, with no skins.
    pub(crate) fn level(&self, game: &Game) -> Result<Grid> {
        let (legend, Picture { width, cells, .. }) = (game.legend(), &self.checked()?[0]);
        let character = |&cell: &u16| self.tiles[usize::from(cell)].chars().next().unwrap_or('?');
        let rows = cells.chunks(*width).flat_map(|row| row.iter().map(character).chain(['\n']));
        legend.parse(&rows.collect::<String>()).map_err(|error| Error::input("the level", error))
    }

    /// Its pictures, if they are whole.
    pub(crate) fn checked(&self) -> Result<&[Picture]> {
        if !(1..=MAX_PICTURES).contains(&self.pictures.len()) {
            return Err(refuse(&format!("send 1 to {MAX_PICTURES} at a time")));
        }
        for &Picture { width, height, ref cells } in &self.pictures {
            check_area(width, height).map_err(|problem| refuse(&problem))?;
            if cells.len() != width * height
                || cells.iter().any(|&it| usize::from(it) >= self.tiles.len())
            {
                return Err(refuse("it needs a tile in each cell"));
            }
        }
        Ok(&self.pictures)
    }

    pub(crate) fn decode(&self, maps: Maps) -> Result<(Tileset, Vec<Grid>)> {
        let (tileset, symbols) = if self.has_stacks() {
            self.stacks(maps)?
        } else {
            let problem =
                "it needs 1 to 256 tiles, which are all characters or all squares of one size";
            (self.tileset().ok_or(refuse(problem))?, (0..=u8::MAX).map(Symbol::from).collect())
        };
        let level = |&Picture { width, height, ref cells }: &Picture| {
            check_size(&tileset, Size { width, height })?;
            Ok(Grid::from_symbols(width, height, |x, y| symbols[usize::from(cells[y * width + x])]))
        };
        let levels = self.checked()?.iter().map(level).collect::<Result<_>>()?;
        Ok((tileset, levels))
    }

    /// The free place of pins gets a skin that has no stack, and so is left empty.
    fn stacks(&self, maps: Maps) -> Result<(Tileset, Vec<Symbol>)> {
        let is_free = |key: &String| key.parse() == Ok(Pins::FREE);
        let atlas =
            maps(&self.tiles.iter().filter(|key| !is_free(key)).cloned().collect::<Vec<_>>())?;
        let symbols = atlas.symbols_of(&self.tiles).into_iter();
        let symbols =
            symbols.map(|it| it.unwrap_or(Symbol { tile: EMPTY, skin: Skin::MAX })).collect();
        Ok((Tileset::Maps(atlas.into()), symbols))
    }

    fn tileset(&self) -> Option<Tileset> {
        let first = self.tiles.first().filter(|_| self.tiles.len() <= 256)?;
        if first.parse::<char>().is_ok() {
            let mut characters = self.tiles.iter().map(|key| key.parse().ok());
            let legend = characters.try_fold(Legend::default(), |all, new| Some(all.with(new?)))?;
            return Some(Tileset::Text(legend));
        }
        let side = (1..=MAX_TILE_SIZE).find(|side| side * side * 8 == first.len())?;
        let pixels = |key: &String| -> Option<Vec<Pixel>> {
            let pixel = |at: usize| u32::from_str_radix(key.get(8 * at..8 * at + 8)?, 16).ok();
            (0..side * side).map(|at| pixel(at).map(u32::to_be_bytes)).collect()
        };
        let mut palette = Palette::new(side);
        palette.tiles = self.tiles.iter().map(pixels).collect::<Option<_>>()?;
        Some(Tileset::Pixels(palette))
    }
}
