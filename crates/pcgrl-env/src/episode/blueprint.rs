//! What all the episodes for one set of examples and one size share.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use rand::{Rng, RngExt};
use wfc_core::{Cell, Contradiction, Grid, Patterns, Rules, Tile, Wave};

use super::aim::Aim;
use crate::lode_runner::{GOLD, PLAYER};

/// The most tiles in a level. Each step looks over all of it, so time grows with the square of this.
const MAX_AREA: usize = 256 * 256;

/// Why no episode can be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BlueprintError {
    /// The patterns could not be learnt, or cannot fill the level.
    #[error(transparent)]
    Wfc(#[from] wfc_core::Error),
    /// The level has too many tiles.
    #[error("a Lode Runner level has at most {MAX_AREA} tiles, as in 256x256")]
    TooLarge,
    /// The level can be filled, but not with exactly one player in it.
    #[error("the examples' patterns leave no place for exactly one player")]
    NoStart,
    /// The level can be filled, but not with gold in it.
    #[error("the examples' patterns leave no place for gold")]
    NoGold,
}

/// A pattern that holds the player, at a place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub(super) cell: Cell,
    pattern: usize,
    pub(super) player: (usize, usize),
}

/// The patterns of some examples, made ready for levels of one size. Clones share their data.
#[derive(Clone, Debug)]
pub struct Blueprint {
    prepared: Arc<Wave>,
    /// The patterns that hold the player, and where in the window.
    with_player: Arc<[(usize, usize)]>,
    /// The numbers of the starts that were found to contradict. This changes no draw.
    dead_starts: Arc<Mutex<HashSet<usize>>>,
    aims: Arc<[Aim]>,
}

impl Blueprint {
    /// Learns the patterns of Lode Runner `examples`, for levels of `width` x `height` tiles.
    pub fn new(
        examples: &[Grid],
        pattern_size: usize,
        width: usize,
        height: usize,
    ) -> Result<Self, BlueprintError> {
        Self::check_size(width, height)?;
        let rules = Rules::new(Patterns::from_examples(examples, pattern_size)?);
        Self::of_wave(Wave::new(rules.into(), width, height)?, examples)
    }

    /// Refuses a level that is too large, before any work is spent on it.
    pub fn check_size(width: usize, height: usize) -> Result<(), BlueprintError> {
        if width.saturating_mul(height) > MAX_AREA { Err(BlueprintError::TooLarge) } else { Ok(()) }
    }

    /// The patterns without those that are seen just once, unless they hold the player: the
    /// paper's *remove rare*.
    pub fn without_rare(patterns: &Patterns) -> Result<Patterns, BlueprintError> {
        let common = |tiles: &[Tile], frequency| frequency > 1 || tiles.contains(&PLAYER);
        patterns.filter(common).ok_or(BlueprintError::NoStart)
    }

    /// For levels that start from a wave of the patterns of `examples`, with any rules and with
    /// any tiles fixed.
    pub fn of_wave(prepared: Wave, examples: &[Grid]) -> Result<Self, BlueprintError> {
        let (width, height) = (prepared.width(), prepared.height());
        Self::check_size(width, height)?;
        if examples.is_empty() {
            return Err(wfc_core::Error::NoExamples.into());
        }
        let patterns = prepared.rules().patterns();
        let player_in = |pattern| patterns.tiles(pattern).iter().position(|&tile| tile == PLAYER);
        let with_player = (0..patterns.count())
            .filter_map(|pattern| Some((pattern, player_in(pattern)?)))
            .collect();
        let aims = Aim::of_each(examples, patterns, width * height).into();

        let mut trial = prepared.clone();
        let blueprint =
            Self { prepared: Arc::new(prepared), with_player, dead_starts: Arc::default(), aims };
        if !(0..blueprint.start_count())
            .any(|number| blueprint.try_start(number, &mut trial, 0).is_some())
        {
            return Err(BlueprintError::NoStart);
        }
        let mut places = (0..width * height).map(|at| (at % width, at / width));
        if !places.any(|(x, y)| blueprint.prepared.tiles_at(x, y).any(|tile| tile == GOLD)) {
            return Err(BlueprintError::NoGold);
        }
        Ok(blueprint)
    }

    /// The patterns, which are an episode's actions.
    pub fn patterns(&self) -> &Patterns {
        self.prepared.rules().patterns()
    }

    /// Roughly the memory that one episode takes: its wave, and the history of a step.
    pub fn episode_bytes(&self) -> usize {
        self.prepared.cells().len() * (self.patterns().count().div_ceil(64) * 16 + 64)
    }

    /// One for each example.
    pub(super) fn aims(&self) -> &[Aim] {
        &self.aims
    }

    pub(super) fn prepared(&self) -> &Wave {
        &self.prepared
    }

    /// Resets `wave` and places its one player, evenly among the starts that survive.
    pub(super) fn start(&self, wave: &mut Wave, rng: &mut impl Rng) -> Start {
        let tie_break = rng.random();
        // This ends, because `new` found a start that survives.
        loop {
            if let Some(start) =
                self.try_start(rng.random_range(0..self.start_count()), wave, tie_break)
            {
                return start;
            }
        }
    }

    /// Starts are numbered by cell and then by pattern, and are not listed: there may be millions.
    fn start_count(&self) -> usize {
        self.prepared.cells().len() * self.with_player.len()
    }

    fn try_start(&self, number: usize, wave: &mut Wave, tie_break: u64) -> Option<Start> {
        let cell = self.prepared.cell(number / self.with_player.len());
        let (pattern, place) = self.with_player[number % self.with_player.len()];
        let dead = || self.dead_starts.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.prepared.patterns_at(cell).any(|left| left == pattern) || dead().contains(&number)
        {
            return None;
        }
        let start = Start { cell, pattern, player: self.prepared.place_in(cell, place) };
        wave.reset(&self.prepared, tie_break);
        if start.place(wave).is_err() {
            dead().insert(number);
            return None;
        }
        Some(start)
    }
}

impl Start {
    fn place(&self, wave: &mut Wave) -> Result<(), Contradiction> {
        wave.collapse(self.cell, self.pattern)?;
        // Several windows show the one player, so the ban is on tiles and not on patterns.
        wave.ban_tile(PLAYER, |x, y| (x, y) != self.player)
    }
}
