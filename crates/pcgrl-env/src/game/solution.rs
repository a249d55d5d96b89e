//! What can be promised of a level, and the solution that proves it.

use std::fmt;

use serde::{Deserialize, Serialize};
use wfc_core::Grid;

use super::Move::{DigLeft, DigRight, Left, Right, Wait};
use super::graph::Graph;
use super::route::Route;
use super::terrain::Terrain;
use super::{Game, Move, Play, dig};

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
}

impl Guarantee {
    /// Its name in a config or a flag.
    pub fn name(self) -> &'static str {
        ["playable", "completable", "solvable", "beatable"][self as usize]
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
    /// The gold that it leaves, and the goals if it ends at none.
    pub(crate) missed: Vec<(usize, usize)>,
    /// Whether a [`Play`] of it wins.
    pub(crate) wins: bool,
}

impl Game {
    /// Searches for a solution with no digging.
    pub fn complete(&self, level: &Grid) -> Solution {
        match self.best_candidate(level, 0) {
            Some(Candidate { moves, wins: true, .. }) => Solution::Found(moves),
            // A jump passes a place in several states, and the search may choose the wrong one.
            Some(found) if !found.missed.is_empty() && self.jump().is_none() => {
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

    /// Whether the game has digging, and no solution of a level does without.
    pub fn needs_digging(&self, level: &Grid) -> bool {
        self.sets.bricks != 0 && !matches!(self.complete(level), Solution::Found(_))
    }

    /// With a `budget` of 0 it does not dig. There is none if the level lacks a part, or is too
    /// large to search.
    pub(crate) fn best_candidate(&self, level: &Grid, budget: usize) -> Option<Candidate> {
        let terrain = Terrain::new(self, level, self.start(level).ok()?);
        let Route { moves, missed, .. } =
            dig::search(&terrain, Graph::new(&terrain)?, budget)?.route;
        let missed: Vec<_> = missed.into_iter().map(|at| terrain.position(at)).collect();
        let start = Play::new(self, level)?;
        let wins = missed.is_empty() && start.clone().wins_with(&moves);
        let moves = if wins { hurried(start, &moves) } else { moves };
        Some(Candidate { moves, missed, wins })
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
