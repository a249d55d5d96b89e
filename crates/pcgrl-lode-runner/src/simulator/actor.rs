//! What the runner and the guards share: a place, an offset from its middle, and steps.

use super::field::Field;
use super::field::Kind::{Gold, Guard, Ladder, Rope};

/// A tile's width and height, in the units of offsets.
pub(super) const TILE: [i8; 2] = [40, 44];
/// The length of a step along each axis.
const STEP: [i8; 2] = [8, 9];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Left,
    Right,
    Up,
    Down,
}

impl Way {
    /// Its axis, and its sign along that.
    fn vector(self) -> (usize, i8) {
        [(0, -1), (0, 1), (1, -1), (1, 1)][self as usize]
    }

    pub(super) fn from(self, at: usize, field: &Field) -> usize {
        match self {
            Self::Left => at - 1,
            Self::Right => at + 1,
            Self::Up => at - field.stride,
            Self::Down => at + field.stride,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Actor {
    pub(super) at: usize,
    /// Rightwards and downwards.
    pub(super) offset: [i8; 2],
}

impl Actor {
    pub(super) fn has_support(&self, field: &Field) -> bool {
        let below = field.state(self.at + field.stride);
        match field.terrain(self.at) {
            Ladder => true,
            Rope if self.offset[1] == 0 => true,
            _ => self.offset[1] >= 0 && (below.is_floor() || below == Guard),
        }
    }

    /// Whether it is above the middle of a rope, which will stop a fall.
    pub(super) fn is_over_rope(&self, field: &Field) -> bool {
        field.terrain(self.at) == Rope && self.offset[1] < 0
    }

    /// Whether its tile's middle is still ahead.
    pub(super) fn is_short(&self, way: Way) -> bool {
        let (axis, sign) = way.vector();
        self.offset[axis] * sign < 0
    }

    /// Takes a step, which may have to end at the middle of its tile.
    pub(super) fn step(&mut self, way: Way, ends_at_middle: bool, field: &mut Field) {
        let (axis, sign) = way.vector();
        let mut ahead = self.offset[axis] * sign + STEP[axis];
        if ends_at_middle {
            ahead = ahead.min(0);
        } else if ahead > TILE[axis] / 2 {
            ahead -= TILE[axis];
            field.vacate(self.at);
            self.at = way.from(self.at, field);
        }
        self.offset[axis] = ahead * sign;
        let across = &mut self.offset[1 - axis];
        *across -= (*across).clamp(-STEP[1 - axis], STEP[1 - axis]);
    }

    pub(super) fn touches_gold(&self, field: &Field) -> bool {
        let [x, y] = self.offset;
        field.terrain(self.at) == Gold
            && (x == 0 && (0..TILE[1] / 4).contains(&y)
                || y == 0 && (0..TILE[0] / 4).contains(&x)
                || y < TILE[1] / 4 && field.terrain(self.at + field.stride) == Ladder)
    }

    /// In the units of offsets, from the middle of the top left tile.
    pub(super) fn point(&self, field: &Field) -> [i32; 2] {
        let (x, y) = field.position(self.at);
        [0, 1]
            .map(|axis| [x, y][axis] as i32 * i32::from(TILE[axis]) + i32::from(self.offset[axis]))
    }
}
