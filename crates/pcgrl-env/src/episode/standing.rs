//! The numbers about a level in the making that both the reward and the observation read.

use crate::lode_runner::Gold;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    pub(super) gold: Gold,
    /// The secured gold in each third of the level from the top, as a share of what the
    /// episode's example has in the same area.
    pub(super) gold_shares: [f32; 3],
    /// The share of the cells that are not decided.
    pub(super) undecided: f32,
    /// The resemblance to that example's mix of patterns, less the share decided. It starts near 0,
    /// and ends at 0 for the same mix and below for any other.
    pub(super) style: f32,
}

impl Standing {
    /// The secured gold, as a share of what the example has in the same area.
    pub(super) fn gold_share(&self) -> f32 {
        self.gold_shares.iter().sum::<f32>() / 3.0
    }

    /// Whether the level can no longer be playable.
    pub(super) fn is_lost(&self) -> bool {
        self.gold.doomed > 0 || (self.is_finished() && self.gold.secured == 0)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.undecided == 0.0
    }
}
