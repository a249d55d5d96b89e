//! The game's only chance: how long a guard keeps gold, and where one that died comes back.

use std::ops::RangeInclusive;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use rl_env::derive_seed;

use super::field::Field;

/// The tiles that a guard may carry gold for.
pub(crate) const COUNTERS: RangeInclusive<u8> = 12..=37;

/// With no draw, play halts.
pub(crate) trait Chance {
    fn counter(&mut self) -> Option<u8>;
    fn respawn(&mut self, field: &Field) -> Option<(usize, usize)>;
}

/// Draws as the game does, from a seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dice {
    seed: u64,
    counters: u32,
    columns: u32,
}

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self { seed, counters: 0, columns: 0 }
    }

    /// The next from a deck of all the columns, which is shuffled again when it runs out.
    fn column(&mut self, width: usize) -> usize {
        let (round, card) = (self.columns / width as u32, self.columns as usize % width);
        self.columns += 1;
        let mut deck: Vec<_> = (0..width).collect();
        deck.shuffle(&mut Pcg64Mcg::seed_from_u64(derive_seed(!self.seed, round.into())));
        deck[card]
    }
}

impl Chance for Dice {
    fn counter(&mut self) -> Option<u8> {
        self.counters += 1;
        let draw = derive_seed(self.seed, self.counters.into()) % COUNTERS.len() as u64;
        Some(COUNTERS.start() + draw as u8)
    }

    fn respawn(&mut self, field: &Field) -> Option<(usize, usize)> {
        let first = self.column(field.width());
        let (mut x, mut y) = (first, 1);
        while y < field.height() && !field.admits_respawn((x, y)) {
            x = self.column(field.width());
            y += usize::from(x == first);
        }
        (y < field.height()).then_some((x, y))
    }
}
