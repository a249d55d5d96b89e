//! Which patterns may be neighbours.

use crate::bits::{self, Trimmed};
use crate::support::{Links, Table};
use crate::{Patterns, Validity};

/// In a longer set, it is quicker to stop at the first pattern that shows each tile.
const CORNER_WORDS: usize = 32;

/// Patterns with their adjacency.
///
/// Any number of waves can share one set of rules.
#[derive(Debug)]
pub struct Rules {
    patterns: Patterns,
    pub(crate) links: Links,
    pub(crate) table: Table,
    tile_kinds: usize,
    /// For each place in a window and each tile, the set of patterns that show it there.
    showing: Vec<Trimmed>,
    /// The words of those sets for the first place, each with its index and its tile's bit. There
    /// are none if they are too many to go through, or a tile has no bit.
    pub(crate) corners: Vec<(u64, u32, u32)>,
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
        let links = Links::new(&patterns, validity);
        let (words, tile_kinds) = (links.words(), patterns.tile_kinds());
        let mut showing = vec![0; patterns.size().pow(2) * tile_kinds * words];
        for pattern in 0..patterns.count() {
            for (place, &tile) in patterns.tiles(pattern).iter().enumerate() {
                let start = (place * tile_kinds + usize::from(tile)) * words;
                bits::insert(&mut showing[start..], pattern);
            }
        }
        let first = showing[..tile_kinds * words].iter().enumerate().filter(|it| *it.1 != 0);
        let is_short = tile_kinds <= 32 && words <= CORNER_WORDS;
        let corner = |(at, &bits): (usize, _)| (bits, (at % words) as u32, 1_u32 << (at / words));
        let corners = first.filter(|_| is_short).map(corner).collect();
        let showing = showing.chunks_exact(words).map(Trimmed::new).collect();
        Self { patterns, table: Table::new(&links), links, tile_kinds, showing, corners }
    }

    /// The patterns that the rules are about.
    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }

    /// Words in a set of patterns.
    pub(crate) fn words(&self) -> usize {
        self.links.words()
    }

    /// For each tile in turn, the patterns that have it at `place` of their window.
    #[inline]
    pub(crate) fn showing(&self, place: usize) -> &[Trimmed] {
        &self.showing[place * self.tile_kinds..][..self.tile_kinds]
    }
}
