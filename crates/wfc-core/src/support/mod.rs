//! Which of its neighbours' patterns a cell still supports.
//!
//! This is where propagation spends its time. [`Links`] hold the adjacency, and a [`Table`] lays it
//! out for speed.

mod classes;
mod dense;
mod links;

pub(crate) use classes::{Classes, Visits};
pub(crate) use dense::{Dense, Entries};
pub(crate) use links::Links;
use links::Word;

/// One word of a set of patterns for each neighbour of a cell: left, right, up, down.
pub(crate) type Sides = [u64; 4];

#[derive(Debug)]
pub(crate) enum Table {
    /// For few patterns. The work goes by the words in a set, and is done in vectors.
    Dense(Dense),
    /// For many. The work goes by the patterns that are lost.
    Classes(Box<[Classes; 4]>),
}

impl Table {
    pub(crate) fn new(links: &Links) -> Self {
        let classes = || Self::Classes([0, 1, 2, 3].map(|side| Classes::new(links, side)).into());
        Dense::new(links).map_or_else(classes, Self::Dense)
    }
}
