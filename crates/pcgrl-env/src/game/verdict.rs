//! Whether a finished level can be won, and if not, why.

use wfc_core::Grid;

use super::{Game, Role};
use crate::text::place;

/// Why a level is not playable. Places are `(x, y)` from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// The level has no player, whose character this is.
    #[error("there is no player; put one {0} where play starts")]
    NoPlayer(char),
    /// The level has a second player, at this place.
    #[error("there is a second player at {}; keep one {}", place(.0), .1)]
    SecondPlayer((usize, usize), char),
    /// The game has no goal, and the level has no gold, such as this.
    #[error("there is no gold; add at least one {0}")]
    NoGold(char),
    /// The game has a goal, such as this, and the level has none.
    #[error("there is no goal; put a {0} where play ends")]
    NoGoal(char),
    /// No goal can be reached. These are their places.
    #[error("the goal at {} cannot be reached", first(.0))]
    GoalOutOfReach(Vec<(usize, usize)>),
    /// The gold at these places is out of reach. The flag says whether the game has digging.
    #[error(
        "{} gold cannot be reached{}, the first at {}",
        .0.len(),
        if *.1 { " without digging" } else { "" },
        first(.0)
    )]
    #[non_exhaustive]
    OutOfReach(Vec<(usize, usize)>, bool),
}

fn first(places: &[(usize, usize)]) -> String {
    places.first().map(place).unwrap_or_default()
}

impl Flaw {
    /// The gold or the goals that cannot be reached. A level that lacks a part has none.
    pub fn missed(&self) -> &[(usize, usize)] {
        match self {
            Self::OutOfReach(places, _) | Self::GoalOutOfReach(places) => places,
            _ => &[],
        }
    }
}

/// How a finished level plays.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The gold in the level.
    pub gold: usize,
    /// The gold that the player can reach: none, unless there is exactly one player.
    pub gold_reached: usize,
    /// What makes the level unplayable, if anything.
    pub flaw: Option<Flaw>,
}

impl Verdict {
    /// Whether the level has exactly one player, who can reach each gold and, if the game has
    /// them, a goal. In a game with no goal it must have some gold.
    pub fn playable(&self) -> bool {
        self.flaw.is_none()
    }
}

impl Game {
    /// Judges a finished level.
    pub fn verdict(&self, level: &Grid) -> Verdict {
        let mut missed = self.places(level, Role::Collected);
        let gold = missed.len();
        let reached = match self.start(level) {
            Ok(start) => self.reached(level, start),
            Err(flaw) => return Verdict { gold, gold_reached: 0, flaw: Some(flaw) },
        };
        missed.retain(|&(x, y)| !reached.contains(x, y));
        let (gold_reached, goals) = (gold - missed.len(), self.places(level, Role::Goal));
        let flaw = if gold_reached < gold {
            Some(Flaw::OutOfReach(missed, self.sets.bricks != 0))
        } else {
            let cut_off = !goals.is_empty() && goals.iter().all(|&(x, y)| !reached.contains(x, y));
            cut_off.then_some(Flaw::GoalOutOfReach(goals))
        };
        Verdict { gold, gold_reached, flaw }
    }

    /// The place of the player, if the level has all the parts that play needs.
    pub fn start(&self, level: &Grid) -> Result<(usize, usize), Flaw> {
        let character = |tile| self.kind(tile).character;
        let mut players = level.find(self.player());
        let start = players.next().ok_or(Flaw::NoPlayer(character(self.player())))?;
        if let Some(second) = players.next() {
            return Err(Flaw::SecondPlayer(second, character(self.player())));
        }
        let role = self.prize();
        match self.tiles(role).next().map(character) {
            Some(wanted) if !level.tiles().iter().any(|&tile| self.is(tile, role)) => {
                Err(if role == Role::Goal { Flaw::NoGoal(wanted) } else { Flaw::NoGold(wanted) })
            }
            _ => Ok(start),
        }
    }

    /// What no level can do without: the goal, or in a game with none, gold.
    pub(crate) fn prize(&self) -> Role {
        if self.sets.goals == 0 { Role::Collected } else { Role::Goal }
    }
}
