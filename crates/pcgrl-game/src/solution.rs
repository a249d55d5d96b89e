//! The search for the moves that win a level.

use wfc_core::Grid;

use crate::Move::{DigLeft, DigRight, Left, Right, Wait};
use crate::route::Route;
use crate::terrain::{GOAL, GOLD};
use crate::{Finding, Flaw, Game, Move, Place, Play, dig, locks, only};

/// The answer to whether some sequence of moves wins a level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    /// These moves do, as a [`Play`] of them has shown. In a game with physics, they trace the keys that do.
    Found(Vec<Move>),
    /// It is proved that none does.
    Impossible,
    /// The search ended with neither a solution nor a proof.
    Unknown,
}

impl Solution {
    /// The moves, if some were found.
    pub fn moves(self) -> Option<Vec<Move>> {
        if let Self::Found(moves) = self { Some(moves) } else { None }
    }
}

impl Game {
    /// Searches for a solution with no digging.
    pub fn complete(&self, level: &Grid) -> Solution {
        match self.search(level, 0) {
            _ if self.exploration().is_some() && !self.verdict(level).playable() => {
                Solution::Impossible
            }
            Some((Finding { moves: Some(moves), passes: true, .. }, _)) => Solution::Found(moves),
            Some((found, true)) if !found.flaws.is_empty() => Solution::Impossible,
            _ if !self.verdict(level).playable() => Solution::Impossible,
            _ => Solution::Unknown,
        }
    }

    /// Searches for a solution, which may dig. It looks at about `budget` states with
    /// holes in them, after the short search that an episode makes.
    pub fn solve(&self, level: &Grid, budget: usize) -> Solution {
        let Some(start) = self.start(level).ok().filter(|_| self.sets.bricks != 0) else {
            return self.complete(level);
        };
        let terrain = self.terrain(level, start);
        if dig::is_hopeless(self, &terrain) {
            return Solution::Impossible;
        }
        let short = Some(short_budget(level.tiles().len())).filter(|&short| short < budget);
        let wins = |budget| Some(self.best_moves(level, budget)).filter(|it| it.passes)?.moves;
        match short.and_then(wins).or_else(|| wins(budget)) {
            Some(moves) => Solution::Found(moves),
            _ if dig::exhausts(terrain, budget) => Solution::Impossible,
            _ => Solution::Unknown,
        }
    }

    /// Whether the game has digging, and a level has a start from which no solution does without.
    pub fn needs_digging(&self, level: &Grid) -> bool {
        let has_start = !matches!(self.start(level), Err(Flaw::NoPlayer(_)));
        has_start && self.sets.bricks != 0 && !matches!(self.complete(level), Solution::Found(_))
    }

    /// The best moves that are found, which pass if a [`Play`] of them wins. With a `budget` of 0 they do
    /// not dig. The flaws are the gold that is left, the goals if none is reached, and the doors that stay
    /// locked. A goal's region is stood for by the place at which the way there ends.
    pub fn best_moves(&self, level: &Grid, budget: usize) -> Finding {
        self.search(level, budget).unwrap_or_default().0
    }

    /// The best moves, and whether it is known that no others do better. There are none if the level lacks
    /// a part, or is too large to search.
    fn search(&self, level: &Grid, budget: usize) -> Option<(Finding, bool)> {
        let start = self.start(level).ok()?;
        if let Some(physics) = &self.physics {
            return Some((physics.prove(self, level, start), false));
        }
        let (terrain, mut found) = (self.terrain(level, start), Finding::default());
        // The search may choose the wrong one of a jump's states, of the ways to a key, or of the starts.
        let mut is_best = self.traits.is_stateless
            && self.marks_start()
            && (self.is_top_down() || !self.has_doors());
        let (Route { moves, mut missed, end, .. }, locked) = if self.has_doors() {
            let unlocked = self.unlock(level, start, true)?;
            found.takes_keys = unlocked.takes_keys;
            is_best &= !unlocked.gave_up;
            (unlocked.route, unlocked.locked)
        } else {
            (dig::search(&terrain, self.graph(&terrain)?, budget)?.route, Vec::new())
        };
        let play = Play::from_place(self, level, start);
        found.passes = missed.is_empty() && play.clone().wins_with(&moves);
        found.moves = Some(if found.passes { hurried(play, &moves) } else { moves });
        found.ends = [start, terrain.position(end)];
        missed.extend(locked.into_iter().filter(|_| !found.passes));
        if let Some(goal) = self.definition.goal.filter(|_| !terrain.has(end, GOAL)) {
            let mut reach = self.reach(level);
            reach.fill([start]);
            let last = self.furthest(&reach, terrain.size()).unwrap_or(start);
            missed.retain(|&at| !terrain.has(at, GOAL));
            missed.push(last.1 * terrain.width + last.0);
            found.shortfall = goal.edges.distance(last, terrain.size());
        }
        found.flaws = missed.into_iter().map(|at| terrain.position(at)).collect();
        Some((found, is_best))
    }

    /// The moves from one place `to` another, or with none to a goal. Without physics, they open no door.
    pub fn way(&self, level: &Grid, from: Place, to: Option<Place>) -> Option<Vec<Move>> {
        if let Some(physics) = &self.physics {
            return physics.way(self, level, from, to).map(|(moves, _)| moves);
        }
        let tiles: Vec<_> = level.tiles().iter().map(|&tile| only(tile)).collect();
        let mut terrain = locks::shut(self, &self.terrain(level, from), &tiles);
        let unwanted = if to.is_some() { GOLD | GOAL } else { GOLD };
        terrain.flags.iter_mut().for_each(|flags| *flags &= !unwanted);
        to.into_iter().for_each(|(x, y)| terrain.flags[y * terrain.width + x] |= GOAL);
        let Route { moves, end, .. } = self.walk(&terrain)?;
        let mut play = Play::from_place(self, level, from);
        let is_legal = moves.iter().all(|&each| play.make(each));
        (is_legal && terrain.has(end, GOAL) && play.player() == terrain.position(end))
            .then_some(moves)
    }
}

/// The states that a search may look at when it is one of thousands, in a level of this `area`.
pub fn short_budget(area: usize) -> usize {
    32 * area
}

/// A solution with fewer idle moves. Needed or not, the search waits for every hole to close, and
/// steps over and back for any gold that was above a brick.
fn hurried(mut play: Play, mut rest: &[Move]) -> Vec<Move> {
    let mut moves = Vec::new();
    while let Some((&next, after)) = rest.split_first() {
        let idle = match rest {
            [Left, Right, DigLeft, ..] | [Right, Left, DigRight, ..] => 2,
            _ if moves.last() == Some(&Wait) => 0,
            _ => rest.iter().take_while(|&&each| each == Wait).count(),
        };
        if idle > 0 && play.clone().wins_with(&rest[idle..]) {
            rest = &rest[idle..];
        } else {
            play.make(next);
            moves.push(next);
            rest = after;
        }
    }
    moves
}
