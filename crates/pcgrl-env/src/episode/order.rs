//! What a policy is trained for, what one level is asked to be, and how near it comes.

use std::collections::HashSet;

use rand::{Rng, RngExt};
use wfc_core::Grid;

use super::{Quantity, Targets};
use crate::game::{Game, Gold, Guarantee, Role, Run, brief_budget};

/// The chance that a training episode has a target, for each quantity that can. In the others the
/// policy learns what to do when it is given none.
const TARGETED: f64 = 0.75;

/// What a policy is trained for. It shapes the observation, so a policy keeps it for good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Brief {
    /// What a level must be to earn the reward for a playable end.
    pub guarantee: Guarantee,
    /// The lowest and the highest target that episodes draw.
    pub ranges: Targets<(u32, u32)>,
    /// The tiles of the levels that those ranges are for.
    pub area: usize,
}

impl Brief {
    pub(super) fn draw(&self, rng: &mut impl Rng) -> Order {
        let draw = |(quantity, (least, most)): (Quantity, (u32, u32))| {
            rng.random_bool(TARGETED).then(|| (quantity, rng.random_range(least..=most.max(least))))
        };
        Order::new(self.guarantee, self.ranges.iter().filter_map(draw).collect())
    }
}

/// What a level is asked to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Order {
    /// A target for the path needs a run, so with one, *playable* means *completable*.
    pub guarantee: Guarantee,
    /// The values that it must have exactly.
    pub targets: Targets<u32>,
}

/// A finished level beside its order.
#[derive(Clone, Debug)]
pub struct Appraisal {
    order: Order,
    /// Whether the level has the guarantee.
    sound: bool,
    /// The gold and the goals that keep it from that.
    pub(super) flaws: Vec<(usize, usize)>,
    /// The other gold in the top, middle and bottom thirds of the level.
    thirds: [usize; 3],
    /// In the order of [`Quantity::all`].
    values: [usize; 3],
}

impl Order {
    /// An order for a guarantee and some targets.
    pub fn new(guarantee: Guarantee, targets: Targets<u32>) -> Self {
        Self { guarantee, targets }
    }

    /// Measures a level. A run that digs is looked for only briefly, and counts only if found.
    pub fn appraise(self, game: &Game, level: &Grid) -> Appraisal {
        let (sound, flaws, path) = match self.guarantee {
            Guarantee::Playable if self.targets[Quantity::Path].is_none() => {
                let flaw = game.verdict(level).flaw;
                (flaw.is_none(), flaw.map(|flaw| flaw.missed().to_vec()).unwrap_or_default(), 0)
            }
            guarantee => {
                let budget = if guarantee == Guarantee::Solvable { brief_budget(level) } else { 0 };
                let Run { moves, missed, wins } = game.best_run(level, budget).unwrap_or_default();
                (wins, missed, moves.len())
            }
        };
        let (gold, mut thirds) = (game.places(level, Role::Collected), [0; 3]);
        let missed: HashSet<_> = flaws.iter().collect();
        for (_, y) in gold.iter().filter(|place| !missed.contains(place)) {
            thirds[(3 * y + 2) / level.height()] += 1;
        }
        let values = [gold.len(), game.places(level, Role::Enemy).len(), path];
        Appraisal { order: self, sound, flaws, thirds, values }
    }
}

impl Appraisal {
    /// Whether the level has the guarantee, whatever its numbers.
    pub fn is_sound(&self) -> bool {
        self.sound
    }

    /// Whether it has the guarantee and hits every target.
    pub fn is_met(&self) -> bool {
        self.sound && self.misses().next().is_none()
    }

    /// One of its numbers. The path is that of the best run, whether or not it wins, and is 0 if
    /// the order needs no run.
    pub fn value(&self, quantity: Quantity) -> u32 {
        self.values[quantity as usize] as u32
    }

    /// Each quantity that is off its target, with its value and that target.
    pub(super) fn misses(&self) -> impl Iterator<Item = (Quantity, u32, u32)> {
        let all = self.order.targets.iter().map(|(each, target)| (each, self.value(each), target));
        all.filter(|(_, value, target)| value != target)
    }

    /// Its gold, with the goal as one more if that is missed, and the secured gold by thirds. A
    /// level that could not be searched has none.
    pub(super) fn prospects(&self) -> Option<(Gold, [usize; 3])> {
        let secured = self.thirds.iter().sum();
        let missed = self.values[Quantity::Gold as usize] - secured;
        let gold = Gold { secured, pending: 0, doomed: self.flaws.len().min(missed + 1) };
        self.is_known().then_some((gold, self.thirds))
    }

    fn is_known(&self) -> bool {
        self.sound || !self.flaws.is_empty()
    }

    /// How far it is from its order. Mending a flaw is worth more than the gold that this may cost.
    pub(super) fn cost(&self) -> f32 {
        if !self.is_known() {
            return f32::MAX;
        }
        let misses = self.misses().map(|(quantity, value, target)| quantity.miss(value, target));
        2.0 * self.flaws.len() as f32 + misses.sum::<f32>()
    }
}
