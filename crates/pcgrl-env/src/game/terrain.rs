//! A level as the searches read it: what each place allows. Places are numbered in
//! reading order.

use wfc_core::Grid;

use super::definition::DigRules;
use super::{Game, Move, TileSet, only};

pub(super) type Flags = u16;

/// The player can be there.
pub(super) const OPEN: Flags = 1;
pub(super) const LADDER: Flags = 1 << 1;
pub(super) const HOLD: Flags = 1 << 2;
pub(super) const FLOOR: Flags = 1 << 3;
pub(super) const BRICK: Flags = 1 << 4;
pub(super) const GOLD: Flags = 1 << 5;
pub(super) const GOAL: Flags = 1 << 6;
/// It can be entered from the side and from below.
pub(super) const SIDEWAYS: Flags = 1 << 7;
/// It can be entered from above.
const DOWNWARD: Flags = 1 << 8;
/// All the flags of an open hole.
pub(super) const HOLE: Flags = OPEN | SIDEWAYS | DOWNWARD;

#[derive(Clone)]
pub(super) struct Terrain {
    pub(super) width: usize,
    pub(super) flags: Vec<Flags>,
    pub(super) start: usize,
    pub(super) game: Game,
    pub(super) wraps: bool,
    pub(super) steers: bool,
    pub(super) dig_rules: DigRules,
    /// Whether gold that nothing holds up is taken only by falling onto it.
    pub(super) falls_for_gold: bool,
}

impl Terrain {
    pub(super) fn new(game: &Game, level: &Grid, start: (usize, usize)) -> Self {
        let tiles = level.tiles().iter().map(|&tile| only(tile));
        Self {
            falls_for_gold: game.falls_for_gold(),
            ..Self::sure(game, level.width(), tiles, start)
        }
    }

    /// An unfinished level, in which each place allows what all its possible `tiles` do.
    pub(super) fn sure(
        game: &Game,
        width: usize,
        tiles: impl Iterator<Item = TileSet>,
        (x, y): (usize, usize),
    ) -> Self {
        let sets = game.sets;
        let meanings = [
            (sets.open, OPEN),
            (sets.sideways, SIDEWAYS),
            (sets.downward, DOWNWARD),
            (sets.ladders, LADDER),
            (sets.holds, HOLD),
            (sets.floors, FLOOR),
            (sets.bricks, BRICK),
            (sets.gold, GOLD),
            (sets.goals, GOAL),
        ];
        let flags_of = |tiles: TileSet| {
            meanings.iter().map(|&(set, flag)| if tiles & !set == 0 { flag } else { 0 }).sum()
        };
        let mut flags: Vec<Flags> = tiles.map(flags_of).collect();
        if let Some(row) = game.pit(flags.len() / width) {
            flags[row * width..].iter_mut().for_each(|flags| *flags &= !HOLE);
        }
        let mut terrain = Self {
            width,
            flags,
            start: y * width + x,
            game: game.clone(),
            wraps: game.definition.wrap,
            steers: game.definition.steer,
            dig_rules: game.definition.dig_rules(),
            falls_for_gold: false,
        };
        if let Some(finish) = game.finish() {
            for (x, y) in finish.board(terrain.size()).places() {
                let at = y * width + x;
                terrain.flags[at] |= if terrain.can_stand(at) { GOAL } else { 0 };
            }
        }
        terrain
    }

    pub(super) fn size(&self) -> (usize, usize) {
        (self.width, self.flags.len() / self.width)
    }

    pub(super) fn position(&self, at: usize) -> (usize, usize) {
        (at % self.width, at / self.width)
    }

    pub(super) fn has(&self, at: usize, flag: Flags) -> bool {
        self.flags[at] & flag != 0
    }

    pub(super) fn find(&self, flag: Flags) -> impl Iterator<Item = usize> + '_ {
        (0..self.flags.len()).filter(move |&at| self.has(at, flag))
    }

    pub(super) fn has_footing(&self, at: usize) -> bool {
        let below = self.flags.get(at + self.width);
        self.has(at, HOLD) || below.is_none_or(|below| below & FLOOR != 0)
    }

    /// Whether the player can be at a place, and has footing there.
    pub(super) fn can_stand(&self, at: usize) -> bool {
        self.has(at, OPEN) && self.has_footing(at)
    }

    /// All such places.
    pub(super) fn standing(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.flags.len()).filter(|&at| self.can_stand(at))
    }

    /// Whether a step into a place takes the gold that it has, or would have.
    pub(super) fn takes(&self, step: Move, to: usize) -> bool {
        !self.falls_for_gold || step == Move::Down || self.has_footing(to)
    }

    /// Whether a step enters a place that has gold, and does not take it.
    pub(super) fn misses(&self, step: Move, to: usize) -> bool {
        self.has(to, GOLD) && !self.takes(step, to)
    }

    /// The place that is next to one, open or not.
    #[inline]
    pub(super) fn beside(&self, at: usize, step: Move) -> Option<usize> {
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
    pub(super) fn towards(&self, at: usize, step: Move) -> Option<usize> {
        let straight = |at, step| {
            let flag = if step == Move::Down { DOWNWARD } else { SIDEWAYS };
            self.beside(at, step).filter(|&to| self.has(to, flag))
        };
        let Some((first, second)) = step.halves() else { return straight(at, step) };
        let by_way_of = |first, second| straight(straight(at, first)?, second);
        by_way_of(first, second).or_else(|| by_way_of(second, first))
    }

    /// The steps that can be taken from a place with no jump, and where each leads.
    pub(super) fn steps(&self, at: usize) -> impl Iterator<Item = (Move, usize)> + '_ {
        let footing = self.has_footing(at);
        let climbs = self.has(at, LADDER);
        [(Move::Down, true), (Move::Left, footing), (Move::Right, footing), (Move::Up, climbs)]
            .into_iter()
            .filter(|&(_, able)| able)
            .filter_map(move |(step, _)| Some((step, self.towards(at, step)?)))
    }

    /// The moves that steer a fall, if the game has them.
    pub(super) fn steering(&self) -> &'static [Move] {
        if self.steers { &[Move::DownLeft, Move::DownRight] } else { &[] }
    }

    /// Whether the gold over a brick, while it is there, keeps that from being dug.
    pub(super) fn is_under_gold(&self, brick: usize) -> bool {
        !self.dig_rules.under_gold && self.has(brick - self.width, GOLD)
    }

    /// The digs that can be made from a place, once any gold in the way is taken, and their bricks.
    pub(super) fn digs(&self, at: usize) -> impl Iterator<Item = (Move, usize)> + '_ {
        let footing = self.has_footing(at);
        [Move::DigLeft, Move::DigRight].into_iter().filter(move |_| footing).filter_map(
            move |dig| {
                let brick =
                    self.towards(at, dig).filter(|&above| !self.has(above, HOLD))? + self.width;
                (self.flags.get(brick)? & BRICK != 0).then_some((dig, brick))
            },
        )
    }
}
