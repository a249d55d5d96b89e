//! Which patterns may be neighbours.

use crate::bits::{self, Trimmed};
use crate::support::{Dense, Sparse, Support};
use crate::{Patterns, Validity};

/// Patterns with their adjacency.
///
/// Any number of waves can share one set of rules.
#[derive(Debug)]
pub struct Rules {
    patterns: Patterns,
    pub(crate) sparse: Sparse,
    pub(crate) dense: Option<Dense>,
    tile_kinds: usize,
    /// For each place in a window and each tile, the set of patterns that show it there.
    showing: Vec<Trimmed>,
}

impl Rules {
    /// Any two of `patterns` may be neighbours when their overlap agrees.
    pub fn new(patterns: Patterns) -> Self {
        Self::with_validity(patterns, &Validity::default())
    }

    /// They may when `validity` allows it too.
    ///
    /// # Panics
    /// If it lists a pattern that there is not.
    pub fn with_validity(patterns: Patterns, validity: &Validity) -> Self {
        let sparse = Sparse::new(&patterns, validity);
        let (words, tile_kinds) = (sparse.words(), patterns.tile_kinds());
        let mut showing = vec![0; patterns.size().pow(2) * tile_kinds * words];
        for pattern in 0..patterns.count() {
            for (place, &tile) in patterns.tiles(pattern).iter().enumerate() {
                let start = (place * tile_kinds + usize::from(tile)) * words;
                bits::insert(&mut showing[start..], pattern);
            }
        }
        let showing = showing.chunks_exact(words).map(Trimmed::new).collect();
        Self { patterns, dense: Dense::new(&sparse), sparse, tile_kinds, showing }
    }

    /// The patterns that the rules are about.
    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }

    /// Words in a set of patterns.
    pub(crate) fn words(&self) -> usize {
        self.sparse.words()
    }

    /// For each tile in turn, the patterns that have it at `place` of their window.
    #[inline]
    pub(crate) fn showing(&self, place: usize) -> &[Trimmed] {
        &self.showing[place * self.tile_kinds..][..self.tile_kinds]
    }
}
