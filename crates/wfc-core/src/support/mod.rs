//! Which of its neighbours' patterns a cell still supports.
//!
//! This is where propagation spends its time. [`Sparse`] works for any number of patterns, and
//! [`Dense`] is the same adjacency laid out for vector instructions, while that fits a cache.

mod dense;
mod sparse;

pub(crate) use dense::Dense;
pub(crate) use sparse::Sparse;

/// One word of a set of patterns for each neighbour of a cell: left, right, up, down.
pub(crate) type Sides = [u64; 4];

/// A table of adjacency. Each answer fills `allowed`, a word of the sets at a time.
pub(crate) trait Support: Copy {
    /// Words in a set of patterns.
    fn words(self) -> usize;

    /// The patterns that may lie next to any of `set`.
    fn of(self, set: &[u64], allowed: &mut [Sides]);

    /// All patterns but those that had the support of `former` and have none in `set`, which is a
    /// part of it. This is quicker than [`Self::of`] when few were lost.
    /// [`Sparse::refine`] must follow.
    fn after(self, former: &[u64], set: &[u64], allowed: &mut [Sides]);
}
