//! Which swatches may be neighbours.
//!
//! Two fit if the examples have their tiles side by side in each layer, though perhaps never in all at once.
//! And a tile that always has another layer's tile next to it, as a trunk has its crown, still must.

use wfc_core::Edge;

use crate::art::Art;
use crate::swatches::{Swatch, Swatches};
use crate::{Map, Set, number};

/// A layer with tiles at over this share of its places is ground, which anything may stand on.
const GROUND: f32 = 0.9;

/// Where no pattern keeps a layout's shapes, up to this many layers over the ground are *joined*: they must be side
/// by side all at once. More would leave nothing but copies.
const FEW: usize = 4;

/// The step to the neighbour beyond each of [`Edge::ALL`].
pub(crate) const STEPS: [[isize; 2]; 4] = [[-1, 0], [1, 0], [0, -1], [0, 1]];

/// A set of swatches, with a bit for each.
type Bits = Vec<u64>;

#[derive(Debug)]
pub(crate) struct Fits {
    /// For each edge and each swatch, those that it accepts beyond that edge.
    accepted: [Vec<Bits>; 4],
    /// For each edge and each swatch, whether each of its parts is on that edge of an example, or is of a terrain that is.
    /// Then the same if any ground that repeats is taken for terrain, though it may be the floor of a house.
    may_end: [Vec<[bool; 2]>; 4],
}

/// A designer lets a tile end abruptly where a higher layer hides that, as a trunk does behind a hill. So where
/// some `pairs` have two parts of a `layer` side by side only under another layer, nothing else is `accepted`.
fn keep_hidden_ends(
    all: &[Swatch],
    pairs: &Set<[usize; 2]>,
    having: &Map<(usize, u32), Bits>,
    layer: usize,
    accepted: &mut [Bits],
) {
    let is_hidden = |at: usize| all[at].parts[layer + 1..].iter().any(|&part| part != 0);
    let mut hidden = vec![0; accepted[0].len()];
    (0..all.len()).for_each(|at| hidden[at / 64] |= u64::from(is_hidden(at)) << (at % 64));
    let mut shown = Map::<u32, Map<u32, bool>>::default();
    for &[own, next] in pairs.iter().filter(|it| all[it[0]].parts[layer] != 0) {
        *shown
            .entry(all[own].parts[layer])
            .or_default()
            .entry(all[next].parts[layer])
            .or_default() |= !is_hidden(next);
    }
    for (swatch, accepted) in all.iter().zip(accepted) {
        let unshown = shown.get(&swatch.parts[layer]).into_iter().flatten().filter(|it| !it.1);
        for ends in unshown.map(|(&part, _)| &having[&(layer, part)]) {
            accepted
                .iter_mut()
                .enumerate()
                .for_each(|(word, bits)| *bits &= !ends[word] | hidden[word]);
        }
    }
}

impl Fits {
    /// The fits of layouts whose patterns have a `size`.
    pub(crate) fn of(swatches: &Swatches, art: &Art, size: usize) -> Self {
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
        let are_joined = size == 1 && is_sparse.iter().filter(|&&is| is).count() <= FEW;
        let (mut numbers, mut sharing) = (Map::default(), Vec::<Bits>::new());
        let overlay = |(at, swatch): (usize, &Swatch)| {
            let parts = swatch.parts.iter().zip(&is_sparse).filter(|it| *it.1 && are_joined);
            let own = number(&mut numbers, parts.map(|it| *it.0).collect::<Vec<_>>());
            sharing.resize(numbers.len(), vec![0; words]);
            sharing[own][at / 64] |= 1 << (at % 64);
            own
        };
        let overlays: Vec<_> = all.iter().enumerate().map(overlay).collect();
        let accepted = STEPS.map(|step| {
            let pairs: Set<_> = swatches.pairs(step).collect();
            let mut after = vec![vec![0; words]; sharing.len()];
            for [own, next] in
                pairs.iter().map(|pair| pair.map(|it| overlays[it])).collect::<Set<_>>()
            {
                after[own].iter_mut().zip(&sharing[next]).for_each(|(bits, more)| *bits |= more);
            }
            let mut accepted: Vec<_> = overlays.iter().map(|&own| after[own].clone()).collect();
            let both = (0..layers).flat_map(|own| (0..layers).map(move |other| (own, other)));
            for (own, other) in
                both.filter(|&(a, b)| a == b || is_sparse[a] && is_sparse[b] && !are_joined)
            {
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
            for layer in (0..layers).filter(|&layer| is_sparse[layer]) {
                keep_hidden_ends(all, &pairs, &having, layer, &mut accepted);
            }
            accepted
        });
        let may_end = Edge::ALL.map(|edge| {
            let along = swatches.grids.iter().flat_map(|grid| {
                edge.places((grid.width(), grid.height())).map(|(x, y)| Swatches::at(grid, x, y))
            });
            let terrains: Set<_> =
                along.clone().flat_map(|at| art.terrains_shown(all[at].ground.skin)).collect();
            let seen: Set<_> = along.flat_map(|at| all[at].parts.iter().enumerate()).collect();
            let pairs = swatches.pairs(STEPS[edge as usize]).collect::<Set<_>>().into_iter();
            let repeated: Set<_> = pairs
                .flat_map(|[own, next]| {
                    let parts = all[own].parts.iter().enumerate();
                    parts.filter(move |&(layer, &part)| all[next].parts[layer] == part)
                })
                .collect();
            let may_end = |swatch: &Swatch, loose: bool| {
                let is_terrain = |part @ (layer, _)| {
                    let wang = art.tile(swatch.ground.skin, layer).and_then(|it| it.wang);
                    let is_wang = wang
                        .is_some_and(|it| it.0.iter().all(|it| *it == 0 || terrains.contains(it)));
                    !is_sparse[layer] && (is_wang || loose && repeated.contains(&part))
                };
                swatch.parts.iter().enumerate().all(|part| seen.contains(&part) || is_terrain(part))
            };
            all.iter().map(|swatch| [false, true].map(|loose| may_end(swatch, loose))).collect()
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
    pub(crate) fn may_end(&self, swatch: usize, edge: Edge, loose: bool) -> bool {
        self.may_end[edge as usize][swatch][usize::from(loose)]
    }
}
