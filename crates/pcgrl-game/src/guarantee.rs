//! What can be promised of a level, and the checkers that prove it by the game's own rules.

use std::fmt;

use serde::{Deserialize, Serialize};
use wfc_core::Grid;

use crate::exploring::NAMED;
use crate::{Checker, Finding, Flaw, Game, short_budget};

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
    /// It passes the user's own check. The game's rules ask only that it has a start and something to win by.
    Checked,
}

impl Guarantee {
    /// Its name in a config or a flag.
    pub fn name(self) -> &'static str {
        ["playable", "completable", "solvable", "beatable", "connected", "explorable", "checked"]
            [self as usize]
    }

    /// What a policy is paid for. One that was paid for beatable levels would leave the guards out.
    pub fn in_training(self) -> Self {
        match self {
            Self::Beatable => Self::Solvable,
            Self::Checked => Self::Playable,
            _ => self,
        }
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

/// Proves a guarantee by a game's own rules. It knows nothing of guards, and takes *beatable* for *solvable*.
#[derive(Clone, Debug)]
pub struct Solver {
    pub game: Game,
    pub guarantee: Guarantee,
    /// Whether a solution is needed even if the guarantee is only of what can be reached.
    pub needs_solution: bool,
}

impl Checker for Solver {
    /// A solution that digs is looked for only briefly, and counts only if it is found.
    fn check(&self, level: &Grid) -> Finding {
        let Self { game, guarantee, needs_solution } = self;
        if *guarantee == Guarantee::Checked {
            return game.verdict(level).flaw.is_none_or(|flaw| !flaw.is_of_parts()).into();
        }
        let is_reach =
            matches!(guarantee, Guarantee::Playable | Guarantee::Explorable) && !needs_solution;
        let flaw =
            (is_reach || game.exploration().is_some()).then(|| game.verdict(level).flaw).flatten();
        let mut found = Finding::from(flaw.is_none());
        if is_reach || matches!(flaw, Some(Flaw::Unexplored(..))) {
            found.add_flaws(flaw.iter().flat_map(Flaw::missed).copied());
        } else {
            let budget = if guarantee.digs() { short_budget(level.tiles().len()) } else { 0 };
            found = game.best_moves(level, budget);
            let connects =
                *guarantee == Guarantee::Connected && (found.passes || !found.flaws.is_empty());
            if connects {
                found.add_flaws(game.cut_off(level, found.ends[0]));
            }
        }
        found.shortfall = match &flaw {
            // The places that are named must not count for more than those that are lacking.
            Some(Flaw::Unexplored(named, lacking)) => lacking + NAMED - named.len(),
            Some(_) if game.exploration().is_some() => found.shortfall + level.tiles().len(),
            _ => found.shortfall,
        };
        found
    }
}
