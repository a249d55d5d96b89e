//! The episode in which a policy builds a game's level with Wave Function Collapse.
//!
//! Each method has a folder: `patterns` is the paper's, and `growth` the default one.

mod growth;
mod head_start;
mod inspecting;
mod judging;
mod margins;
mod method;
mod observation;
mod patterns;
mod placing;
mod reference;
mod repair;
mod requirements;
mod reward;
mod spec;
mod state;
mod statistics;
mod stretch;
mod targets;
mod usage;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rl_env::{Environment, Outcome, Spaces, Step, derive_seed};
use wfc_core::{Contradiction, Film, Grid, Wave};

use self::growth::Growth;
use self::method::Method;
use self::patterns::ByPatterns;
use self::repair::LocalRepair;
use self::state::{Setup, State};

pub use head_start::HeadStart;
pub use method::Baseline;
pub use observation::{Observation, View};
pub use repair::Repair;
pub use requirements::{Conditioning, Evaluation, Requirements};
pub use reward::Reward;
pub use spec::{EnvSpec, EnvSpecError};
pub use stretch::Stretch;
pub use targets::{Quantity, Target, Targets};

/// How far a level has got.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// The cells that have one pattern left.
    pub decided: usize,
    /// The patterns still possible in a cell, as the mean over all cells.
    pub patterns_left: f64,
}

/// One level in the making.
#[derive(Clone, Debug)]
pub struct Episode {
    observation: Observation,
    state: State,
    method: Box<dyn Method>,
    trace: Option<Vec<Progress>>,
    contradiction: Option<Contradiction>,
    evaluation: Option<Evaluation>,
}

impl Episode {
    /// An episode with no repair, already reset with seed 0.
    pub fn new(spec: &EnvSpec, observation: Observation, reward: Reward) -> Self {
        let (conditioning, given, redraws, is_generating) = Default::default();
        let (repair, head_start) = (Repair::None, HeadStart::None);
        let setup =
            Setup { reward, conditioning, given, repair, redraws, head_start, is_generating };
        let (state, method) = (State::new(spec, setup), Box::new(ByPatterns));
        let (trace, contradiction, evaluation) = Default::default();
        let mut episode = Self { observation, state, method, trace, contradiction, evaluation };
        episode.reset(0);
        episode
    }

    /// Makes it one for a policy with this conditioning, and resets it with seed 0.
    pub fn conditioned(mut self, conditioning: Conditioning) -> Self {
        self.state.reach = self.spec().reachability(conditioning.guarantee.digs());
        self.state.setup.conditioning = conditioning;
        self.reset(0);
        self
    }

    /// From the next reset its levels have these requirements, and it draws none.
    pub fn requiring(mut self, requirements: Requirements) -> Self {
        self.state.setup.given = Some(requirements);
        self
    }

    /// Makes it one for making levels instead of training: it plays on after gold is doomed, and from
    /// the next reset it repairs as asked.
    pub fn for_generation(mut self, repair: Repair) -> Self {
        let setup = &mut self.state.setup;
        (setup.repair, setup.is_generating, setup.reward.end_when_doomed) = (repair, true, false);
        self
    }

    /// From the next reset it makes a dull level again at most so many times, or with none, the usual number.
    pub fn redrawing(mut self, redraws: Option<u8>) -> Self {
        self.state.setup.redraws = redraws;
        self
    }

    /// From the next reset, plain WFC decides part of the level first.
    pub fn with_head_start(mut self, head_start: HeadStart) -> Self {
        self.state.setup.head_start = head_start;
        self
    }

    /// From the next reset it keeps a [trace](Self::trace).
    pub fn traced(mut self) -> Self {
        self.trace = Some(Vec::new());
        self
    }

    /// From the next reset it shoots this [film](Self::film).
    pub fn filmed(mut self, film: Film) -> Self {
        self.state.film = Some(film);
        self
    }

    /// Has this level end with the best that its repairs have found, once it is next finished.
    pub fn stop_repairing(&mut self) {
        self.state.local_repair.iter_mut().for_each(LocalRepair::give_up);
    }

    /// Whether it repairs flaws, and has neither been stopped nor reopened all that it may.
    pub fn can_repair(&self) -> bool {
        self.state.local_repair.as_ref().is_some_and(|repair| !repair.is_spent())
    }

    /// Plays a whole episode with a baseline choosing the patterns.
    pub fn play(&mut self, baseline: Baseline, seed: u64) -> Outcome {
        self.reset(seed);
        self.play_on(baseline, seed, |_| true).expect("nothing stops it")
    }

    /// Has a baseline play to the end. There is no outcome if `should_continue` says no before a step.
    pub fn play_on(
        &mut self,
        baseline: Baseline,
        seed: u64,
        mut should_continue: impl FnMut(&mut Self) -> bool,
    ) -> Option<Outcome> {
        let rng = &mut Pcg64Mcg::seed_from_u64(derive_seed(seed, 0));
        self.state.is_steered = false;
        while should_continue(self) {
            let decided = self.method.act_as(&mut self.state, baseline, rng);
            if let Some(outcome) = self.conclude(decided) {
                return Some(outcome);
            }
        }
        None
    }

    /// The progress before the first step and after each, but for one that ended in a
    /// contradiction. Empty unless the episode is [traced](Self::traced).
    pub fn trace(&self) -> &[Progress] {
        self.trace.as_deref().unwrap_or_default()
    }

    /// The level's collapse so far, if the episode is [filmed](Self::filmed).
    pub fn film(&self) -> Option<&Film> {
        self.state.film.as_ref()
    }

    /// The level as far as it is decided.
    pub fn wave(&self) -> &Wave {
        &self.state.wave
    }

    /// What it was made from.
    pub fn spec(&self) -> &EnvSpec {
        &self.state.spec
    }

    /// The index of the example that its level is to resemble.
    pub fn reference(&self) -> usize {
        self.state.reference
    }

    /// The level, if the episode finished it.
    pub fn level(&self) -> Option<Grid> {
        let whole = self.method.level(&self.state)?;
        Some(self.spec().stretch().map(|stretch| stretch.cut(&whole)).unwrap_or(whole))
    }

    /// The level beside its requirements, once the episode has ended.
    pub fn evaluation(&self) -> Option<&Evaluation> {
        self.evaluation.as_ref()
    }

    /// The contradiction that ended the episode, if one did.
    pub fn contradiction(&self) -> Option<Contradiction> {
        self.contradiction
    }

    fn record(&mut self) {
        self.state.shoot();
        if let Some(trace) = &mut self.trace {
            let (wave, cells) = (&self.state.wave, self.state.wave.cells().len());
            let patterns_left = wave.patterns_left() as f64 / cells as f64;
            trace.push(Progress { decided: cells - wave.undecided(), patterns_left });
        }
    }
}

impl Environment for Episode {
    fn spaces(&self) -> Spaces {
        let State { reach, spec, setup, .. } = &self.state;
        let ((width, height), targets) =
            (self.observation.size(reach), setup.conditioning.ranges.iter().count());
        let mut spaces = Spaces::new(self.observation.planes(reach), width, height, 0);
        spaces.scalars = self.observation.scalars(reach, spec.references().len(), targets);
        self.method.extend(&self.state, &mut spaces);
        spaces
    }

    fn reset(&mut self, seed: u64) {
        let (state, rng) = (&mut self.state, &mut Pcg64Mcg::seed_from_u64(seed));
        self.method = match state.spec.prior().cloned() {
            Some(prior) => Box::new(Growth::begin(state, &prior, seed, rng)),
            None => Box::new(ByPatterns::begin(state, seed, rng)),
        };
        (self.contradiction, self.evaluation) = (None, None);
        // The first step meets any contradiction again.
        _ = self.method.resume(state);
        state.film.iter_mut().for_each(Film::clear);
        self.trace.iter_mut().for_each(Vec::clear);
        self.record();
    }

    fn observe(&self, _: usize, view: &mut [u32], scalars: &mut [f32]) {
        let (State { reach, stats, setup, .. }, centre) =
            (&self.state, self.method.observe(&self.state, scalars));
        self.observation.draw(reach, centre, view);
        let ln: fn(f32) -> f32 = if setup.is_generating { libm::logf } else { f32::ln };
        let example = (self.state.example(), ln);
        self.observation.describe(reach, centre, stats, example, &setup.conditioning, scalars);
    }

    fn legal_actions(&self, _: usize, actions: &mut Vec<u32>) {
        self.method.legal_actions(&self.state, actions);
    }

    fn log_prior(&self, _: usize, by_action: &mut [f32]) {
        self.method.log_prior(by_action);
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let reward = self.state.setup.reward;
        let before = reward.potential(&self.state.stats);
        let decided = self.method.act(&mut self.state, actions[0]);
        let outcome = self.conclude(decided);
        let gain = reward.potential(&self.state.stats) - before;
        Step::new(gain + reward.ending(outcome), outcome)
    }
}
