//! What an episode pays.

use serde::{Deserialize, Serialize};

use super::statistics::Statistics;
use crate::Outcome;

/// The weights of the reward. A step pays the change in what the level is worth, and the
/// last step adds what the outcome is worth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reward {
    /// Securing all the gold of `gold_target`, paid in proportion. More earns nothing.
    pub gold: f32,
    /// The pay for secured gold in each third of the level from top to bottom, so that gold is not all
    /// placed near the player.
    pub spread: f32,
    /// The gold to aim for, as a multiple of what the episode's example has in the same area.
    pub gold_target: f32,
    /// Each gold that is sure to be reached, with no cap.
    pub secured: f32,
    /// Each gold that may or may not be reached.
    pub pending: f32,
    /// Each gold or key that can no longer be reached, and each break in the way across.
    pub doomed: f32,
    /// The resemblance of the level's mix of patterns to that example's, which runs from 0 to 1.
    pub style: f32,
    /// Each gold or enemy, or each 12 moves of the path, by which the level misses a target.
    pub miss: f32,
    /// With a prior that knows context: all the places to stand, or all the prior's gold, being out
    /// of play. It is paid in proportion, for each of the two.
    pub waste: f32,
    /// With that prior: a level that is won only by digging, if its example is. It is paid in proportion to the share
    /// of the gold that is buried, up to the example's. So is a level that takes a key, if its example does.
    pub digging: f32,
    /// A level that has the guarantee.
    pub playable: f32,
    /// A contradiction.
    pub contradiction: f32,
    /// Whether a training episode ends as soon as any gold is doomed.
    pub end_when_doomed: bool,
}

impl Default for Reward {
    fn default() -> Self {
        Self {
            gold: 1.0,
            spread: 2.5,
            gold_target: 0.8,
            secured: 0.0,
            pending: -0.1,
            doomed: -0.4,
            style: 8.0,
            miss: -0.4,
            waste: 0.0,
            digging: 0.0,
            playable: 1.5,
            contradiction: -3.0,
            end_when_doomed: false,
        }
    }
}

impl Reward {
    pub(super) fn potential(&self, statistics: &Statistics) -> f32 {
        let progress = |share: f32| (share / self.gold_target).min(1.0);
        self.gold * progress(statistics.gold_share())
            + self.spread * statistics.gold_shares.map(progress).iter().sum::<f32>() / 3.0
            + self.secured * statistics.gold.secured as f32
            + self.pending * statistics.gold.pending as f32
            + self.doomed * (statistics.gold.doomed + statistics.breaks) as f32
            + self.style * statistics.style
            + self.miss * statistics.miss()
            + self.waste * statistics.waste
            + self.digging * statistics.digging
    }

    pub(super) fn ending(&self, outcome: Option<Outcome>) -> f32 {
        match outcome {
            Some(Outcome::Success) => self.playable,
            Some(Outcome::DeadEnd) => self.contradiction,
            _ => 0.0,
        }
    }
}
