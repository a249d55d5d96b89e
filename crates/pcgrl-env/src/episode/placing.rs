//! Putting a tile of which a level has just one: the player, and often the goal.

use rand::{Rng, RngExt};
use wfc_core::{Cell, Grid, Narrowed, Patterns, Tile, Wave};

/// The places that may contradict, before [`Placing::anywhere`] gives up.
const TRIES: usize = 64;

/// A pattern that holds the tile, at a place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub(super) cell: Cell,
    pattern: usize,
    pub(super) place: (usize, usize),
}

#[derive(Debug)]
pub(super) struct Placing {
    /// The tiles of which there is to be one in all.
    tiles: Vec<Tile>,
    /// The patterns that hold one, and where in the window.
    holders: Vec<(usize, usize)>,
}

impl Placing {
    pub(super) fn new(patterns: &Patterns, tiles: Vec<Tile>) -> Self {
        let within = |pattern| patterns.tiles(pattern).iter().position(|tile| tiles.contains(tile));
        let holders =
            (0..patterns.count()).filter_map(|pattern| Some((pattern, within(pattern)?))).collect();
        Self { tiles, holders }
    }

    /// Spots are numbered by cell and then by pattern, and are not listed: there may be millions.
    pub(super) fn count(&self, wave: &Wave) -> usize {
        wave.cells().len() * self.holders.len()
    }

    /// The spot with a number, if its cell can still have its pattern.
    pub(super) fn spot(&self, wave: &Wave, number: usize) -> Option<Spot> {
        let cell = wave.cell(number / self.holders.len());
        let (pattern, place) = self.holders[number % self.holders.len()];
        let possible = wave.patterns_at(cell).any(|left| left == pattern);
        possible.then(|| Spot { cell, pattern, place: wave.place_in(cell, place) })
    }

    /// After a contradiction, the spot's cell may be left decided.
    pub(super) fn put(&self, wave: &mut Wave, spot: Spot) -> Narrowed {
        wave.collapse(spot.cell, spot.pattern)?;
        self.keep_to(wave, &[spot.place])
    }

    /// If some places are certain to hold the tile, as pins can make them, bans it from the rest.
    pub(super) fn settle(&self, wave: &mut Wave) -> Option<Narrowed> {
        let certain = |&(x, y): &_| wave.tiles_at(x, y).all(|tile| self.tiles.contains(&tile));
        let places: Vec<_> = wave.places().filter(certain).collect();
        (!places.is_empty()).then(|| self.keep_to(wave, &places))
    }

    /// Bans the tile from all rows but those from the lowest to the highest that the examples have
    /// it in, counted from the bottom. Nothing is banned if that would leave it no place.
    pub(super) fn keep_height(&self, wave: &mut Wave, examples: &[Grid]) {
        let heights = examples.iter().flat_map(|example| {
            let places = self.tiles.iter().flat_map(|&tile| example.find(tile).collect::<Vec<_>>());
            places.map(|(_, y)| example.height() - y)
        });
        let (Some(lowest), Some(highest)) = (heights.clone().min(), heights.max()) else { return };
        let height = wave.height();
        self.keep_within(wave, |(_, y)| (lowest..=highest).contains(&(height - y)));
    }

    /// Bans the tile from all places but those that are `allowed`, unless that would leave it none.
    pub(super) fn keep_within(&self, wave: &mut Wave, allowed: impl Fn((usize, usize)) -> bool) {
        let (mark, elsewhere) = (wave.mark(), |x, y| !allowed((x, y)));
        let banned = self.tiles.iter().try_for_each(|&tile| wave.ban_tile(tile, elsewhere));
        if banned.is_err() || (0..self.count(wave)).all(|number| self.spot(wave, number).is_none())
        {
            wave.undo(mark);
        }
    }

    /// Puts the tile at a spot that is drawn evenly, or leaves the wave as it is if none is found.
    pub(super) fn anywhere(&self, wave: &mut Wave, rng: &mut impl Rng) {
        if self.settle(wave).is_some() {
            return;
        }
        let (mark, count, mut tries) = (wave.mark(), self.count(wave), 0);
        for _ in 0..4 * count {
            let Some(spot) = self.spot(wave, rng.random_range(0..count)) else { continue };
            if tries == TRIES || self.put(wave, spot).is_ok() {
                return;
            }
            wave.undo(mark);
            tries += 1;
        }
    }

    fn keep_to(&self, wave: &mut Wave, places: &[(usize, usize)]) -> Narrowed {
        // Several windows show the one tile, so the ban is on tiles and not on patterns.
        self.tiles
            .iter()
            .try_for_each(|&tile| wave.ban_tile(tile, |x, y| !places.contains(&(x, y))))
    }
}
