//! What is known about the play of a level that is not finished.

use super::movement::{Reach, Reading};
use super::{GOLD, TILE_KINDS, TileSet, only};
use crate::bitboard::Bitboard;

/// The gold that is certain to be in the level, by its prospects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gold {
    /// Reached, however the rest of the level is decided.
    pub(crate) secured: usize,
    /// Neither secured nor doomed.
    pub(crate) pending: usize,
    /// Out of reach, however the rest of the level is decided.
    pub(crate) doomed: usize,
}

/// The tiles still possible at each place, and the places that the player is *sure* to reach and
/// *may* reach. In a finished level the two are the same.
#[derive(Clone, Debug)]
pub(crate) struct Survey {
    width: usize,
    tiles: Vec<TileSet>,
    /// For each tile, the places that are certain to hold it.
    certain: [usize; TILE_KINDS],
    gold: Bitboard,
    sure: Reach,
    maybe: Reach,
}

impl Survey {
    /// A survey whose every place must be [`set`](Self::set) before it is read.
    pub(crate) fn new(width: usize, height: usize) -> Self {
        Self {
            width,
            tiles: vec![0; width * height],
            certain: [0; TILE_KINDS],
            gold: Bitboard::new(width, height),
            sure: Reach::new(Reading::Sure, width, height),
            maybe: Reach::new(Reading::Maybe, width, height),
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn height(&self) -> usize {
        self.tiles.len() / self.width
    }

    pub(crate) fn set(&mut self, x: usize, y: usize, tiles: TileSet) {
        let before = std::mem::replace(&mut self.tiles[y * self.width + x], tiles);
        if before != tiles {
            if before.is_power_of_two() {
                self.certain[before.ilog2() as usize] -= 1;
            }
            if tiles.is_power_of_two() {
                self.certain[tiles.ilog2() as usize] += 1;
            }
            self.gold.set(x, y, tiles == only(GOLD));
            self.sure.set(x, y, tiles);
            self.maybe.set(x, y, tiles);
        }
    }

    /// Works out *sure* and *maybe* for the tiles as they are now.
    pub(crate) fn explore_from(&mut self, player: (usize, usize)) {
        self.sure.fill(player);
        self.maybe.fill(player);
    }

    pub(crate) fn tiles(&self, x: usize, y: usize) -> TileSet {
        self.tiles[y * self.width + x]
    }

    /// For each tile, the number of places that are certain to hold it.
    pub(crate) fn certain(&self) -> &[usize; TILE_KINDS] {
        &self.certain
    }

    pub(crate) fn is_sure(&self, x: usize, y: usize) -> bool {
        self.sure.reached().contains(x, y)
    }

    pub(crate) fn is_maybe(&self, x: usize, y: usize) -> bool {
        self.maybe.reached().contains(x, y)
    }

    /// The shares of the level that are *sure* and *maybe*.
    pub(crate) fn reached_shares(&self) -> [f32; 2] {
        [&self.sure, &self.maybe]
            .map(|reach| reach.reached().count() as f32 / self.tiles.len() as f32)
    }

    /// The secured gold in the top, middle and bottom thirds of the level.
    pub(crate) fn secured_by_third(&self) -> [usize; 3] {
        let row = |third: usize| third * self.height() / 3;
        [0, 1, 2].map(|third| {
            self.gold.count_within_rows(self.sure.reached(), row(third)..row(third + 1))
        })
    }

    pub(crate) fn gold(&self) -> Gold {
        let secured = self.gold.count_within(self.sure.reached());
        let hopeful = self.gold.count_within(self.maybe.reached());
        Gold {
            secured,
            pending: hopeful - secured,
            doomed: self.certain[usize::from(GOLD)] - hopeful,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;
    use wfc_core::Grid;

    use super::*;
    use crate::lode_runner::{BRICK, EMPTY, LADDER, PLAYER, ROPE, SOLID};

    /// The movement rules, a tile at a time.
    fn walk_by_the_rules(level: &Grid, start: (usize, usize)) -> Vec<bool> {
        let (width, height) = (level.width(), level.height());
        let wall = |x, y| [BRICK, SOLID].contains(&level.get(x, y));
        let mut seen = vec![false; width * height];
        let mut todo = vec![start];
        while let Some((x, y)) = todo.pop() {
            if x >= width
                || y >= height
                || wall(x, y)
                || std::mem::replace(&mut seen[y * width + x], true)
            {
                continue;
            }
            let here = level.get(x, y);
            todo.push((x, y + 1));
            if here == LADDER
                || here == ROPE
                || y + 1 == height
                || wall(x, y + 1)
                || level.get(x, y + 1) == LADDER
            {
                todo.extend([(x.wrapping_sub(1), y), (x + 1, y)]);
            }
            if here == LADDER {
                todo.push((x, y.wrapping_sub(1)));
            }
        }
        seen
    }

    #[test]
    fn sure_and_maybe_bound_every_completion() {
        let palette = [EMPTY, EMPTY, BRICK, SOLID, LADDER, LADDER, LADDER, ROPE, ROPE, GOLD];
        let (mut sure, mut between, mut out) = (0, 0, 0);
        for seed in 0..300 {
            let rng = &mut Pcg64Mcg::seed_from_u64(seed);
            let (width, height) =
                (*[1, 9, 32, 64, 65, 140].choose(rng).unwrap(), rng.random_range(1..9));
            let player = (rng.random_range(0..width), rng.random_range(0..height));
            let doubt = *[0.0, 0.1, 0.5].choose(rng).unwrap();
            let mut survey = Survey::new(width, height);
            let mut options = Vec::new();
            for (x, y) in (0..width * height).map(|at| (at % width, at / width)) {
                let count = if rng.random_bool(doubt) { 3 } else { 1 };
                let mut tiles: Vec<_> = palette.sample(rng, count).copied().collect();
                if (x, y) == player {
                    tiles = vec![PLAYER];
                }
                survey.set(x, y, tiles.iter().fold(0, |set, &tile| set | only(tile)));
                options.push(tiles);
            }
            survey.explore_from(player);

            for _ in 0..5 {
                let level = Grid::from_fn(width, height, |x, y| {
                    *options[y * width + x].choose(rng).unwrap()
                });
                for (at, reached) in walk_by_the_rules(&level, player).into_iter().enumerate() {
                    let (x, y) = (at % width, at / width);
                    match (survey.is_sure(x, y), reached, survey.is_maybe(x, y)) {
                        (true, true, true) => sure += 1,
                        (false, _, true) if doubt > 0.0 => between += 1,
                        (false, false, false) => out += 1,
                        wrong => panic!("seed {seed}, ({x}, {y}): {wrong:?}"),
                    }
                }
            }
        }
        assert!(sure.min(between).min(out) > 10_000, "{sure} {between} {out}");
    }
}
