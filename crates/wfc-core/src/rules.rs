//! Which patterns may be neighbours.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Patterns, Tile, bits};

/// Steps to a cell's neighbours: left, right, up, down.
pub(crate) const DIRECTIONS: [(isize, isize); 4] = [(-1, 0), (1, 0), (0, -1), (0, 1)];

/// Patterns with their adjacency: two may be neighbours when their overlap agrees.
///
/// Patterns that share an overlap share one list of neighbours, so memory grows with the number
/// of patterns and not with its square. Any number of waves can share one set of rules.
#[derive(Debug)]
pub struct Rules {
    patterns: Patterns,
    /// Tells these rules from all others, for the support cache.
    id: u64,
    /// Words in a set of patterns.
    words: usize,
    /// For each pattern and direction, its part of `neighbours`.
    lists: Vec<[Range<usize>; 4]>,
    /// Sparse sets of patterns: the index of a word, and its bits.
    neighbours: Vec<(usize, u64)>,
    tile_kinds: usize,
    /// For each place in a window and each tile, the set of patterns that show it there.
    showing: Vec<u64>,
}

impl Rules {
    /// Works out the adjacency of `patterns`.
    pub fn new(patterns: Patterns) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);

        let words = patterns.count().div_ceil(64);
        let tile_kinds = patterns.tile_kinds();
        let mut showing = vec![0; patterns.size().pow(2) * tile_kinds * words];
        for pattern in 0..patterns.count() {
            for (place, &tile) in patterns.tiles(pattern).iter().enumerate() {
                let start = (place * tile_kinds + usize::from(tile)) * words;
                bits::insert(&mut showing[start..], pattern);
            }
        }
        let mut rules = Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            words,
            lists: vec![Default::default(); patterns.count()],
            neighbours: Vec::new(),
            tile_kinds,
            showing,
            patterns,
        };
        (0..DIRECTIONS.len()).for_each(|direction| rules.link(direction));
        rules
    }

    /// The patterns that the rules are about.
    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }

    pub(crate) fn id(&self) -> u64 {
        self.id
    }

    pub(crate) fn words(&self) -> usize {
        self.words
    }

    pub(crate) fn tile_kinds(&self) -> usize {
        self.tile_kinds
    }

    /// For each tile in turn, the patterns that have it at `place` of their window.
    pub(crate) fn showing(&self, place: usize) -> impl Iterator<Item = &[u64]> {
        let length = self.tile_kinds * self.words;
        self.showing[place * length..][..length].chunks_exact(self.words)
    }

    /// Writes four sets: for each direction, the patterns that may lie next to any of `set`.
    pub(crate) fn support(&self, set: &[u64], support: &mut [u64]) {
        support.fill(0);
        for pattern in bits::members(set) {
            for (list, allowed) in
                self.lists[pattern].iter().zip(support.chunks_exact_mut(self.words))
            {
                for &(word, members) in &self.neighbours[list.clone()] {
                    allowed[word] |= members;
                }
            }
        }
    }

    /// Fills in every pattern's neighbours in one direction.
    fn link(&mut self, direction: usize) {
        let (dx, dy) = DIRECTIONS[direction];
        let mut classes = HashMap::<Vec<Tile>, Vec<(usize, u64)>>::new();
        for pattern in 0..self.patterns.count() {
            let class = classes.entry(self.overlap(pattern, -dx, -dy)).or_default();
            match class.last_mut() {
                Some((word, members)) if *word == pattern / 64 => *members |= 1 << (pattern % 64),
                _ => class.push((pattern / 64, 1 << (pattern % 64))),
            }
        }
        let mut stored = HashMap::<Vec<Tile>, Range<usize>>::new();
        for pattern in 0..self.patterns.count() {
            let list = stored.entry(self.overlap(pattern, dx, dy)).or_insert_with_key(|overlap| {
                let start = self.neighbours.len();
                self.neighbours.extend(classes.get(overlap).into_iter().flatten());
                start..self.neighbours.len()
            });
            self.lists[pattern][direction] = list.clone();
        }
    }

    /// The tiles of a pattern that a window one step away covers too.
    fn overlap(&self, pattern: usize, dx: isize, dy: isize) -> Vec<Tile> {
        let size = self.patterns.size() as isize;
        let covered = |offset: isize| (0..size).contains(&offset);
        (0..)
            .zip(self.patterns.tiles(pattern))
            .filter(|(place, _)| covered(place % size - dx) && covered(place / size - dy))
            .map(|(_, &tile)| tile)
            .collect()
    }
}
