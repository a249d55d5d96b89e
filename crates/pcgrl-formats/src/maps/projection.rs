//! From the pixels of Tiled's orthogonal and isometric maps to their places.

use serde::{Deserialize, Serialize};

use super::shapes::{self, Point};

/// How the places of a map of Tiled's lie on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Projection {
    /// The pixels across and down a place.
    pub(super) tile: Point,
    pub(super) is_isometric: bool,
}

impl Projection {
    /// The pixels across and down a place, in the terms that objects are placed in.
    pub(super) fn units(self) -> Point {
        if self.is_isometric { [self.tile[1]; 2] } else { self.tile }
    }

    /// A length in those terms, as it is on the screen.
    pub(super) fn on_screen(self, [x, y]: Point) -> Point {
        let [width, height] = self.tile;
        if self.is_isometric { [(x - y) * width / height / 2.0, (x + y) / 2.0] } else { [x, y] }
    }

    /// A length on the screen, in tiles.
    pub(super) fn in_tiles(self, [x, y]: Point) -> Point {
        let [x, y] = [x / self.tile[0], y / self.tile[1]];
        shapes::tamed(if self.is_isometric { [y + x, y - x] } else { [x, y] })
    }
}
