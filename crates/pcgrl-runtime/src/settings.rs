//! The settings of WFC.

use serde::{Deserialize, Serialize};
use wfc_core::{Prior, Reading, Rooms, Wrap};

/// Which patterns may be neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Adjacency {
    /// Any two patterns whose overlap agrees, unless a negative forbids them.
    Overlap,
    /// Only the pairs that a positive example shows.
    Observed,
}

/// How WFC reads its examples, and what it makes of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct WfcSettings {
    /// The side of a pattern.
    pub pattern_size: usize,
    /// Variants of each example: 2 adds its mirror image, and 8 every turn of both.
    pub symmetry: usize,
    /// Which patterns may be neighbours.
    pub adjacency: Adjacency,
    /// Read each positive example as if its opposite edges met.
    pub wrap_input: bool,
    /// Make levels whose opposite edges meet.
    pub wrap_output: bool,
    /// Fill the bottom row with the commonest tile of the examples' own, and wrap only sideways.
    pub ground: bool,
    /// Choose each tile by what the examples have in like surroundings, and not patterns by their
    /// frequency. That keeps the examples' shapes, edges and mix of tiles.
    pub resemble: bool,
    /// How many tiles those surroundings reach to each side, from 1 to 4.
    pub context: usize,
    /// With `resemble`, the columns after which the examples' rooms repeat. At 1 they have none.
    pub room_width: usize,
    /// With `resemble`, the rows after which the examples' rooms repeat. At 1 they have none.
    pub room_height: usize,
    /// With `resemble` and a designer's maps, the most materials of a layout, which is made first and then painted.
    /// Patterns, symmetry and context are then of that layout. At 0, each whole stack of tiles is placed.
    pub materials: usize,
    /// With `resemble`, keep the examples' outer walls and their entrances, and the two ends of a side-scroller.
    pub frame: bool,
    /// A cell that still has over 1,024 patterns narrows no neighbour. With thousands of patterns
    /// that is many times as fast, and a few more choices contradict. `resemble` ignores it.
    pub lazy: bool,
}

impl Adjacency {
    /// Its name in a config or a flag.
    pub fn name(self) -> &'static str {
        ["overlap", "observed"][self as usize]
    }
}

impl Default for WfcSettings {
    fn default() -> Self {
        Self {
            pattern_size: 3,
            symmetry: 1,
            adjacency: Adjacency::Overlap,
            wrap_input: false,
            wrap_output: false,
            ground: false,
            resemble: false,
            context: Prior::MAX_RADIUS,
            room_width: 1,
            room_height: 1,
            materials: 0,
            frame: false,
            lazy: false,
        }
    }
}

impl WfcSettings {
    pub(crate) fn reading(&self) -> Reading {
        let mut reading = Reading::new(self.pattern_size);
        (reading.symmetry, reading.wrap) = (self.symmetry, self.wrap(self.wrap_input));
        reading.rooms = self.rooms();
        reading
    }

    pub(crate) fn rooms(&self) -> Rooms {
        Rooms { width: self.room_width, height: self.room_height }
    }

    /// A world with a ground has a top and a bottom. If they met, ground could lie in the sky.
    pub(crate) fn wrap(&self, wanted: bool) -> Wrap {
        Wrap { x: wanted, y: wanted && !self.ground }
    }
}
