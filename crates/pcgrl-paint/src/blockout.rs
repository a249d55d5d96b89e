//! Painting a layout that a designer has blocked out, which may call for shapes that no example has.
//!
//! No wave can hold such a layout, so nothing is forbidden here, and all has a cost. A swatch costs what the
//! layout round a place differs from that round the swatch's likest use, and two neighbours cost if they
//! make a seam. Then the cheapest painting is looked for.

use std::collections::BTreeMap;

use rl_env::derive_seed;
use wfc_core::{Edge, Grid, Patch, Skin, Symbol, Tile};

use crate::copying::pairs;
use crate::fits::STEPS;
use crate::labelling::{self, Candidates};
use crate::painting::Painting;
use crate::swatches::{Swatch, Swatches};
use crate::{Map, Set};

/// The tiles of the layout to each side of a place that are compared.
const RADIUS: usize = 2;
/// The cost of a next neighbour that differs. It falls with the distance.
const NEIGHBOUR: f32 = 6.0;
/// The cost of another material than the one that was drawn. Another role cannot be had at any cost.
const OTHER: f32 = 18.0;
/// How much more than the best swatch a tile costs that no example has, and only its Wang set vouches for.
const UNUSED: f32 = 10.0;
/// The cost of a border between two materials, for each nat by which it is rare among their borders.
const BORDER: f32 = 3.0;
/// The cost of a seam, of a piece that has another size or is cut by the edge, and of a pair that only a Wang set vouches for.
const SEAM: f32 = 60.0;
const BENT: f32 = 20.0;
const UNSEEN: f32 = 1.0;
/// The cheapest swatches that are kept for each place.
const CANDIDATES: usize = 80;
/// The side of the patches of an example whose ornament is drawn by lot together.
const PATCH: usize = 8;

/// What the tiles of a designer's layout stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blockout {
    /// The tiles of a game, which painting never changes.
    Roles,
    /// Materials, from 0 for the commonest. A border may move by a place, if the art needs that.
    Materials,
}

/// A layout that has been painted.
#[derive(Clone, Debug)]
pub struct Painted {
    /// Its tiles in their skins.
    pub level: Grid,
    /// The first place of each two whose tiles neither an example nor a Wang set has side by side.
    pub seams: Vec<(usize, usize)>,
}

/// What a place may be painted with: a swatch, or a skin that only a Wang set has.
#[derive(Clone, Copy)]
struct Choice {
    ground: Symbol,
    /// What it is in a layout.
    kind: Tile,
}

impl Painting {
    /// The commonest skin of each material, from the commonest material.
    pub fn samples(&self) -> Vec<Skin> {
        let mut counts = BTreeMap::<Skin, BTreeMap<Skin, u32>>::new();
        for ((swatch, &material), count) in
            self.swatches.all.iter().zip(&self.materials).zip(self.swatches.counts())
        {
            *counts.entry(material).or_default().entry(swatch.ground.skin).or_default() += count;
        }
        counts
            .into_values()
            .filter_map(|skins| Some(skins.into_iter().max_by_key(|it| it.1)?.0))
            .collect()
    }

    /// Its swatches, and then those of the `unused` grounds whose terrains some swatch of their role has too.
    fn choices(&self, blockout: Blockout, unused: &[Symbol]) -> Vec<Choice> {
        let own = |(swatch, &material): (&Swatch, &Skin)| {
            let kind = if blockout == Blockout::Roles {
                swatch.ground.tile
            } else {
                (material - 1) as Tile
            };
            Choice { ground: swatch.ground, kind }
        };
        let mut all: Vec<_> = self.swatches.all.iter().zip(&self.materials).map(own).collect();
        let key = |it: Symbol| (it.tile, self.art.terrains_shown(it.skin));
        let kinds: Map<_, _> = all.iter().map(|it| (key(it.ground), it.kind)).collect();
        all.extend(
            unused
                .iter()
                .filter_map(|&ground| Some(Choice { ground, kind: *kinds.get(&key(ground))? })),
        );
        all
    }

    /// The cost of each material with another beyond an edge, if an example has it so. Thus a cave's wall does not
    /// end in the open sky, though the example has that at the cave's mouth.
    fn border_costs(&self, edge: Edge) -> Map<[Skin; 2], f32> {
        let (mut borders, mut totals) = (Map::<_, f32>::default(), Map::<_, f32>::default());
        for pair in
            self.swatches.pairs(STEPS[edge as usize]).map(|pair| pair.map(|it| self.materials[it]))
        {
            *borders.entry(pair).or_default() += 1.0;
            if pair[0] != pair[1] {
                pair.into_iter()
                    .enumerate()
                    .for_each(|side| *totals.entry(side).or_default() += 1.0);
            }
        }
        let cost = |(pair @ [first, second], count): ([Skin; 2], f32)| match first == second {
            true => (pair, 0.0),
            false => {
                (pair, BORDER * libm::logf(totals[&(0, first)].min(totals[&(1, second)]) / count))
            }
        };
        borders.into_iter().map(cost).collect()
    }

    /// The cost of each two choices side by side, and of each two with the second below.
    fn pair_costs(&self, choices: &[Choice]) -> [Vec<f32>; 2] {
        let (art, swatches) = (&self.art, self.swatches.all.len());
        let skins = |grid: &Grid| {
            Grid::from_symbols(grid.width(), grid.height(), |x, y| {
                choices[Swatches::at(grid, x, y)].ground
            })
        };
        let examples: Vec<_> = self.swatches.grids.iter().map(skins).collect();
        let seen: Set<_> = examples.iter().flat_map(|it| pairs(it, art)).collect();
        [Edge::Right, Edge::Bottom].map(|edge| {
            let borders = self.border_costs(edge);
            let cost = |at: usize| {
                let both @ [first, second] = [at / choices.len(), at % choices.len()];
                if first.max(second) < swatches && self.fits.allow(first, edge, second) {
                    return borders
                        .get(&both.map(|it| self.materials[it]))
                        .copied()
                        .unwrap_or(BENT);
                }
                let skins = both.map(|it| choices[it].ground.skin);
                let is_wang = |layer| match skins.map(|skin| art.tile(skin, layer)?.wang) {
                    [Some(own), Some(other)] => own.along(edge) == other.along(edge.opposite()),
                    _ => false,
                };
                let is_seen = |layer| {
                    let tiles = skins.map(|skin| art.number(skin, layer));
                    tiles == [0, 0] || seen.contains(&(layer, edge == Edge::Bottom, tiles))
                };
                let mut layers = 0..art.layers();
                let is_bare = |layer| skins.iter().all(|&skin| art.number(skin, layer) == 0);
                match layers.clone().all(|layer| is_wang(layer) || is_seen(layer)) {
                    false => SEAM,
                    true if layers.all(|layer| is_wang(layer) || is_bare(layer)) => UNSEEN,
                    true => BENT,
                }
            };
            (0..choices.len().pow(2)).map(cost).collect()
        })
    }

    /// The cost of each swatch at a place of a layout, which has just its `kinds`.
    ///
    /// Each use of a swatch draws a lot, so that a swatch is chosen about as often as it is used. A whole patch of an
    /// example draws one for each shift, so that a tree of many tiles is chosen together.
    fn costs(
        &self,
        (kinds, examples): (&Grid, &[Grid]),
        (x, y): (usize, usize),
        seed: u64,
    ) -> Vec<f32> {
        let mut costs = vec![f32::INFINITY; self.swatches.all.len()];
        for (index, (example, swatches)) in examples.iter().zip(&self.swatches.grids).enumerate() {
            let (width, mut mismatches) = (example.width(), vec![0.0; example.tiles().len()]);
            for at in (0..(2 * RADIUS + 1).pow(2)).filter(|&at| at != 2 * RADIUS * (RADIUS + 1)) {
                let (across, down) = (at % (2 * RADIUS + 1), at / (2 * RADIUS + 1));
                let own = kinds.get(x + across, y + down);
                let cost = NEIGHBOUR
                    / (across.abs_diff(RADIUS).pow(2) + down.abs_diff(RADIUS).pow(2)) as f32;
                let theirs = mismatches.iter_mut().zip(&example.tiles()[down * width + across..]);
                theirs.for_each(|(sum, &other)| *sum += if own == other { 0.0 } else { cost });
            }
            for Patch { x: from_x, y: from_y, .. } in
                Patch::all(swatches, (1, 1), Default::default())
            {
                let [shift, patch] = [
                    (from_x + (1 << 12) - x, from_y + (1 << 12) - y),
                    (from_x / PATCH, from_y / PATCH),
                ]
                .map(|(across, down)| (across as u64) << 16 | down as u64);
                let lot = (derive_seed(seed ^ index as u64, shift << 32 | patch) >> 41) as f32;
                let gumbel = libm::logf(-libm::logf((lot + 0.5) / (1 << 23) as f32));
                let cost = &mut costs[Swatches::at(swatches, from_x, from_y)];
                *cost = cost.min(mismatches[from_y * width + from_x] + gumbel);
            }
        }
        costs
    }

    /// Paints a `layout`. The `unused` grounds are tiles of the examples' Wang sets that no example has.
    ///
    /// # Errors
    /// The first place of the layout whose terrain no example has.
    pub fn paint(
        &self,
        layout: &Grid,
        blockout: Blockout,
        unused: &[Symbol],
        seed: u64,
    ) -> Result<Painted, (usize, usize)> {
        let (choices, size @ (width, height)) =
            (self.choices(blockout, unused), (layout.width(), layout.height()));
        let kind = |x, y| self.reader.ground(layout.get(x, y).into()).tile;
        let places = || Patch::all(layout, (1, 1), Default::default()).map(|it| (it.x, it.y));
        let known: Set<_> = choices.iter().map(|it| it.kind).collect();
        places().find(|&(x, y)| !known.contains(&kind(x, y))).map_or(Ok(()), Err)?;
        let kinds = padded(size, kind);
        let example = |grid: &Grid| {
            padded((grid.width(), grid.height()), |x, y| choices[Swatches::at(grid, x, y)].kind)
        };
        let examples: Vec<_> = self.swatches.grids.iter().map(example).collect();
        let of_pieces: Set<_> = self.pieces.iter().flatten().flat_map(|it| &it.swatches).collect();
        let candidates = |(x, y): (usize, usize)| {
            let costs = self.costs((&kinds, &examples), (x, y), seed).into_iter().enumerate();
            let edges = Edge::ALL.into_iter().filter(|edge| edge.distance((x, y), size) == 0);
            let is_cut = |at: usize| {
                of_pieces.contains(&at)
                    && edges.clone().any(|edge| !self.fits.may_end(at, edge, true))
            };
            let allowed = |(at, cost): (usize, f32)| match choices[at].kind == kind(x, y) {
                false if blockout == Blockout::Roles => None,
                is_drawn => {
                    Some((at, cost + OTHER * f32::from(!is_drawn) + BENT * f32::from(is_cut(at))))
                }
            };
            let mut all: Candidates = costs.filter_map(allowed).collect();
            all.sort_by(|a, b| a.1.total_cmp(&b.1));
            all.truncate(CANDIDATES);
            let unused = (self.swatches.all.len()..choices.len())
                .filter(|&at| choices[at].kind == kind(x, y));
            let cost = all[0].1 + UNUSED;
            all.extend(unused.take(CANDIDATES).map(|at| (at, cost)));
            all
        };
        let pairs = self.pair_costs(&choices);
        let pair =
            |axis: usize, first: usize, second: usize| pairs[axis][first * choices.len() + second];
        let chosen =
            labelling::cheapest(width, &places().map(candidates).collect::<Vec<_>>(), pair);
        let is_seam = |&(x, y): &(usize, usize)| {
            let next = [(x + 1 < width, 1), (y + 1 < height, width)].into_iter().enumerate();
            let at = y * width + x;
            next.filter(|it| it.1.0)
                .any(|(axis, (_, step))| pair(axis, chosen[at], chosen[at + step]) >= SEAM)
        };
        let level = Grid::from_symbols(width, height, |x, y| {
            let ground = choices[chosen[y * width + x]].ground;
            Symbol {
                tile: if blockout == Blockout::Roles { layout.get(x, y) } else { ground.tile },
                ..ground
            }
        });
        Ok(Painted { level, seams: places().filter(is_seam).collect() })
    }
}

/// A layout that goes on beyond each edge as it is there.
fn padded((width, height): (usize, usize), kind: impl Fn(usize, usize) -> Tile) -> Grid {
    let within = |at: usize, side: usize| at.saturating_sub(RADIUS).min(side - 1);
    Grid::from_fn(width + 2 * RADIUS, height + 2 * RADIUS, |x, y| {
        kind(within(x, width), within(y, height))
    })
}
