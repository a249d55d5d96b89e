//! The layout of adjacency that suits the number of patterns.

use super::{Classes, Dense, Links};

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
