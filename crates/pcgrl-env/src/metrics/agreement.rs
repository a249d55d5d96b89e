//! How far two levels have the same tiles in the same places, leaving the background aside.

use wfc_core::{Grid, Tile};

use crate::bitboard::Bitboard;

/// The places of a level that have each kind of tile, on a board that may be larger.
pub(super) struct Planes {
    kinds: Vec<(Tile, Bitboard)>,
    /// All those places together.
    filled: Bitboard,
    count: usize,
}

impl Planes {
    /// The level starts at column `left` of a board that is `width` wide.
    pub(super) fn new(level: &Grid, background: Tile, left: usize, width: usize) -> Self {
        let blank = Bitboard::new(width, level.height());
        let mut planes = Self { kinds: Vec::new(), filled: blank.clone(), count: 0 };
        for (at, &tile) in level.tiles().iter().enumerate().filter(|(_, tile)| **tile != background)
        {
            let (x, y) = (left + at % level.width(), at / level.width());
            let index = planes.index(tile).unwrap_or_else(|index| {
                planes.kinds.insert(index, (tile, blank.clone()));
                index
            });
            planes.kinds[index].1.set(x, y, true);
            planes.filled.set(x, y, true);
            planes.count += 1;
        }
        planes
    }

    /// Among the places that either fills, the share that agree, with `other` some rows `lower`.
    /// If that is not over `least`, the answer is `least`.
    pub(super) fn agreement(&self, other: &Self, lower: isize, least: f64) -> f64 {
        let skipped = lower.unsigned_abs() * self.filled.blocks_per_row;
        let (ours, theirs) = if lower > 0 { (skipped, 0) } else { (0, skipped) };
        let shared = |a: &Bitboard, b: &Bitboard| -> usize {
            let [a, b] = [(a, ours), (b, theirs)]
                .map(|(it, first)| it.blocks.get(first..).unwrap_or_default());
            a.iter().zip(b).map(|(a, b)| (a & b).count_ones() as usize).sum()
        };
        let same = |(tile, own): &(Tile, Bitboard)| {
            Some(shared(own, &other.kinds[other.index(*tile).ok()?].1))
        };
        let both = shared(&self.filled, &other.filled);
        let share = |count: usize| count as f64 / (self.count + other.count - both).max(1) as f64;
        if share(both) > least {
            share(self.kinds.iter().filter_map(same).sum()).max(least)
        } else {
            least
        }
    }

    fn index(&self, tile: Tile) -> Result<usize, usize> {
        self.kinds.binary_search_by_key(&tile, |&(kind, _)| kind)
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
