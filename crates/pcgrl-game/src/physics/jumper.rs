//! A player who stands in for one whose numbers are not known.

use serde::{Deserialize, Serialize};

use super::player::{JUMPS, SIDES};
use crate::limit::within;

/// The most players that stand in for one whose numbers are not known.
pub(super) const MAX_WEAKEST: usize = 6;

/// A player who is known only by size, and by the height and the length of a running jump, all in tiles.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Jumper {
    pub size: [f64; 2],
    pub height: f64,
    pub length: f64,
}

impl Jumper {
    /// Until there are examples, a player has the jump of many games.
    pub const USUAL: Self = Self { size: [0.9, 0.9], height: 4.15, length: 6.0 };

    /// Says what is wrong with a game's `weakest`, if anything.
    pub(super) fn check(weakest: &[Self]) -> Result<(), String> {
        within("the number of `weakest`", weakest.len(), 0..=MAX_WEAKEST)?;
        for Self { size, height, length } in weakest {
            size.iter().try_for_each(|&it| within("a size in `weakest`", it, SIDES.0..=SIDES.1))?;
            within("a height in `weakest`", *height, JUMPS.0..=JUMPS.1)?;
            within("a length in `weakest`", *length, JUMPS.0..=JUMPS.1)?;
        }
        Ok(())
    }

    /// A player of any known `size` who has a little more than each of some others, and so is pleasant to play.
    pub(super) fn above(others: &[Self], size: Option<[f64; 2]>) -> Self {
        let best = others.iter().copied().reduce(|a, b| Self {
            size: [0, 1].map(|side| a.size[side].min(b.size[side])),
            height: a.height.max(b.height),
            length: a.length.max(b.length),
        });
        match best {
            Some(Self { size: [width, height], height: rise, length }) => Self {
                size: size.unwrap_or([width.min(0.9), height]),
                height: rise + 0.25,
                length: length.max(3.0) + 0.5,
            },
            None => Self { size: size.unwrap_or(Self::USUAL.size), ..Self::USUAL },
        }
    }

    /// Whether it is at least as large as another, and jumps no better.
    pub(super) fn is_weaker(&self, other: &Self) -> bool {
        (0..2).all(|side| self.size[side] >= other.size[side])
            && self.height <= other.height
            && self.length <= other.length
    }
}
