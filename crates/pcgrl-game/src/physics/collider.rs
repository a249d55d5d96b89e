//! The part of its place that a tile fills.

use super::TILE;

/// A box within a place, whose top may slope. It is measured from the top left, in parts of a [`TILE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Collider {
    pub(crate) left: i32,
    pub(crate) right: i32,
    /// At its left and at its right. If they differ, it is as wide as its place.
    pub(crate) top: [i32; 2],
    pub(crate) bottom: i32,
}

impl Collider {
    /// The collider of a tile with a `box` or a `slope` in its game's file, or what is wrong with those.
    pub(crate) fn new(
        sides: Option<[f64; 4]>,
        slope: Option<[f64; 2]>,
    ) -> Result<Self, &'static str> {
        let are_shares = |all: &[f64]| all.iter().all(|it| (0.0..=1.0).contains(it));
        let part = |share: f64| (share * f64::from(TILE)) as i32;
        match (sides, slope) {
            (Some(_), Some(_)) => Err("it has a `box` and a `slope`; keep one"),
            (_, Some(heights)) if !are_shares(&heights) || heights == [0.0; 2] => Err(
                "its `slope` is its height at the left and at the right, as shares of a tile; write one such as [0, 1]",
            ),
            (_, Some(heights)) => Ok(Self {
                left: 0,
                right: TILE,
                top: heights.map(|it| TILE - part(it)),
                bottom: TILE,
            }),
            (sides, None) => {
                let sides = sides.unwrap_or([0.0, 0.0, 1.0, 1.0]);
                let [left, top, right, bottom] = sides.map(part);
                if !are_shares(&sides) || left >= right || top >= bottom {
                    return Err(
                        "its `box` is its left, top, right and bottom, as shares of a tile; write one such as [0, 0, 1, 0.5]",
                    );
                }
                Ok(Self { left, right, top: [top; 2], bottom })
            }
        }
    }

    /// Whether it holds the middle of a pixel, in a picture of its place with so many to a `side`.
    pub(crate) fn holds(self, pixel: (usize, usize), side: usize) -> bool {
        let [x, y] =
            [pixel.0, pixel.1].map(|at| ((2 * at + 1) * TILE as usize / (2 * side)) as i32);
        let top = self.top[0] + (self.top[1] - self.top[0]) / 256 * (x / 256);
        (self.left..self.right).contains(&x) && (top..self.bottom).contains(&y)
    }
}
