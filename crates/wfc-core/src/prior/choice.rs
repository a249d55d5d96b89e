//! One step of an output's growth.

use rand::{Rng, RngExt};

use crate::tiles::BARE;
use crate::{Tile, Tiles};

/// The next place to decide, and the tiles that it may get.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The place `(x, y)`.
    pub place: (usize, usize),
    /// Each tile with its chance, in ascending order. There is just one where the prior has no doubt.
    pub chances: Vec<(Tile, f32)>,
    /// The tiles that go with tile 0: while terrain is chosen, the entities.
    pub(super) open: Tiles,
}

impl Choice {
    /// Draws a tile by its chance.
    pub fn draw(&self, rng: &mut impl Rng) -> Tile {
        let mut rest = rng.random::<f32>();
        let drawn = self.chances.iter().find(|(_, chance)| {
            rest -= chance;
            rest < 0.0
        });
        drawn.unwrap_or(&self.chances[0]).0
    }

    /// The tiles that the place keeps when one is chosen.
    pub fn kept(&self, tile: Tile) -> Tiles {
        self.open.iter().filter(|_| tile == BARE).chain([tile]).collect()
    }
}
