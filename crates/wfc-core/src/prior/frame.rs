//! Giving an output its example's frame: a floor, or an outer wall with its entrances.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use super::{Heading, Prior};
use crate::tiles::BARE;
use crate::{Edge, Grid, Symbol, Wave};

/// An edge is a wall if this share of it is not the background, or has a role.
const WALL: f32 = 0.5;
/// An edge in which over this share of the pairs are different may just cut through scenery. So it is a wall only
/// with this larger share.
const VARIED: f32 = 0.6;
const HEDGE: f32 = 0.8;
/// A wall is at most this thick, or a quarter of the example.
const THIN: usize = 6;
/// A line is a river if this share of it is one material. The rest may be bridges.
const RIVER: f32 = 0.8;
/// The longest period of a wall's ornament.
const PERIOD: usize = 6;

/// What the two opposite edges of an example have at one step along them, as far as they are walls.
type Rung = [Option<Symbol>; 2];

impl Prior {
    /// Gives a wave the frame of an `example`, which is its index. An edge that has one terrain all along it
    /// is copied. If the prior is [framed](Self::framed), so is a wall, with its entrances at new places.
    /// A place that cannot have its part is left free, and so is a seam.
    pub fn keep_edges(
        &self,
        example: usize,
        wave: &mut Wave,
        heading: Heading,
        rng: &mut impl Rng,
    ) {
        let lattice = *wave.lattice();
        let has = |edge: Edge| {
            let axis = if edge.is_side() { lattice.across } else { lattice.down };
            axis.position(0).is_some() && !heading.seams.contains(edge) && self.is_upright()
        };
        for edge in Edge::ALL.into_iter().filter(|&edge| has(edge)) {
            self.keep_plain(example, wave, edge);
        }
        // The gaps in a side-scroller's floor are pits, which belong with what is built over them.
        let axes = if heading.from.iter().any(Edge::is_side) { 1 } else { 2 };
        for edge in [Edge::Left, Edge::Top].into_iter().take(axes).filter(|_| self.is_framed) {
            let both = [edge, edge.opposite()].map(|it| Some(it).filter(|&it| has(it)));
            match self.is_crossed(example, edge) {
                true => self.keep_walls(example, wave, both, rng),
                false => both
                    .into_iter()
                    .for_each(|one| self.keep_walls(example, wave, [one, None], rng)),
            }
        }
    }

    /// An example's terrain along an edge.
    fn along(&self, grid: &Grid, edge: Edge) -> Vec<Symbol> {
        let places = edge.places((grid.width(), grid.height()));
        places.map(|(x, y)| self.reading.ground(grid.symbol(x, y))).collect()
    }

    fn keep_plain(&self, example: usize, wave: &mut Wave, edge: Edge) {
        let theirs = self.along(&self.examples[example].0, edge);
        let has_one_skin = self.alphabet.has_skins() && theirs.iter().all(|&it| it == theirs[0]);
        let is_kept = theirs.iter().all(|it| it.tile == theirs[0].tile);
        for place in edge.places((wave.width(), wave.height())).filter(|_| is_kept) {
            self.keep_ground(wave, place, theirs[0], has_one_skin);
        }
    }

    /// Keeps a place to a ground's tile, and if asked to its skin. Returns whether that could be done.
    fn keep_ground(&self, wave: &mut Wave, at: (usize, usize), ground: Symbol, skin: bool) -> bool {
        match skin {
            true => wave.keep_symbols([at], |_, it| self.reading.ground(it) == ground).is_ok(),
            false => wave.keep_tiles(at, |it| self.reading.terrain(it) == ground.tile).is_ok(),
        }
    }

    /// If an example's edge is a wall, what tells its places apart. That is their art, if it repeats.
    fn wall(&self, example: usize, edge: Edge) -> Option<Vec<Symbol>> {
        let ground = self.along(&self.examples[example].0, edge);
        let art = self.painter.as_ref().map_or_else(
            || ground.clone(),
            |painter| {
                let grid = &painter.examples[example].0;
                edge.places((grid.width(), grid.height())).map(|(x, y)| grid.symbol(x, y)).collect()
            },
        );
        let share = |count: usize| count as f32 / ground.len() as f32;
        let of =
            |holds: &dyn Fn(Symbol) -> bool| share(ground.iter().filter(|&&it| holds(it)).count());
        let background = self.background(example);
        let repeats = share(art.windows(2).collect::<BTreeSet<_>>().len()) <= VARIED;
        let is_built = of(&|it| it != background) >= if repeats { WALL } else { HEDGE };
        let is_wall = is_built && self.is_thin(example, edge) || of(&|it| it.tile != BARE) >= WALL;
        is_wall.then(|| if repeats { art } else { ground.clone() })
    }

    /// Whether an example's background begins near most of an edge. If not, a sea or a forest lies there, and no wall.
    fn is_thin(&self, example: usize, edge: Edge) -> bool {
        let (grid, background) = (&self.examples[example].0, self.background(example));
        let (size @ (width, height), mut near) = ((grid.width(), grid.height()), BTreeSet::new());
        let deepest = THIN.max(if edge.is_side() { width } else { height } / 4);
        for (at, own) in grid.symbols().enumerate() {
            let (x, y) = (at % width, at / width);
            if self.reading.ground(own) == background && edge.distance((x, y), size) <= deepest {
                near.insert(if edge.is_side() { y } else { x });
            }
        }
        2 * near.len() >= edge.places(size).len()
    }

    /// Whether something such as a river runs from an edge of an example to the opposite one, away from the others.
    fn is_crossed(&self, example: usize, edge: Edge) -> bool {
        let (grid, background) = (&self.examples[example].0, self.background(example));
        let (length, lines) = if edge.is_side() {
            (grid.width(), grid.height())
        } else {
            (grid.height(), grid.width())
        };
        let crosses = |line: usize| {
            let place =
                |at| if edge.is_side() { grid.symbol(at, line) } else { grid.symbol(line, at) };
            let own = (0..length).filter(|&at| place(at) == place(0)).count();
            self.reading.ground(place(0)) != background && own as f32 >= RIVER * length as f32
        };
        (lines / 8 + 1..lines - lines / 8 - 1).any(crosses)
    }

    /// Gives a wave one wall, or two opposite ones that are rearranged together, so that a river has both its ends.
    fn keep_walls(
        &self,
        example: usize,
        wave: &mut Wave,
        edges: [Option<Edge>; 2],
        rng: &mut impl Rng,
    ) {
        let (walls, size) =
            (edges.map(|edge| self.wall(example, edge?)), (wave.width(), wave.height()));
        let Some((length, edge)) =
            walls.iter().flatten().map(Vec::len).zip(edges.iter().flatten()).next()
        else {
            return;
        };
        let rung = |at: usize| walls.each_ref().map(|wall| Some(wall.as_ref()?[at]));
        let rungs: Vec<_> = (0..length).map(rung).collect();
        let order = rearranged(&rungs, edge.places(size).len(), rng);
        for edge in edges.into_iter().zip(&walls).filter_map(|(edge, wall)| wall.as_ref().and(edge))
        {
            let theirs = self.along(&self.examples[example].0, edge);
            for (place, &from) in edge.places(size).zip(&order) {
                let ground = theirs[from];
                _ = self.keep_ground(wave, place, ground, true)
                    || self.keep_ground(wave, place, ground, false);
            }
        }
    }
}

/// The indices of some `rungs` in a new order, and of a new `length`. Stretches are swapped only between
/// rungs that are alike, and only ornament is repeated or dropped. So each entrance is kept once, and whole.
fn rearranged(rungs: &[Rung], length: usize, rng: &mut impl Rng) -> Vec<usize> {
    let mut order: Vec<_> = (0..rungs.len()).collect();
    let mut counts = BTreeMap::<Rung, usize>::new();
    rungs.iter().for_each(|&rung| *counts.entry(rung).or_default() += 1);
    let usual = counts.values().max().map_or(0, |most| most / 3);
    while order.len() != length {
        let (grows, spare) = (order.len() < length, order.len().abs_diff(length));
        let own = |at: usize| rungs[order[at]];
        let repeats = |&(at, period): &(usize, usize)| {
            at + 2 * period <= order.len()
                && (at..at + period).all(|it| own(it) == own(it + period))
        };
        let periods = |most: usize| {
            let all = (1..=most).flat_map(|period| (0..order.len()).map(move |at| (at, period)));
            all.filter(repeats).filter(|&(at, _)| counts[&own(at)] >= usual).collect::<Vec<_>>()
        };
        // Where no ornament fits what is left, the wall gains or loses one place of its commonest kind.
        let commonest = (0..order.len()).max_by_key(|&at| counts[&own(at)]).unwrap_or(0);
        let (at, period) =
            periods(PERIOD.min(spare)).choose(rng).copied().unwrap_or((commonest, 1));
        let copy = if grows { order[at..at + period].repeat(2) } else { Vec::new() };
        order.splice(at..at + period, copy);
    }
    for _ in (0..2 * length).filter(|_| length > 3) {
        let first = rng.random_range(1..length as u32) as usize;
        let alike: Vec<_> =
            (1..length).filter(|&at| rungs[order[at]] == rungs[order[first]]).collect();
        let mut cuts =
            [first, *alike.choose(rng).unwrap_or(&first), *alike.choose(rng).unwrap_or(&first)];
        cuts.sort_unstable();
        order[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
    }
    order
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_pcg::Pcg64Mcg;

    use super::*;

    #[test]
    fn a_wall_of_any_length_has_its_corners_and_its_one_gate_whole() {
        let wall = "<ababababa(..)babababab>";
        let rungs: Vec<_> = wall.bytes().map(|it| [Some(it.into()), None]).collect();
        let mut gates = BTreeSet::new();
        for (seed, length) in (0..40).zip([16, 24, 60].into_iter().cycle()) {
            let order = rearranged(&rungs, length, &mut Pcg64Mcg::seed_from_u64(seed));
            let made: String = order.iter().map(|&at| char::from(wall.as_bytes()[at])).collect();
            assert!(made.len() == length && made.starts_with('<') && made.ends_with('>'), "{made}");
            assert!(made.matches('(').count() == 1 && made.contains("a(..)b"), "{made}");
            assert!(!made.contains("aa") && !made.contains("bb"), "{made}");
            gates.insert((length, made.find('(')));
        }
        assert!(gates.len() > 12, "{gates:?}");
    }
}
