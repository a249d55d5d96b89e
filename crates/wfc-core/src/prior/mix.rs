//! Keeping an output's shares of terrain near the example's.

use super::Prior;
use super::layout::Span;
use crate::{Tile, Tiles};

/// The most nats that a tile gains or loses.
const LIMIT: f32 = 6.0;
/// How far a count that was asked for may stray, beside one that was not.
const ASKED_FOR: f32 = 0.1;

#[derive(Clone, Debug, Default)]
pub(super) struct Mix {
    /// For each row of the output, the share of each tile in the example at that height.
    rows: Vec<Vec<(Tile, f32)>>,
    /// For each tile, how far it would stray from the example's share by chance.
    deviations: Vec<f32>,
    /// For each tile, how many more the example would have in the places that are decided.
    lacking: Vec<f32>,
}

impl Mix {
    pub(super) fn new(
        prior: &Prior,
        example: usize,
        (width, height): (usize, usize),
        (above, whole_height): Span,
    ) -> Self {
        let grid = &prior.examples[example].0;
        let shares = |tiles: &[Tile]| -> Vec<(Tile, f32)> {
            let mut counts = [0_u32; 256];
            tiles.iter().for_each(|&tile| counts[usize::from(prior.reading.terrain(tile))] += 1);
            let found = (0..=Tile::MAX).zip(counts).filter(|&(_, count)| count > 0);
            found.map(|(tile, count)| (tile, count as f32 / tiles.len() as f32)).collect()
        };
        let (whole, mut deviations) = (shares(grid.tiles()), vec![2.0; 256]);
        for &(tile, share) in &whole {
            deviations[usize::from(tile)] = (share * (width * height) as f32 + 4.0).sqrt();
        }
        let row = |y: usize| {
            let top = (above + y) * grid.height() / whole_height;
            let bottom = ((above + y + 1) * grid.height()).div_ceil(whole_height);
            match prior.is_upright() {
                true => shares(&grid.tiles()[top * grid.width()..bottom * grid.width()]),
                false => whole.clone(),
            }
        };
        Self { rows: (0..height).map(row).collect(), deviations, lacking: vec![0.0; 256] }
    }

    /// Wants just `count` of some tiles together, in rows of a `width`, and presses harder for it.
    pub(super) fn ask_for(&mut self, tiles: Tiles, count: usize, width: usize) {
        let asked = |(tile, _): &&mut (Tile, f32)| tiles.contains(*tile);
        let usual: f32 = self.rows.iter_mut().flatten().filter(asked).map(|it| it.1).sum();
        let scale = count as f32 / (usual * width as f32);
        self.rows.iter_mut().flatten().filter(asked).for_each(|(_, share)| *share *= scale);
        tiles.iter().for_each(|tile| self.deviations[usize::from(tile)] *= ASKED_FOR);
    }

    pub(super) fn clear(&mut self) {
        self.lacking.fill(0.0);
    }

    /// Counts a place in row `y` whose terrain has been decided.
    pub(super) fn add(&mut self, y: usize, terrain: Tile) {
        self.rows[y].iter().for_each(|&(tile, share)| self.lacking[usize::from(tile)] += share);
        self.lacking[usize::from(terrain)] -= 1.0;
    }

    /// What a tile's votes are multiplied by.
    pub(super) fn favour(&self, tile: Tile) -> f32 {
        let tile = usize::from(tile);
        libm::expf((self.lacking[tile] / self.deviations[tile]).clamp(-LIMIT, LIMIT))
    }
}
