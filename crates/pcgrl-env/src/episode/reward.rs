//! What an episode pays.

use serde::{Deserialize, Serialize};

use crate::Outcome;
use crate::lode_runner::Gold;

/// The weights of the reward. A step pays the change in what the level's gold is worth, and the
/// last step adds what the outcome is worth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Reward {
    /// Each gold that is sure to be reached, up to the target.
    pub secured: f32,
    /// The target, as a multiple of the gold that the examples have in the same area.
    pub gold_target: f32,
    /// Each secured gold beyond the target.
    pub surplus: f32,
    /// Each gold that may or may not be reached.
    pub pending: f32,
    /// Each gold that can no longer be reached.
    pub doomed: f32,
    /// A playable level.
    pub playable: f32,
    /// A contradiction.
    pub contradiction: f32,
    /// Whether a training episode ends as soon as any gold is doomed.
    pub end_when_doomed: bool,
}

impl Default for Reward {
    fn default() -> Self {
        Self {
            secured: 0.1,
            gold_target: 0.8,
            surplus: 0.0,
            pending: -0.3,
            doomed: -0.6,
            playable: 1.0,
            contradiction: -2.0,
            end_when_doomed: false,
        }
    }
}

impl Reward {
    /// What the gold is worth, where the examples would have `expected`.
    pub(super) fn potential(&self, gold: Gold, expected: f32) -> f32 {
        let wanted = (gold.secured as f32).min(self.gold_target * expected);
        self.secured * wanted
            + self.surplus * (gold.secured as f32 - wanted)
            + self.pending * gold.pending as f32
            + self.doomed * gold.doomed as f32
    }

    pub(super) fn ending(&self, outcome: Option<Outcome>) -> f32 {
        match outcome {
            Some(Outcome::Success) => self.playable,
            Some(Outcome::DeadEnd) => self.contradiction,
            _ => 0.0,
        }
    }
}
