//! One step of an output's growth.

use rand::{Rng, RngExt};

use crate::tiles::BARE;
use crate::{Skin, Symbol, Tile, Tiles};

/// The chance under which all the other tiles together are passed over, or all the other skins.
pub(super) const NEGLIGIBLE: f32 = 0.01;

/// The next place to decide, and the tiles that it may get.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choice {
    /// The place `(x, y)`.
    pub place: (usize, usize),
    /// Each tile with its chance, in ascending order. There is just one where the prior has no doubt.
    pub chances: Vec<(Tile, f32)>,
    /// The tiles that go with tile 0: while terrain is chosen, the entities.
    pub(super) open: Tiles,
    /// While terrain that has skins is chosen, the weight of each tile in each skin.
    pub(super) skins: Vec<(Symbol, f32)>,
}

impl Choice {
    /// Draws a tile by its chance.
    pub fn draw(&self, rng: &mut impl Rng) -> Tile {
        pick(&self.chances, rng)
    }

    /// The tiles that the place keeps when one is chosen.
    pub fn kept(&self, tile: Tile) -> Tiles {
        self.open.iter().filter(|_| tile == BARE).chain([tile]).collect()
    }

    /// Draws a skin for the chosen tile, if it is to get one.
    pub(super) fn draw_skin(&self, tile: Tile, rng: &mut impl Rng) -> Option<Skin> {
        let own = self.skins.iter().filter(|(symbol, _)| symbol.tile == tile);
        let mut chances: Vec<_> = own.map(|&(symbol, weight)| (symbol.skin, weight)).collect();
        normalise(&mut chances);
        let sure = chances.iter().find(|(_, chance)| *chance > 1.0 - NEGLIGIBLE).map(|it| it.0);
        sure.or_else(|| (!chances.is_empty()).then(|| pick(&chances, rng)))
    }
}

pub(super) fn pick<T: Copy>(chances: &[(T, f32)], rng: &mut impl Rng) -> T {
    let mut rest: f32 = rng.random();
    let drawn = chances.iter().find(|(_, chance)| {
        rest -= chance;
        rest < 0.0
    });
    drawn.unwrap_or(&chances[0]).0
}

/// Makes weights sum to 1. If all are 0, as when the example lacks these tiles, they become equal.
pub(super) fn normalise<T>(chances: &mut [(T, f32)]) {
    let (total, even) = (chances.iter().map(|it| it.1).sum::<f32>(), 1.0 / chances.len() as f32);
    chances.iter_mut().for_each(|(_, it)| *it = if total > 0.0 { *it / total } else { even });
}
