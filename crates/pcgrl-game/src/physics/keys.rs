//! The keys that are down in one frame.

use std::ops::BitOr;

use serde::{Deserialize, Serialize};

/// The keys that are down in one frame, as the sum of their numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Keys(pub u8);

#[allow(missing_docs, reason = "the names say it")]
impl Keys {
    pub const NONE: Self = Self(0);
    pub const LEFT: Self = Self(1);
    pub const RIGHT: Self = Self(2);
    pub const UP: Self = Self(4);
    pub const DOWN: Self = Self(8);
    pub const JUMP: Self = Self(16);

    /// Whether any of some keys is down.
    #[inline(always)]
    pub fn has(self, keys: Self) -> bool {
        self.0 & keys.0 != 0
    }

    /// 1 for right, -1 for left, and 0 for both or neither.
    #[inline(always)]
    pub fn across(self) -> i32 {
        i32::from(self.has(Self::RIGHT)) - i32::from(self.has(Self::LEFT))
    }

    /// 1 for down, -1 for up, and 0 for both or neither.
    #[inline(always)]
    pub fn downward(self) -> i32 {
        i32::from(self.has(Self::DOWN)) - i32::from(self.has(Self::UP))
    }
}

impl BitOr for Keys {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
