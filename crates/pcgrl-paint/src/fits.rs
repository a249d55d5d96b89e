//! Which swatches may be neighbours.
//!
//! Two fit if the examples have their tiles side by side in each layer, though perhaps never in all at once.
//! And a tile that always has another layer's tile next to it, as a trunk has its crown, still must.

use wfc_core::Edge;

use crate::swatches::Swatches;
use crate::{Map, Set};

/// A layer with tiles at over this share of its places is ground, which anything may stand on.
const GROUND: f32 = 0.9;

/// The step to the neighbour beyond each of [`Edge::ALL`].
pub(crate) const STEPS: [[isize; 2]; 4] = [[-1, 0], [1, 0], [0, -1], [0, 1]];

/// A set of swatches, with a bit for each.
type Bits = Vec<u64>;

#[derive(Debug)]
pub(crate) struct Fits {
    /// For each edge and each swatch, those that it accepts beyond that edge.
    accepted: [Vec<Bits>; 4],
    /// For each edge and each swatch, whether an example has all its parts on that edge of the map.
    may_end: [Vec<bool>; 4],
}

impl Fits {
    pub(crate) fn of(swatches: &Swatches) -> Self {
        let (all, counts) = (&swatches.all, swatches.counts());
        let (layers, words) = (all[0].parts.len(), all.len().div_ceil(64));
        let mut having = Map::<(usize, u32), Bits>::default();
        for (at, swatch) in all.iter().enumerate() {
            for part in swatch.parts.iter().copied().enumerate() {
                having.entry(part).or_insert_with(|| vec![0; words])[at / 64] |= 1 << (at % 64);
            }
        }
        let is_sparse = |layer: usize| {
            let filled = all.iter().zip(&counts).filter(|it| it.0.parts[layer] != 0);
            (filled.map(|it| it.1).sum::<u32>() as f32) < GROUND * counts.iter().sum::<u32>() as f32
        };
        let is_sparse: Vec<_> = (0..layers).map(is_sparse).collect();
        let accepted = STEPS.map(|step| {
            let pairs: Set<_> = swatches.pairs(step).collect();
            let mut accepted = vec![vec![u64::MAX; words]; all.len()];
            let both = (0..layers).flat_map(|own| (0..layers).map(move |other| (own, other)));
            for (own, other) in both.filter(|&(a, b)| a == b || is_sparse[a] && is_sparse[b]) {
                let mut seen = Map::<u32, Set<u32>>::default();
                for &[first, second] in &pairs {
                    seen.entry(all[first].parts[own]).or_default().insert(all[second].parts[other]);
                }
                for (swatch, accepted) in all.iter().zip(&mut accepted) {
                    let (part, none) = (swatch.parts[own], Set::default());
                    let next = seen.get(&part).unwrap_or(&none);
                    if own == other || part != 0 && !next.contains(&0) {
                        let sets: Vec<_> = next.iter().map(|&it| &having[&(other, it)]).collect();
                        let any = |word: usize| sets.iter().fold(0, |any, set| any | set[word]);
                        accepted.iter_mut().enumerate().for_each(|(word, bits)| *bits &= any(word));
                    }
                }
            }
            accepted
        });
        let may_end = Edge::ALL.map(|edge| {
            let along = swatches.grids.iter().flat_map(|grid| {
                edge.places((grid.width(), grid.height())).map(|(x, y)| Swatches::at(grid, x, y))
            });
            let seen: Set<_> = along.flat_map(|at| all[at].parts.iter().enumerate()).collect();
            all.iter().map(|it| it.parts.iter().enumerate().all(|it| seen.contains(&it))).collect()
        });
        Self { accepted, may_end }
    }

    /// Whether a swatch may have another beyond an edge of its place.
    pub(crate) fn allow(&self, own: usize, edge: Edge, other: usize) -> bool {
        let accepts = |own: usize, edge: Edge, other: usize| {
            self.accepted[edge as usize][own][other / 64] >> (other % 64) & 1 != 0
        };
        accepts(own, edge, other) && accepts(other, edge.opposite(), own)
    }

    /// Whether a swatch may lie on an edge of a map. If not, the edge might cut a piece.
    pub(crate) fn may_end(&self, swatch: usize, edge: Edge) -> bool {
        self.may_end[edge as usize][swatch]
    }
}
