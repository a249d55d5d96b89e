//! The seam between an episode and the way that its actions make a level.

use std::fmt::Debug;

use pcgrl_game::Place;
use rand::seq::IteratorRandom;
use rand_pcg::Pcg64Mcg;
use rl_env::Spaces;
use wfc_core::{Grid, Narrowed};

use super::Evaluation;
use super::state::State;

/// A way to choose patterns with no learning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Baseline {
    /// Each pattern as often as the examples show it.
    PlainWfc,
    /// Each pattern equally often.
    Uniform,
    /// By the prior that knows context. In an episode with none, this is plain WFC.
    Prior,
}

impl Baseline {
    /// A pattern for the cell that is next to be decided.
    pub(super) fn pattern(self, State { wave, cell, .. }: &State, rng: &mut Pcg64Mcg) -> usize {
        match self {
            Self::Uniform => wave.patterns_at(*cell).choose(rng).expect("no cell is ever empty"),
            Self::PlainWfc | Self::Prior => wave.draw(*cell, rng),
        }
    }
}

/// What a policy sees beside the shared observation, what it may do, and what that does.
pub(super) trait Method: Debug + Send + Sync {
    fn duplicate(&self) -> Box<dyn Method>;

    /// Adds its actions and its own scalars to the spaces of the shared observation.
    fn extend(&self, state: &State, spaces: &mut Spaces);

    /// Writes its own scalars at the end of them all, and returns the centre of the view.
    fn observe(&self, state: &State, scalars: &mut [f32]) -> Place;

    fn legal_actions(&self, state: &State, actions: &mut Vec<u32>);

    /// Writes the prior of each legal action, if that varies.
    fn log_prior(&self, _by_action: &mut [f32]) {}

    /// Takes an action, and brings the statistics up to date.
    fn act(&mut self, state: &mut State, action: u32) -> Narrowed;

    /// Takes a baseline's action. Unless it is [watched](State::watches_baselines), the statistics may be left as they are.
    fn act_as(&mut self, state: &mut State, baseline: Baseline, rng: &mut Pcg64Mcg) -> Narrowed;

    /// Gets ready for a step, after any change to the wave.
    fn resume(&mut self, state: &mut State) -> Narrowed;

    /// All that the wave holds, once the level is finished.
    fn level(&self, state: &State) -> Option<Grid> {
        state.wave.to_grid()
    }

    /// Has the next start be chosen afresh, if it is chosen after the terrain.
    fn move_start(&mut self) {}

    /// Goes back to an earlier finished `level`, whose wave the state has again.
    fn restore(&self, _state: &mut State, _level: &Grid) {}

    /// How near a finished level comes to needing the digging or the keys that its example does, from 0 to 1.
    fn digging(&self, _state: &State, _level: &Grid, _evaluation: &Evaluation) -> f32 {
        0.0
    }

    /// How much duller a finished level is than its example.
    fn dullness(&self, _state: &State, _level: &Grid) -> f32 {
        0.0
    }
}

impl Clone for Box<dyn Method> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
