//! Part-drawn levels, whose tiles a generator must keep.

use wfc_core::{Grid, Skin, Symbol, Tile};

use crate::Size;
use crate::text::{Legend, TextError};

/// A level in which each place is either free or has a tile that must stay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pins {
    size: Size,
    tiles: Vec<Option<Tile>>,
    skins: Vec<Skin>,
}

impl Pins {
    /// The character of a free place.
    pub const FREE: char = '?';

    /// The pins that have `tile(x, y)` at each place, asked in reading order.
    pub fn from_fn(size: Size, mut tile: impl FnMut(usize, usize) -> Option<Tile>) -> Self {
        Self::from_symbols(size, |x, y| tile(x, y).map(Symbol::from))
    }

    /// Pins of a size, from each place's tile and skin. A pin that has no skin may get any.
    pub fn from_symbols(
        size: Size,
        mut symbol: impl FnMut(usize, usize) -> Option<Symbol>,
    ) -> Self {
        let all = (0..size.area()).map(|at| symbol(at % size.width, at / size.width));
        let (tiles, skins) =
            all.map(|it| (it.map(|it| it.tile), it.map_or(0, |it| it.skin))).unzip();
        Self { size, tiles, skins }
    }

    /// Reads a level in a legend's characters, in which `?` is free.
    pub fn parse(text: &str, legend: &Legend) -> Result<Self, TextError> {
        let trim = if legend.trims_pins { str::trim_end } else { str::as_ref };
        let legend = legend.clone().with(Self::FREE);
        let level = legend.parse(&text.lines().map(trim).collect::<Vec<_>>().join("\n"))?;
        Ok(Self::of_level(&level, &legend))
    }

    /// The tiles of a level, but for those that `legend` writes as `?`.
    pub fn of_level(level: &Grid, legend: &Legend) -> Self {
        let is_fixed =
            |&tile: &Tile| legend.characters().get(usize::from(tile)) != Some(&Self::FREE);
        Self::from_fn(Size::of(level), |x, y| Some(level.get(x, y)).filter(is_fixed))
    }

    /// The size of the levels that keep them.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The tile at a place, unless it is free or outside the level.
    pub fn get(&self, x: usize, y: usize) -> Option<Tile> {
        (x < self.size.width && y < self.size.height)
            .then(|| self.tiles[y * self.size.width + x])?
    }

    /// The tile that is pinned at a place, with its skin.
    pub fn symbol(&self, x: usize, y: usize) -> Option<Symbol> {
        Some(Symbol { tile: self.get(x, y)?, skin: self.skins[y * self.size.width + x] })
    }

    /// All the places, in reading order.
    pub fn tiles(&self) -> &[Option<Tile>] {
        &self.tiles
    }

    /// The places `(x, y)` that are pinned to `tile`, in reading order.
    pub fn find(&self, tile: Tile) -> impl Iterator<Item = (usize, usize)> {
        let found = (0..self.tiles.len()).filter(move |&at| self.tiles[at] == Some(tile));
        found.map(|at| (at % self.size.width, at / self.size.width))
    }
}
