//! Where the cells of a wave lie on its output, and which are neighbours.

use std::ops::Range;

use crate::Wrap;

/// A window of the output, named by its top left tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The window's leftmost column, from 0.
    pub x: usize,
    /// The window's top row, from 0.
    pub y: usize,
}

/// One direction of the output. Where it wraps, a cell starts at every tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Axis {
    pub(crate) tiles: usize,
    pub(crate) cells: usize,
    wraps: bool,
}

impl Axis {
    fn distance(self, from: usize, to: usize) -> usize {
        let direct = from.abs_diff(to);
        if self.wraps { direct.min(self.cells - direct) } else { direct }
    }

    /// The cells within `radius` of one, each once.
    fn around(self, at: usize, radius: usize) -> impl Iterator<Item = usize> {
        let span = if self.wraps {
            let start = at + self.cells - radius % self.cells;
            start..start + self.cells.min(2 * radius + 1)
        } else {
            at.saturating_sub(radius)..self.cells.min(at + radius + 1)
        };
        span.map(move |at| at % self.cells)
    }

    /// The tiles within `radius` of one, each after its place in that span.
    pub(crate) fn near(self, at: usize, radius: usize) -> impl Iterator<Item = (usize, usize)> {
        let tile = move |step| unpadded(at + step, radius, self.tiles, self.wraps);
        (0..2 * radius + 1).filter_map(move |step| Some((step, tile(step)?)))
    }

    /// A tile and the number of tiles, unless there are no edges to measure from.
    pub(crate) fn position(self, at: usize) -> Option<(usize, usize)> {
        (!self.wraps).then_some((at, self.tiles))
    }

    /// The tiles that belong to a cell: its first, and for the last cell, those beyond.
    #[inline]
    fn tiles_of(self, at: usize) -> Range<usize> {
        at..if at + 1 == self.cells { self.tiles } else { at + 1 }
    }
}

/// The tile at a place of a row that has a `margin` added before it, unless that is beyond an edge.
#[inline]
pub(crate) fn unpadded(at: usize, margin: usize, tiles: usize, wraps: bool) -> Option<usize> {
    match wraps {
        true => Some((at + (tiles - 1) * margin) % tiles),
        false => at.checked_sub(margin).filter(|&at| at < tiles),
    }
}

/// Cells are numbered in reading order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lattice {
    pub(crate) across: Axis,
    pub(crate) down: Axis,
    /// The side of a window.
    size: usize,
}

impl Lattice {
    /// The output must hold a window.
    pub(crate) fn new(width: usize, height: usize, size: usize, wrap: Wrap) -> Self {
        let axis = |tiles: usize, wraps: bool| Axis {
            tiles,
            cells: if wraps { tiles } else { tiles - size + 1 },
            wraps,
        };
        Self { across: axis(width, wrap.x), down: axis(height, wrap.y), size }
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.across.cells.saturating_mul(self.down.cells)
    }

    #[inline]
    pub(crate) fn cell(&self, index: usize) -> Cell {
        Cell { x: index % self.across.cells, y: index / self.across.cells }
    }

    #[inline]
    pub(crate) fn index(&self, cell: Cell) -> usize {
        let inside = cell.x < self.across.cells && cell.y < self.down.cells;
        assert!(inside, "{cell:?} is outside the wave");
        cell.y * self.across.cells + cell.x
    }

    /// A cell's neighbours: left, right, up, down. One that is missing is numbered `cells`, which
    /// must be the count.
    #[inline(always)]
    pub(crate) fn neighbours(&self, cell: usize, cells: usize) -> [usize; 4] {
        let columns = self.across.cells;
        let x = (cell as u32 % columns as u32) as usize;
        let mut found = [
            if x > 0 { cell - 1 } else { cells },
            if x + 1 < columns { cell + 1 } else { cells },
            cell.wrapping_sub(columns).min(cells),
            (cell + columns).min(cells),
        ];
        if self.across.wraps {
            found[0] = cell - x + (x + columns - 1) % columns;
            found[1] = cell - x + (x + 1) % columns;
        }
        if self.down.wraps {
            found[2] = (cell + cells - columns) % cells;
            found[3] = (cell + columns) % cells;
        }
        found
    }

    /// The radius of the smallest square round one cell that holds another.
    pub(crate) fn distance(&self, from: Cell, to: Cell) -> usize {
        self.across.distance(from.x, to.x).max(self.down.distance(from.y, to.y))
    }

    /// The cells within `radius` of `centre`.
    pub(crate) fn square(self, centre: Cell, radius: usize) -> impl Iterator<Item = Cell> {
        let row = move |y| self.across.around(centre.x, radius).map(move |x| Cell { x, y });
        self.down.around(centre.y, radius).flat_map(row)
    }

    /// The place `(x, y)` of the output that lies at `place` of a cell's window.
    #[inline]
    pub(crate) fn under(&self, cell: Cell, (x, y): (usize, usize)) -> (usize, usize) {
        let round = |at: usize, axis: Axis| if at < axis.tiles { at } else { at - axis.tiles };
        (round(cell.x + x, self.across), round(cell.y + y, self.down))
    }

    /// A cell that covers a tile, and the tile's place in its window.
    #[inline]
    pub(crate) fn over(&self, x: usize, y: usize) -> (usize, usize) {
        let (left, top) = (x.min(self.across.cells - 1), y.min(self.down.cells - 1));
        (top * self.across.cells + left, (y - top) * self.size + x - left)
    }

    /// The places that a cell is [over](Self::over).
    #[inline]
    pub(crate) fn places_of(&self, cell: Cell) -> impl Iterator<Item = (usize, usize)> + use<> {
        let xs = self.across.tiles_of(cell.x);
        self.down.tiles_of(cell.y).flat_map(move |y| xs.clone().map(move |x| (x, y)))
    }
}
