//! The measuring that games share, and the hints that it leaves on the board.

use super::board::{Board, MAIN, PATH};
use super::flood::Flood;

/// A board, and the means to measure it.
#[derive(Clone, Debug)]
pub(super) struct Analysis {
    pub(super) board: Board,
    /// For a game's own searches.
    pub(super) flood: Flood,
    /// For the search for regions.
    regions: Flood,
    hints: bool,
}

impl Analysis {
    pub(super) fn new(board: Board, hints: bool) -> Self {
        Self { board, flood: Flood::default(), regions: Flood::default(), hints }
    }

    pub(super) fn clear_hints(&mut self) {
        if self.hints {
            self.board.cells.iter_mut().for_each(|cell| *cell &= !(MAIN | PATH));
        }
    }

    /// Counts the regions of the `walkable` tiles, and hints at the largest.
    pub(super) fn regions(&mut self, walkable: u32) -> i32 {
        self.each_region(walkable, |_, _| {})
    }

    /// As [`Self::regions`]. `visit` gets [`Self::flood`], and the search that has just spread over
    /// a region from its first place.
    pub(super) fn each_region(
        &mut self,
        walkable: u32,
        mut visit: impl FnMut(&mut Flood, &Flood),
    ) -> i32 {
        self.regions.clear(&self.board, walkable);
        let (mut count, mut from, mut largest) = (0, 0, 0..0);
        while let Some(first) = self.regions.next_unseen(from) {
            let before = self.regions.seen().len();
            let size = self.regions.spread([first]).len();
            if size > largest.len() {
                largest = before..before + size;
            }
            visit(&mut self.flood, &self.regions);
            (count, from) = (count + 1, first);
        }
        if self.hints {
            let main = self.regions.seen()[largest].iter();
            main.for_each(|&place| self.board.cells[usize::from(place)] |= MAIN);
        }
        count
    }

    /// Searches from a place over the `walkable` tiles.
    pub(super) fn search(&mut self, from: usize, walkable: u32) {
        self.flood.clear(&self.board, walkable);
        self.flood.spread([from]);
    }

    /// Hints at the way from a place back to the start of the latest search.
    pub(super) fn hint_way(&mut self, from: usize) {
        if self.hints {
            self.flood.way_back(from).for_each(|place| self.board.cells[place] |= PATH);
        }
    }

    /// Gives places the hint [`MAIN`] or [`PATH`].
    pub(super) fn hint(&mut self, places: impl IntoIterator<Item = usize>, hint: u32) {
        if self.hints {
            places.into_iter().for_each(|place| self.board.cells[place] |= hint);
        }
    }
}
