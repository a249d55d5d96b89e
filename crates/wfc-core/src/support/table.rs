//! The layout of adjacency that suits the number of patterns.

use super::{Classes, Dense, Links, Pairs};

#[derive(Debug)]
pub(crate) enum Table {
    /// For few patterns. The work goes by the words in a set, and is done in vectors.
    Dense(Dense),
    /// For many. The work goes by the patterns that are lost.
    Classes(Box<[Classes; 4]>),
    /// For single tiles that differ in their neighbours.
    Pairs(Pairs),
}

impl Table {
    pub(crate) fn new(links: &Links) -> Self {
        if links.is_one_class {
            return Self::Pairs(Pairs::new(links));
        }
        let classes = || Self::Classes([0, 1, 2, 3].map(|side| Classes::new(links, side)).into());
        Dense::new(links).map_or_else(classes, Self::Dense)
    }
}
