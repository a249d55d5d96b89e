//! The player's moves.

use std::fmt;

use serde::{Serialize, Serializer};

/// What the player does in one turn. A fall is a move down for each tile. Only an arc or a steered
/// fall goes diagonally.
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
    UpLeft,
    UpRight,
    DownLeft,
    DownRight,
}

/// Each move, its name, and the tiles that it goes right and down.
const MOVES: [(Move, &str, (i8, i8)); 11] = [
    (Move::Left, "left", (-1, 0)),
    (Move::Right, "right", (1, 0)),
    (Move::Up, "up", (0, -1)),
    (Move::Down, "down", (0, 1)),
    (Move::Wait, "wait", (0, 0)),
    (Move::DigLeft, "dig-left", (0, 0)),
    (Move::DigRight, "dig-right", (0, 0)),
    (Move::UpLeft, "up-left", (-1, -1)),
    (Move::UpRight, "up-right", (1, -1)),
    (Move::DownLeft, "down-left", (-1, 1)),
    (Move::DownRight, "down-right", (1, 1)),
];

impl Move {
    /// The tiles that it takes the player right and down.
    #[inline]
    pub fn offset(self) -> (i8, i8) {
        MOVES[self as usize].2
    }

    /// The first move that has an offset.
    pub fn by(offset: (i8, i8)) -> Option<Self> {
        MOVES.iter().find(|it| it.2 == offset).map(|it| it.0)
    }

    /// A diagonal move as one to the side, and one up or down.
    #[inline]
    pub(crate) fn halves(self) -> Option<(Self, Self)> {
        match self {
            Self::UpLeft => Some((Self::Left, Self::Up)),
            Self::UpRight => Some((Self::Right, Self::Up)),
            Self::DownLeft => Some((Self::Left, Self::Down)),
            Self::DownRight => Some((Self::Right, Self::Down)),
            _ => None,
        }
    }
}

impl fmt::Display for Move {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(MOVES[*self as usize].1)
    }
}

impl Serialize for Move {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
