//! Whether a level can be won in the real Lode Runner, with the guards in play.
//!
//! This module, and the methods that it gives a game, are internal to pcgrl.

#![allow(missing_docs, reason = "it is internal")]

mod course;
mod exit;
mod guide;
mod proof;
mod search;
mod stage;
#[cfg(test)]
mod tests;

use wfc_core::{Grid, Tile};

use self::course::{Chart, Course};
use super::simulator::{End, Kind, MAX_AREA, Recording, Simulation};
use super::{Game, Move, Role};
use crate::Size;

pub(super) use exit::mark_feet;
pub(crate) use search::GoOn;
pub(crate) use stage::Blame;

/// The seeds of the chance that a beatable level is won under. A single search takes the first.
pub const SEEDS: [u64; 3] = [0, 1, 2];
/// The ticks for each tile of a level that a search may play, when it is one of thousands.
const SHORT_SEARCH: usize = 700;
/// The search for the digs that a level needs gets one state for this many ticks.
const DIGGING: usize = 4;
/// The ticks of a first look at every key, which is enough to prove an early death.
const GLANCE: usize = 2000;

/// The answer to whether some keys win a level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// These do, as a replay of them has shown.
    Yes(Recording),
    /// It is proved that none do, for this reason.
    No(&'static str),
    /// The search ended with neither.
    Unknown,
}

#[doc(hidden)]
impl Game {
    /// Whether its levels can be played as those of the real Lode Runner.
    pub fn is_lode_runner(&self) -> bool {
        self.sets.bricks != 0 && self.sets.goals == 0 && self.tiles(Role::Deadly).next().is_none()
    }

    /// Whether it is the real Lode Runner, down to the timing of its holes, and so has its guards.
    pub fn has_guards(&self) -> bool {
        self.is_lode_runner() && self.definition.digs_as_lode_runner()
    }

    /// Whether its levels draw the hidden ladders that they are left by. In any other, those are added.
    pub fn draws_exits(&self) -> bool {
        self.tiles(Role::HiddenLadder).next().is_some()
    }

    /// With the guards left out, whether a short search collects the gold and gets to the top row by
    /// the level's own ladders.
    pub fn has_way_out(&self, level: &Grid) -> bool {
        let real = self.real_level(level);
        Chart::new(&real, false, 0).is_some_and(|chart| {
            chart.missed().next().is_none() && exit::is_reached(&real, chart.moves())
        })
    }

    /// The tile of [`Self::total_recall`] that one of its own is.
    pub fn real_tile(&self, tile: Tile) -> Tile {
        let kinds = [
            (Role::Diggable, Kind::Brick),
            (Role::Solid, Kind::Solid),
            (Role::Climbable, Kind::Ladder),
            (Role::Rope, Kind::Rope),
            (Role::FalseBrick, Kind::FalseBrick),
            (Role::HiddenLadder, Kind::HiddenLadder),
            (Role::Collected, Kind::Gold),
            (Role::Enemy, Kind::Guard),
            (Role::Start, Kind::Runner),
        ];
        kinds.iter().find(|(role, _)| self.is(tile, *role)).map_or(Kind::Empty, |it| it.1) as Tile
    }

    /// The first of its own tiles that is one of those.
    pub fn own_tile(&self, real: Tile) -> Option<Tile> {
        (0..=self.player()).find(|&tile| self.real_tile(tile) == real)
    }

    /// A level in the real game's tiles.
    pub fn real_level(&self, level: &Grid) -> Grid {
        Grid::from_fn(level.width(), level.height(), |x, y| self.real_tile(level.get(x, y)))
    }

    /// The same with an exit for a runner who has made some moves.
    pub fn with_exit_after(&self, level: &Grid, moves: &[Move]) -> Result<Grid, &'static str> {
        exit::add(&self.real_level(level), moves)
    }

    /// The same with the exit that [`Self::beat`] would give it, if one can be reached.
    pub fn with_exit(&self, level: &Grid) -> Option<Grid> {
        let real = self.real_level(level);
        exit::add(&real, Chart::new(&real, true, 0)?.moves()).ok()
    }

    /// Searches for keys that win, for about `budget` ticks. A game that has no hidden ladders has an
    /// exit added.
    pub fn find_keys(&self, level: &Grid, budget: usize) -> Option<Recording> {
        self.check_beatable(Size::of(level)).ok()?;
        let mut course =
            Course::new(&self.real_level(level), !self.draws_exits(), budget / DIGGING)?;
        course.win(SEEDS[0], budget, &mut || true).ok()
    }

    /// The same, which also looks for a proof that there are none.
    pub fn beat(&self, level: &Grid, budget: usize) -> Answer {
        if self.check_beatable(Size::of(level)).is_err() {
            return Answer::Unknown;
        }
        let (real, adds_exit) = (self.real_level(level), !self.draws_exits());
        let Some(start) = Simulation::new(&real) else { return Answer::No("there is no player") };
        if let Some(proof) = proof::by_terrain(&real, start.place(), adds_exit) {
            return Answer::No(proof);
        }
        // With no exit of its own, it must be lost before any exit could matter.
        let wins = |now: &Simulation| now.end() == End::Won || adds_exit && now.gold_left() == 0;
        let proof = "every sequence of keys was tried, under every draw of chance";
        let exhaust = |budget| proof::exhausts(&start, budget, wins).then_some(Answer::No(proof));
        let search = || self.find_keys(level, budget).map(Answer::Yes);
        let answer = exhaust(budget.min(GLANCE)).or_else(search).or_else(|| exhaust(budget));
        answer.unwrap_or(Answer::Unknown)
    }

    /// Makes a short search under each of the [`SEEDS`], and gives the play of the first if all win.
    /// It gives up once it may not `go_on`.
    pub(crate) fn beat_thrice(&self, level: &Grid, go_on: GoOn) -> Result<Recording, Blame> {
        self.check_beatable(Size::of(level)).map_err(|_| Blame::default())?;
        let budget = SHORT_SEARCH * level.tiles().len();
        let course = Course::new(&self.real_level(level), !self.draws_exits(), budget / DIGGING);
        let mut course = course.ok_or(Blame::default())?;
        let plays = SEEDS.iter().map(|&seed| course.win(seed, budget, go_on));
        Ok(plays.collect::<Result<Vec<_>, _>>()?.swap_remove(0))
    }

    /// With the guards left out, the gold after which no exit can be reached or added. If that is
    /// so from the start, that place stands for it.
    pub(crate) fn dead_ends(&self, level: &Grid) -> Vec<(usize, usize)> {
        let real = self.real_level(level);
        let Some(chart) = Chart::new(&real, true, 0) else { return Vec::new() };
        let gold: Vec<_> =
            chart.missed().filter(|&(x, y)| self.is(level.get(x, y), Role::Collected)).collect();
        let is_stuck = gold.is_empty() && exit::add(&real, chart.moves()).is_err();
        if is_stuck { self.places(level, Role::Start) } else { gold }
    }

    /// Why no level of a size can be shown to be beatable, if that is so.
    pub fn check_beatable(&self, size: Size) -> Result<(), String> {
        if !self.is_lode_runner() {
            let rules = "a game with diggable tiles, and no goal or deadly tile";
            return Err(format!("only Lode Runner's guards can be played; use {rules}"));
        }
        let problem = || {
            format!(
                "guards are played in at most {MAX_AREA} tiles, as in 64x64, and not in {size}; use a smaller size"
            )
        };
        if size.area() > MAX_AREA { Err(problem()) } else { Ok(()) }
    }
}
