//! Where the player can go, as a flood fill on bitboards.

use std::ops::Range;
use std::sync::Arc;

use wfc_core::Grid;

use crate::bitboard::Bitboard;
use crate::movement::{Bounds, Branch};
use crate::room::has_room;
use crate::terrain::{self, Sets};
use crate::{Game, Move, TileSet, only};

/// How to read a place that may still hold several tiles.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reading {
    /// A move counts if all the possible tiles allow it.
    Sure,
    /// A move counts if any possible tile allows it.
    Maybe,
    /// Nothing more is built: a place is open if it may be, and bears the player if it is sure to.
    /// One that is sure to be a floor of some kind is open only if it is sure to be.
    Bare,
}

/// Places in two blocks: each block's index, and its bits.
type Parts = [(usize, u64); 2];

/// The places that the player reaches, under one reading of a level.
#[derive(Clone, Debug)]
pub(crate) struct Reach {
    reading: Reading,
    size: (usize, usize),
    sets: Sets,
    jumps: Arc<[Branch]>,
    /// The most rows that one move or jump passes through.
    range: usize,
    steers: bool,
    /// The game, if its movement has no bounds, and so is followed through its graph.
    searched: Option<Box<Game>>,
    /// If the sides meet, the bit of the last column.
    wrap: Option<usize>,
    pub(crate) is_top_down: bool,
    /// The row that cannot be entered, if any.
    pit: Option<usize>,
    /// For a player who is larger than a tile: its columns and rows, and the tiles of each place.
    body: Option<((usize, usize), Vec<TileSet>)>,
    /// Places that the player can be in.
    open: Bitboard,
    /// Places that can be entered from above.
    downward: Bitboard,
    /// Places that can be entered from the side and from below.
    sideways: Bitboard,
    ladders: Bitboard,
    /// Places that hold the player up from within: ladders and ropes.
    holds: Bitboard,
    /// Places that hold up a player above them.
    floors: Bitboard,
    /// Places that can be dug into, if the player digs.
    bricks: Option<Bitboard>,
    reached: Bitboard,
    /// The footholds whose jumps have been followed.
    jumped: Bitboard,
    /// Blocks that were entered, and whose exits are still to be followed.
    todo: Vec<usize>,
}

impl Reach {
    /// A player who `digs` is read roughly: as sure to get through one layer of bricks, and as
    /// maybe getting through any.
    pub(crate) fn new(game: &Game, reading: Reading, digs: bool, size: (usize, usize)) -> Self {
        let (width, height) = size;
        let (board, mut sets) = (Bitboard::new(width, height), game.sets);
        if digs && matches!(reading, Reading::Maybe) {
            sets.open |= sets.bricks;
            sets.downward |= sets.bricks;
            sets.sideways |= sets.bricks;
        }
        let bounds = game.movement.bounds();
        let searched = bounds.is_none().then(|| game.clone().into());
        let Bounds { jumps, steers, .. } = bounds.unwrap_or_default();
        Self {
            reading,
            size,
            sets,
            range: game.body.1 + depth(&jumps),
            jumps,
            steers,
            searched,
            wrap: game.definition.wrap.then(|| (width - 1) % 64),
            is_top_down: game.is_top_down(),
            pit: game.traits.has_pit.then(|| height - 1),
            body: (game.body != (1, 1)).then(|| (game.body, vec![TileSet::MAX; width * height])),
            open: board.clone(),
            downward: board.clone(),
            sideways: board.clone(),
            ladders: board.clone(),
            holds: board.clone(),
            floors: board.clone(),
            bricks: (digs && matches!(reading, Reading::Sure)).then(|| board.clone()),
            jumped: board.clone(),
            reached: board,
            todo: Vec::new(),
        }
    }

    /// Whether a place that may hold some tiles is open, open downward, open sideways, a ladder, a
    /// hold and a floor.
    #[inline]
    pub(crate) fn read(&self, tiles: TileSet) -> [bool; 6] {
        let Sets { open, downward, sideways, ladders, holds, floors, .. } = self.sets;
        let is = |kinds: TileSet, is_hopeful| {
            if is_hopeful { tiles & kinds != 0 } else { tiles & !kinds == 0 }
        };
        let (opens, bears) = match self.reading {
            Reading::Sure => (false, false),
            Reading::Maybe => (true, true),
            Reading::Bare => (self.is_top_down || tiles & !floors != 0, self.is_top_down),
        };
        let [a, b, c] = [is(open, opens), is(downward, opens), is(sideways, opens)];
        [a, b, c, is(ladders, bears), is(holds, bears), is(floors, bears)]
    }

    /// Whether a place with some tiles allows other moves than it did `before`.
    #[inline]
    pub(crate) fn differs(&self, before: TileSet, tiles: TileSet) -> bool {
        let is_brick = |tiles: TileSet| self.bricks.is_some() && tiles & !self.sets.bricks == 0;
        self.read(before) != self.read(tiles) || is_brick(before) != is_brick(tiles)
    }

    pub(crate) fn set(&mut self, x: usize, y: usize, tiles: TileSet) {
        if self.body.is_some() {
            self.set_for_body(x, y, tiles)
        } else {
            self.put(x, y, tiles, true)
        }
    }

    /// Whether a change at one place can open or close others.
    pub(crate) fn has_body(&self) -> bool {
        self.body.is_some()
    }

    /// Sets a place, and the room that there is at each which a large player shares with it.
    #[inline(never)]
    fn set_for_body(&mut self, x: usize, y: usize, tiles: TileSet) {
        let Some((body, mut all)) = self.body.take() else { return };
        let (width, height) = self.size;
        let before = std::mem::replace(&mut all[y * width + x], tiles);
        let (across, down) =
            if self.read(before)[0] == self.read(tiles)[0] { (1, 1) } else { body };
        for y in (y + 1).saturating_sub(down)..height.min(y + down) {
            for x in (x + 1).saturating_sub(across)..width.min(x + across) {
                let is_open = |(x, y)| Some(y) != self.pit && self.read(all[y * width + x])[0];
                self.put(x, y, all[y * width + x], has_room(body, self.size, (x, y), is_open));
            }
        }
        self.body = Some((body, all));
    }

    #[inline]
    fn put(&mut self, x: usize, y: usize, tiles: TileSet, has_room: bool) {
        let [open, downward, sideways, ladder, hold, floor] = self.read(tiles);
        let is_inside = has_room && Some(y) != self.pit;
        self.open.set(x, y, open && is_inside);
        self.downward.set(x, y, downward && is_inside);
        self.sideways.set(x, y, sideways && is_inside);
        self.ladders.set(x, y, ladder);
        self.holds.set(x, y, hold);
        self.floors.set(x, y, floor);
        if let Some(bricks) = &mut self.bricks {
            bricks.set(x, y, tiles & !self.sets.bricks == 0);
        }
    }

    /// The result of the last [`fill`](Self::fill).
    pub(crate) fn reached(&self) -> &Bitboard {
        &self.reached
    }

    /// Takes a result from elsewhere, or with none, counts every open place as reached.
    pub(crate) fn adopt(&mut self, reached: Option<&Bitboard>) {
        self.reached.clone_from(reached.unwrap_or(&self.open));
    }

    /// The places among some at which the player could stand, in reading order.
    pub(crate) fn footholds(&self, among: &Bitboard) -> Vec<(usize, usize)> {
        let mut found = among.clone();
        for (block, places) in found.blocks.iter_mut().enumerate() {
            *places &= self.open.blocks[block] & self.footing(block);
        }
        found.places().collect()
    }

    /// Whether it stands at any of some places.
    pub(crate) fn stands_in(&self, places: &Bitboard) -> bool {
        (0..places.blocks.len()).any(|block| self.stands_at(block, places))
    }

    /// Whether the player can stand at any of some places within one block.
    #[inline]
    pub(crate) fn stands_at(&self, block: usize, places: &Bitboard) -> bool {
        let both = self.reached.blocks[block] & places.blocks[block];
        both != 0 && both & self.footing(block) != 0
    }

    #[inline]
    fn footing(&self, block: usize) -> u64 {
        let below = self.floors.blocks.get(block + self.reached.blocks_per_row);
        self.holds.blocks[block] | below.copied().unwrap_or(u64::MAX)
    }

    /// Finds every place that can be reached from any of the `starts`.
    pub(crate) fn fill(&mut self, starts: impl IntoIterator<Item = (usize, usize)>) {
        self.reached.blocks.fill(0);
        self.jumped.blocks.fill(0);
        self.enter(starts);
    }

    fn enter(&mut self, starts: impl IntoIterator<Item = (usize, usize)>) -> Range<usize> {
        for (x, y) in starts {
            let (block, bit) = self.reached.locate(x, y);
            self.admit(block, bit & self.open.blocks[block]);
        }
        self.spread()
    }

    /// Fills again after a change within some `rows`, taking all that was reached outside them to be
    /// reached still, unless a wall now runs right across. Returns the rows in which the result may
    /// have changed.
    pub(crate) fn refill(&mut self, rows: Range<usize>, starts: &[(usize, usize)]) -> Range<usize> {
        let (per_row, all) = (self.reached.blocks_per_row, self.reached.blocks.len());
        let (first, end, margin) = (rows.start * per_row, rows.end * per_row, self.range * per_row);
        let [above, below] = [first.saturating_sub(margin)..first, end..all.min(end + margin)];
        self.reached.blocks[first..end].fill(0);
        self.jumped.blocks[above.start..below.end].fill(0);
        // Each side, the row next to it, and whether a start lies that way. Those that have one go first.
        let sides = [
            (above, first..first + per_row, starts.iter().any(|it| it.1 < rows.start)),
            (below, end - per_row..end, starts.iter().any(|it| it.1 >= rows.end)),
        ];
        let mut changed = rows;
        for is_first in [true, false] {
            for (side, next, _) in sides.iter().filter(|it| it.2 == is_first) {
                self.todo.extend(side.clone().filter(|&block| self.reached.blocks[block] != 0));
                let has_any =
                    |blocks: &Range<usize>| blocks.clone().any(|it| self.reached.blocks[it] != 0);
                if !is_first && has_any(side) && !has_any(next) {
                    self.todo.clear();
                    return self.refill(0..all / per_row, starts);
                }
            }
            let visited = self.enter(starts.iter().copied());
            changed.start = changed.start.min(visited.start / per_row);
            changed.end = changed.end.max(visited.end.div_ceil(per_row));
        }
        changed
    }

    /// Fills on from places that are `known` to be reached, of which only the `live` ones may lead
    /// anywhere new.
    pub(crate) fn resume(&mut self, known: &Bitboard, live: &Bitboard) {
        self.reached.blocks.copy_from_slice(&known.blocks);
        for (block, (known, live)) in known.blocks.iter().zip(&live.blocks).enumerate() {
            self.jumped.blocks[block] = known & !live;
            self.todo.extend((known & live != 0).then_some(block));
        }
        self.spread();
    }

    /// Returns a span of blocks that holds all those that it visited.
    fn spread(&mut self) -> Range<usize> {
        if self.searched.is_some() {
            self.search();
            return 0..self.reached.blocks.len();
        }
        let (per_row, jumps) = (self.reached.blocks_per_row, self.jumps.clone());
        let (mut first, mut end) = (self.reached.blocks.len(), 0);
        while let Some(block) = self.todo.pop() {
            (first, end) = (first.min(block), end.max(block + 1));
            let footing = self.footing(block);
            let here = walk(self.reached.blocks[block], footing, self.sideways.blocks[block]);
            self.reached.blocks[block] = here;

            if block + per_row < self.reached.blocks.len() {
                self.admit(block + per_row, here & self.downward.blocks[block + per_row]);
                self.dig(block, here & footing);
            }
            if block >= per_row {
                let above = block - per_row;
                self.admit(above, here & self.ladders.blocks[block] & self.sideways.blocks[above]);
            }
            if per_row > 1 || self.wrap.is_some() {
                self.take(block, here & footing, Move::Left);
                self.take(block, here & footing, Move::Right);
            }
            if self.steers {
                self.take(block, here, Move::DownLeft);
                self.take(block, here, Move::DownRight);
            }
            if !jumps.is_empty() {
                let fresh = here & footing & !self.jumped.blocks[block];
                self.jumped.blocks[block] |= fresh;
                self.leap(block, fresh, if fresh == 0 { &[] } else { &jumps });
            }
        }
        first..end
    }

    /// Spreads through the game's graph. A hopeful reading is no bound on a movement that is not known,
    /// so by that reading every open place is reached.
    #[cold]
    fn search(&mut self) {
        self.todo.clear();
        let Some(game) =
            self.searched.as_deref().filter(|_| !matches!(self.reading, Reading::Maybe))
        else {
            return self.adopt(None);
        };
        let (width, height) = self.size;
        let mut land =
            game.sure_terrain(width, std::iter::repeat_n(TileSet::MAX, width * height), (0, 0));
        for (board, flag) in [
            (&self.open, terrain::OPEN),
            (&self.downward, terrain::DOWNWARD),
            (&self.sideways, terrain::SIDEWAYS),
            (&self.ladders, terrain::LADDER),
            (&self.holds, terrain::HOLD),
            (&self.floors, terrain::FLOOR),
        ] {
            board.places().for_each(|(x, y)| land.flags[y * width + x] |= flag);
        }
        let Some(mut graph) = game.graph(&land) else { return };
        let root = graph.add(0, false);
        self.reached.places().for_each(|(x, y)| graph.link(root, Move::Wait, y * width + x));
        for node in graph.components(root).nodes.into_iter().filter(|&it| it as usize != root) {
            let (x, y) = land.position(graph.place(node as usize));
            self.reached.set(x, y, true);
        }
    }

    /// Enters the bricks that are diagonally below places with footing.
    fn dig(&mut self, block: usize, standing: u64) {
        let Some(bricks) = &self.bricks else { return };
        let below = block + self.reached.blocks_per_row;
        let clear = self.sideways.blocks[block] & !self.holds.blocks[block];
        self.admit(below, (standing << 1 | standing >> 1) & clear & bricks.blocks[below]);
    }

    /// Enters all that the rest of a jump from some places passes through.
    fn leap(&mut self, block: usize, places: u64, branches: &[Branch]) {
        for Branch { step, onward } in branches {
            for (block, places) in self.take(block, places, *step) {
                if places != 0 && !onward.is_empty() {
                    self.leap(block, places, onward);
                }
            }
        }
    }

    /// Enters what a move from some places leads to.
    #[inline(always)]
    fn take(&mut self, block: usize, places: u64, step: Move) -> Parts {
        let parts = match step.halves() {
            Some((side, upright)) => {
                let aside =
                    self.across((block, places), side).map(|part| self.along(part, upright));
                let [a, b] = self.across(self.along((block, places), upright), side);
                [(a.0, a.1 | aside[0].1), (b.0, b.1 | aside[1].1)]
            }
            None if step.offset().1 == 0 => self.across((block, places), step),
            None => [self.along((block, places), step), (block, 0)],
        };
        parts.iter().for_each(|&(block, places)| self.admit(block, places));
        parts
    }

    /// The places that a move up or down enters.
    #[inline]
    fn along(&self, (block, places): (usize, u64), step: Move) -> (usize, u64) {
        let (to, admitting) = match step {
            Move::Up => (block.wrapping_sub(self.reached.blocks_per_row), &self.sideways),
            _ => (block + self.reached.blocks_per_row, &self.downward),
        };
        admitting.blocks.get(to).map_or((block, 0), |open| (to, places & open))
    }

    /// The places that a move left or right enters: in the same block, and in the next.
    #[inline]
    fn across(&self, (block, places): (usize, u64), step: Move) -> Parts {
        let per_row = self.reached.blocks_per_row;
        let column = if per_row == 1 { 0 } else { (block as u32 % per_row as u32) as usize };
        let (within, (next, over)) = match (step, self.wrap) {
            (Move::Left, _) if column > 0 => (places >> 1, (block - 1, places << 63)),
            (Move::Left, Some(last)) => (places >> 1, (block + per_row - 1, (places & 1) << last)),
            (Move::Left, None) => (places >> 1, (block, 0)),
            _ if column + 1 < per_row => (places << 1, (block + 1, places >> 63)),
            (_, Some(last)) => (places << 1, (block - column, places >> last)),
            (_, None) => (places << 1, (block, 0)),
        };
        [(block, within & self.sideways.blocks[block]), (next, over & self.sideways.blocks[next])]
    }

    #[inline]
    fn admit(&mut self, block: usize, places: u64) {
        let new = places & !self.reached.blocks[block];
        if new != 0 {
            self.reached.blocks[block] |= new;
            self.todo.push(block);
        }
    }
}

impl Game {
    /// A finished level, with all its doors open, ready to be filled.
    pub(crate) fn reach(&self, level: &Grid) -> Reach {
        let mut reach = Reach::new(self, Reading::Sure, false, (level.width(), level.height()));
        for y in 0..level.height() {
            level.row(y).iter().enumerate().for_each(|(x, &tile)| reach.set(x, y, only(tile)));
        }
        reach
    }
}

/// The most moves in a jump.
fn depth(branches: &[Branch]) -> usize {
    branches.iter().map(|branch| 1 + depth(&branch.onward)).max().unwrap_or(0)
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
