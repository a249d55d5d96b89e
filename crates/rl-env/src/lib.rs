//! The interface between an environment with masked actions and a learner.
//!
//! It is a crate of its own so that environments build without a tensor library, and the learner
//! builds without any game.

/// The most binary planes that an observation can have: a position's planes share one `u32`.
pub const MAX_PLANES: usize = 32;

/// What an environment shows and accepts. It does not change between episodes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spaces {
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
    /// A positive weight for each action, which a learner may start from. Empty means equal.
    pub prior: Vec<f32>,
    /// A row of equal length for each action. Actions with like rows have like effects, so a
    /// learner may share what it learns between them. May be empty.
    pub action_features: Vec<Vec<f32>>,
}

/// How an episode ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The goal was met.
    Success,
    /// The goal was missed.
    Failure,
    /// No legal action was left before the work was complete.
    DeadEnd,
}

/// The result of one action.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// What the action earned.
    pub reward: f32,
    /// Set when the action ended the episode.
    pub outcome: Option<Outcome>,
}

/// A task with finite episodes and a set of legal actions that varies from step to step.
///
/// An episode must depend on nothing but its seed and its actions: a checkpoint stores those, and
/// replays them to restore an episode in progress.
pub trait Environment: Send {
    /// The shapes of observations and actions.
    fn spaces(&self) -> Spaces;

    /// Starts the episode that `seed` names. It has at least one step.
    fn reset(&mut self, seed: u64);

    /// Fills `view`, row by row with plane `p` in bit `p`, and `scalars`.
    fn observe(&self, view: &mut [u32], scalars: &mut [f32]);

    /// Appends the legal actions. There is at least one until the episode ends.
    fn legal_actions(&self, actions: &mut Vec<u32>);

    /// Takes a legal action.
    fn step(&mut self, action: u32) -> Step;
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
