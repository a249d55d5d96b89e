//! With many patterns, where each queued cell has changed.

use crate::support::Visits;

/// A set has 64 parts, each of as few words as that allows.
pub(super) type Parts = u64;

/// What cells have lost since their neighbours last heard of them, and scratch space.
#[derive(Clone, Debug, Default)]
pub(super) struct Losses {
    /// For each cell, the parts of its set that may have changed, and a bit for each side whose
    /// neighbour may be affected. One that caused all the losses is not.
    pub(super) pending: Vec<(Parts, u8)>,
    pub(super) patterns: Vec<u16>,
    pub(super) allowed: Vec<u64>,
    pub(super) visits: Visits,
}

impl Losses {
    pub(super) fn new(cells: usize) -> Self {
        Self { pending: vec![(0, 0); cells], ..Self::default() }
    }

    /// Notes that a cell may have lost anything.
    pub(super) fn note_any(&mut self, cell: usize) {
        self.pending.get_mut(cell).into_iter().for_each(|it| *it = (Parts::MAX, u8::MAX));
    }
}
