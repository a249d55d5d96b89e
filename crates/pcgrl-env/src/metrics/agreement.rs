//! How far two levels have the same tiles in the same places, leaving the background aside.

use pcgrl_game::Bitboard;
use wfc_core::{Grid, Tile};

/// A level's tiles, a bit at a time, on a board that may be larger.
pub(super) struct Planes {
    /// For each block of the board and each bit of a tile, the places that have it set.
    bits: Vec<[u64; Tile::BITS as usize]>,
    /// The places that are not background.
    filled: Bitboard,
    count: usize,
}

impl Planes {
    /// The level starts at column `left` of a board that is `width` wide.
    pub(super) fn new(level: &Grid, background: Tile, left: usize, width: usize) -> Self {
        let filled = Bitboard::new(width, level.height());
        let mut planes = Self { bits: vec![[0; _]; filled.blocks.len()], filled, count: 0 };
        for (at, &tile) in level.tiles().iter().enumerate().filter(|(_, tile)| **tile != background)
        {
            let (block, place) =
                planes.filled.locate(left + at % level.width(), at / level.width());
            for (bit, places) in planes.bits[block].iter_mut().enumerate() {
                *places |= place * u64::from(tile >> bit & 1);
            }
            planes.filled.blocks[block] |= place;
            planes.count += 1;
        }
        planes
    }

    /// Among the places that either fills, the share that agree, with `other` some rows `lower`.
    /// If that is not over `least`, the answer is `least`.
    pub(super) fn agreement(&self, other: &Self, lower: isize, least: f64) -> f64 {
        let skipped = lower.unsigned_abs() * self.filled.blocks_per_row;
        let firsts = if lower > 0 { [skipped, 0] } else { [0, skipped] };
        let [ours, theirs] = [(self, firsts[0]), (other, firsts[1])]
            .map(|(planes, first)| planes.filled.blocks.iter().zip(&planes.bits).skip(first));
        let blocks = ours.zip(theirs).map(|((a, own), (b, theirs))| (a & b, own, theirs));
        let both: usize = blocks.clone().map(|(both, ..)| both.count_ones() as usize).sum();
        let share = |count: usize| count as f64 / (self.count + other.count - both).max(1) as f64;
        if share(both) <= least {
            return least;
        }
        let same = blocks.map(|(both, own, theirs)| {
            own.iter().zip(theirs).fold(both, |same, (a, b)| same & !(a ^ b)).count_ones() as usize
        });
        share(same.sum()).max(least)
    }
}

/// A level's highest agreement with any of `sources`, each shifted by up to half of the longer side.
pub(super) fn highest(level: &Grid, sources: &[Grid], background: Tile) -> f64 {
    let widest = sources.iter().map(Grid::width).fold(level.width(), usize::max);
    let (middle, width) = (widest / 2, 2 * widest);
    let placed = |level, left| Planes::new(level, background, left, width);
    let sources: Vec<_> = sources.iter().map(|source| (source, placed(source, middle))).collect();
    let mut highest = 0.0;
    for left in 0..=2 * middle {
        let own = placed(level, left);
        for (source, planes) in &sources {
            if left.abs_diff(middle) <= level.width().max(source.width()) / 2 {
                let reach = (level.height().max(source.height()) / 2) as isize;
                highest = (-reach..=reach)
                    .fold(highest, |least, lower| own.agreement(planes, lower, least));
            }
        }
    }
    highest
}
