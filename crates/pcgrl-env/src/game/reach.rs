//! Where the player can go, as a flood fill on bitboards.

use wfc_core::Grid;

use super::definition::Jump;
use super::{Game, Sets, TileSet, only};
use crate::bitboard::Bitboard;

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
    sets: Sets,
    jump: Option<Jump>,
    /// The row that cannot be entered, if any.
    pit: Option<usize>,
    /// Places that can be entered.
    open: Bitboard,
    /// Places that can be entered from the side and from below too.
    sideways: Bitboard,
    ladders: Bitboard,
    /// Places that hold the player up from within: ladders and ropes.
    holds: Bitboard,
    /// Places that hold up a player above them.
    floors: Bitboard,
    /// Places that can be dug into, if the player digs.
    bricks: Option<Bitboard>,
    reached: Bitboard,
    /// Blocks that were entered, and whose exits are still to be followed.
    todo: Vec<usize>,
}

impl Reach {
    /// A player who `digs` is read roughly: as sure to get through one layer of bricks, and as
    /// maybe getting through any.
    pub(super) fn new(
        game: &Game,
        reading: Reading,
        digs: bool,
        (width, height): (usize, usize),
    ) -> Self {
        let (board, mut sets) = (Bitboard::new(width, height), game.sets);
        if digs && matches!(reading, Reading::Maybe) {
            sets.open |= sets.bricks;
            sets.sideways |= sets.bricks;
        }
        Self {
            reading,
            sets,
            jump: game.jump(),
            pit: game.pit(height),
            open: board.clone(),
            sideways: board.clone(),
            ladders: board.clone(),
            holds: board.clone(),
            floors: board.clone(),
            bricks: (digs && matches!(reading, Reading::Sure)).then(|| board.clone()),
            reached: board,
            todo: Vec::new(),
        }
    }

    pub(super) fn set(&mut self, x: usize, y: usize, tiles: TileSet) {
        let is = |kinds: TileSet| match self.reading {
            Reading::Sure => tiles & !kinds == 0,
            Reading::Maybe => tiles & kinds != 0,
        };
        self.open.set(x, y, is(self.sets.open) && Some(y) != self.pit);
        self.sideways.set(x, y, is(self.sets.sideways) && Some(y) != self.pit);
        self.ladders.set(x, y, is(self.sets.ladders));
        self.holds.set(x, y, is(self.sets.holds));
        self.floors.set(x, y, is(self.sets.floors));
        if let Some(bricks) = &mut self.bricks {
            bricks.set(x, y, is(self.sets.bricks));
        }
    }

    /// The result of the last [`fill`](Self::fill).
    pub(super) fn reached(&self) -> &Bitboard {
        &self.reached
    }

    /// Takes a result from elsewhere, or with none, counts every open place as reached.
    pub(super) fn adopt(&mut self, reached: Option<&Bitboard>) {
        self.reached.clone_from(reached.unwrap_or(&self.open));
    }

    /// Finds every place that can be reached from any of the `starts`.
    pub(super) fn fill(&mut self, starts: impl IntoIterator<Item = (usize, usize)>) {
        let per_row = self.reached.blocks_per_row;
        self.reached.blocks.fill(0);
        for (x, y) in starts {
            let (block, bit) = self.reached.locate(x, y);
            self.admit(block, bit & self.open.blocks[block]);
        }
        while let Some(block) = self.todo.pop() {
            let below = self.floors.blocks.get(block + per_row).copied();
            let footing = self.holds.blocks[block] | below.unwrap_or(u64::MAX);
            let here = walk(self.reached.blocks[block], footing, self.sideways.blocks[block]);
            self.reached.blocks[block] = here;

            if below.is_some() {
                self.admit(block + per_row, here & self.open.blocks[block + per_row]);
                self.dig(block, here & footing);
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
            if let Some(jump) = self.jump {
                self.leap(block, here & footing, jump);
            }
        }
    }

    /// Enters the bricks that are diagonally below places with footing.
    fn dig(&mut self, block: usize, standing: u64) {
        let Some(bricks) = &self.bricks else { return };
        let below = block + self.reached.blocks_per_row;
        let clear = self.sideways.blocks[block] & !self.holds.blocks[block];
        self.admit(below, (standing << 1 | standing >> 1) & clear & bricks.blocks[below]);
    }

    /// Enters all that a jump from the places `air` passes through.
    fn leap(&mut self, mut block: usize, mut air: u64, jump: Jump) {
        let per_row = self.reached.blocks_per_row;
        let (first, last) = (block.is_multiple_of(per_row), block % per_row + 1 == per_row);
        for _ in 0..jump.height.min(block / per_row) {
            block -= per_row;
            air &= self.open.blocks[block];
            if air == 0 {
                return;
            }
            let open = |there: bool, block: usize| {
                if there { self.open.blocks[block].into() } else { 0_u128 }
            };
            let to_left = open(!first, block.wrapping_sub(1)) | open(true, block) << 64;
            let to_right = open(true, block) | open(!last, block + 1) << 64;
            let (mut left, mut right) = (u128::from(air) << 64, u128::from(air));
            for _ in 0..jump.length {
                left |= left >> 1 & to_left;
                right |= right << 1 & to_right;
            }
            self.enter(block, (left >> 64 | right) as u64);
            if !first {
                self.enter(block - 1, left as u64);
            }
            if !last {
                self.enter(block + 1, (right >> 64) as u64);
            }
        }
    }

    fn enter(&mut self, block: usize, places: u64) {
        self.admit(block, places & self.sideways.blocks[block]);
    }

    fn admit(&mut self, block: usize, places: u64) {
        let new = places & !self.reached.blocks[block];
        if new != 0 {
            self.reached.blocks[block] |= new;
            self.todo.push(block);
        }
    }
}

impl Game {
    /// The places that a player reaches from `start` in a finished level, with no digging.
    pub(crate) fn reached(&self, level: &Grid, start: (usize, usize)) -> Bitboard {
        let mut reach = Reach::new(self, Reading::Sure, false, (level.width(), level.height()));
        for y in 0..level.height() {
            level.row(y).iter().enumerate().for_each(|(x, &tile)| reach.set(x, y, only(tile)));
        }
        reach.fill([start]);
        reach.reached
    }

    /// The places `(x, y)` that are reached from `start` with no digging, in reading order.
    pub fn reachable(&self, level: &Grid, start: (usize, usize)) -> Vec<(usize, usize)> {
        let reached = self.reached(level, start);
        let places = (0..level.height()).flat_map(|y| (0..level.width()).map(move |x| (x, y)));
        places.filter(|&(x, y)| reached.contains(x, y)).collect()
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
