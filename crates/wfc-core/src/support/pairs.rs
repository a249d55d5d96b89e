//! Adjacency among single tiles, each of which has neighbours of its own.

use std::ops::Range;

use super::{Links, Sides};

/// Each pattern's neighbours, as sets that are cut down to the words in which it has any.
#[derive(Debug)]
pub(crate) struct Pairs {
    /// For each pattern, the first of those words, and where they all lie in `words`.
    rows: Vec<(usize, Range<usize>)>,
    words: Vec<Sides>,
}

impl Pairs {
    pub(crate) fn new(links: &Links) -> Self {
        let (mut rows, mut words) = (Vec::new(), Vec::new());
        for pattern in 0..links.patterns() {
            let used =
                || links.links(pattern).flat_map(|(_, neighbours)| neighbours).map(|it| it.0);
            let (first, start) = (used().min().unwrap_or(0), words.len());
            words.resize(start + used().max().map_or(0, |last| last + 1 - first), [0; 4]);
            for (side, (_, neighbours)) in links.links(pattern).enumerate() {
                neighbours
                    .iter()
                    .for_each(|&(word, members)| words[start + word - first][side] = members);
            }
            rows.push((first, start..words.len()));
        }
        Self { rows, words }
    }

    /// Adds a pattern's neighbours to those that are `allowed`.
    #[inline(always)]
    pub(crate) fn allow(&self, pattern: usize, allowed: &mut [Sides]) {
        let (first, row) = &self.rows[pattern];
        for (allowed, own) in allowed[*first..].iter_mut().zip(&self.words[row.clone()]) {
            *allowed = [0, 1, 2, 3].map(|side| allowed[side] | own[side]);
        }
    }

    /// Takes a pattern's neighbours out of some `sets`.
    #[inline(always)]
    pub(crate) fn remove(&self, pattern: usize, sets: &mut [Sides]) {
        let (first, row) = &self.rows[pattern];
        for (set, own) in sets[*first..].iter_mut().zip(&self.words[row.clone()]) {
            *set = [0, 1, 2, 3].map(|side| set[side] & !own[side]);
        }
    }

    /// A member of a `set` that a pattern may have on a side, if there is one.
    #[inline(always)]
    pub(crate) fn find(&self, pattern: usize, side: usize, set: &[u64]) -> Option<usize> {
        let (first, row) = &self.rows[pattern];
        let shared = set[*first..]
            .iter()
            .zip(&self.words[row.clone()])
            .map(|(word, own)| word & own[side & 3]);
        let (word, members) = shared.enumerate().find(|&(_, members)| members != 0)?;
        Some((first + word) * 64 + members.trailing_zeros() as usize)
    }
}
