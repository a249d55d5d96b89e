//! What a policy is trained for, what one level is asked to be, and how near it comes.

use std::collections::BTreeSet;

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use wfc_core::Grid;

use super::bounds::{Bound, Bounds, Measure};
use super::{Quantity, Targets};
use crate::game::{
    Candidate, Flaw, Game, Gold, Guarantee, Move, NAMED, Recording, Role, short_budget,
};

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
    /// Ranges, and counts of tiles. Within a quantity's range, its target is only aimed at.
    #[doc(hidden)]
    pub bounds: Bounds,
    /// With *beatable*, a guarantee that the level is built for first, and that it keeps.
    #[doc(hidden)]
    pub unguarded: Option<Guarantee>,
}

/// A finished level beside its requirements.
#[derive(Clone, Debug)]
pub struct Evaluation {
    requirements: Requirements,
    /// Whether the level has the guarantee.
    sound: bool,
    /// The gold and the goals that keep it from that.
    flaws: Vec<(usize, usize)>,
    /// The tiles from where the way across ends to the far edge, or those still to be explored.
    shortfall: usize,
    /// The best moves found. If the level has the guarantee, they win it.
    moves: Option<Vec<Move>>,
    /// Where they start and end.
    pub(super) ends: [(usize, usize); 2],
    pub(super) takes_keys: bool,
    /// In a stretch, the moves to that start from the end of the last stretch's solution.
    pub(super) approach: Option<Vec<Move>>,
    /// The keys that win it, if it is beatable and was asked to be.
    play: Option<Recording>,
    /// The other gold in the top, middle and bottom thirds of the level.
    thirds: [usize; 3],
    /// In the order of [`Quantity::all`].
    values: [usize; 3],
    /// The bounds that it is outside, each with its value.
    misses: Vec<(Bound, u32)>,
}

impl Requirements {
    /// A guarantee and some targets.
    pub fn new(guarantee: Guarantee, targets: Targets<u32>) -> Self {
        Self { guarantee, targets, bounds: Bounds::default(), unguarded: None }
    }

    /// What a level is first built for, before its guards and its exit are looked at.
    #[doc(hidden)]
    pub fn before_guards(self) -> Self {
        Self { guarantee: self.unguarded.unwrap_or(self.guarantee), unguarded: None, ..self }
    }

    /// Each number that a level must have, as a range.
    #[doc(hidden)]
    pub fn limits(&self) -> impl Iterator<Item = Bound> + '_ {
        let exact =
            |(quantity, it)| Bound { measure: Measure::Quantity(quantity), least: it, most: it };
        let is_free = |own: &Bound| self.bounds.iter().all(|it| it.measure != own.measure);
        self.targets.iter().map(exact).filter(is_free).chain(self.bounds.iter())
    }

    /// Draws a value to aim at within each limit, and makes those of the quantities its targets.
    pub(super) fn aim(&mut self, rng: &mut impl Rng) -> Vec<(Measure, u32)> {
        let draw = |Bound { measure, least, most }| {
            (measure, if most > least { rng.random_range(least..=most) } else { least })
        };
        let aims: Vec<_> = self.limits().map(draw).collect();
        for &(measure, value) in &aims {
            if let Measure::Quantity(quantity) = measure {
                self.targets[quantity] = Some(value);
            }
        }
        aims
    }

    /// Measures a level. A solution that digs is looked for only briefly, and counts only if found.
    pub fn evaluate(self, game: &Game, level: &Grid) -> Evaluation {
        let mut evaluation = self.evaluate_unguarded(game, level);
        if self.guarantee == Guarantee::Beatable && evaluation.sound {
            evaluation.settle(self, game.beat_thrice(level, &mut || true).ok());
        }
        evaluation
    }

    /// The same, which takes any level that has a way out for beatable.
    pub(super) fn evaluate_unguarded(self, game: &Game, level: &Grid) -> Evaluation {
        let has_path = self.limits().any(|it| it.measure == Measure::Quantity(Quantity::Path));
        let is_judged = matches!(self.guarantee, Guarantee::Playable | Guarantee::Explorable);
        let is_judged = is_judged && !has_path;
        let flaw = (is_judged || game.exploration().is_some()).then(|| game.verdict(level).flaw);
        let flaw = flaw.flatten();
        let (sound, flaws, found) = match self.guarantee {
            _ if is_judged || matches!(flaw, Some(Flaw::Unexplored(..))) => {
                (flaw.is_none(), flaw.iter().flat_map(Flaw::missed).copied().collect(), None)
            }
            guarantee => {
                let digs = self.before_guards().guarantee.digs();
                let budget = if digs { short_budget(level.tiles().len()) } else { 0 };
                let mut found = game.best_candidate(level, budget).unwrap_or_default();
                let mut missed = std::mem::take(&mut found.missed);
                match guarantee {
                    Guarantee::Beatable if found.wins => missed = game.dead_ends(level),
                    Guarantee::Connected if found.wins || !missed.is_empty() => {
                        missed.extend(game.cut_off(level, found.ends[0]));
                    }
                    _ => {}
                }
                (found.wins && missed.is_empty(), missed, Some(found))
            }
        };
        let (ends, shortfall, takes_keys) =
            found.as_ref().map(|it| (it.ends, it.shortfall, it.takes_keys)).unwrap_or_default();
        // The places that are named must not count for more than those that are lacking.
        let shortfall = match &flaw {
            Some(Flaw::Unexplored(named, lacking)) => lacking + NAMED - named.len(),
            Some(_) if game.exploration().is_some() => shortfall + level.tiles().len(),
            _ => shortfall,
        };
        let moves = found.map(|Candidate { moves, .. }| moves);
        let (gold, mut thirds) = (game.places(level, Role::Collected), [0; 3]);
        let missed: BTreeSet<_> = flaws.iter().collect();
        for (_, y) in gold.iter().filter(|place| !missed.contains(place)) {
            thirds[(3 * y + 2) / level.height()] += 1;
        }
        let path = moves.as_ref().map_or(0, Vec::len);
        let values = [gold.len(), game.places(level, Role::Enemy).len(), path];
        let value = |bound: Bound| match bound.measure {
            Measure::Quantity(quantity) => (bound, values[quantity as usize] as u32),
            tiles => (bound, tiles.count(game, level)),
        };
        let misses = self.limits().map(value).filter(|&(it, value)| it.miss(value) > 0.0).collect();
        Evaluation {
            requirements: self,
            sound,
            flaws,
            shortfall,
            moves,
            ends,
            takes_keys,
            approach: None,
            play: None,
            thirds,
            values,
            misses,
        }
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

    /// In a stretch that follows another, the moves from the end of that one's solution to the start
    /// of its own.
    #[doc(hidden)]
    pub fn approach(&self) -> Option<&[Move]> {
        self.approach.as_deref()
    }

    /// Has its flaws be those of a larger level, in which its own corner is at `(x, y)`.
    pub(super) fn shift(&mut self, (x, y): (usize, usize)) {
        self.flaws.iter_mut().for_each(|place| *place = (place.0 + x, place.1 + y));
    }

    pub(super) fn add_flaw(&mut self, place: (usize, usize)) {
        self.sound = false;
        self.flaws.push(place);
    }

    /// A play that wins the level in the real game, if it was asked to be beatable and is.
    pub fn play(&self) -> Option<&Recording> {
        self.play.as_ref()
    }

    /// Takes the result of the search with the guards in play, which some `requirements` asked for.
    pub(super) fn settle(&mut self, requirements: Requirements, play: Option<Recording>) {
        (self.requirements, self.sound, self.play) = (requirements, play.is_some(), play);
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
    #[doc(hidden)]
    pub fn missed(&self) -> &[(usize, usize)] {
        &self.flaws
    }

    /// Whether it has the guarantee and hits every target.
    pub fn is_met(&self) -> bool {
        self.sound && self.misses.is_empty()
    }

    /// One of its numbers. The path is that of the best moves found, whether or not they win, and is
    /// 0 if the requirements need no solution.
    pub fn value(&self, quantity: Quantity) -> u32 {
        self.values[quantity as usize] as u32
    }

    /// The first measure that is off its target, if there is too much of it.
    pub(super) fn excess(&self) -> Option<Measure> {
        self.misses.first().filter(|(bound, value)| *value > bound.most).map(|it| it.0.measure)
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
        let misses = self.misses.iter().map(|&(bound, value)| bound.miss(value));
        2.0 * (self.flaws.len() + self.shortfall) as f32 + misses.sum::<f32>()
    }
}
