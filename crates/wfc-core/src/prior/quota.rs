//! Bringing the count of one entity to the number that is wanted.
//!
//! Each place has odds of holding the entity. All are multiplied by one *favour*, with which the
//! places still to come are expected to hold as many as are lacking.

use crate::Tile;

/// The most favour. Without a limit, a terrain that has few places like the example's would get its
/// entities in heaps, or just anywhere.
const USUAL: f32 = 8.0;
/// The most when only some of the places are usable, and when the number was asked for.
const SCARCE: f32 = 50.0;
const ASKED_FOR: f32 = 1e6;

#[derive(Clone, Debug, Default)]
pub(super) struct Quota {
    pub(super) tile: Tile,
    pub(super) wanted: usize,
    limit: f32,
    pub(super) laid: usize,
    /// The places that may get it, by their rank in the order of growth, with their odds.
    pub(super) sites: Vec<(usize, f32)>,
    /// The sites that are counted on.
    usable: Vec<(usize, f32)>,
    pub(super) favour: f32,
    /// The sites that were left when the favour was last worked out.
    left: usize,
}

impl Quota {
    pub(super) fn new(tile: Tile, wanted: usize) -> Self {
        Self { tile, wanted, limit: USUAL, favour: 1.0, ..Self::default() }
    }

    /// Wants just this many, however unlike the example that is.
    pub(super) fn ask_for(&mut self, count: usize) {
        (self.wanted, self.limit) = (count, ASKED_FOR);
    }

    pub(super) fn is_asked_for(&self) -> bool {
        self.limit == ASKED_FOR
    }

    /// Forgets the sites.
    pub(super) fn clear(&mut self) {
        self.sites.clear();
        self.usable.clear();
        self.left = 0;
    }

    /// Adds a site, of a higher rank than any before.
    pub(super) fn add(&mut self, rank: usize, odds: f32) {
        self.sites.push((rank, odds));
        self.usable.push((rank, odds));
    }

    /// Counts only on the sites whose ranks are `usable`.
    pub(super) fn count_on(&mut self, usable: impl Fn(usize) -> bool) {
        self.usable.clear();
        self.usable.extend(self.sites.iter().filter(|site| usable(site.0)));
        (self.left, self.limit) = (0, self.limit.max(SCARCE));
        self.balance(0);
    }

    /// The odds of a place with this `rank`, from its terrain alone.
    pub(super) fn odds(&self, rank: usize) -> f32 {
        let found = self.sites.binary_search_by_key(&rank, |site| site.0);
        found.map_or(0.0, |at| self.sites[at].1 * self.favour)
    }

    /// Works out the favour for the places from a `rank` on. With very many, it is done less often.
    pub(super) fn balance(&mut self, rank: usize) {
        let sites = &self.usable[self.usable.partition_point(|site| site.0 < rank)..];
        let is_filled = self.limit == ASKED_FOR && self.laid >= self.wanted;
        if self.left.abs_diff(sites.len()) < sites.len() / 64 && !is_filled {
            return;
        }
        self.left = sites.len();
        let lacking = self.wanted.saturating_sub(self.laid) as f32;
        let (mut low, mut high) = (1.0 / ASKED_FOR, self.limit);
        for _ in 0..8 {
            let favour = (low * high).sqrt();
            let expected: f32 = sites.iter().map(|site| 1.0 - 1.0 / (1.0 + site.1 * favour)).sum();
            *(if expected < lacking { &mut low } else { &mut high }) = favour;
        }
        self.favour = if lacking > 0.0 { high } else { 0.0 };
    }
}
