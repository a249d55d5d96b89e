//! The size of a level.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use wfc_core::Grid;

use crate::text::MAX_SIDE;

/// A tile's column and row, counted from 0 at the top left.
pub type Place = (usize, usize);

/// A level's size in tiles. As text it is `32x22`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Size {
    /// The columns.
    pub width: usize,
    /// The rows.
    pub height: usize,
}

impl Size {
    /// `width` columns by `height` rows.
    pub const fn new(width: usize, height: usize) -> Self {
        Self { width, height }
    }

    /// The size that a level has.
    pub fn of(level: &Grid) -> Self {
        Self::new(level.width(), level.height())
    }

    /// The number of tiles.
    pub fn area(self) -> usize {
        self.width.saturating_mul(self.height)
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side =
            |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
        text.split_once(['x', 'X', '×'])
            .and_then(|(width, height)| Some(Self { width: side(width)?, height: side(height)? }))
            .ok_or_else(|| format!("write a size as 32x22, with each side from 1 to {MAX_SIDE}"))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}x{}", self.width, self.height)
    }
}
