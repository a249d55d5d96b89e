//! Which patterns may be neighbours.

use std::collections::HashMap;
use std::ops::Range;

use crate::{Patterns, Tile, bits};

/// Steps to a cell's neighbours: left, right, up, down.
const DIRECTIONS: [(isize, isize); 4] = [(-1, 0), (1, 0), (0, -1), (0, 1)];

/// Patterns with their adjacency: two may be neighbours when their overlap agrees.
///
/// Patterns that share an overlap share one list of neighbours, so memory grows with the number
/// of patterns and not with its square. Any number of waves can share one set of rules.
#[derive(Debug)]
pub struct Rules {
    patterns: Patterns,
    /// Words in a set of patterns.
    words: usize,
    /// For each pattern, a link in each direction.
    links: Vec<[Link; 4]>,
    /// The sparse sets that links point into: the index of a word, and its bits.
    sparse: Vec<(usize, u64)>,
    tile_kinds: usize,
    /// For each place in a window and each tile, the set of patterns that show it there.
    showing: Vec<u64>,
}

/// The patterns on both sides of one overlap.
#[derive(Clone, Debug, Default)]
struct Link {
    /// Those that show the overlap on this side. Any one of them supports all the neighbours.
    class: Range<usize>,
    neighbours: Range<usize>,
}

impl Rules {
    /// Works out the adjacency of `patterns`.
    pub fn new(patterns: Patterns) -> Self {
        let words = patterns.count().div_ceil(64);
        let tile_kinds = patterns.tile_kinds();
        let mut showing = vec![0; patterns.size().pow(2) * tile_kinds * words];
        for pattern in 0..patterns.count() {
            for (place, &tile) in patterns.tiles(pattern).iter().enumerate() {
                let start = (place * tile_kinds + usize::from(tile)) * words;
                bits::insert(&mut showing[start..], pattern);
            }
        }

        let mut sparse = Vec::new();
        let classes = DIRECTIONS.map(|direction| classes(&patterns, direction, &mut sparse));
        let link = |pattern: usize, direction: usize| {
            let overlap = overlap(&patterns, pattern, DIRECTIONS[direction]);
            let side =
                |direction: usize| classes[direction].get(&overlap).cloned().unwrap_or_default();
            Link { class: side(direction), neighbours: side(direction ^ 1) }
        };
        let links =
            (0..patterns.count()).map(|pattern| [0, 1, 2, 3].map(|to| link(pattern, to))).collect();
        Self { patterns, words, links, sparse, tile_kinds, showing }
    }

    /// The patterns that the rules are about.
    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }

    pub(crate) fn words(&self) -> usize {
        self.words
    }

    /// For each tile in turn, the patterns that have it at `place` of their window.
    pub(crate) fn showing(&self, place: usize) -> impl Iterator<Item = &[u64]> {
        let length = self.tile_kinds * self.words;
        self.showing[place * length..][..length].chunks_exact(self.words)
    }

    /// Writes four sets: for each direction, the patterns that may lie next to any of `set`.
    pub(crate) fn support(&self, set: &[u64], allowed: &mut [u64]) {
        allowed.fill(0);
        for pattern in bits::members(set) {
            for (direction, link) in self.links[pattern].iter().enumerate() {
                for &(word, members) in &self.sparse[link.neighbours.clone()] {
                    allowed[direction * self.words + word] |= members;
                }
            }
        }
    }

    /// Writes four sets: for each direction, all patterns but those that had the support of `lost`
    /// and have none in `set`. This is quicker than [`Self::support`] when few were lost.
    pub(crate) fn support_after(&self, lost: &[u64], set: &[u64], allowed: &mut [u64]) {
        allowed.fill(u64::MAX);
        for pattern in bits::members(lost) {
            for (direction, link) in self.links[pattern].iter().enumerate() {
                if self.sparse[link.class.clone()]
                    .iter()
                    .all(|&(word, class)| set[word] & class == 0)
                {
                    for &(word, members) in &self.sparse[link.neighbours.clone()] {
                        allowed[direction * self.words + word] &= !members;
                    }
                }
            }
        }
    }
}

/// Groups the patterns by their overlap in one direction, and appends each group to `sparse`.
fn classes(
    patterns: &Patterns,
    direction: (isize, isize),
    sparse: &mut Vec<(usize, u64)>,
) -> HashMap<Vec<Tile>, Range<usize>> {
    let mut sorted: Vec<_> = (0..patterns.count())
        .map(|pattern| (overlap(patterns, pattern, direction), pattern))
        .collect();
    sorted.sort();
    let store = |class: &[(Vec<Tile>, usize)]| {
        let start = sparse.len();
        sparse.extend(class.chunk_by(|a, b| a.1 / 64 == b.1 / 64).map(|word| {
            (word[0].1 / 64, word.iter().fold(0, |bits, (_, pattern)| bits | 1 << (pattern % 64)))
        }));
        (class[0].0.clone(), start..sparse.len())
    };
    sorted.chunk_by(|a, b| a.0 == b.0).map(store).collect()
}

/// The tiles of a pattern that a window one step away covers too.
fn overlap(patterns: &Patterns, pattern: usize, (dx, dy): (isize, isize)) -> Vec<Tile> {
    let size = patterns.size() as isize;
    let covered = |offset: isize| (0..size).contains(&offset);
    (0..)
        .zip(patterns.tiles(pattern))
        .filter(|(place, _)| covered(place % size - dx) && covered(place / size - dy))
        .map(|(_, &tile)| tile)
        .collect()
}
