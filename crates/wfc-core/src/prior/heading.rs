//! The order in which an output grows, and where it lies in a longer one.

use rand::{Rng, RngExt};

use crate::{Edge, Edges};

/// The most tiles to each side of a place that a prior compares.
pub(super) const MAX_RADIUS: usize = 4;

/// Which way an output grows. By default it stands alone, and grows outward from a random place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Heading {
    /// The edge or the corner that it grows from, a line at a time.
    pub from: Edges,
    /// The edges at which other outputs join it, and which are therefore not built as edges.
    pub seams: Edges,
}

/// Along one direction: the tiles before an output, and those of the whole that it is a part of.
pub(super) type Span = (usize, usize);

impl Heading {
    /// The places, numbered in reading order, in the order of growth. Columns grow from the ground
    /// up, and each row outward from a place of its own.
    pub(super) fn order(self, (width, height): (usize, usize), rng: &mut impl Rng) -> Vec<u32> {
        let centre = (rng.random_range(0..width as u32), rng.random_range(0..height as u32));
        let by_rows = self.from.iter().next().is_some_and(|edge| !edge.is_side());
        let pivot = |_| rng.random_range(0..width as u32) as usize;
        let pivots: Vec<_> = (0..if by_rows { height } else { 0 }).map(pivot).collect();
        let mut order: Vec<_> = (0..(width * height) as u32).collect();
        order.sort_by_cached_key(|&at| {
            let (x, y) = (at as usize % width, at as usize / width);
            if self.from == Edges::default() {
                let [across, down] = [x.abs_diff(centre.0 as usize), y.abs_diff(centre.1 as usize)];
                return (across * across + down * down, 0);
            }
            let within = pivots.get(y).map_or(height - y, |pivot| pivot.abs_diff(x));
            (self.from.distance((x, y), (width, height)), within)
        });
        order
    }

    /// If it grows row by row from an edge, that edge and a place's distance from it. Near the top and
    /// the bottom there is none, since those rows are to be like the example's.
    pub(super) fn climbed(
        self,
        place: (usize, usize),
        size: (usize, usize),
    ) -> Option<(Edge, usize)> {
        let edge = self.from.iter().next().filter(|edge| !edge.is_side())?;
        let [behind, ahead] = [edge, edge.opposite()].map(|edge| edge.distance(place, size));
        (behind.min(ahead) >= MAX_RADIUS).then_some((edge, behind))
    }

    /// If it grows column by column from a side, that side, and the columns from a place to the start and to
    /// the finish. A place is near neither if it is in the middle third, or a seam lies that way.
    pub(super) fn ends(self, x: usize, width: usize) -> Option<(Edge, [usize; 2])> {
        let start = self.from.iter().next().filter(|edge| edge.is_side())?;
        let distance = |edge: Edge| match edge.distance((x, 0), (width, 1)) {
            near if 3 * near < width && !self.seams.contains(edge) => near,
            _ => usize::MAX,
        };
        Some((start, [start, start.opposite()].map(distance)))
    }

    /// Where it lies across and down. Between two seams, it is compared with any height of a
    /// `tall` example.
    pub(super) fn spans(
        self,
        (width, height): (usize, usize),
        tall: usize,
        rng: &mut impl Rng,
    ) -> [Span; 2] {
        let margins = Edge::ALL.map(|edge| usize::from(self.seams.contains(edge)) * MAX_RADIUS);
        let [left, right, top, bottom] = margins;
        let spare = if top + bottom > 0 { tall.saturating_sub(top + height + bottom) } else { 0 };
        let above = match (top, bottom) {
            (0, _) => 0,
            (_, 0) => spare,
            _ => rng.random_range(0..=spare as u32) as usize,
        };
        [(left, left + width + right), (top + above, top + height + bottom + spare)]
    }
}
