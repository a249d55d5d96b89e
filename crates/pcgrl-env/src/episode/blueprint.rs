//! What all the episodes for one set of examples and one size share.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::{Rng, RngExt};
use wfc_core::{Cell, Contradiction, Grid, Patterns, Rules, Tile, Wave};

use crate::lode_runner::{GOLD, PLAYER, TILE_KINDS};

/// Why no episode can be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BlueprintError {
    /// The patterns could not be learnt, or cannot fill the level.
    #[error(transparent)]
    Wfc(#[from] wfc_core::Error),
    /// The level can be filled, but not with exactly one player in it.
    #[error("the examples' patterns leave no place for exactly one player")]
    NoStart,
    /// The level can be filled, but not with gold in it.
    #[error("the examples' patterns leave no place for gold")]
    NoGold,
}

/// A pattern that holds the player, at a place.
#[derive(Debug)]
pub(super) struct Start {
    pub(super) cell: Cell,
    pub(super) pattern: usize,
    pub(super) player: (usize, usize),
    /// Known to contradict. This saves trying it again, and changes no draw.
    dead: AtomicBool,
}

/// The patterns of some examples, made ready for levels of one size. Clones share their data.
#[derive(Clone, Debug)]
pub struct Blueprint {
    prepared: Arc<Wave>,
    starts: Arc<[Start]>,
    expected: [f32; TILE_KINDS],
}

impl Blueprint {
    /// Learns the patterns of Lode Runner `examples`, for levels of `width` x `height` tiles.
    pub fn new(
        examples: &[Grid],
        pattern_size: usize,
        width: usize,
        height: usize,
    ) -> Result<Self, BlueprintError> {
        let rules = Arc::new(Rules::new(Patterns::from_examples(examples, pattern_size)?));
        let prepared = Wave::new(rules, width, height)?;
        let patterns = prepared.rules().patterns();
        let with_player: Vec<_> = (0..patterns.count())
            .map(|pattern| patterns.tiles(pattern).iter().position(|&tile| tile == PLAYER))
            .collect();
        let mut starts = Vec::new();
        for cell in prepared.cells() {
            for pattern in prepared.patterns_at(cell) {
                if let Some(place) = with_player[pattern] {
                    let player = (cell.x + place % pattern_size, cell.y + place / pattern_size);
                    starts.push(Start { cell, pattern, player, dead: AtomicBool::new(false) });
                }
            }
        }
        let mut trial = prepared.clone();
        if !starts.iter().any(|start| start.survives(&mut trial, &prepared, 0)) {
            return Err(BlueprintError::NoStart);
        }
        let mut places = (0..width * height).map(|at| (at % width, at / width));
        if !places.any(|(x, y)| prepared.tiles_at(x, y).any(|tile| tile == GOLD)) {
            return Err(BlueprintError::NoGold);
        }

        let area: usize = examples.iter().map(|level| level.width() * level.height()).sum();
        let expected = std::array::from_fn(|tile| {
            let count: usize = examples.iter().map(|level| level.find(tile as Tile).count()).sum();
            (count as f32 * (width * height) as f32 / area as f32).max(1.0)
        });
        Ok(Self { prepared: Arc::new(prepared), starts: starts.into(), expected })
    }

    /// The patterns, which are an episode's actions.
    pub fn patterns(&self) -> &Patterns {
        self.prepared.rules().patterns()
    }

    /// Roughly the memory that one episode takes: its wave, and the history of a step.
    pub fn episode_bytes(&self) -> usize {
        self.prepared.cells().len() * (self.patterns().count().div_ceil(64) * 16 + 64)
    }

    /// How many of each tile a level of this size has at the examples' density, and at least 1.
    pub(super) fn expected(&self) -> &[f32; TILE_KINDS] {
        &self.expected
    }

    pub(super) fn prepared(&self) -> &Wave {
        &self.prepared
    }

    /// Resets `wave` and places its one player, evenly among the starts that survive.
    pub(super) fn start(&self, wave: &mut Wave, rng: &mut impl Rng) -> &Start {
        let tie_break = rng.random();
        // This ends, because `new` found a start that survives.
        loop {
            let start = &self.starts[rng.random_range(0..self.starts.len())];
            if start.survives(wave, &self.prepared, tie_break) {
                return start;
            }
        }
    }
}

impl Start {
    fn survives(&self, wave: &mut Wave, prepared: &Wave, tie_break: u64) -> bool {
        if self.dead.load(Ordering::Relaxed) {
            return false;
        }
        wave.reset(prepared, tie_break);
        let survived = self.place(wave).is_ok();
        if !survived {
            self.dead.store(true, Ordering::Relaxed);
        }
        survived
    }

    fn place(&self, wave: &mut Wave) -> Result<(), Contradiction> {
        wave.collapse(self.cell, self.pattern)?;
        // Several windows show the one player, so the ban is on tiles and not on patterns.
        wave.ban_tile(PLAYER, |x, y| (x, y) != self.player)
    }
}
