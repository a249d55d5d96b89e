//! The slopes and the boxes that tiles' collision shapes come to.

use std::cmp::Reverse;

use pcgrl_game::{Game, Role};

use super::atlas::Atlas;
use super::parts::{Catalogue, Cell};
use super::shapes::{self, Shape};

/// The `box` and the `slope` of a game's tile. It has at most one of them.
pub type Outline = (Option<[f64; 4]>, Option<[f64; 2]>);

/// The least difference between the heights of a shape's two ends that makes it a slope.
const SLOPED: f64 = 0.2;

/// A share of a tile, to the nearest eighth.
fn rounded(share: f64) -> f64 {
    (share * 8.0).round().clamp(0.0, 8.0) / 8.0 + 0.0
}

/// The highest point of some shapes at a distance across, if they reach there.
fn top(shapes: &[Shape], x: f64) -> Option<f64> {
    let crossed = shapes.iter().flat_map(Shape::sides).filter(|(a, b)| (a[0] > x) != (b[0] > x));
    crossed.map(|(a, b)| a[1] + (x - a[0]) * (b[1] - a[1]) / (b[0] - a[0])).min_by(f64::total_cmp)
}

impl Catalogue {
    /// What a tile's collision shapes come to, if it is as large as its place and they fill only a part of that.
    pub(super) fn outline(&self, cell: Cell) -> Option<Outline> {
        let projection =
            self.projection.filter(|it| !it.is_isometric && self.frame(cell).is_none())?;
        let drawn =
            self.sheets[cell.sheet].drawn((cell.id, cell.flips), projection.tile, projection);
        let own: Vec<_> =
            drawn.collision.iter().map(|it| it.map(|at| projection.in_tiles(at))).collect();
        let [left, highest, right, lowest] = shapes::bounds(&own).map(rounded);
        // The top is read away from the ends, where corners are often rounded off.
        let heights = [0.2, 0.8].map(|x| top(&own, x).map(|y| 1.0 - y));
        if let [Some(first), Some(last)] = heights
            && (last - first).abs() >= SLOPED
            && lowest == 1.0
        {
            let beyond = (last - first) / 3.0;
            return Some((None, Some([first - beyond, last + beyond].map(rounded))));
        }
        // What is underneath only ever stops a jump, so less is told apart there.
        let sides = [left, highest, right, (lowest * 4.0).ceil() / 4.0];
        (left < right && highest < sides[3] && sides != [0.0, 0.0, 1.0, 1.0])
            .then_some((Some(sides), None))
    }
}

impl Atlas {
    /// The outlines of the tiles that are solid in a game, the commonest first, in the maps that it has [kept](Self::keeping).
    pub fn outlines(&self, game: &Game) -> Vec<Outline> {
        let mut counts: Vec<(Outline, usize)> = Vec::new();
        for map in &self.as_read.1 {
            for (index, stack) in map.stacks.iter().enumerate() {
                let Some((tile, Some(at))) = self.catalogue.tile_of(stack, game, drop) else {
                    continue;
                };
                let Some(outline) =
                    self.catalogue.outline(stack[at]).filter(|_| game.is(tile, Role::Solid))
                else {
                    continue;
                };
                let count = map.places.iter().filter(|&&it| usize::from(it) == index).count();
                match counts.iter_mut().find(|it| it.0 == outline) {
                    Some(known) => known.1 += count,
                    None => counts.push((outline, count)),
                }
            }
        }
        counts.sort_by_key(|&(_, count)| Reverse(count));
        counts.into_iter().map(|it| it.0).collect()
    }
}
