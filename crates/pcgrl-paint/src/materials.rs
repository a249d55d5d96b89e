//! Sorting swatches into materials.
//!
//! The two groups whose union loses the least of what they say about their neighbours, and about the layers that
//! they fill, are joined again and again. So the edges of a road go with the road, and a rare flower with its grass.
//! This is the agglomerative information bottleneck of Slonim and Tishby (1999). No two roles are ever joined.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use wfc_core::{Skin, Symbol, Tile};

use crate::art::Art;
use crate::swatches::Swatches;
use crate::{Map, number};

/// The most materials that can be asked for.
pub const MAX_MATERIALS: usize = 48;
/// The commonest groups, among which the next two to join are looked for.
const WINDOW: usize = 56;

/// Some swatches that have been joined.
#[derive(Default)]
struct Group {
    tile: Tile,
    members: Vec<usize>,
    places: u32,
    /// How often each group is among the eight neighbours of its places.
    around: BTreeMap<usize, u32>,
    /// Eight for each of its places, by the set of the layers that have a tile there.
    layers: BTreeMap<usize, u32>,
}

/// The information that is lost by pooling two sets of counts.
fn loss(first: &BTreeMap<usize, u32>, second: &BTreeMap<usize, u32>) -> f64 {
    let entropy = |count: u32| f64::from(count) * libm::log(count.max(1).into());
    let pooled = |a: u32, b: u32| entropy(a + b) - entropy(a) - entropy(b);
    let shared = first.iter().filter_map(|(key, &a)| Some(pooled(a, *second.get(key)?)));
    pooled(first.values().sum(), second.values().sum()) - shared.sum::<f64>()
}

/// Swatches on their way to being materials. A group has the index of its first member.
pub(crate) struct Sorting {
    groups: BTreeMap<usize, Group>,
    /// What joining two groups would lose, when that was last worked out.
    losses: Map<[usize; 2], f64>,
}

impl Sorting {
    pub(crate) fn new(swatches: &Swatches, art: &Art) -> Self {
        let (counts, mut sets) = (swatches.counts(), Map::default());
        let mut groups = BTreeMap::new();
        for (at, swatch) in swatches.all.iter().enumerate() {
            let filled = Vec::from_iter(swatch.parts.iter().map(|&it| it != 0));
            let layers = [(number(&mut sets, filled), 8 * counts[at])].into();
            let (tile, places) = (swatch.ground.tile, counts[at]);
            groups
                .insert(at, Group { tile, members: vec![at], places, layers, ..Group::default() });
        }
        for pair in [[1, 0], [0, 1], [1, 1], [-1, 1]].into_iter().flat_map(|it| swatches.pairs(it))
        {
            for [own, other] in [pair, [pair[1], pair[0]]] {
                *groups.entry(own).or_default().around.entry(other).or_default() += 1;
            }
        }
        let mut new = Self { groups, losses: Map::default() };
        new.join_terrains(swatches, art);
        new
    }

    /// Joins the swatches that are of one terrain of a Wang set. A tile between two is of the rarer.
    fn join_terrains(&mut self, swatches: &Swatches, art: &Art) {
        let colours = |skin| art.terrains(skin).flat_map(|it| it.0).filter(|&it| it != 0);
        let (mut shown, mut firsts) = (Map::<u16, u32>::default(), Map::default());
        for (swatch, count) in swatches.all.iter().zip(swatches.counts()) {
            colours(swatch.ground.skin).for_each(|it| *shown.entry(it).or_default() += count);
        }
        for (at, swatch) in swatches.all.iter().enumerate() {
            let Symbol { tile, skin } = swatch.ground;
            let is_bare =
                art.terrains(skin).count() == swatch.parts.iter().filter(|&&it| it != 0).count();
            let Some(terrain) = colours(skin).min_by_key(|it| (shown[it], *it)).filter(|_| is_bare)
            else {
                continue;
            };
            let first = *firsts.entry((tile, terrain)).or_insert(at);
            if first != at {
                self.join([first, at]);
            }
        }
    }

    fn join(&mut self, [kept, gone]: [usize; 2]) {
        let Group { members, places, around, layers, .. } =
            self.groups.remove(&gone).unwrap_or_default();
        let own = self.groups.entry(kept).or_default();
        own.members.extend(members);
        own.places += places;
        layers.into_iter().for_each(|(key, count)| *own.layers.entry(key).or_default() += count);
        around.iter().for_each(|(&key, count)| *own.around.entry(key).or_default() += count);
        for neighbour in around.keys().chain([&kept]) {
            let Some(group) = self.groups.get_mut(neighbour) else { continue };
            if let Some(count) = group.around.remove(&gone) {
                *group.around.entry(kept).or_default() += count;
            }
        }
        let is_early = self.groups.len() > WINDOW;
        self.losses.retain(|pair, _| is_early && !pair.contains(&kept) && !pair.contains(&gone));
    }

    /// The groups' indices, from the commonest.
    fn ranked(&self) -> Vec<usize> {
        let mut ranked: Vec<_> =
            self.groups.iter().map(|(&at, it)| (Reverse(it.places), at)).collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|it| it.1).collect()
    }

    /// Joins groups until there are at most `count`, or one for each role. Returns each swatch's material, which
    /// is numbered from 1 for the commonest.
    pub(crate) fn down_to(mut self, count: usize) -> Vec<Skin> {
        while self.groups.len() > count {
            let mut window = self.ranked();
            window.truncate(WINDOW);
            window.sort_unstable();
            let mut best = None;
            let members: Vec<_> = window.iter().map(|at| (*at, &self.groups[at])).collect();
            for (rank, &(first, a)) in members.iter().enumerate() {
                for &(second, b) in members[rank + 1..].iter().filter(|it| it.1.tile == a.tile) {
                    let find = || loss(&a.around, &b.around) + loss(&a.layers, &b.layers);
                    let lost = *self.losses.entry([first, second]).or_insert_with(find);
                    best =
                        best.filter(|&(least, _)| least <= lost).or(Some((lost, [first, second])));
                }
            }
            let Some((_, pair)) = best else { break };
            self.join(pair);
        }
        let mut materials = vec![0; self.groups.values().map(|it| it.members.len()).sum()];
        for (material, at) in (1..).zip(self.ranked()) {
            self.groups[&at].members.iter().for_each(|&swatch| materials[swatch] = material);
        }
        materials
    }
}
