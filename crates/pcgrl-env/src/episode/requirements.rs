//! What a policy is trained for, what one level is asked to be, and how near it comes.

use std::collections::BTreeSet;

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use wfc_core::Grid;

use super::{Quantity, Targets};
use crate::game::{Candidate, Game, Gold, Guarantee, Move, Recording, Role, short_budget};

/// The chance that a training episode has a target, for each quantity that can. In the others the
/// policy learns what to do when it is given none.
const TARGETED: f64 = 0.75;

/// What a policy is trained for. It shapes the observation, so a policy keeps it for good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Conditioning {
    /// What a level must be to earn the reward for a playable end. For *beatable*, solvable is enough.
    pub guarantee: Guarantee,
    /// The lowest and the highest target that episodes draw.
    pub ranges: Targets<(u32, u32)>,
    /// The tiles of the levels that those ranges are for.
    pub area: usize,
}

impl Conditioning {
    pub(super) fn draw(&self, rng: &mut impl Rng) -> Requirements {
        let draw = |(quantity, (least, most)): (Quantity, (u32, u32))| {
            rng.random_bool(TARGETED).then(|| (quantity, rng.random_range(least..=most.max(least))))
        };
        Requirements::new(
            self.guarantee.in_training(),
            self.ranges.iter().filter_map(draw).collect(),
        )
    }
}

/// The part of a [`Request`](crate::Request) that a finished level is evaluated against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Requirements {
    /// A target for the path needs a solution, so with one, *playable* means *completable*.
    pub guarantee: Guarantee,
    /// The values that it must have exactly.
    pub targets: Targets<u32>,
}

/// A finished level beside its requirements.
#[derive(Clone, Debug)]
pub struct Evaluation {
    requirements: Requirements,
    /// Whether the level has the guarantee.
    sound: bool,
    /// The gold and the goals that keep it from that.
    flaws: Vec<(usize, usize)>,
    /// The best moves found. If the level has the guarantee, they win it.
    moves: Option<Vec<Move>>,
    /// The keys that win it, if it is beatable and was asked to be.
    play: Option<Recording>,
    /// The other gold in the top, middle and bottom thirds of the level.
    thirds: [usize; 3],
    /// In the order of [`Quantity::all`].
    values: [usize; 3],
}

impl Requirements {
    /// A guarantee and some targets.
    pub fn new(guarantee: Guarantee, targets: Targets<u32>) -> Self {
        Self { guarantee, targets }
    }

    /// Measures a level. A solution that digs is looked for only briefly, and counts only if found.
    pub fn evaluate(self, game: &Game, level: &Grid) -> Evaluation {
        let mut evaluation = self.evaluate_unguarded(game, level);
        if self.guarantee == Guarantee::Beatable && evaluation.sound {
            evaluation.settle(game.beat_thrice(level).ok());
        }
        evaluation
    }

    /// The same, which takes any level that has a way out for beatable.
    pub(super) fn evaluate_unguarded(self, game: &Game, level: &Grid) -> Evaluation {
        let (sound, flaws, moves) = match self.guarantee {
            Guarantee::Playable if self.targets[Quantity::Path].is_none() => {
                let flaw = game.verdict(level).flaw;
                (flaw.is_none(), flaw.map(|flaw| flaw.missed().to_vec()).unwrap_or_default(), None)
            }
            guarantee => {
                let budget = if guarantee.digs() { short_budget(level.tiles().len()) } else { 0 };
                let Candidate { moves, missed, wins } =
                    game.best_candidate(level, budget).unwrap_or_default();
                let needs_exit = wins && guarantee == Guarantee::Beatable;
                let missed = if needs_exit { game.dead_ends(level) } else { missed };
                (wins && missed.is_empty(), missed, Some(moves))
            }
        };
        let (gold, mut thirds) = (game.places(level, Role::Collected), [0; 3]);
        let missed: BTreeSet<_> = flaws.iter().collect();
        for (_, y) in gold.iter().filter(|place| !missed.contains(place)) {
            thirds[(3 * y + 2) / level.height()] += 1;
        }
        let path = moves.as_ref().map_or(0, Vec::len);
        let values = [gold.len(), game.places(level, Role::Enemy).len(), path];
        Evaluation { requirements: self, sound, flaws, moves, play: None, thirds, values }
    }

    /// The earlier name of [`Self::evaluate`].
    #[deprecated = "use `evaluate`"]
    pub fn appraise(self, game: &Game, level: &Grid) -> Evaluation {
        self.evaluate(game, level)
    }
}

impl Evaluation {
    /// What the level was evaluated against.
    pub fn requirements(&self) -> Requirements {
        self.requirements
    }

    /// The moves that win the level, if the requirements needed some and they were found.
    pub fn solution(&self) -> Option<&[Move]> {
        self.moves.as_deref().filter(|_| self.sound)
    }

    /// A play that wins the level in the real game, if it was asked to be beatable and is.
    pub fn play(&self) -> Option<&Recording> {
        self.play.as_ref()
    }

    /// Takes the result of the search with the guards in play.
    pub(super) fn settle(&mut self, play: Option<Recording>) {
        (self.sound, self.play) = (play.is_some(), play);
    }

    /// Whether the level is won, and only by digging.
    pub(super) fn digs(&self) -> bool {
        self.solution().is_some_and(|moves| {
            moves.iter().any(|it| matches!(it, Move::DigLeft | Move::DigRight))
        })
    }

    /// Whether the level has the guarantee, whatever its numbers.
    pub fn is_sound(&self) -> bool {
        self.sound
    }

    /// The places `(x, y)` of the gold and the goals that keep it from the guarantee.
    pub fn missed(&self) -> &[(usize, usize)] {
        &self.flaws
    }

    /// Whether it has the guarantee and hits every target.
    pub fn is_met(&self) -> bool {
        self.sound && self.misses().next().is_none()
    }

    /// One of its numbers. The path is that of the best moves found, whether or not they win, and is
    /// 0 if the requirements need no solution.
    pub fn value(&self, quantity: Quantity) -> u32 {
        self.values[quantity as usize] as u32
    }

    /// Each quantity that is off its target, with its value and that target.
    pub(super) fn misses(&self) -> impl Iterator<Item = (Quantity, u32, u32)> {
        let all =
            self.requirements.targets.iter().map(|(each, target)| (each, self.value(each), target));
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

    /// How far it is from its requirements. Repairing a flaw is worth more than the gold it may cost.
    pub(super) fn cost(&self) -> f32 {
        if !self.is_known() {
            return f32::MAX;
        }
        let misses = self.misses().map(|(quantity, value, target)| quantity.miss(value, target));
        2.0 * self.flaws.len() as f32 + misses.sum::<f32>()
    }
}
