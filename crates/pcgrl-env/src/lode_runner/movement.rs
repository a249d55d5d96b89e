//! Where the player can go, as a flood fill on bitboards.

use super::{BRICK, LADDER, ROPE, SOLID, TileSet, only};
use crate::bitboard::Bitboard;

const WALLS: TileSet = only(BRICK) | only(SOLID);

/// How to read a place that may still hold several tiles.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reading {
    /// A move counts if all the possible tiles allow it.
    Sure,
    /// A move counts if any possible tile allows it.
    Maybe,
}

/// The places that the player reaches, under one reading of a level.
#[derive(Clone, Debug)]
pub(super) struct Reach {
    reading: Reading,
    /// Places that can be entered.
    open: Bitboard,
    ladders: Bitboard,
    /// Places that hold the player up from within: ladders and ropes.
    holds: Bitboard,
    /// Places that hold up a player above them.
    floors: Bitboard,
    reached: Bitboard,
    /// Blocks that were entered, and whose exits are still to be followed.
    todo: Vec<usize>,
}

impl Reach {
    pub(super) fn new(reading: Reading, width: usize, height: usize) -> Self {
        let board = Bitboard::new(width, height);
        Self {
            reading,
            open: board.clone(),
            ladders: board.clone(),
            holds: board.clone(),
            floors: board.clone(),
            reached: board,
            todo: Vec::new(),
        }
    }

    pub(super) fn set(&mut self, x: usize, y: usize, tiles: TileSet) {
        let is = |kinds: TileSet| match self.reading {
            Reading::Sure => tiles & !kinds == 0,
            Reading::Maybe => tiles & kinds != 0,
        };
        self.open.set(x, y, is(!WALLS));
        self.ladders.set(x, y, is(only(LADDER)));
        self.holds.set(x, y, is(only(LADDER) | only(ROPE)));
        self.floors.set(x, y, is(only(LADDER) | WALLS));
    }

    /// The result of the last [`fill`](Self::fill).
    pub(super) fn reached(&self) -> &Bitboard {
        &self.reached
    }

    /// Finds every place that can be reached from `(x, y)`.
    pub(super) fn fill(&mut self, (x, y): (usize, usize)) {
        let per_row = self.reached.blocks_per_row;
        self.reached.blocks.fill(0);
        let (block, bit) = self.reached.locate(x, y);
        self.enter(block, bit);
        while let Some(block) = self.todo.pop() {
            let below = self.floors.blocks.get(block + per_row).copied();
            let footing = self.holds.blocks[block] | below.unwrap_or(u64::MAX);
            let here = walk(self.reached.blocks[block], footing, self.open.blocks[block]);
            self.reached.blocks[block] = here;

            if below.is_some() {
                self.enter(block + per_row, here);
            }
            if block >= per_row {
                self.enter(block - per_row, here & self.ladders.blocks[block]);
            }
            if block % per_row > 0 {
                self.enter(block - 1, (here & footing) << 63);
            }
            if block % per_row + 1 < per_row {
                self.enter(block + 1, (here & footing) >> 63);
            }
        }
    }

    fn enter(&mut self, block: usize, places: u64) {
        let new = places & self.open.blocks[block] & !self.reached.blocks[block];
        if new != 0 {
            self.reached.blocks[block] |= new;
            self.todo.push(block);
        }
    }
}

/// Spreads `reached` sideways along one block, from places with footing into open ones. The stride
/// doubles each round, so six rounds cross the block.
fn walk(mut reached: u64, footing: u64, open: u64) -> u64 {
    let (mut from_left, mut from_right) = (open & footing << 1, open & footing >> 1);
    for stride in [1, 2, 4, 8, 16, 32] {
        reached |= from_left & reached << stride | from_right & reached >> stride;
        from_left &= from_left << stride;
        from_right &= from_right >> stride;
    }
    reached
}
