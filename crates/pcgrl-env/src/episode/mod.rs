//! The episode in which a policy builds a Lode Runner level, a pattern at a time.
//!
//! The player is placed first. Then Wave Function Collapse picks the undecided cell with the
//! fewest patterns left, and the action is one of those patterns.

mod aim;
mod blueprint;
mod head_start;
mod observation;
mod reward;
mod standing;
mod usage;

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::{Spaces, Step};
use wfc_core::{Cell, Contradiction, Film, Grid, Mark, Search, Wave};

use self::standing::Standing;
use self::usage::Usage;
use crate::lode_runner::{GOLD, Survey, TILE_KINDS, only};
use crate::{Environment, Outcome, derive_seed};

pub use blueprint::{Blueprint, BlueprintError};
pub use head_start::HeadStart;
pub use observation::{Observation, View};
pub use reward::Reward;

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
    /// Takes back choices that contradict or make the level unplayable, at most this many.
    Unplayable(usize),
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
    repair: Repair,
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
            repair: Repair::None,
            head_start: HeadStart::None,
            trace: None,
            film: None,
            survey: Survey::new(wave.width(), wave.height()),
            usage: Usage::new(&wave),
            wave,
            search: Search::new(0),
            aim: 0,
            player: (0, 0),
            cell: Cell { x: 0, y: 0 },
            standing: Standing::default(),
            contradiction: None,
        };
        episode.reset(0);
        episode
    }

    /// The same episode for making levels instead of training: it plays on after gold is doomed,
    /// and from the next reset it repairs as asked.
    pub fn for_generation(mut self, repair: Repair) -> Self {
        self.reward.end_when_doomed = false;
        self.repair = repair;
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
        // A baseline looks at nothing, so the level need only be surveyed once it is finished.
        let watched = self.reward.end_when_doomed || matches!(self.repair, Repair::Unplayable(_));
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

    /// Brings the standing up to date: with the one change since a mark, or else the whole wave.
    fn take_stock(&mut self, since: Option<Mark>) {
        let Self { wave, survey, usage, .. } = self;
        if since.is_none() {
            usage.clear();
        }
        let note = |cell| {
            usage.note(wave, cell);
            for (x, y) in wave.places_of(cell) {
                survey.set(x, y, wave.tiles_at(x, y).fold(0, |set, tile| set | only(tile)));
            }
        };
        match since {
            Some(mark) => wave.changed_since(mark).for_each(note),
            None => wave.cells().for_each(note),
        }
        survey.explore_from(self.player);
        let expected_gold = self.blueprint.aims()[self.aim].expected[usize::from(GOLD)];
        let undecided = wave.undecided() as f32 / wave.cells().len() as f32;
        self.standing = Standing {
            gold: survey.gold(),
            gold_shares: survey
                .secured_by_third()
                .map(|secured| 3.0 * secured as f32 / expected_gold),
            undecided,
            style: usage.resemblance() - (1.0 - undecided),
        };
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
        match self.search.decide(&mut self.wave, self.cell, pattern) {
            Ok(stood) if watched => self.take_stock(stood.then_some(mark)),
            Ok(_) if self.wave.undecided() == 0 => self.take_stock(None),
            Ok(_) => {}
            Err(contradiction) => {
                self.contradiction = Some(contradiction);
                return Some(Outcome::DeadEnd);
            }
        }
        while matches!(self.repair, Repair::Unplayable(_)) && self.standing.is_lost() {
            if !self.search.retreat(&mut self.wave) {
                return Some(Outcome::Failure);
            }
            self.take_stock(None);
        }
        self.cell = self.wave.next_cell().unwrap_or(self.cell);
        self.record();
        match (self.standing.is_finished(), self.standing.is_lost()) {
            (true, false) => Some(Outcome::Success),
            (true, true) => Some(Outcome::Failure),
            (false, lost) => (lost && self.reward.end_when_doomed).then_some(Outcome::Failure),
        }
    }
}

impl Environment for Episode {
    fn spaces(&self) -> Spaces {
        let patterns = self.blueprint.patterns();
        let (width, height) = self.observation.size(&self.survey);
        let one_hot =
            |&tile: &u8| (0..TILE_KINDS).map(move |kind| f32::from(kind == usize::from(tile)));
        let actions = 0..patterns.count();
        Spaces {
            planes: self.observation.planes(),
            width,
            height,
            scalars: self.observation.scalars(&self.blueprint.aims()[self.aim]),
            actions: actions.len(),
            prior: actions.clone().map(|pattern| patterns.frequency(pattern) as f32).collect(),
            action_features: actions
                .map(|pattern| patterns.tiles(pattern).iter().flat_map(one_hot).collect())
                .collect(),
            ..Spaces::default()
        }
    }

    fn reset(&mut self, seed: u64) {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let start = self.blueprint.start(&mut self.wave, rng);
        self.head_start.give(&mut self.wave, rng);
        self.aim = rng.random_range(0..self.blueprint.aims().len());
        self.usage.aim_at(&self.blueprint.aims()[self.aim], self.wave.cells().len());
        self.player = start.player;
        // If placing the player decided everything, the episode's one step confirms that cell.
        self.cell = self.wave.next_cell().unwrap_or(start.cell);
        self.wave.forget_before(self.wave.mark());
        self.search = match self.repair {
            Repair::None => Search::new(0),
            Repair::Contradictions => Search::mending(&self.wave),
            Repair::Unplayable(budget) => Search::new(budget),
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
        self.observation.describe(&self.survey, centre, &self.standing, aim, scalars);
    }

    fn legal_actions(&self, _: usize, actions: &mut Vec<u32>) {
        actions.extend(self.wave.patterns_at(self.cell).map(|pattern| pattern as u32));
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let before = self.reward.potential(&self.standing);
        let outcome = self.advance(actions[0] as usize, true);
        let gain = self.reward.potential(&self.standing) - before;
        Step { reward: gain + self.reward.ending(outcome), outcome }
    }
}
