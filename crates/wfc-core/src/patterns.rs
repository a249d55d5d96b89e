//! The windows of the examples, and how often each is seen.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::error::{MAX_PATTERN_SIZE, MAX_PATTERNS};
use crate::reading::distinct_windows;
use crate::{Error, Grid, Reading, Tile};

/// The distinct square windows of some examples, numbered in the order of their tiles, so that
/// the order of the examples does not matter. Its methods panic on a number that no pattern has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Patterns {
    size: usize,
    tiles: Vec<Tile>,
    frequencies: Vec<u32>,
}

impl Patterns {
    /// The longest side of a pattern.
    pub const MAX_SIZE: usize = MAX_PATTERN_SIZE;
    /// The most patterns in a set.
    pub const MAX_COUNT: usize = MAX_PATTERNS;

    /// Counts the `size` x `size` windows of all the examples.
    pub fn from_examples(examples: &[Grid], size: usize) -> Result<Self, Error> {
        Self::read(examples, Reading::new(size))
    }

    /// Counts the windows of all the examples, and their variants.
    pub fn read(examples: &[Grid], reading: Reading) -> Result<Self, Error> {
        let size = reading.size;
        if !(1..=Reading::MAX_SYMMETRY).contains(&reading.symmetry) {
            return Err(Error::Symmetry(reading.symmetry));
        }
        if !(1..=Self::MAX_SIZE).contains(&size) {
            return Err(Error::PatternSize(size));
        }
        if examples.is_empty() {
            return Err(Error::NoExamples);
        }
        let mut seen = BTreeMap::<Vec<Tile>, u32>::new();
        for example in examples {
            let (width, height) = (example.width(), example.height());
            if width < size || height < size {
                return Err(Error::SmallerThanPattern { width, height, size });
            }
            let windows = distinct_windows(example, (size, size), reading.wrap, Self::MAX_COUNT);
            for (patch, count) in windows {
                for variant in reading.variants(patch.cut(example)) {
                    let thinned = reading.thinned(variant).ok_or(Error::TooManyPatterns)?;
                    for (index, window) in thinned.enumerate() {
                        let frequency = seen.entry(window.tiles().to_vec()).or_default();
                        *frequency = frequency.saturating_add(if index == 0 { count } else { 0 });
                    }
                }
                if seen.len() > Self::MAX_COUNT {
                    return Err(Error::TooManyPatterns);
                }
            }
        }
        let frequencies = seen.values().map(|&frequency| frequency.max(1)).collect();
        Ok(Self { size, tiles: seen.into_keys().flatten().collect(), frequencies })
    }

    /// The patterns that `keep` accepts, given their tiles and frequency, or `None` if it accepts
    /// none. One that is left with no neighbour on some side stays in the set: a wave allows it
    /// only at the border on that side.
    pub fn filter(&self, keep: impl Fn(&[Tile], u32) -> bool) -> Option<Self> {
        let kept = || (0..self.count()).filter(|&at| keep(self.tiles(at), self.frequency(at)));
        kept().next().map(|_| Self {
            size: self.size,
            tiles: kept().flat_map(|at| self.tiles(at)).copied().collect(),
            frequencies: kept().map(|at| self.frequency(at)).collect(),
        })
    }

    /// The side of a pattern.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of patterns, which is at least 1.
    pub fn count(&self) -> usize {
        self.frequencies.len()
    }

    /// The tiles of a pattern, in reading order.
    pub fn tiles(&self, pattern: usize) -> &[Tile] {
        let area = self.size * self.size;
        &self.tiles[pattern * area..][..area]
    }

    /// The pattern that has these tiles, if there is one.
    pub fn find(&self, tiles: &[Tile]) -> Option<usize> {
        let (mut low, mut high) = (0, self.count());
        while low < high {
            let middle = low.midpoint(high);
            match self.tiles(middle).cmp(tiles) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Some(middle),
            }
        }
        None
    }

    /// How many windows of the examples show a pattern, or 1 if it only has entities left out.
    pub fn frequency(&self, pattern: usize) -> u32 {
        self.frequencies[pattern]
    }

    /// One more than the highest tile in any pattern.
    pub(crate) fn tile_kinds(&self) -> usize {
        self.tiles.iter().max().map_or(0, |&tile| usize::from(tile) + 1)
    }
}
