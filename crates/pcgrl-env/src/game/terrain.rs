//! A level as the searches read it: what each place allows. Places are numbered in
//! reading order.

use wfc_core::Grid;

use super::definition::{DigRules, Jump};
use super::{Game, Move, TileSet, only};

pub(super) const OPEN: u8 = 1;
pub(super) const LADDER: u8 = 1 << 1;
pub(super) const HOLD: u8 = 1 << 2;
pub(super) const FLOOR: u8 = 1 << 3;
pub(super) const BRICK: u8 = 1 << 4;
pub(super) const GOLD: u8 = 1 << 5;
pub(super) const GOAL: u8 = 1 << 6;
/// It can be entered from the side and from below too.
pub(super) const SIDEWAYS: u8 = 1 << 7;
/// All the flags of an open hole.
pub(super) const HOLE: u8 = OPEN | SIDEWAYS;

#[derive(Clone)]
pub(super) struct Terrain {
    pub(super) width: usize,
    pub(super) flags: Vec<u8>,
    pub(super) start: usize,
    pub(super) jump: Option<Jump>,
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
        let mut flags: Vec<u8> = tiles.map(flags_of).collect();
        if let Some(row) = game.pit(flags.len() / width) {
            flags[row * width..].iter_mut().for_each(|flags| *flags &= !HOLE);
        }
        Self {
            width,
            flags,
            start: y * width + x,
            jump: game.jump(),
            dig_rules: game.definition.dig_rules(),
            falls_for_gold: false,
        }
    }

    pub(super) fn position(&self, at: usize) -> (usize, usize) {
        (at % self.width, at / self.width)
    }

    pub(super) fn has(&self, at: usize, flag: u8) -> bool {
        self.flags[at] & flag != 0
    }

    pub(super) fn find(&self, flag: u8) -> impl Iterator<Item = usize> + '_ {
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

    /// The open place that a move leads to, whether or not the player is able to make it.
    pub(super) fn towards(&self, at: usize, step: Move) -> Option<usize> {
        let to = match step {
            Move::Left | Move::DigLeft => (!at.is_multiple_of(self.width)).then(|| at - 1),
            Move::Right | Move::DigRight => {
                (!(at + 1).is_multiple_of(self.width)).then_some(at + 1)
            }
            Move::Up => at.checked_sub(self.width),
            Move::Down => Some(at + self.width).filter(|&to| to < self.flags.len()),
            Move::Wait => Some(at),
        };
        to.filter(|&to| self.has(to, if step == Move::Down { OPEN } else { SIDEWAYS }))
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
