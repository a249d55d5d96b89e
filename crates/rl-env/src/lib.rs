//! The interface between an environment with masked actions and a learner.
//!
//! It is a crate of its own so that environments build without a tensor library, and the learner
//! builds without any game. This is `examples/corridor.rs`:
//!
#![doc = concat!("```\n", include_str!("../examples/corridor.rs"), "```")]

/// The most binary planes that an observation can have: a position's planes share one `u32`.
pub const MAX_PLANES: usize = 32;

/// What an environment shows and accepts. It does not change between episodes.
#[derive(Clone, Debug, PartialEq)]
pub struct Spaces {
    /// Agents that act at once and share each reward. The other fields are those of each.
    pub agents: usize,
    /// Binary planes in the view, at most [`MAX_PLANES`].
    pub planes: usize,
    /// Columns of the view.
    pub width: usize,
    /// Rows of the view.
    pub height: usize,
    /// Real numbers shown beside the view.
    pub scalars: usize,
    /// Actions, legal or not.
    pub actions: usize,
    /// If not 0, each cell of a map has this many actions, listed cell by cell in reading order,
    /// and the view is that map with a ring of one cell round it.
    pub cell_actions: usize,
    /// A positive weight for each action, which a learner may start from. Empty means equal.
    pub prior: Vec<f32>,
    /// Whether the prior changes from step to step, and comes from [`Environment::log_prior`].
    pub prior_varies: bool,
    /// A row of equal length for each action. Actions with like rows have like effects, so a
    /// learner may share what it learns between them. May be empty.
    pub action_features: Vec<Vec<f32>>,
}

impl Default for Spaces {
    /// One agent, and nothing to see or do.
    fn default() -> Self {
        Self {
            agents: 1,
            planes: 0,
            width: 0,
            height: 0,
            scalars: 0,
            actions: 0,
            cell_actions: 0,
            prior: Vec::new(),
            prior_varies: false,
            action_features: Vec::new(),
        }
    }
}

impl Spaces {
    /// One agent, with a view of `planes` that are `width` x `height`, and `actions` to choose from.
    pub fn new(planes: usize, width: usize, height: usize, actions: usize) -> Self {
        Self { planes, width, height, actions, ..Self::default() }
    }
}

/// How an episode ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The goal was met.
    Success,
    /// The goal was missed.
    Failure,
    /// No legal action was left before the work was complete.
    DeadEnd,
}

/// The result of one step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// What the step earned.
    pub reward: f32,
    /// Set when the step ended the episode.
    pub outcome: Option<Outcome>,
}

impl Step {
    /// A step that earned `reward`, and ended the episode if it has an `outcome`.
    pub fn new(reward: f32, outcome: Option<Outcome>) -> Self {
        Self { reward, outcome }
    }
}

/// A task with finite episodes and a set of legal actions that varies from step to step.
///
/// An episode must depend on nothing but its seed and its actions: a checkpoint stores those, and
/// replays them to restore an episode in progress.
///
/// An environment may panic on an agent, a buffer or an action that its [`Spaces`] do not allow.
pub trait Environment: Send {
    /// The shapes of observations and actions.
    fn spaces(&self) -> Spaces;

    /// Starts the episode that `seed` names. It has at least one step.
    fn reset(&mut self, seed: u64);

    /// Fills an agent's `view`, row by row with plane `p` in bit `p`, and its `scalars`.
    fn observe(&self, agent: usize, view: &mut [u32], scalars: &mut [f32]);

    /// Appends an agent's legal actions. There is at least one until the episode ends.
    fn legal_actions(&self, agent: usize, actions: &mut Vec<u32>);

    /// If [the prior varies](Spaces::prior_varies), writes the log of an agent's positive weight for
    /// each legal action, at that action's index.
    fn log_prior(&self, _agent: usize, _by_action: &mut [f32]) {}

    /// Takes a legal action for each agent.
    fn step(&mut self, actions: &[u32]) -> Step;
}

/// The `index`th seed of the family that `seed` names.
///
/// Each episode and worker draws from a seed of its own, so results do not depend on the order in
/// which threads run. This is the SplitMix64 output function, applied to both arguments in turn.
pub fn derive_seed(seed: u64, index: u64) -> u64 {
    fn scramble(value: u64) -> u64 {
        let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        value ^ (value >> 31)
    }
    scramble(scramble(seed).wrapping_add(index))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    #[test]
    fn neighbouring_seeds_name_disjoint_families() {
        let seeds: HashSet<u64> = (0..50)
            .flat_map(|seed| (0..50).map(move |index| super::derive_seed(seed, index)))
            .collect();
        assert_eq!(seeds.len(), 2500);
    }
}
