//! A level being played, a move at a time.
//!
//! This is the referee of the searches. It reads the rules straight from the tiles' roles, and
//! shares none of their code, so that a fault in a search cannot pass as a solution.

use std::collections::VecDeque;

use wfc_core::{Grid, Tile};

use crate::movement::Stance;
use crate::{EMPTY, Game, Move, Place, Role};

/// The state of play.
#[derive(Clone, Debug)]
pub struct Play<'a> {
    game: &'a Game,
    level: &'a Grid,
    /// The tiles now. Holes, opened doors, the start and all that was picked up are empty.
    tiles: Vec<Tile>,
    player: Place,
    gold_left: usize,
    tick: u64,
    /// Each hole that is not yet sure to have closed, and the tick that its dig ended on. The oldest
    /// is first.
    holes: VecDeque<(Place, u64)>,
    /// What the movement keeps from one move to the next.
    memory: Vec<[usize; 2]>,
    keys: Vec<Tile>,
}

impl<'a> Play<'a> {
    /// The start of play, unless the level lacks a part that play needs.
    pub fn new(game: &'a Game, level: &'a Grid) -> Option<Self> {
        Some(Self::from_place(game, level, game.start(level).ok()?))
    }

    /// The start of play, with the player at a given place.
    pub fn from_place(game: &'a Game, level: &'a Grid, player: Place) -> Self {
        let mut play = Self {
            game,
            level,
            tiles: level.tiles().to_vec(),
            player,
            gold_left: game.places(level, Role::Collected).len(),
            tick: 0,
            holes: VecDeque::new(),
            memory: Vec::new(),
            keys: Vec::new(),
        };
        if play.is(Some(player), Role::Start) {
            play.clear(player);
        }
        play.pick_up();
        play
    }

    /// Whether all the moves are legal, and end in a win.
    pub fn wins(game: &'a Game, level: &'a Grid, moves: &[Move]) -> bool {
        Self::new(game, level).is_some_and(|play| play.wins_with(moves))
    }

    pub(crate) fn wins_with(mut self, moves: &[Move]) -> bool {
        moves.iter().all(|&each| self.make(each)) && self.is_won()
    }

    /// Whether all the gold is collected and, if the game has goals, the player is at one.
    pub fn is_won(&self) -> bool {
        let needs_goal = self.game.tiles(Role::Goal).next().is_some();
        let size = (self.level.width(), self.level.height());
        let has_arrived = match self.game.definition.goal {
            _ if needs_goal => self.is(Some(self.player), Role::Goal),
            Some(region) => region.contains(self.player, size) && self.has_footing(),
            None => true,
        };
        self.gold_left == 0 && has_arrived
    }

    /// The player's place `(x, y)`.
    pub fn player(&self) -> (usize, usize) {
        self.player
    }

    /// The gold that is still to be collected.
    pub fn gold_left(&self) -> usize {
        self.gold_left
    }

    /// The level as it looks now.
    pub fn scene(&self) -> Grid {
        self.level.with_tiles(|x, y| {
            if (x, y) == self.player { self.game.player() } else { self.tile((x, y)) }
        })
    }

    /// The tile that the player hides in the scene.
    pub fn under_player(&self) -> Tile {
        self.tile(self.player)
    }

    /// The holes that are not yet sure to have closed.
    pub fn holes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.holes.iter().map(|&(place, _)| place)
    }

    /// Plays a turn. Returns false if the move is against the rules, or a hole closes on the player.
    /// A hole that may or may not have closed can be neither entered nor stood on.
    pub fn make(&mut self, chosen: Move) -> bool {
        let mut memory = std::mem::take(&mut self.memory);
        let is = &|(right, down), role| self.is(self.beside(right, down), role);
        let stance = Stance { has_footing: self.has_footing(), is };
        let is_allowed = self.game.movement.allows(chosen, stance, &mut memory);
        self.memory = memory;
        let alive = self.is_open(self.player);
        let rules = self.game.definition.dig_rules();
        let digs = matches!(chosen, Move::DigLeft | Move::DigRight);
        self.tick += u64::from(if digs { rules.dig } else { rules.step });
        let legal = is_allowed
            && match chosen {
                Move::Wait => true,
                Move::DigLeft => self.dig(-1),
                Move::DigRight => self.dig(1),
                _ => self.go(chosen),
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
    pub(crate) fn state(&self) -> impl std::hash::Hash + Eq + use<> {
        let holes: Vec<_> = self.holes.iter().map(|&(at, dug)| (at, self.tick - dug)).collect();
        (self.tiles.clone(), self.player, holes, self.memory.clone())
    }

    /// Whether the player stands, climbs or hangs.
    pub fn has_footing(&self) -> bool {
        let (here, below) = (Some(self.player), self.beside(0, 1));
        self.game.is_top_down()
            || below.is_none()
            || self.is(here, Role::Climbable)
            || self.is(here, Role::Rope)
            || self.is(below, Role::Climbable)
            || self.is(below, Role::Platform)
            || (self.is(below, Role::Solid) && !self.is(below, Role::Deadly) && self.is_firm(below))
    }

    fn is_firm(&self, place: Option<Place>) -> bool {
        self.holes.iter().all(|&(hole, _)| Some(hole) != place)
    }

    /// The place that a straight step from another enters, if it may.
    fn entered(&self, from: Place, (right, down): (i8, i8)) -> Option<Place> {
        let to = self.next_to(from, right.into(), down.into())?;
        let is_barred = self.is(Some(to), if down > 0 { Role::Platform } else { Role::FalseBrick });
        let is_locked = self.game.key(self.tile(to)).is_some_and(|key| !self.keys.contains(&key));
        (self.is_open(to) && !is_barred && !is_locked).then_some(to)
    }

    fn go(&mut self, chosen: Move) -> bool {
        let (right, down) = chosen.offset();
        let round = |first, second| self.entered(self.entered(self.player, first)?, second);
        let to = match right * down {
            0 => self.entered(self.player, (right, down)),
            _ => round((right, 0), (0, down)).or_else(|| round((0, down), (right, 0))),
        };
        let Some(to) = to else { return false };
        self.player = to;
        if let Some(key) = self.game.key(self.tile(to)) {
            let spent = self.keys.iter().position(|&it| it == key && self.game.spends_keys());
            spent.map(|index| self.keys.remove(index));
            self.clear(to);
        }

        let takes = !self.game.traits.falls_for_gold || down > 0 || self.has_footing();
        if takes || !self.is(Some(to), Role::Collected) {
            self.pick_up();
        }
        true
    }

    fn pick_up(&mut self) {
        let [gold, key, bonus] =
            [Role::Collected, Role::Key, Role::Bonus].map(|role| self.is(Some(self.player), role));
        self.gold_left -= usize::from(gold);
        self.keys.extend(key.then(|| self.tile(self.player)));
        if gold || key || bonus {
            self.clear(self.player);
        }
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
        self.next_to(self.player, right, down)
    }

    fn next_to(&self, (x, y): Place, right: isize, down: isize) -> Option<Place> {
        let (x, width) = (x as isize + right, self.level.width() as isize);
        let x = if self.game.definition.wrap { x.rem_euclid(width) } else { x };
        let y = y.checked_add_signed(down).filter(|&y| y < self.level.height())?;
        (0..width).contains(&x).then_some((x as usize, y))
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
        let in_pit = self.game.traits.has_pit && place.1 + 1 == self.level.height();
        !in_pit && !self.is(Some(place), Role::Solid) && !self.is(Some(place), Role::Deadly)
    }
}
