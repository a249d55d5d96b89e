//! A level being played, a move at a time.
//!
//! This is the referee of the searches. It reads the rules straight from the tiles' roles, and
//! shares none of their code, so that a fault in a search cannot pass as a solution.

use std::collections::VecDeque;
use std::fmt;

use serde::{Serialize, Serializer};
use wfc_core::{Grid, Tile};

use super::definition::Movement;
use super::{EMPTY, Game, Role};

/// What the player does in one turn. A fall is a move down for each tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Move {
    Left,
    Right,
    Up,
    Down,
    Wait,
    DigLeft,
    DigRight,
}

impl fmt::Display for Move {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let names = ["left", "right", "up", "down", "wait", "dig-left", "dig-right"];
        formatter.write_str(names[*self as usize])
    }
}

impl Serialize for Move {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

type Place = (usize, usize);

/// The state of play.
#[derive(Clone, Debug)]
pub struct Play<'a> {
    game: &'a Game,
    level: &'a Grid,
    /// The tiles now. Holes, collected gold and the start are empty.
    tiles: Vec<Tile>,
    player: Place,
    gold_left: usize,
    tick: u64,
    /// Each hole that is not yet sure to have closed, and the tick that its dig ended on. The oldest
    /// is first.
    holes: VecDeque<(Place, u64)>,
    /// In a jump, the tiles risen and the tiles gone sideways.
    jumped: (usize, usize),
}

impl<'a> Play<'a> {
    /// The start of play, unless the level lacks a part that play needs.
    pub fn new(game: &'a Game, level: &'a Grid) -> Option<Self> {
        let mut play = Self {
            game,
            level,
            tiles: level.tiles().to_vec(),
            player: game.start(level).ok()?,
            gold_left: game.places(level, Role::Collected).len(),
            tick: 0,
            holes: VecDeque::new(),
            jumped: (0, 0),
        };
        play.clear(play.player);
        Some(play)
    }

    /// Whether all the moves are legal, and end in a win.
    pub fn wins(game: &'a Game, level: &'a Grid, moves: &[Move]) -> bool {
        Self::new(game, level).is_some_and(|play| play.wins_with(moves))
    }

    pub(super) fn wins_with(mut self, moves: &[Move]) -> bool {
        moves.iter().all(|&each| self.make(each)) && self.is_won()
    }

    /// Whether all the gold is collected and, if the game has goals, the player is at one.
    pub fn is_won(&self) -> bool {
        let needs_goal = self.game.tiles(Role::Goal).next().is_some();
        self.gold_left == 0 && (!needs_goal || self.is(Some(self.player), Role::Goal))
    }

    /// The player's place `(x, y)`.
    pub fn player(&self) -> (usize, usize) {
        self.player
    }

    /// The level as it looks now.
    pub fn scene(&self) -> Grid {
        Grid::from_fn(self.level.width(), self.level.height(), |x, y| {
            if (x, y) == self.player { self.game.player() } else { self.tile((x, y)) }
        })
    }

    /// Plays a turn. Returns false if the move is against the rules, or a hole closes on the player.
    /// A hole that may or may not have closed can be neither entered nor stood on.
    pub fn make(&mut self, chosen: Move) -> bool {
        let (footing, jump) = (self.has_footing(), self.game.jump());
        let (risen, gone) = self.jumped;
        let climbs = self.game.definition.movement == Movement::TopDown
            || self.is(Some(self.player), Role::Climbable);
        let rises =
            jump.is_some_and(|jump| footing || (gone == 0 && (1..jump.height).contains(&risen)));
        let glides = jump.is_some_and(|jump| risen > 0 && gone < jump.length);
        // A jump goes on over a floor that it skims, and a new one can start from there.
        let across = if glides { (risen, gone + 1) } else { (0, 0) };
        let upward = (if footing { 1 } else { risen + 1 }, 0);
        let alive = self.is_open(self.player);
        let rules = self.game.definition.dig_rules();
        let digs = matches!(chosen, Move::DigLeft | Move::DigRight);
        self.tick += u64::from(if digs { rules.dig } else { rules.step });
        let legal = match chosen {
            Move::Left => (footing || glides) && self.go(-1, 0, across),
            Move::Right => (footing || glides) && self.go(1, 0, across),
            Move::Up => (climbs || rises) && self.go(0, -1, upward),
            Move::Down => self.go(0, 1, (0, 0)),
            Move::Wait => footing,
            Move::DigLeft => footing && self.dig(-1),
            Move::DigRight => footing && self.dig(1),
        };
        let has_passed = |ticks: u32, dug: u64| self.tick >= dug + u64::from(ticks);
        for &((x, y), _) in self.holes.iter().filter(|hole| has_passed(rules.open, hole.1)) {
            self.tiles[y * self.level.width() + x] = self.level.get(x, y);
        }
        self.holes.retain(|hole| !has_passed(rules.closed, hole.1));
        alive && legal && self.is_open(self.player)
    }

    /// All that the rest of play depends on.
    #[cfg(test)]
    pub(super) fn state(&self) -> impl std::hash::Hash + Eq + use<> {
        let holes: Vec<_> = self.holes.iter().map(|&(at, dug)| (at, self.tick - dug)).collect();
        let jumped = self.game.jump().map(|_| self.jumped);
        (self.tiles.clone(), self.player, holes, jumped)
    }

    fn has_footing(&self) -> bool {
        let (here, below) = (Some(self.player), self.beside(0, 1));
        self.game.definition.movement == Movement::TopDown
            || below.is_none()
            || self.is(here, Role::Climbable)
            || self.is(here, Role::Rope)
            || self.is(below, Role::Climbable)
            || (self.is(below, Role::Solid) && !self.is(below, Role::Deadly) && self.is_firm(below))
    }

    fn is_firm(&self, place: Option<Place>) -> bool {
        self.holes.iter().all(|&(hole, _)| Some(hole) != place)
    }

    fn go(&mut self, right: isize, down: isize, jumped: (usize, usize)) -> bool {
        let admits =
            |&to: &Place| self.is_open(to) && (down > 0 || !self.is(Some(to), Role::FalseBrick));
        let Some(to) = self.beside(right, down).filter(admits) else {
            return false;
        };
        (self.player, self.jumped) = (to, jumped);
        // With ladders, gold that nothing holds up is taken only by falling onto it.
        let takes =
            self.game.definition.movement != Movement::Ladders || down > 0 || self.has_footing();
        if takes && self.is(Some(to), Role::Collected) {
            self.gold_left -= 1;
            self.clear(to);
        }
        true
    }

    fn dig(&mut self, right: isize) -> bool {
        let (above, below) = (self.beside(right, 0), self.beside(right, 1));
        let clear = above.is_some_and(|above| self.is_open(above))
            && ![Role::Climbable, Role::Rope, Role::FalseBrick]
                .iter()
                .any(|&it| self.is(above, it))
            && (self.game.definition.dig_rules().under_gold || !self.is(above, Role::Collected));
        let is_brick = self.is(below, Role::Diggable) && self.is_firm(below);
        let Some(brick) = below.filter(|_| clear && is_brick) else { return false };
        self.clear(brick);
        self.holes.push_back((brick, self.tick));
        true
    }

    fn beside(&self, right: isize, down: isize) -> Option<Place> {
        let x = self.player.0.checked_add_signed(right).filter(|&x| x < self.level.width())?;
        let y = self.player.1.checked_add_signed(down).filter(|&y| y < self.level.height())?;
        Some((x, y))
    }

    fn tile(&self, (x, y): Place) -> Tile {
        self.tiles[y * self.level.width() + x]
    }

    fn clear(&mut self, (x, y): Place) {
        self.tiles[y * self.level.width() + x] = EMPTY;
    }

    fn is(&self, place: Option<Place>, role: Role) -> bool {
        place.is_some_and(|place| self.game.is(self.tile(place), role))
    }

    fn is_open(&self, place: Place) -> bool {
        let in_pit = self.game.jumps() && place.1 + 1 == self.level.height();
        !in_pit && !self.is(Some(place), Role::Solid) && !self.is(Some(place), Role::Deadly)
    }
}
