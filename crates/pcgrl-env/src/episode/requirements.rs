//! What a policy is trained for, what one level is asked to be, and how near it comes.

use std::collections::BTreeSet;
use std::sync::Arc;

use pcgrl_game::{Checker, Finding, Game, Gold, Guarantee, Move, Role, Solver};
use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use wfc_core::{Grid, Tiles};

use super::{Quantity, Target, Targets};

/// The chance that a training episode has a target, for each quantity that can. In the others the
/// policy learns what to do when it is given none.
const TARGETED: f64 = 0.75;

/// What a policy is trained for. It shapes the observation, so a policy keeps it for good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Conditioning {
    /// What a level must be to earn the reward for a playable end. For *beatable*, solvable is enough.
    pub guarantee: Guarantee,
    /// The lowest and the highest target that episodes draw.
    pub ranges: Targets<(u32, u32)>,
    /// The tiles of the levels that those ranges are for.
    pub area: usize,
}

impl Conditioning {
    pub(super) fn draw(&self, game: &Game, rng: &mut impl Rng) -> Requirements {
        let draw = |(quantity, (least, most)): (Quantity, (u32, u32))| {
            rng.random_bool(TARGETED)
                .then(|| quantity.target(game, rng.random_range(least..=most.max(least))))
        };
        let targets = self.ranges.iter().filter_map(draw).collect();
        Requirements::new(game, self.guarantee.in_training(), targets)
    }
}

/// What a finished level must be.
#[derive(Clone, Debug)]
pub struct Requirements {
    /// The name of what the checker proves.
    pub guarantee: Guarantee,
    /// What judges the level, and names the flaws to repair.
    pub checker: Arc<dyn Checker>,
    /// Whether gold may be laid where only digging gets at it.
    pub digs: bool,
    /// The numbers that the level must have.
    pub targets: Vec<Target>,
}

/// A finished level beside its requirements.
#[derive(Clone, Debug)]
pub struct Evaluation {
    /// The guarantee that was asked for.
    pub guarantee: Guarantee,
    /// Whether the level has it, whatever its numbers.
    pub found: Finding,
    /// In a stretch that follows another, the moves from the end of that one's solution to the start
    /// of its own.
    pub approach: Option<Vec<Move>>,
    /// Each target, and the level's value for it.
    pub(super) values: Vec<(Target, u32)>,
    /// All its gold, and the gold that is no flaw in the top, middle and bottom thirds of the level.
    gold: (usize, [usize; 3]),
}

impl Requirements {
    /// A guarantee that is proved by the game's own [`Solver`], and some targets.
    pub fn new(game: &Game, guarantee: Guarantee, targets: Vec<Target>) -> Self {
        let needs_solution = targets.iter().any(|target| target.measure.needs_solution());
        let checker = Arc::new(Solver { game: game.clone(), guarantee, needs_solution });
        Self { guarantee, checker, digs: guarantee.digs(), targets }
    }

    /// Checks a level, and measures it.
    pub fn evaluate(&self, game: &Game, level: &Grid) -> Evaluation {
        let (found, gold) = (self.checker.check(level), game.places(level, Role::Collected));
        let (missed, mut thirds) = (BTreeSet::from_iter(&found.flaws), [0; 3]);
        for (_, y) in gold.iter().filter(|place| !missed.contains(place)) {
            thirds[(3 * y + 2) / level.height()] += 1;
        }
        let measure = |target: &Target| (target.clone(), target.measure.value(level, &found));
        let (values, gold) = (self.targets.iter().map(measure).collect(), (gold.len(), thirds));
        Evaluation { guarantee: self.guarantee, found, approach: None, values, gold }
    }
}

impl Evaluation {
    /// Whether the level has the guarantee and hits every target.
    pub fn is_met(&self) -> bool {
        self.found.passes && self.misses().next().is_none()
    }

    fn misses(&self) -> impl Iterator<Item = &(Target, u32)> {
        self.values.iter().filter(|(target, value)| target.miss(*value) > 0)
    }

    /// Whether the level is won, and only by digging.
    pub(super) fn digs(&self) -> bool {
        let mut moves = self.found.solution().into_iter().flatten();
        moves.any(|it| matches!(it, Move::DigLeft | Move::DigRight))
    }

    /// The tiles that are counted by the first target that it misses, if it has too many of them.
    pub(super) fn excess(&self) -> Tiles {
        let first = self.misses().next().filter(|(target, value)| *value > target.most);
        first.map(|(target, _)| target.measure.tiles()).unwrap_or_default()
    }

    /// Its gold, with the goal as one more if that is missed, and the secured gold by thirds. A
    /// level that could not be searched has none.
    pub(super) fn prospects(&self) -> Option<(Gold, [usize; 3])> {
        let (all, thirds) = self.gold;
        let secured = thirds.iter().sum();
        let gold =
            Gold { secured, pending: 0, doomed: self.found.flaws.len().min(all - secured + 1) };
        self.is_known().then_some((gold, thirds))
    }

    fn is_known(&self) -> bool {
        self.found.passes || !self.found.flaws.is_empty()
    }

    /// How far it is from its requirements. Repairing a flaw is worth more than the gold it may cost.
    pub(super) fn cost(&self) -> f32 {
        if !self.is_known() {
            return f32::MAX;
        }
        let misses = self.misses().map(|(it, value)| it.miss(*value) as f32 / it.measure.unit());
        2.0 * (self.found.flaws.len() + self.found.shortfall) as f32 + misses.sum::<f32>()
    }
}
