//! Shapes, and the places that they cover.

use serde::{Deserialize, Serialize};

pub(super) type Point = [f64; 2];
/// A left, a top, a right and a bottom.
pub(super) type Bounds = [f64; 4];
/// A column and a row, which may be outside a map.
pub(super) type Place = [i64; 2];

/// A point on the border of two places is in the later one, even if rounding has moved it back by this.
const HAIR: f64 = 1e-4;
/// A strip that is thinner than this, in tiles, can pass between the middles of places that touch at a corner.
const THIN: f64 = 0.7;

/// A polygon, or if it is not closed, a line through some points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Shape {
    pub(super) corners: Vec<Point>,
    pub(super) is_closed: bool,
}

/// The column or the row that a coordinate is in.
pub(super) fn floor(coordinate: f64) -> i64 {
    (coordinate + HAIR).floor() as i64
}

/// The columns or the rows whose middles are from one coordinate up to another.
fn middles(from: f64, to: f64) -> std::ops::Range<i64> {
    let next = |coordinate: f64| (coordinate - 0.5 - HAIR).ceil() as i64;
    next(from)..next(to)
}

pub(super) fn middle([left, top, right, bottom]: Bounds) -> Point {
    [left.midpoint(right), top.midpoint(bottom)]
}

pub(super) fn bounds<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Bounds {
    let around = |[x, y]: &Point| [*x, *y, *x, *y];
    let join =
        |a: Bounds, b: Bounds| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
    shapes.into_iter().flat_map(|shape| &shape.corners).map(around).reduce(join).unwrap_or_default()
}

/// The places that some shapes cover within a `window`, whose right and bottom are outside it. They
/// are in order of their columns.
pub(super) fn covered(shapes: &[Shape], window: [i64; 4]) -> Vec<Place> {
    let mut places: Vec<_> = shapes.iter().flat_map(|shape| shape.covered(window)).collect();
    places.sort_unstable();
    places.dedup();
    places
}

/// About how many steps [`covered`] takes.
pub(super) fn work(shapes: &[Shape], window: [i64; 4]) -> usize {
    let of_shape = |shape: &Shape| {
        let [across, down] = [0, 1].map(|axis| shape.lines(axis, window).count() + 1);
        across * down + (across + down) * shape.corners.len()
    };
    shapes.iter().map(of_shape).fold(0, usize::saturating_add)
}

impl Shape {
    pub(super) fn rectangle([left, top, right, bottom]: Bounds) -> Self {
        let corners = vec![[left, top], [right, top], [right, bottom], [left, bottom]];
        Self { corners, is_closed: true }
    }

    /// This shape with each corner moved. No corner goes so far that it could not be stored.
    pub(super) fn map(&self, moved: impl Fn(Point) -> Point) -> Self {
        Self { corners: self.corners.iter().map(|&corner| tamed(moved(corner))).collect(), ..*self }
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = (Point, Point)> {
        let next =
            self.corners.iter().skip(1).chain(self.corners.first().filter(|_| self.is_closed));
        self.corners.iter().copied().zip(next.copied())
    }

    fn is_thin(&self) -> bool {
        let distance = |a: Point, b: Point| (a[0] - b[0]).hypot(a[1] - b[1]);
        let furthest = |from: Point| {
            let all = self.corners.iter().copied();
            all.max_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b))).unwrap_or(from)
        };
        let end = furthest(middle(bounds([self])));
        let area =
            self.sides().map(|(a, b)| (a[0] - b[0]) * (a[1] + b[1] - 2.0 * end[1])).sum::<f64>()
                / 2.0;
        !self.is_closed || area.abs() < THIN * distance(end, furthest(end))
    }

    /// The columns, or with an `axis` of 1 the rows, of a window whose middles are within its bounds.
    fn lines(&self, axis: usize, window: [i64; 4]) -> std::ops::Range<i64> {
        let bounds = bounds([self]);
        let own = middles(bounds[axis], bounds[axis + 2]);
        own.start.max(window[axis])..own.end.min(window[axis + 2])
    }

    /// A shape covers each place whose middle it holds. A thin one also covers the place at which it
    /// crosses the middle of a row or a column, so that it leaves no gap. A tiny one covers its own.
    fn covered(&self, window: [i64; 4]) -> Vec<Place> {
        let (is_thin, mut places) = (self.is_thin(), Vec::new());
        for (axis, other) in [(1, 0), (0, 1)].into_iter().take(1 + usize::from(is_thin)) {
            for line in self.lines(axis, window) {
                let at = line as f64 + 0.5 + HAIR;
                let crossed = self.sides().filter(|(a, b)| (a[axis] > at) != (b[axis] > at));
                let crossing = |(a, b): (Point, Point)| {
                    a[other] + (at - a[axis]) * (b[other] - a[other]) / (b[axis] - a[axis])
                };
                let mut crossings: Vec<_> = crossed.map(crossing).collect();
                crossings.sort_by(f64::total_cmp);
                for ends in crossings.chunks(1 + usize::from(self.is_closed)) {
                    let (from, to) = (ends[0], ends[ends.len() - 1]);
                    let mut span = middles(from, to);
                    if span.is_empty() && is_thin {
                        span = floor(from.midpoint(to))..floor(from.midpoint(to)) + 1;
                    }
                    let span = span.start.max(window[other])..span.end.min(window[other + 2]);
                    places.extend(
                        span.map(|along| if axis == 0 { [line, along] } else { [along, line] }),
                    );
                }
            }
        }
        let own = middle(bounds([self])).map(floor);
        let is_within = (0..2).all(|axis| (window[axis]..window[axis + 2]).contains(&own[axis]));
        places.extend((places.is_empty() && is_within).then_some(own));
        places
    }
}

/// A point whose coordinates are finite, as JSON needs them.
pub(super) fn tamed(point: Point) -> Point {
    point.map(|it| if it.is_nan() { 0.0 } else { it.clamp(-1e9, 1e9) })
}

#[cfg(test)]
mod tests {
    use super::*;

    const WINDOW: [i64; 4] = [0, 0, 8, 8];

    #[test]
    fn a_shape_covers_the_middles_that_it_holds_and_a_tiny_one_its_own_place() {
        let of = |bounds| covered(&[Shape::rectangle(bounds)], WINDOW);
        assert_eq!(of([0.6, 1.0, 2.6, 2.0]), [[1, 1], [2, 1]]);
        assert_eq!(of([0.5, 0.5, 1.5, 1.5]), [[0, 0]]);
        assert_eq!(of([2.9, 2.9, 3.2, 3.2]), [[3, 3]]);
        assert_eq!(of([1.0, 3.0, 3.0, 3.1]), [[1, 3], [2, 3]]);
        assert!(of([-9.0, 0.0, -1.0, 4.0]).is_empty());
    }

    #[test]
    fn a_line_leaves_no_gap_at_any_slope() {
        for end in [[8.0, 0.3], [8.0, 5.0], [7.7, 7.9], [2.0, 8.0]] {
            let line = Shape { corners: vec![[0.0, 0.1], end], is_closed: false };
            let (places, axis) = (covered(&[line], WINDOW), usize::from(end[1] > end[0]));
            assert!((0..8).all(|at| places.iter().any(|it| it[axis] == at)), "{places:?}");
            assert!(places.len() <= 12, "{places:?}");
        }
    }
}
