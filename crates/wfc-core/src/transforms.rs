//! What tiles and skins become when an example is mirrored or turned.

use crate::{Grid, Skin, Symbol, Tile};

/// What each tile and each skin becomes in one way of moving a grid. One that is past the end of its
/// list stays as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transform {
    /// By tile.
    pub tiles: Vec<Tile>,
    /// By skin.
    pub skins: Vec<Skin>,
}

impl Transform {
    fn apply(&self, Symbol { tile, skin }: Symbol) -> Symbol {
        Symbol {
            tile: self.tiles.get(usize::from(tile)).copied().unwrap_or(tile),
            skin: self.skins.get(usize::from(skin)).copied().unwrap_or(skin),
        }
    }
}

/// The two that all eight variants of a grid are made by. By default, tiles only change places.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transforms {
    /// From left to right.
    pub mirror: Transform,
    /// A quarter turn anticlockwise.
    pub turn: Transform,
}

impl Transforms {
    /// The transforms whose mirror swaps the tiles of each pair, such as the halves of a pipe.
    pub fn swapping(pairs: impl IntoIterator<Item = (Tile, Tile)>) -> Self {
        let mut tiles: Vec<_> = (0..=Tile::MAX).collect();
        pairs.into_iter().for_each(|(left, right)| tiles.swap(left.into(), right.into()));
        Self { mirror: Transform { tiles, skins: Vec::new() }, ..Self::default() }
    }

    /// A grid's mirror image.
    pub fn mirrored(&self, grid: &Grid) -> Grid {
        let symbol = |x, y| self.mirror.apply(grid.symbol(grid.width() - 1 - x, y));
        Grid::from_symbols(grid.width(), grid.height(), symbol)
    }

    pub(crate) fn turned(&self, grid: &Grid) -> Grid {
        let symbol = |x, y| self.turn.apply(grid.symbol(grid.width() - 1 - y, x));
        Grid::from_symbols(grid.height(), grid.width(), symbol)
    }
}
