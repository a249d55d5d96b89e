//! The seam through which a level is judged.

use std::fmt;

use serde::Serialize;
use wfc_core::Grid;

use crate::physics::Keys;
use crate::terrain::Terrain;
use crate::{Move, Place};

/// Judges levels of the type `L`. The same level must always get the same finding.
pub trait Checker<L = Grid>: Send + Sync {
    /// Whether a level passes, the places of its flaws, and any solution.
    fn check(&self, level: &L) -> Finding;

    /// What became of the levels that it rejects, as it goes after their number in a message.
    fn fault(&self) -> &'static str {
        "failed the check"
    }

    /// How many failed attempts one of its rejections counts for, until there is a first level. A slow
    /// checker raises this, so that a hopeless request is given up sooner.
    fn cost(&self) -> usize {
        1
    }

    /// Before a start is chosen, makes goals of the places at which it needs play to end.
    fn mark_ends(&self, _terrain: &mut Terrain) {}
}

impl<L, Function: Fn(&L) -> Finding + Send + Sync> Checker<L> for Function {
    fn check(&self, level: &L) -> Finding {
        self(level)
    }
}

impl<L> fmt::Debug for dyn Checker<L> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Checker")
    }
}

/// What a [`Checker`] found. `true.into()` passes a level, and `false.into()` rejects it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Finding {
    /// The verdict.
    pub passes: bool,
    /// The places that keep the level from passing, which are then repaired.
    pub flaws: Vec<Place>,
    /// How far the level is from passing beyond those, such as the tiles that are left to cross.
    pub shortfall: usize,
    /// The best moves that were found. If the level passes, they win it.
    pub moves: Option<Vec<Move>>,
    /// In a game with physics, the keys that win it, a frame at a time. The moves only trace their way.
    pub keys: Option<Vec<Keys>>,
    /// Where those moves start and end.
    pub ends: [Place; 2],
    /// Whether they fetch a key.
    pub takes_keys: bool,
    /// Keys that win a level of Lode Runner against its guards.
    pub play: Option<Recording>,
    /// Why the checker could give no verdict. That ends the work on the request.
    pub error: Option<String>,
}

impl From<bool> for Finding {
    fn from(passes: bool) -> Self {
        Self { passes, ..Self::default() }
    }
}

impl Finding {
    /// The finding that a level has these flaws. With none, it passes.
    pub fn of_flaws(flaws: Vec<Place>) -> Self {
        Self { passes: flaws.is_empty(), flaws, ..Self::default() }
    }

    /// The finding of a checker that failed, for this reason.
    pub fn of_error(problem: impl fmt::Display) -> Self {
        Self { error: Some(problem.to_string()), ..Self::default() }
    }

    /// The moves that win the level, if it passes and some were found.
    pub fn solution(&self) -> Option<&[Move]> {
        self.moves.as_deref().filter(|_| self.passes)
    }

    /// Rejects the level for the flaws at some places too, if there are any.
    pub fn add_flaws(&mut self, places: impl IntoIterator<Item = Place>) {
        self.flaws.extend(places);
        self.passes &= self.flaws.is_empty();
    }
}

/// A play of the real Lode Runner, which `pcgrl replay` takes as a line of JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Recording {
    /// The rows of the level with its exit, in the characters of the game `total-recall`.
    pub level: Vec<String>,
    /// The key for each tick: `l`, `r`, `u`, `d`, `z` and `x` to dig left and right, or `.` to stop.
    pub keys: String,
    /// The tiles that a guard was to carry gold for, each time that one took some.
    pub counters: Vec<u8>,
    /// The place `(x, y)` at which each guard that died came back.
    pub respawns: Vec<Place>,
}
