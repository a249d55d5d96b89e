//! The edges of a grid.

/// One edge of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Edge {
    Left,
    Right,
    Top,
    Bottom,
}

impl Edge {
    /// All four.
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Top, Self::Bottom];

    /// The one across from it.
    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }

    /// Whether it is the left or the right.
    pub fn is_side(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    /// Its places in a grid of a size, from the top or the left.
    pub fn places(
        self,
        (width, height): (usize, usize),
    ) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
        let place = move |at| [(0, at), (width - 1, at), (at, 0), (at, height - 1)][self as usize];
        (0..if self.is_side() { height } else { width }).map(place)
    }

    /// The tiles between it and a place.
    #[inline]
    pub fn distance(self, (x, y): (usize, usize), (width, height): (usize, usize)) -> usize {
        [x, width - 1 - x, y, height - 1 - y][self as usize]
    }
}

/// A set of edges. Collect one from an iterator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edges([bool; 4]);

impl Edges {
    /// Whether it has an edge.
    pub fn contains(self, edge: Edge) -> bool {
        self.0[edge as usize]
    }

    /// Its edges, in the order of [`Edge::ALL`].
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Edge> {
        Edge::ALL.into_iter().filter(move |&edge| self.contains(edge))
    }

    /// The sum of a place's distances from them. From two that meet, it is the steps to their corner.
    #[inline]
    pub fn distance(self, place: (usize, usize), size: (usize, usize)) -> usize {
        self.iter().map(|edge| edge.distance(place, size)).sum()
    }
}

impl FromIterator<Edge> for Edges {
    fn from_iter<I: IntoIterator<Item = Edge>>(edges: I) -> Self {
        let mut set = Self::default();
        edges.into_iter().for_each(|edge| set.0[edge as usize] = true);
        set
    }
}
