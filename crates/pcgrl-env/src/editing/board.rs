//! The map being edited, as a word of flags for each cell.

use wfc_core::{Grid, Tile};

/// The most kinds of tile that a game can have.
pub(super) const MAX_TILES: usize = 16;

/// A cell's flag for a tile. Flags are joined with `|` to mean any of some tiles.
pub(super) const fn flag(tile: Tile) -> u32 {
    1 << tile
}

/// The flags of all tiles. Those above are marks.
pub(super) const TILES: u32 = 0xffff;
/// The cell is outside the map, and has no tile.
pub(super) const BORDER: u32 = 1 << 16;
/// A hint: the cell is in the main region.
pub(super) const MAIN: u32 = 1 << 17;
/// A hint: the cell is on the path that was measured.
pub(super) const PATH: u32 = 1 << 18;
pub(super) const FROZEN: u32 = 1 << 19;

/// The map lies at the top left of a frame, and is ringed by border. So each of its cells has four
/// neighbours, and a *place*, which is an index into `cells`, rises in reading order.
#[derive(Clone, Debug)]
pub(super) struct Board {
    pub(super) width: usize,
    pub(super) height: usize,
    /// The step from a place to the one below it.
    pub(super) stride: usize,
    pub(super) cells: Vec<u32>,
    counts: [i32; MAX_TILES],
}

impl Board {
    /// A frame for maps of up to this size, which holds none yet.
    pub(super) fn new(width: usize, height: usize) -> Self {
        let cells = vec![BORDER; (width + 2) * (height + 2)];
        Self { width: 0, height: 0, stride: width + 2, cells, counts: [0; MAX_TILES] }
    }

    pub(super) fn of(level: &Grid) -> Self {
        let mut board = Self::new(level.width(), level.height());
        board.fill(level.width(), level.height(), |x, y| level.get(x, y));
        board
    }

    /// Replaces the map. `tile` is asked in reading order.
    pub(super) fn fill(
        &mut self,
        width: usize,
        height: usize,
        mut tile: impl FnMut(usize, usize) -> Tile,
    ) {
        (self.width, self.height, self.counts) = (width, height, [0; MAX_TILES]);
        self.cells.fill(BORDER);
        for y in 0..height {
            for x in 0..width {
                let (place, tile) = (self.place(x, y), tile(x, y));
                self.cells[place] = flag(tile);
                self.counts[usize::from(tile)] += 1;
            }
        }
    }

    pub(super) fn place(&self, x: usize, y: usize) -> usize {
        (y + 1) * self.stride + x + 1
    }

    pub(super) fn position(&self, place: usize) -> (usize, usize) {
        (place % self.stride - 1, place / self.stride - 1)
    }

    /// The map's places, in reading order.
    pub(super) fn places(&self) -> impl Iterator<Item = usize> + use<> {
        let (width, stride) = (self.width, self.stride);
        (1..=self.height).flat_map(move |row| row * stride + 1..row * stride + 1 + width)
    }

    /// The places that have any of the `flags`, in reading order.
    pub(super) fn find(&self, flags: u32) -> impl Iterator<Item = usize> {
        (0..).zip(&self.cells).filter(move |(_, cell)| *cell & flags != 0).map(|(place, _)| place)
    }

    /// The place of a tile that the map has exactly one of.
    pub(super) fn only(&self, tile: Tile) -> Option<usize> {
        (self.counts[usize::from(tile)] == 1).then(|| self.find(flag(tile)).next()).flatten()
    }

    pub(super) fn has(&self, place: usize, flags: u32) -> bool {
        self.cells[place] & flags != 0
    }

    pub(super) fn tile(&self, place: usize) -> Tile {
        self.cells[place].trailing_zeros() as Tile
    }

    /// The cells that hold any of the `tiles`.
    #[inline]
    pub(super) fn count(&self, tiles: u32) -> i32 {
        let own = (0..).zip(self.counts).filter(|&(tile, _)| tiles & flag(tile) != 0);
        own.map(|(_, count)| count).sum()
    }

    /// Returns whether that changed the cell.
    pub(super) fn write(&mut self, place: usize, tile: Tile) -> bool {
        let old = self.tile(place);
        self.counts[usize::from(old)] -= 1;
        self.counts[usize::from(tile)] += 1;
        self.cells[place] = self.cells[place] & !TILES | flag(tile);
        old != tile
    }

    pub(super) fn level(&self) -> Grid {
        Grid::from_fn(self.width, self.height, |x, y| self.tile(self.place(x, y)))
    }
}

/// The places to the left, to the right, above and below.
pub(super) fn neighbours(place: usize, stride: usize) -> [usize; 4] {
    [place - 1, place + 1, place - stride, place + stride]
}
