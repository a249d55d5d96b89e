//! A level as the searches read it: what each place allows. Places are numbered in
//! reading order.

use wfc_core::Tile;

use crate::{Move, Place};

/// The tiles that a place may still hold, with tile `t` in bit `t`.
pub type TileSet = u32;

/// The set of one tile.
pub const fn only(tile: Tile) -> TileSet {
    1 << tile
}

/// The tiles that allow each thing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sets {
    /// The player can be in them. For a door, that takes its key.
    pub(crate) open: TileSet,
    /// They can be entered from above.
    pub(crate) downward: TileSet,
    /// They can be entered from the side and from below.
    pub(crate) sideways: TileSet,
    /// The player goes up from them. Seen from above, that is all of them.
    pub(crate) ladders: TileSet,
    /// They hold the player up from within.
    pub(crate) holds: TileSet,
    /// They hold up a player above them.
    pub(crate) floors: TileSet,
    pub(crate) bricks: TileSet,
    pub(crate) gold: TileSet,
    pub(crate) goals: TileSet,
    pub(crate) doors: TileSet,
}

impl Sets {
    /// For each place, what all its possible `tiles` allow.
    pub(crate) fn flags(self, tiles: impl Iterator<Item = TileSet>) -> Vec<Flags> {
        let meanings = [
            (self.open, OPEN),
            (self.sideways, SIDEWAYS),
            (self.downward, DOWNWARD),
            (self.ladders, LADDER),
            (self.holds, HOLD),
            (self.floors, FLOOR),
            (self.bricks, BRICK),
            (self.gold, GOLD),
            (self.goals, GOAL),
        ];
        let flags_of = |tiles: TileSet| {
            meanings.iter().map(|&(set, flag)| if tiles & !set == 0 { flag } else { 0 }).sum()
        };
        tiles.map(flags_of).collect()
    }
}

/// How long things take, in ticks, and what forbids a dig.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DigRules {
    /// Any move but a dig.
    pub(crate) step: u32,
    pub(crate) dig: u32,
    /// From the end of a dig until its hole is no longer sure to be open.
    pub(crate) open: u32,
    /// From the end of a dig until its hole is sure to be a brick again.
    pub(crate) closed: u32,
    pub(crate) under_gold: bool,
}

impl DigRules {
    /// A real hole closes after 186 ticks. A step takes at most 5, but one off a ledge takes 3, so
    /// moves can pass in under four fifths of the time that is counted for them.
    pub(crate) const LODE_RUNNER: Self =
        Self { step: 5, dig: 12, open: 180, closed: 240, under_gold: false };
}

pub type Flags = u16;

/// The player can be there.
pub const OPEN: Flags = 1;
pub const LADDER: Flags = 1 << 1;
pub const HOLD: Flags = 1 << 2;
pub const FLOOR: Flags = 1 << 3;
pub const BRICK: Flags = 1 << 4;
pub const GOLD: Flags = 1 << 5;
pub const GOAL: Flags = 1 << 6;
/// It can be entered from the side and from below.
pub const SIDEWAYS: Flags = 1 << 7;
/// It can be entered from above.
pub const DOWNWARD: Flags = 1 << 8;
/// All the flags of an open hole.
pub const HOLE: Flags = OPEN | SIDEWAYS | DOWNWARD;

/// The flags of each place of a level, and where the player starts.
#[derive(Clone)]
pub struct Terrain {
    pub width: usize,
    pub flags: Vec<Flags>,
    pub start: usize,

    pub(crate) wraps: bool,

    pub(crate) dig_rules: DigRules,
    /// Whether gold that nothing holds up is taken only by falling onto it.
    pub(crate) falls_for_gold: bool,
}

impl Terrain {
    /// Makes the bottom row a pit, which cannot be entered.
    pub(crate) fn close_bottom_row(&mut self) {
        self.flags.iter_mut().rev().take(self.width).for_each(|flags| *flags &= !HOLE);
    }

    /// Makes a goal of a place, if the player can stand there.
    pub(crate) fn end_at(&mut self, (x, y): Place) {
        let at = y * self.width + x;
        self.flags[at] |= if self.can_stand(at) { GOAL } else { 0 };
    }

    pub fn size(&self) -> (usize, usize) {
        (self.width, self.flags.len() / self.width)
    }

    pub fn position(&self, at: usize) -> (usize, usize) {
        (at % self.width, at / self.width)
    }

    pub fn has(&self, at: usize, flag: Flags) -> bool {
        self.flags[at] & flag != 0
    }

    pub fn find(&self, flag: Flags) -> impl Iterator<Item = usize> + '_ {
        (0..self.flags.len()).filter(move |&at| self.has(at, flag))
    }

    pub fn has_footing(&self, at: usize) -> bool {
        let below = self.flags.get(at + self.width);
        self.has(at, HOLD) || below.is_none_or(|below| below & FLOOR != 0)
    }

    /// Whether the player can be at a place, and has footing there.
    pub fn can_stand(&self, at: usize) -> bool {
        self.has(at, OPEN) && self.has_footing(at)
    }

    /// The places at which the player can stand, in reading order.
    pub fn standing(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.flags.len()).filter(|&at| self.can_stand(at))
    }

    /// Whether a step into a place takes the gold that it has, or would have.
    pub(crate) fn takes(&self, step: Move, to: usize) -> bool {
        !self.falls_for_gold || step == Move::Down || self.has_footing(to)
    }

    /// Whether a step enters a place that has gold, and does not take it.
    pub(crate) fn misses(&self, step: Move, to: usize) -> bool {
        self.has(to, GOLD) && !self.takes(step, to)
    }

    /// The place that is next to one, open or not.
    #[inline]
    pub fn beside(&self, at: usize, step: Move) -> Option<usize> {
        match step {
            Move::Left | Move::DigLeft if !at.is_multiple_of(self.width) => Some(at - 1),
            Move::Left | Move::DigLeft => self.wraps.then(|| at + self.width - 1),
            Move::Right | Move::DigRight if !(at + 1).is_multiple_of(self.width) => Some(at + 1),
            Move::Right | Move::DigRight => self.wraps.then(|| at + 1 - self.width),
            Move::Up => at.checked_sub(self.width),
            Move::Down => Some(at + self.width).filter(|&to| to < self.flags.len()),
            _ => Some(at),
        }
    }

    /// The open place that a move leads to, whether or not the player is able to make it. A diagonal
    /// one goes round a corner, and never between two.
    #[inline]
    pub fn towards(&self, at: usize, step: Move) -> Option<usize> {
        let straight = |at, step| {
            let flag = if step == Move::Down { DOWNWARD } else { SIDEWAYS };
            self.beside(at, step).filter(|&to| self.has(to, flag))
        };
        let Some((first, second)) = step.halves() else { return straight(at, step) };
        let by_way_of = |first, second| straight(straight(at, first)?, second);
        by_way_of(first, second).or_else(|| by_way_of(second, first))
    }

    /// The steps that can be taken from a place with no jump, and where each leads.
    pub fn steps(&self, at: usize) -> impl Iterator<Item = (Move, usize)> + '_ {
        let footing = self.has_footing(at);
        let climbs = self.has(at, LADDER);
        [(Move::Down, true), (Move::Left, footing), (Move::Right, footing), (Move::Up, climbs)]
            .into_iter()
            .filter(|&(_, able)| able)
            .filter_map(move |(step, _)| Some((step, self.towards(at, step)?)))
    }

    /// Whether the gold over a brick, while it is there, keeps that from being dug.
    pub(crate) fn is_under_gold(&self, brick: usize) -> bool {
        !self.dig_rules.under_gold && self.has(brick - self.width, GOLD)
    }

    /// The digs that can be made from a place, once any gold in the way is taken, and their bricks.
    pub fn digs(&self, at: usize) -> impl Iterator<Item = (Move, usize)> + '_ {
        let footing = self.has_footing(at);
        let digs = [Move::DigLeft, Move::DigRight].into_iter().filter(move |_| footing);
        digs.filter_map(move |dig| {
            let above = self.towards(at, dig).filter(|&above| !self.has(above, HOLD))?;
            (self.flags.get(above + self.width)? & BRICK != 0).then_some((dig, above + self.width))
        })
    }
}
