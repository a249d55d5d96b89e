//! The episode in which a policy builds a game's level, a pattern at a time.
//!
//! The player is placed first. Then Wave Function Collapse picks the undecided cell with the
//! fewest patterns left, and the action is one of those patterns.

mod aim;
mod blueprint;
mod head_start;
mod observation;
mod order;
mod placing;
mod remake;
mod reward;
mod standing;
mod stock;
mod targets;
mod usage;

use std::time::Instant;

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::{Spaces, Step};
use wfc_core::{Cell, Contradiction, Film, Grid, Search, Wave};

use self::remake::Remake;
use self::standing::Standing;
use self::usage::Usage;
use crate::game::{Guarantee, Survey};
use crate::{Environment, Outcome, derive_seed};

pub use blueprint::{Blueprint, BlueprintError};
pub use head_start::HeadStart;
pub use observation::{Observation, View};
pub use order::{Appraisal, Brief, Order};
pub use reward::Reward;
pub use targets::{Quantity, Targets};

/// A way to choose patterns with no learning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Baseline {
    /// Each pattern as often as the examples show it.
    PlainWfc,
    /// Each pattern equally often.
    Uniform,
}

/// What an episode does about a choice that spoils the level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// Nothing: the level is the chooser's own.
    None,
    /// Takes back choices that contradict, and if that fails, remakes the level round them.
    Contradictions,
    /// The same for choices that doom gold. Then it remakes parts of the finished level until it
    /// meets its [`Order`].
    Flaws,
}

/// How far a level has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cells that have one pattern left.
    pub decided: usize,
    /// The patterns still possible in a cell, as the mean over all cells.
    pub patterns_left: f64,
}

/// One level in the making.
#[derive(Clone, Debug)]
pub struct Episode {
    blueprint: Blueprint,
    observation: Observation,
    reward: Reward,
    brief: Brief,
    /// With none, each reset draws one from the brief.
    given: Option<Order>,
    order: Order,
    repair: Repair,
    remake: Option<Remake>,
    deadline: Option<Instant>,
    head_start: HeadStart,
    trace: Option<Vec<Progress>>,
    film: Option<Film>,
    wave: Wave,
    search: Search,
    survey: Survey,
    usage: Usage,
    /// The number of the example to resemble.
    aim: usize,
    player: (usize, usize),
    /// The cell that the next action decides.
    cell: Cell,
    standing: Standing,
    /// The secured gold when the path so far was last measured, and that path.
    path: (usize, u32),
    contradiction: Option<Contradiction>,
}

impl Episode {
    /// An episode with no repair, already reset with seed 0.
    pub fn new(blueprint: &Blueprint, observation: Observation, reward: Reward) -> Self {
        let wave = blueprint.prepared().clone();
        let mut episode = Self {
            blueprint: blueprint.clone(),
            observation,
            reward,
            brief: Brief::default(),
            given: None,
            order: Order::default(),
            repair: Repair::None,
            remake: None,
            deadline: None,
            head_start: HeadStart::None,
            trace: None,
            film: None,
            survey: Survey::new(blueprint.game(), false, (wave.width(), wave.height())),
            usage: Usage::new(&wave),
            wave,
            search: Search::new(0),
            aim: 0,
            player: (0, 0),
            cell: Cell { x: 0, y: 0 },
            standing: Standing::default(),
            path: (0, 0),
            contradiction: None,
        };
        episode.reset(0);
        episode
    }

    /// The same episode for a policy with this brief, reset with seed 0.
    pub fn briefed(mut self, brief: Brief) -> Self {
        let (digs, size) =
            (brief.guarantee == Guarantee::Solvable, (self.wave.width(), self.wave.height()));
        (self.brief, self.survey) = (brief, Survey::new(self.blueprint.game(), digs, size));
        self.reset(0);
        self
    }

    /// The same episode, whose levels from the next reset have this order, and draw none.
    pub fn ordered(mut self, order: Order) -> Self {
        self.given = Some(order);
        self
    }

    /// The same episode for making levels instead of training: it plays on after gold is doomed,
    /// and from the next reset it repairs as asked.
    pub fn for_generation(mut self, repair: Repair) -> Self {
        self.reward.end_when_doomed = false;
        self.repair = repair;
        self
    }

    /// The same episode, which remakes nothing after a deadline. It then depends on the clock too.
    pub fn until(mut self, deadline: Option<Instant>) -> Self {
        self.deadline = deadline;
        self
    }

    /// The same episode, in which from the next reset plain WFC decides part of the level first.
    pub fn with_head_start(mut self, head_start: HeadStart) -> Self {
        self.head_start = head_start;
        self
    }

    /// The same episode, which from the next reset keeps a [trace](Self::trace).
    pub fn traced(mut self) -> Self {
        self.trace = Some(Vec::new());
        self
    }

    /// The progress before the first step and after each, but for one that ended in a
    /// contradiction. Empty unless the episode is [traced](Self::traced).
    pub fn trace(&self) -> &[Progress] {
        self.trace.as_deref().unwrap_or_default()
    }

    /// The same episode, which from the next reset shoots this [film](Self::film).
    pub fn filmed(mut self, film: Film) -> Self {
        self.film = Some(film);
        self
    }

    /// The level's collapse so far, if the episode is [filmed](Self::filmed).
    pub fn film(&self) -> Option<&Film> {
        self.film.as_ref()
    }

    /// Plays a whole episode with a baseline choosing the patterns.
    pub fn play(&mut self, baseline: Baseline, seed: u64) -> Outcome {
        self.reset(seed);
        let rng = &mut Pcg64Mcg::seed_from_u64(derive_seed(seed, 0));
        // A baseline looks at nothing, so the level need not be surveyed.
        let watched = self.reward.end_when_doomed;
        loop {
            let pattern = match baseline {
                Baseline::PlainWfc => self.wave.draw(self.cell, rng),
                Baseline::Uniform => {
                    self.wave.patterns_at(self.cell).choose(rng).expect("no cell is ever empty")
                }
            };
            if let Some(outcome) = self.advance(pattern, watched) {
                return outcome;
            }
        }
    }

    /// The level, if the episode finished it.
    pub fn level(&self) -> Option<Grid> {
        self.wave.to_grid()
    }

    /// The contradiction that ended the episode, if one did.
    pub fn contradiction(&self) -> Option<Contradiction> {
        self.contradiction
    }

    fn record(&mut self) {
        if let Some(film) = &mut self.film {
            film.shoot(&self.wave);
        }
        if let Some(trace) = &mut self.trace {
            let cells = self.wave.cells().len();
            trace.push(Progress {
                decided: cells - self.wave.undecided(),
                patterns_left: self.wave.patterns_left() as f64 / cells as f64,
            });
        }
    }

    /// Decides the current cell and repairs as asked. Returns the outcome, if that ends the episode.
    fn advance(&mut self, pattern: usize, watched: bool) -> Option<Outcome> {
        let mark = self.wave.mark();
        let decided = self.search.decide(&mut self.wave, self.cell, pattern);
        if let (Ok(stood), true) = (decided, watched) {
            let doomed = self.standing.gold.doomed;
            self.take_stock(stood.then_some(mark));
            // What dooms gold may be a wall too long for any square to remake, so it is undone now.
            while self.remake.is_some()
                && self.standing.gold.doomed > doomed
                && self.search.can_retreat()
            {
                self.search.retreat(&mut self.wave);
                self.take_stock(None);
            }
        }
        let mut outcome = match (decided, self.wave.to_grid()) {
            (Err(_), _) => Some(Outcome::DeadEnd),
            (_, Some(level)) => Some(self.finish(level)),
            _ => (self.reward.end_when_doomed && self.standing.gold.doomed > 0)
                .then_some(Outcome::Failure),
        };
        if let (Some(Outcome::Failure | Outcome::DeadEnd), Some(remake)) =
            (outcome, &mut self.remake)
        {
            if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
                remake.give_up();
            }
            if remake.reopen(self.blueprint.game(), &mut self.wave) {
                self.search = Search::mending(&self.wave);
                self.take_stock(None);
                outcome = None;
            } else if self.wave.undecided() == 0 {
                outcome = Some(Outcome::Failure);
            }
        }
        if outcome == Some(Outcome::DeadEnd) {
            self.contradiction = decided.err();
        } else {
            self.cell = self.wave.next_cell().unwrap_or(self.cell);
            self.record();
        }
        outcome
    }

    /// A level succeeds if it has the guarantee. One that can be remade must hit its targets too.
    fn finish(&mut self, level: Grid) -> Outcome {
        let appraisal = self.order.appraise(self.blueprint.game(), &level);
        self.standing = self.standing(Some(&appraisal));
        match &mut self.remake {
            Some(remake) if !appraisal.is_met() => {
                remake.consider(&self.wave, level, appraisal);
                Outcome::Failure
            }
            _ if appraisal.is_sound() => Outcome::Success,
            _ => Outcome::Failure,
        }
    }
}

impl Environment for Episode {
    fn spaces(&self) -> Spaces {
        let patterns = self.blueprint.patterns();
        let (width, height) = self.observation.size(&self.survey);
        let kinds = self.blueprint.game().kinds();
        let one_hot = |&tile: &u8| (0..kinds).map(move |kind| f32::from(kind == usize::from(tile)));
        let actions = 0..patterns.count();
        let planes = self.observation.planes(&self.survey);
        let mut spaces = Spaces::new(planes, width, height, actions.len());
        spaces.scalars =
            self.observation.scalars(&self.survey, &self.blueprint.aims()[self.aim], &self.brief);
        spaces.prior = actions.clone().map(|pattern| patterns.frequency(pattern) as f32).collect();
        spaces.action_features = actions
            .map(|pattern| patterns.tiles(pattern).iter().flat_map(one_hot).collect())
            .collect();
        spaces
    }

    fn reset(&mut self, seed: u64) {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let start = self.blueprint.start(&mut self.wave, rng);
        self.remake =
            (self.repair == Repair::Flaws).then(|| Remake::new(&self.wave, derive_seed(seed, 1)));
        self.head_start.give(&mut self.wave, rng);
        self.aim = rng.random_range(0..self.blueprint.aims().len());
        self.usage.aim_at(&self.blueprint.aims()[self.aim], self.wave.cells().len());
        self.order = self.given.unwrap_or_else(|| self.brief.draw(rng));
        self.player = start.place;
        // If placing the player decided everything, the episode's one step confirms that cell.
        self.cell = self.wave.next_cell().unwrap_or(start.cell);
        self.wave.forget_before(self.wave.mark());
        self.search = match self.repair {
            Repair::None => Search::new(0),
            Repair::Contradictions | Repair::Flaws => Search::mending(&self.wave),
        };
        self.contradiction = None;
        self.take_stock(None);
        self.trace.iter_mut().for_each(Vec::clear);
        self.film.iter_mut().for_each(Film::clear);
        self.record();
    }

    fn observe(&self, _: usize, view: &mut [u32], scalars: &mut [f32]) {
        let middle = self.blueprint.patterns().size() / 2;
        let centre = (self.cell.x + middle, self.cell.y + middle);
        self.observation.draw(&self.survey, centre, view);
        let aim = &self.blueprint.aims()[self.aim];
        self.observation.describe(&self.survey, centre, &self.standing, aim, &self.brief, scalars);
    }

    fn legal_actions(&self, _: usize, actions: &mut Vec<u32>) {
        actions.extend(self.wave.patterns_at(self.cell).map(|pattern| pattern as u32));
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let before = self.reward.potential(&self.standing);
        let outcome = self.advance(actions[0] as usize, true);
        let gain = self.reward.potential(&self.standing) - before;
        Step::new(gain + self.reward.ending(outcome), outcome)
    }
}
