//! What can be promised of a level, and the solution that proves it.

use std::fmt;

use serde::{Deserialize, Serialize};
use wfc_core::Grid;

use super::Move::{DigLeft, DigRight, Left, Right, Wait};
use super::graph::Graph;
use super::route::Route;
use super::terrain::{GOAL, GOLD, Terrain};
use super::{Flaw, Game, Move, Play, dig, locks, only};
use crate::Size;

type Place = (usize, usize);

/// What is promised of a level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Guarantee {
    /// Each gold can be reached from the start, with no digging.
    #[default]
    Playable,
    /// One sequence of moves collects it all, with no digging.
    Completable,
    /// One sequence of moves collects it all, and may dig.
    Solvable,
    /// It is solvable, and in the real Lode Runner some keys collect it all and reach the exit, with
    /// the guards in play. That is shown under three draws of chance.
    Beatable,
    /// In a game that is seen from above: it is completable, and all its floor can be reached.
    Connected,
    /// In a game that says how much of a level must be reached: it is playable, which includes that.
    Explorable,
}

impl Guarantee {
    /// Its name in a config or a flag.
    pub fn name(self) -> &'static str {
        ["playable", "completable", "solvable", "beatable", "connected", "explorable"]
            [self as usize]
    }
}

#[doc(hidden)]
impl Guarantee {
    /// What a policy is paid for. One that was paid for beatable levels would leave the guards out.
    pub fn in_training(self) -> Self {
        if self == Self::Beatable { Self::Solvable } else { self }
    }

    /// Whether its solutions may dig.
    pub fn digs(self) -> bool {
        matches!(self, Self::Solvable | Self::Beatable)
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// The answer to whether some sequence of moves wins a level.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solution {
    /// These moves do, as a [`Play`] of them has shown.
    Found(Vec<Move>),
    /// It is proved that none does.
    Impossible,
    /// The search ended with neither a solution nor a proof.
    Unknown,
}

/// The best moves that a search found, which may not win.
#[derive(Clone, Debug, Default)]
pub(crate) struct Candidate {
    pub(crate) moves: Vec<Move>,
    /// Where it starts and ends.
    pub(crate) ends: [Place; 2],
    /// The gold that it leaves, the goals if it ends at none, and the doors that it cannot open. A
    /// goal's region is stood for by the place at which the way there ends.
    pub(crate) missed: Vec<Place>,
    /// The tiles from that place to the region's edges.
    pub(crate) shortfall: usize,
    pub(crate) takes_keys: bool,
    /// Whether it is known that no other moves do better.
    is_best: bool,
    /// Whether a [`Play`] of it wins.
    pub(crate) wins: bool,
}

impl Game {
    /// Searches for a solution with no digging.
    pub fn complete(&self, level: &Grid) -> Solution {
        match self.best_candidate(level, 0) {
            _ if self.exploration().is_some() && !self.verdict(level).playable() => {
                Solution::Impossible
            }
            Some(Candidate { moves, wins: true, .. }) => Solution::Found(moves),
            Some(Candidate { is_best: true, missed, .. }) if !missed.is_empty() => {
                Solution::Impossible
            }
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
        let terrain = Terrain::new(self, level, start);
        if dig::is_hopeless(&terrain) {
            return Solution::Impossible;
        }
        let short = Some(short_budget(level.tiles().len())).filter(|&short| short < budget);
        let wins = |budget| self.best_candidate(level, budget).filter(|found| found.wins);
        match short.and_then(wins).or_else(|| wins(budget)) {
            Some(found) => Solution::Found(found.moves),
            _ if dig::exhausts(terrain, budget) => Solution::Impossible,
            _ => Solution::Unknown,
        }
    }

    /// Why no level of a size can be shown to have a guarantee, if that is so.
    #[doc(hidden)]
    pub fn check_guarantee(&self, guarantee: Guarantee, size: Size) -> Result<(), String> {
        match guarantee {
            Guarantee::Beatable => self.check_beatable(size),
            Guarantee::Connected if !self.is_top_down() => Err(format!(
                "only a game that is seen from above has a floor to connect, and {} is not; ask for \
                 completable levels",
                self.name()
            )),
            Guarantee::Explorable if self.exploration().is_none() => Err(format!(
                "{} does not say how much must be reached; add to its file the line \
                 explore = {{ floor = 0.8 }}",
                self.name()
            )),
            Guarantee::Completable | Guarantee::Solvable if size.area() > Graph::max_area(self) => {
                Err(format!(
                    "{size} levels are too large to solve with the jump of {}; make them {} tiles \
                     or fewer, or ask for playable levels",
                    self.name(),
                    Graph::max_area(self)
                ))
            }
            _ => Ok(()),
        }
    }

    /// Whether the game has digging, and a level has a start from which no solution does without.
    #[doc(hidden)]
    pub fn needs_digging(&self, level: &Grid) -> bool {
        let has_start = !matches!(self.start(level), Err(Flaw::NoPlayer(_)));
        has_start && self.sets.bricks != 0 && !matches!(self.complete(level), Solution::Found(_))
    }

    /// With a `budget` of 0 it does not dig. There is none if the level lacks a part, or is too
    /// large to search.
    pub(crate) fn best_candidate(&self, level: &Grid, budget: usize) -> Option<Candidate> {
        let start = self.start(level).ok()?;
        let terrain = Terrain::new(self, level, start);
        // The search may choose the wrong one of a jump's states, of the ways to a key, or of the starts.
        let is_exact =
            !self.jumps() && self.marks_start() && (self.is_top_down() || !self.has_doors());
        let mut found = Candidate { is_best: is_exact, ..Candidate::default() };
        let (Route { moves, mut missed, end, .. }, locked) = if self.has_doors() {
            let unlocked = self.unlock(level, start, true)?;
            found.takes_keys = unlocked.takes_keys;
            found.is_best &= !unlocked.gave_up;
            (unlocked.route, unlocked.locked)
        } else {
            (dig::search(&terrain, Graph::new(&terrain)?, budget)?.route, Vec::new())
        };
        let play = Play::from_place(self, level, start);
        found.wins = missed.is_empty() && play.clone().wins_with(&moves);
        found.moves = if found.wins { hurried(play, &moves) } else { moves };
        found.ends = [start, terrain.position(end)];
        missed.extend(locked.into_iter().filter(|_| !found.wins));
        if let Some(goal) = self.definition.goal.filter(|_| !terrain.has(end, GOAL)) {
            let mut reach = self.reach(level);
            reach.fill([start]);
            let last = self.furthest(&reach, terrain.size()).unwrap_or(start);
            missed.retain(|&at| !terrain.has(at, GOAL));
            missed.push(last.1 * terrain.width + last.0);
            found.shortfall = goal.edges.distance(last, terrain.size());
        }
        found.missed = missed.into_iter().map(|at| terrain.position(at)).collect();
        Some(found)
    }

    /// The moves from one place `to` another, or with none to a goal, that open no door.
    pub(crate) fn way(&self, level: &Grid, from: Place, to: Option<Place>) -> Option<Vec<Move>> {
        let tiles: Vec<_> = level.tiles().iter().map(|&tile| only(tile)).collect();
        let mut terrain = locks::shut(&Terrain::new(self, level, from), &tiles);
        let unwanted = if to.is_some() { GOLD | GOAL } else { GOLD };
        terrain.flags.iter_mut().for_each(|flags| *flags &= !unwanted);
        to.into_iter().for_each(|(x, y)| terrain.flags[y * terrain.width + x] |= GOAL);
        let Route { moves, end, .. } = Route::walk(&terrain)?;
        let mut play = Play::from_place(self, level, from);
        let is_legal = moves.iter().all(|&each| play.make(each));
        (is_legal && terrain.has(end, GOAL) && play.player() == terrain.position(end))
            .then_some(moves)
    }
}

/// The states that a search may look at when it is one of thousands, in a level of this `area`.
pub(crate) fn short_budget(area: usize) -> usize {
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
