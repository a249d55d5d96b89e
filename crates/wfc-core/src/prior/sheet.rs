//! One variant of an example, laid out so that all its places are compared at once.

use crate::lattice::unpadded;
use crate::{Grid, Reading, Tile};

/// What lies beyond an edge. If a real tile has this number too, a mismatch is merely missed.
const OUTSIDE: Tile = Tile::MAX;

/// The places that are compared at once.
pub(super) const BLOCK: usize = 128;

/// The tiles with a margin of the prior's radius on each side, and enough to spare at the end for
/// any block of places.
#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) width: usize,
    pub(super) height: usize,
    /// The length of a row, with its margins.
    pub(super) stride: usize,
    /// The tiles, and then the same without the entities.
    pub(super) tiles: Vec<Tile>,
}

impl Sheet {
    pub(super) fn new(example: &Grid, reading: Reading, margin: usize) -> Self {
        let (width, height) = (example.width(), example.height());
        let (stride, wrap) = (width + 2 * margin, reading.wrap);
        let padded = Grid::from_fn(stride, height + 2 * margin + 1, |x, y| {
            let place = unpadded(x, margin, width, wrap.x).zip(unpadded(y, margin, height, wrap.y));
            place.map_or(OUTSIDE, |(x, y)| example.get(x, y))
        });
        let whole = || padded.tiles().iter().copied().chain([OUTSIDE; BLOCK]);
        let tiles = whole().chain(whole().map(|tile| reading.terrain(tile))).collect();
        Self { width, height, stride, tiles }
    }

    /// Where the tiles start, or the terrain.
    #[inline]
    pub(super) fn start(&self, is_terrain: bool) -> usize {
        if is_terrain { self.tiles.len() / 2 } else { 0 }
    }
}
