//! The one example that an episode's level is paid to resemble.
//!
//! Paid to resemble unlike examples all at once, a policy puts a slab of each into every level.

use wfc_core::{Grid, Patterns, Tile};

use crate::lode_runner::TILE_KINDS;

#[derive(Debug)]
pub(super) struct Aim {
    /// The patterns that the example shows, and how often.
    pub(super) uses: Vec<(usize, u32)>,
    /// How many of each tile a level has at the example's density, and at least 1.
    pub(super) expected: [f32; TILE_KINDS],
    /// How much more of each tile it has than all the examples do, which tells it from the others.
    /// A lone example needs no telling.
    pub(super) traits: Option<[f32; TILE_KINDS]>,
}

impl Aim {
    /// The aim of each example, for levels of `area` tiles made from `patterns`.
    pub(super) fn of_each(examples: &[Grid], patterns: &Patterns, area: usize) -> Vec<Self> {
        let usual = expected(examples, area);
        let aim = |example: &Grid| {
            let mut counts = vec![0; patterns.count()];
            example.for_each_window(patterns.size(), |window| {
                patterns.find(window).into_iter().for_each(|pattern| counts[pattern] += 1);
            });
            let expected = expected(std::slice::from_ref(example), area);
            let excess = |tile: usize| (expected[tile] / usual[tile]).ln().clamp(-2.0, 2.0);
            Self {
                uses: counts.into_iter().enumerate().filter(|&(_, count)| count > 0).collect(),
                expected,
                traits: (examples.len() > 1).then(|| std::array::from_fn(excess)),
            }
        };
        examples.iter().map(aim).collect()
    }
}

fn expected(examples: &[Grid], area: usize) -> [f32; TILE_KINDS] {
    let all: usize = examples.iter().map(|level| level.width() * level.height()).sum();
    std::array::from_fn(|tile| {
        let count: usize = examples.iter().map(|level| level.find(tile as Tile).count()).sum();
        (count as f32 * area as f32 / all as f32).max(1.0)
    })
}
