//! Counts over a whole level, kept by row so that a change costs only its own rows.

use std::ops::Range;

/// `N` counts for each row, and their sums.
#[derive(Clone, Debug)]
pub(crate) struct Tally<const N: usize> {
    rows: Vec<[u32; N]>,
    sums: [u32; N],
    /// The rows that may have changed since they were counted.
    stale: Range<usize>,
}

impl<const N: usize> Tally<N> {
    pub(crate) fn new(height: usize) -> Self {
        Self { rows: vec![[0; N]; height], sums: [0; N], stale: 0..height }
    }

    pub(crate) fn touch(&mut self, rows: Range<usize>) {
        widen(&mut self.stale, rows);
    }

    pub(crate) fn touch_all(&mut self) {
        self.stale = 0..self.rows.len();
    }

    /// Has the rows that were touched counted again.
    pub(crate) fn update(&mut self, count: impl Fn(usize) -> [u32; N]) {
        for y in std::mem::take(&mut self.stale) {
            let (new, old) = (count(y), &mut self.rows[y]);
            (0..N).for_each(|at| self.sums[at] = self.sums[at] - old[at] + new[at]);
            *old = new;
        }
    }

    /// The sums at the last update.
    pub(crate) fn sums(&self) -> [usize; N] {
        self.sums.map(|sum| sum as usize)
    }
}

/// Makes a span of rows hold some more.
#[inline]
pub(crate) fn widen(span: &mut Range<usize>, rows: Range<usize>) {
    let both = span.start.min(rows.start)..span.end.max(rows.end);
    *span = if span.start >= span.end { rows } else { both };
}
