//! Finding the large pieces of some maps, such as houses, and placing them before a layout grows.
//!
//! A layout that grows a place at a time seldom has room left for one, and so would fill up with small things.

use std::cmp::Reverse;

use rand::{Rng, RngExt};
use wfc_core::{Cell, Edge, Edges, Grid, Skin, Wave};

use crate::Set;
use crate::fits::{Fits, STEPS};
use crate::swatches::Swatches;

/// The fewest places of a piece that is placed first.
const LARGE: usize = 12;
/// The places that are tried for one piece.
const TRIES: usize = 24;
/// The most [work](Wave::work) for each place that placing pieces takes. The smallest may then be left to grow.
const WORK: usize = 30;
/// The heights that are drawn for each try.
const HEIGHTS: usize = 3;
/// The free places that are wanted between two pieces.
const APART: usize = 2;
/// The fewest places of background within that distance of a piece that stands free.
const OPEN: usize = 4;

/// A piece, where an example has it.
#[derive(Debug)]
pub(crate) struct Piece {
    /// One of its swatches, which calls for all the others, and that swatch's place.
    swatch: usize,
    place: [usize; 2],
    /// The places from that one to each of the piece's [edges](Edge::ALL).
    reach: [usize; 4],
    /// The swatch of each of its places.
    pub(crate) swatches: Vec<usize>,
    /// Whether the background is near it. If not, it is a part of something larger, and is left to grow with that.
    pub(crate) stands_free: bool,
    /// The size of the example.
    whole: [usize; 2],
}

/// Whether each swatch has just one that fits beyond each edge. Ground that varies under it makes no other.
fn bonds(swatches: &Swatches, fits: &Fits) -> [Vec<bool>; 4] {
    let all = &swatches.all;
    Edge::ALL.map(|edge| {
        let is_bound = |own: usize| {
            let mut fitting = (0..all.len()).filter(|&other| fits.allow(own, edge, other));
            let Some(first) = fitting.next() else { return false };
            let mut shared: Vec<_> =
                all[first].parts.iter().enumerate().filter(|it| *it.1 != 0).collect();
            for other in fitting {
                shared.retain(|&(layer, &part)| all[other].parts[layer] == part);
            }
            shared.iter().any(|&(layer, _)| all[first].parts[layer] != all[own].parts[layer])
        };
        (0..all.len()).map(is_bound).collect()
    })
}

/// The large pieces of each map, from the largest. Two places are of one piece if each calls for the other.
pub(crate) fn find(swatches: &Swatches, fits: &Fits, materials: &[Skin]) -> Vec<Vec<Piece>> {
    let (bonds, counts) = (bonds(swatches, fits), swatches.counts());
    let of = |grid: &Grid| {
        let (whole, mut seen, mut pieces) =
            ([grid.width(), grid.height()], Set::default(), Vec::new());
        let swatch = |[x, y]: [usize; 2]| Swatches::at(grid, x, y);
        let background = materials[usize::from(grid.background().skin) - 1];
        for first in (0..grid.tiles().len()).map(|at| [at % whole[0], at / whole[0]]) {
            let (mut places, mut next) = (Vec::from_iter(seen.insert(first).then_some(first)), 0);
            while let Some(&own) = places.get(next) {
                for (edge, step) in Edge::ALL.into_iter().zip(STEPS) {
                    let other = [0, 1].map(|axis| own[axis].wrapping_add_signed(step[axis]));
                    let is_bound = |place, edge: Edge| bonds[edge as usize][swatch(place)];
                    let is_within = other[0] < whole[0] && other[1] < whole[1];
                    if is_within
                        && is_bound(own, edge)
                        && is_bound(other, edge.opposite())
                        && seen.insert(other)
                    {
                        places.push(other);
                    }
                }
                next += 1;
            }
            let rarest = places.iter().min_by_key(|&&place| counts[swatch(place)]);
            let Some(&place) = rarest.filter(|_| places.len() >= LARGE) else { continue };
            let reach: [usize; 4] = std::array::from_fn(|edge| {
                let beyond = |it: &[usize; 2]| match edge % 2 {
                    0 => place[edge / 2].saturating_sub(it[edge / 2]),
                    _ => it[edge / 2].saturating_sub(place[edge / 2]),
                };
                places.iter().map(beyond).max().unwrap_or(0)
            });
            let near = |axis: usize| {
                place[axis].saturating_sub(reach[2 * axis] + APART)
                    ..whole[axis].min(place[axis] + reach[2 * axis + 1] + APART + 1)
            };
            let around = near(1).flat_map(|y| near(0).map(move |x| [x, y]));
            let stands_free =
                around.filter(|&it| materials[swatch(it)] == background).count() >= OPEN;
            let swatches = places.into_iter().map(swatch).collect();
            pieces.push(Piece {
                swatch: swatch(place),
                place,
                reach,
                swatches,
                stands_free,
                whole,
            });
        }
        pieces.sort_by_key(|piece| Reverse(piece.swatches.len()));
        pieces
    };
    swatches.grids.iter().map(of).collect()
}

impl Piece {
    /// Draws a place for it in a level of a `size`. If it stands at an edge of its example, it does so there too,
    /// unless that is a seam, and then it has no place.
    fn draw(&self, size: [usize; 2], seams: Edges, rng: &mut impl Rng) -> Option<[usize; 2]> {
        let mut along = |axis: usize| {
            let [before, after] = [self.place[axis], self.whole[axis] - 1 - self.place[axis]];
            let is_at = |side: usize, room: usize| room <= self.reach[2 * axis + side] + 1;
            let is_open = |side: usize| !seams.contains(Edge::ALL[2 * axis + side]);
            let mut anywhere = || rng.random_range(0..size[axis] as u32) as usize;
            match (is_at(0, before), is_at(1, after)) {
                (true, _) => is_open(0).then_some(before),
                (_, true) => size[axis].checked_sub(after + 1).filter(|_| is_open(1)),
                _ if axis == 0 => Some(anywhere()),
                // Of a few heights, the nearest to its own is taken, so that little floats in a sky.
                _ => {
                    let usual = before * size[axis] / self.whole[axis];
                    (0..HEIGHTS).map(|_| anywhere()).min_by_key(|y| y.abs_diff(usual))
                }
            }
            .filter(|&at| at < size[axis])
        };
        Some([along(0)?, along(1)?])
    }

    /// Its first and its last column, and its first and its last row, at a place.
    fn bounds(&self, [x, y]: [usize; 2]) -> [usize; 4] {
        let [left, right, top, bottom] = self.reach;
        [x.saturating_sub(left), x + right, y.saturating_sub(top), y + bottom]
    }
}

/// Gives a wave as many of an example's `pieces` as suit its area, as far as it lacks them and has room.
pub(crate) fn place(pieces: &[Piece], wave: &mut Wave, seams: Edges, rng: &mut impl Rng) {
    let (size, swatches) = ([wave.width(), wave.height()], Swatches::of_patterns(wave));
    let has = |wave: &Wave, cell: Cell, piece: &Piece| {
        wave.patterns_at(cell).all(|it| swatches[it] == piece.swatch)
    };
    let (mut taken, mut counted) = (Vec::<[usize; 4]>::new(), Set::default());
    let most = wave.work() + WORK * wave.cells().len();
    for piece in pieces.iter().filter(|piece| piece.stands_free) {
        let scale = (size[0] * size[1]) as f32 / (piece.whole[0] * piece.whole[1]) as f32;
        let mut lacking = (scale + rng.random::<f32>()) as usize;
        for cell in wave.cells().filter(|&cell| has(wave, cell, piece)) {
            if lacking > 0 && counted.insert([cell.x, cell.y]) {
                taken.push(piece.bounds([cell.x, cell.y]));
                lacking -= 1;
            }
        }
        let mut tries = 0..TRIES * lacking;
        while lacking > 0 && wave.work() < most && tries.next().is_some() {
            let Some(at @ [x, y]) = piece.draw(size, seams, rng) else { break };
            let (own, cell) = (piece.bounds(at), Cell { x, y });
            let is_near = |other: &[usize; 4]| {
                [0, 2]
                    .into_iter()
                    .all(|it| own[it] <= other[it + 1] + APART && other[it] <= own[it + 1] + APART)
            };
            if !taken.iter().any(is_near)
                && wave.keep_patterns_at([cell], |_, it| swatches[it] == piece.swatch).is_ok()
            {
                counted.insert(at);
                taken.push(own);
                lacking -= 1;
            }
        }
    }
}
