//! Whether a finished level can be won, and if not, why.

use wfc_core::Grid;

use super::{GOLD, PLAYER, reached};
use crate::text::place;

/// Why a level is not playable. Places are `(x, y)` from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// The level has no player.
    #[error("there is no player; put one M where play starts")]
    NoPlayer,
    /// The level has a second player, at this place.
    #[error("there is a second player at {}; keep one M", place(.0))]
    SecondPlayer((usize, usize)),
    /// The level has no gold.
    #[error("there is no gold; add at least one G")]
    NoGold,
    /// The gold at these places is out of reach.
    #[error(
        "{} gold cannot be reached without digging, the first at {}",
        .0.len(),
        .0.first().map(place).unwrap_or_default()
    )]
    OutOfReach(Vec<(usize, usize)>),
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
    /// Judges a level of Lode Runner's tiles.
    pub fn of(level: &Grid) -> Self {
        let gold = level.find(GOLD).count();
        let unplayed = |flaw| Self { gold, gold_reached: 0, flaw: Some(flaw) };
        let mut players = level.find(PLAYER);
        let player = match (players.next(), players.next()) {
            (None, _) => return unplayed(Flaw::NoPlayer),
            (_, Some(second)) => return unplayed(Flaw::SecondPlayer(second)),
            _ if gold == 0 => return unplayed(Flaw::NoGold),
            (Some(player), None) => player,
        };
        let reached = reached(level, player);
        let missed: Vec<_> = level.find(GOLD).filter(|&(x, y)| !reached.contains(x, y)).collect();
        let gold_reached = gold - missed.len();
        Self { gold, gold_reached, flaw: (gold_reached < gold).then_some(Flaw::OutOfReach(missed)) }
    }

    /// Whether the level has exactly one player, and gold, all of which can be reached.
    pub fn playable(&self) -> bool {
        self.flaw.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flaw(rows: &[&str]) -> Option<Flaw> {
        Verdict::of(&crate::lode_runner::legend().parse(&rows.join("\n")).unwrap()).flaw
    }

    #[test]
    fn the_player_walks_climbs_hangs_and_falls() {
        assert_eq!(flaw(&["M.E.G"]), None);
        assert_eq!(flaw(&["..G", ".#b", "M#."]), None);
        assert_eq!(flaw(&["M--G", "b..b"]), None);
        assert_eq!(flaw(&["M-.", "b..", "bGb"]), None);
    }

    #[test]
    fn the_player_does_not_jump_dig_or_steer_a_fall() {
        assert_eq!(flaw(&["G", "M"]), Some(Flaw::OutOfReach(vec![(0, 0)])));
        assert_eq!(flaw(&["M.", "bb", ".G"]), Some(Flaw::OutOfReach(vec![(1, 2)])));
        assert_eq!(flaw(&["M.G", "b.b"]), Some(Flaw::OutOfReach(vec![(2, 0)])));
        assert_eq!(flaw(&["MG", "-b"]), Some(Flaw::OutOfReach(vec![(1, 0)])));
    }

    #[test]
    fn a_level_needs_one_player_and_some_gold() {
        assert_eq!(flaw(&[".G"]), Some(Flaw::NoPlayer));
        assert_eq!(flaw(&["MGM"]), Some(Flaw::SecondPlayer((2, 0))));
        assert_eq!(flaw(&["M."]), Some(Flaw::NoGold));
    }
}
