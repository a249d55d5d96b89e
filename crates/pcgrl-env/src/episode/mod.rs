//! The episode in which a policy builds a game's level with Wave Function Collapse.
//!
//! In the paper's method the player is placed first. Then WFC picks the undecided cell with the
//! fewest patterns left, and the action is one of those patterns. Under a prior that
//! [knows context](EnvSpec::resembling), the action is one of the tiles that they leave for a place.

mod dullness;
mod growth;
mod head_start;
mod observation;
mod placing;
mod reference;
mod repair;
mod requirements;
mod reward;
mod spec;
mod statistics;
mod targets;
mod update;
mod usage;

use std::time::Instant;

use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::{Spaces, Step};
use wfc_core::{Cell, Context, Contradiction, Film, Grid, Search, Wave};

use self::growth::Growth;
use self::repair::LocalRepair;
use self::statistics::Statistics;
use self::usage::Usage;
use crate::game::{Guarantee, Reachability};
use crate::{Environment, Outcome, derive_seed};

pub use head_start::HeadStart;
pub use observation::{Observation, View};
pub use requirements::{Conditioning, Evaluation, Requirements};
pub use reward::Reward;
pub use spec::{EnvSpec, EnvSpecError};
pub use targets::{Quantity, Targets};

/// The earlier name of [`EnvSpec`].
#[deprecated = "use `EnvSpec`"]
pub type Blueprint = EnvSpec;
/// The earlier name of [`Conditioning`].
#[deprecated = "use `Conditioning`"]
pub type Brief = Conditioning;
/// The earlier name of [`Requirements`].
#[deprecated = "use `Requirements`"]
pub type Order = Requirements;
/// The earlier name of [`Evaluation`].
#[deprecated = "use `Evaluation`"]
pub type Appraisal = Evaluation;
// The variants of an enum cannot be imported through a type alias.
/// The earlier name of [`EnvSpecError`].
#[deprecated = "use `EnvSpecError`"]
pub use spec::EnvSpecError as BlueprintError;

/// A way to choose patterns with no learning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Baseline {
    /// Each pattern as often as the examples show it.
    PlainWfc,
    /// Each pattern equally often.
    Uniform,
    /// By the prior that knows context. In an episode with none, this is plain WFC.
    Prior,
}

/// What an episode does about a choice that spoils the level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// Nothing: the level is the chooser's own.
    None,
    /// Takes back choices that contradict, and if that fails, makes the level again round them.
    Contradictions,
    /// The same for choices that doom gold. Then it makes parts of the finished level again, until
    /// it meets its [`Requirements`].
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
    spec: EnvSpec,
    observation: Observation,
    reward: Reward,
    conditioning: Conditioning,
    /// With none, each reset draws one from the conditioning.
    given: Option<Requirements>,
    requirements: Requirements,
    repair: Repair,
    local_repair: Option<LocalRepair>,
    deadline: Option<Instant>,
    head_start: HeadStart,
    trace: Option<Vec<Progress>>,
    film: Option<Film>,
    wave: Wave,
    search: Search,
    /// Under a prior that knows context.
    growth: Option<Box<Growth>>,
    reach: Reachability,
    usage: Usage,
    /// The number of the example to resemble.
    reference: usize,
    player: (usize, usize),
    /// The cell that the next action decides.
    cell: Cell,
    stats: Statistics,
    /// The secured gold when the path so far was last measured, and that path.
    path: (usize, u32),
    contradiction: Option<Contradiction>,
    evaluation: Option<Evaluation>,
    /// The logarithm in observations. Training takes the platform's, as stored runs did, and
    /// generation one that rounds alike everywhere.
    ln: fn(f32) -> f32,
}

impl Episode {
    /// An episode with no repair, already reset with seed 0.
    pub fn new(spec: &EnvSpec, observation: Observation, reward: Reward) -> Self {
        let wave = spec.prepared().clone();
        let mut episode = Self {
            spec: spec.clone(),
            observation,
            reward,
            conditioning: Conditioning::default(),
            given: None,
            requirements: Requirements::default(),
            repair: Repair::None,
            local_repair: None,
            deadline: None,
            head_start: HeadStart::None,
            trace: None,
            film: None,
            reach: Reachability::new(spec.game(), false, (wave.width(), wave.height())),
            usage: Usage::new(&wave),
            wave,
            search: Search::new(0),
            growth: None,
            reference: 0,
            player: (0, 0),
            cell: Cell { x: 0, y: 0 },
            stats: Statistics::default(),
            path: (0, 0),
            contradiction: None,
            evaluation: None,
            ln: f32::ln,
        };
        episode.reset(0);
        episode
    }

    /// The same episode for a policy with this conditioning, reset with seed 0.
    pub fn conditioned(mut self, conditioning: Conditioning) -> Self {
        let (digs, size) = (
            conditioning.guarantee == Guarantee::Solvable,
            (self.wave.width(), self.wave.height()),
        );
        (self.conditioning, self.reach) =
            (conditioning, Reachability::new(self.spec.game(), digs, size));
        self.reset(0);
        self
    }

    /// The same episode, whose levels from the next reset have these requirements, and draw none.
    pub fn requiring(mut self, requirements: Requirements) -> Self {
        self.given = Some(requirements);
        self
    }

    /// The same episode for making levels instead of training: it plays on after gold is doomed,
    /// and from the next reset it repairs as asked.
    pub fn for_generation(mut self, repair: Repair) -> Self {
        self.reward.end_when_doomed = false;
        (self.repair, self.ln) = (repair, libm::logf);
        self
    }

    /// The earlier name of [`Self::conditioned`].
    #[deprecated = "use `conditioned`"]
    pub fn briefed(self, conditioning: Conditioning) -> Self {
        self.conditioned(conditioning)
    }

    /// The earlier name of [`Self::requiring`].
    #[deprecated = "use `requiring`"]
    pub fn ordered(self, requirements: Requirements) -> Self {
        self.requiring(requirements)
    }

    /// Has this level end with the best that its repairs have found, once it is next finished.
    pub fn stop_repairing(&mut self) {
        self.local_repair.iter_mut().for_each(LocalRepair::give_up);
    }

    /// The same episode, which repairs no flaw after a deadline. It then depends on the clock too.
    #[deprecated = "call `stop_repairing` when time is up"]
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
        self.play_while(baseline, seed, |_| true).expect("nothing stops it")
    }

    /// The same, which asks `go_on` before each step, and has no outcome if that says no.
    pub fn play_while(
        &mut self,
        baseline: Baseline,
        seed: u64,
        mut go_on: impl FnMut(&mut Self) -> bool,
    ) -> Option<Outcome> {
        self.reset(seed);
        let rng = &mut Pcg64Mcg::seed_from_u64(derive_seed(seed, 0));
        // A baseline looks at nothing, so its statistics need no update.
        let watched = self.reward.end_when_doomed;
        self.growth.iter_mut().for_each(|growth| growth.has_policy = false);
        while go_on(self) {
            let decided = match (baseline, &self.growth) {
                (Baseline::Prior, Some(growth)) => {
                    self.grow(growth.context.choice().draw(rng), watched)
                }
                (Baseline::Uniform, _) => {
                    let pattern = self.wave.patterns_at(self.cell).choose(rng);
                    self.collapse(pattern.expect("no cell is ever empty"), watched)
                }
                _ => self.collapse(self.wave.draw(self.cell, rng), watched),
            };
            if let Some(outcome) = self.conclude(decided) {
                return Some(outcome);
            }
        }
        None
    }

    /// What it was made from.
    pub fn spec(&self) -> &EnvSpec {
        &self.spec
    }

    /// The index of the example that its level is to resemble.
    pub fn reference(&self) -> usize {
        self.reference
    }

    /// The level, if the episode finished it.
    pub fn level(&self) -> Option<Grid> {
        let (grid, Some(growth)) = (self.wave.to_grid()?, &self.growth) else {
            return self.wave.to_grid();
        };
        let (start, player) = (growth.start?, self.spec.game().player());
        Some(Grid::from_fn(grid.width(), grid.height(), |x, y| {
            if (x, y) == start { player } else { grid.get(x, y) }
        }))
    }

    /// That level beside its requirements, once the episode has ended.
    pub fn evaluation(&self) -> Option<&Evaluation> {
        self.evaluation.as_ref()
    }

    /// The contradiction that ended the episode, if one did.
    pub fn contradiction(&self) -> Option<Contradiction> {
        self.contradiction
    }

    fn shoot(&mut self) {
        if let Some(film) = &mut self.film {
            let start = self.growth.as_ref().and_then(|growth| growth.start);
            film.overlay(start.map(|start| (start, self.spec.game().player())));
            film.shoot(&self.wave);
        }
    }

    fn record(&mut self) {
        self.shoot();
        if let Some(trace) = &mut self.trace {
            let cells = self.wave.cells().len();
            trace.push(Progress {
                decided: cells - self.wave.undecided(),
                patterns_left: self.wave.patterns_left() as f64 / cells as f64,
            });
        }
    }

    /// Decides the current cell, and backtracks as asked.
    fn collapse(&mut self, pattern: usize, watched: bool) -> Result<(), Contradiction> {
        let mark = self.wave.mark();
        let stood = self.search.decide(&mut self.wave, self.cell, pattern)?;
        if self.growth.is_some() {
            // A baseline has no use for the prior, but gets the same choice of start.
            return if self.wave.undecided() == 0 { self.take_up() } else { Ok(()) };
        }
        if watched {
            let doomed = self.stats.gold.doomed;
            self.update(stood.then_some(mark));
            // What dooms gold may be a wall too long for any square to repair, so it is undone now.
            while self.local_repair.is_some()
                && self.stats.gold.doomed > doomed
                && self.search.can_retreat()
            {
                self.search.retreat(&mut self.wave);
                self.update(None);
            }
        }
        Ok(())
    }

    /// Gets ready for a step, after any change to the wave.
    fn take_up(&mut self) -> Result<(), Contradiction> {
        if self.growth.is_none() {
            self.update(None);
            return Ok(());
        }
        self.follow(None);
        self.go_on()?;
        self.survey();
        self.take_stock(true);
        Ok(())
    }

    /// Judges the level after a decision, and repairs it as asked. Returns the outcome, if that ends
    /// the episode.
    fn conclude(&mut self, decided: Result<(), Contradiction>) -> Option<Outcome> {
        let mut outcome = match (decided, self.level()) {
            (Err(_), _) => Some(Outcome::DeadEnd),
            (_, Some(level)) => Some(self.finish(level)),
            _ => (self.reward.end_when_doomed && self.stats.gold.doomed > 0)
                .then_some(Outcome::Failure),
        };
        if let (Some(Outcome::Failure | Outcome::DeadEnd), Some(local_repair)) =
            (outcome, &mut self.local_repair)
        {
            if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
                local_repair.give_up();
            }
            if local_repair.reopen(self.spec.game(), &mut self.wave) {
                self.search = Search::repairing(&self.wave);
                // The next step meets any contradiction again.
                _ = self.take_up();
                outcome = None;
            } else if self.wave.undecided() == 0 {
                if let Some((level, evaluation)) = local_repair.best() {
                    self.evaluation = Some(evaluation.clone());
                    let start = level.find(self.spec.game().player()).next();
                    self.growth.iter_mut().for_each(|growth| growth.start = start);
                }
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

    /// A level succeeds if it has the guarantee. One that can be repaired must hit its targets too.
    fn finish(&mut self, level: Grid) -> Outcome {
        let evaluation = self.requirements.evaluate(self.spec.game(), &level);
        self.stats = self.statistics(Some(&evaluation));
        if self.growth.is_some() && evaluation.digs() {
            self.stats.digging = self.digging(&level);
        }
        self.evaluation = Some(evaluation.clone());
        let may_redraw = self.local_repair.as_ref().is_some_and(LocalRepair::may_redraw);
        let dullness = if may_redraw && evaluation.is_met() { self.dullness(&level) } else { 0.0 };
        match &mut self.local_repair {
            Some(local_repair) if !evaluation.is_met() || dullness > 0.0 => {
                local_repair.consider(&self.wave, level, evaluation, dullness);
                Outcome::Failure
            }
            _ if evaluation.is_sound() => Outcome::Success,
            _ => Outcome::Failure,
        }
    }
}

impl Environment for Episode {
    fn spaces(&self) -> Spaces {
        let patterns = self.spec.patterns();
        let (width, height) = self.observation.size(&self.reach);
        let kinds = self.spec.game().kinds();
        let one_hot = |&tile: &u8| (0..kinds).map(move |kind| f32::from(kind == usize::from(tile)));
        let actions = 0..patterns.count();
        let planes = self.observation.planes(&self.reach);
        let mut spaces = Spaces::new(planes, width, height, actions.len());
        let targets = self.conditioning.ranges.iter().count();
        spaces.scalars =
            self.observation.scalars(&self.reach, self.spec.references().len(), targets);
        if self.spec.prior().is_some() {
            (spaces.actions, spaces.prior_varies) = (kinds, true);
            spaces.scalars += Growth::scalars(kinds);
            return spaces;
        }
        spaces.prior = actions.clone().map(|pattern| patterns.frequency(pattern) as f32).collect();
        spaces.action_features = actions
            .map(|pattern| patterns.tiles(pattern).iter().flat_map(one_hot).collect())
            .collect();
        spaces
    }

    fn reset(&mut self, seed: u64) {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let followed =
            self.spec.prior().map(|prior| self.spec.start_growing(prior, &mut self.wave, rng));
        let start = followed.is_none().then(|| self.spec.start(&mut self.wave, rng));
        self.local_repair = (self.repair == Repair::Flaws)
            .then(|| LocalRepair::new(&self.wave, derive_seed(seed, 1)));
        self.head_start.give(&mut self.wave, rng);
        self.reference =
            followed.unwrap_or_else(|| rng.random_range(0..self.spec.references().len()));
        self.usage.compare_with(&self.spec.references()[self.reference], self.wave.cells().len());
        self.requirements = self.given.unwrap_or_else(|| self.conditioning.draw(rng));
        self.growth = self.spec.prior().map(|prior| {
            let mut context = Context::new(prior, self.reference, &self.wave, rng);
            for (quantity, target) in self.requirements.targets.iter() {
                let tiles =
                    quantity.role().into_iter().flat_map(|role| self.spec.game().tiles(role));
                context.ask_for(tiles.collect(), target as usize);
            }
            Growth::new(context, rng.random()).into()
        });
        self.player = start.map_or((0, 0), |start| start.place);
        // If all is decided already, the episode's one step confirms a cell.
        self.cell =
            self.wave.next_cell().or(start.map(|start| start.cell)).unwrap_or(self.wave.cell(0));
        self.wave.forget_before(self.wave.mark());
        self.search = match self.repair {
            Repair::None => Search::new(0),
            Repair::Contradictions | Repair::Flaws => Search::repairing(&self.wave),
        };
        (self.contradiction, self.evaluation) = (None, None);
        // The first step meets any contradiction again.
        _ = self.take_up();
        self.trace.iter_mut().for_each(Vec::clear);
        self.film.iter_mut().for_each(Film::clear);
        self.record();
    }

    fn observe(&self, _: usize, view: &mut [u32], scalars: &mut [f32]) {
        let middle = self.spec.patterns().size() / 2;
        let mut centre = (self.cell.x + middle, self.cell.y + middle);
        let Self { reach, stats, conditioning, .. } = self;
        if let Some(growth) = &self.growth {
            centre = growth.context.choice().place;
            let first = scalars.len() - Growth::scalars(self.spec.game().kinds());
            self.describe_growth(growth, &mut scalars[first..]);
        }
        self.observation.draw(reach, centre, view);
        let reference = (&self.spec.references()[self.reference], self.ln);
        self.observation.describe(reach, centre, stats, reference, conditioning, scalars);
    }

    fn legal_actions(&self, _: usize, actions: &mut Vec<u32>) {
        match &self.growth {
            Some(growth) => {
                actions.extend(growth.context.choice().chances.iter().map(|it| u32::from(it.0)))
            }
            None => actions.extend(self.wave.patterns_at(self.cell).map(|pattern| pattern as u32)),
        }
    }

    fn log_prior(&self, _: usize, by_action: &mut [f32]) {
        for &(tile, chance) in self.growth.iter().flat_map(|it| &it.context.choice().chances) {
            by_action[usize::from(tile)] = libm::logf(chance);
        }
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let before = self.reward.potential(&self.stats);
        let decided = match self.growth {
            Some(_) => self.grow(actions[0] as u8, true),
            None => self.collapse(actions[0] as usize, true),
        };
        let outcome = self.conclude(decided);
        let gain = self.reward.potential(&self.stats) - before;
        Step::new(gain + self.reward.ending(outcome), outcome)
    }
}
