//! The reference example: the one that an episode's level is paid to resemble.
//!
//! Paid to resemble unlike examples all at once, a policy puts a slab of each into every level.

use wfc_core::{Grid, Patterns, Tile};

use crate::game::{Game, Role};

#[derive(Debug)]
pub(super) struct Reference {
    /// The patterns that the example shows, and how often.
    pub(super) uses: Vec<(usize, u32)>,
    /// How many of each tile a level has at the example's density, and at least 1.
    pub(super) expected: Vec<f32>,
    /// The same for all the kinds of gold together.
    pub(super) gold: f32,
    /// How many times more of each tile it has than all the examples do, which tells it from the others.
    /// A lone example needs no telling.
    pub(super) ratios: Option<Vec<f32>>,
}

impl Reference {
    /// One for each example, for levels of `area` tiles made from `patterns`.
    pub(super) fn of_each(
        game: &Game,
        examples: &[Grid],
        patterns: &Patterns,
        area: usize,
    ) -> Vec<Self> {
        let each_kind = |examples: &[Grid]| -> Vec<f32> {
            (0..=game.player()).map(|kind| expected(examples, area, |tile| tile == kind)).collect()
        };
        let usual = each_kind(examples);
        let reference = |example: &Grid| {
            let mut counts = vec![0; patterns.count()];
            example.for_each_window(patterns.size(), |window| {
                patterns.find(window).into_iter().for_each(|pattern| counts[pattern] += 1);
            });
            let alone = std::slice::from_ref(example);
            let own = each_kind(alone);
            let ratios = own.iter().zip(&usual).map(|(own, usual)| own / usual);
            Self {
                uses: counts.into_iter().enumerate().filter(|&(_, count)| count > 0).collect(),
                gold: expected(alone, area, |tile| game.is(tile, Role::Collected)),
                ratios: (examples.len() > 1).then(|| ratios.collect()),
                expected: own,
            }
        };
        examples.iter().map(reference).collect()
    }
}

fn expected(examples: &[Grid], area: usize, counts: impl Fn(Tile) -> bool) -> f32 {
    let tiles = || examples.iter().flat_map(Grid::tiles);
    let count = tiles().filter(|&&tile| counts(tile)).count();
    (count as f32 * area as f32 / tiles().count() as f32).max(1.0)
}
