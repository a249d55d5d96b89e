//! A set of tiles.

use crate::{Tile, bits};

/// The tile that entities stand on.
pub(crate) const BARE: Tile = 0;

/// A set of tiles. Collect one from an iterator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tiles([u64; 4]);

impl Tiles {
    /// Whether it has a tile.
    #[inline]
    pub fn contains(&self, tile: Tile) -> bool {
        self.0[usize::from(tile / 64)] >> (tile % 64) & 1 != 0
    }

    /// Its tiles, in ascending order.
    pub fn iter(self) -> impl Iterator<Item = Tile> {
        bits::members(self.0.into_iter()).map(|tile| tile as Tile)
    }
}

impl FromIterator<Tile> for Tiles {
    fn from_iter<I: IntoIterator<Item = Tile>>(tiles: I) -> Self {
        let mut set = Self::default();
        tiles.into_iter().for_each(|tile| bits::insert(&mut set.0, tile.into()));
        set
    }
}
