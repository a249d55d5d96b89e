//! The numbers about a level in the making that both the reward and the observation read.

use pcgrl_game::Gold;

use super::Targets;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Statistics {
    pub(super) gold: Gold,
    /// The secured gold in each third of the level from the top, as a share of what the
    /// episode's example has in the same area, or of what its target calls for.
    pub(super) gold_shares: [f32; 3],
    /// The share of the cells that are not decided.
    pub(super) undecided: f32,
    /// The resemblance to that example's mix of patterns, less the share decided. It starts near 0,
    /// and ends at 0 for the same mix and below for any other.
    pub(super) style: f32,
    /// How much of the level is out of play: the share of its places to stand, and that of its gold.
    pub(super) waste: f32,
    /// Once it is won by digging: the share of its gold that is buried, over the example's, up to 1.
    /// It is 1 too once it is won with a key, as the example is.
    pub(super) digging: f32,
    /// The breaks in the way across, and the keys that cannot be had.
    pub(super) breaks: usize,
    /// The episode's targets for quantities.
    pub(super) targets: Targets<Aim>,
    /// The level's area over that of those which were trained on.
    pub(super) scale: f32,
}

/// The one value that an episode aims at within a target.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    pub(super) value: u32,
    pub(super) so_far: u32,
    /// How much of the measure counts as one gold does.
    pub(super) unit: f32,
}

impl Statistics {
    /// The secured gold, as a share of what the example has in the same area.
    pub(super) fn gold_share(&self) -> f32 {
        self.gold_shares.iter().sum::<f32>() / 3.0
    }

    /// How far the numbers are from their targets, in all.
    pub(super) fn miss(&self) -> f32 {
        self.targets.iter().map(|(_, aim)| aim.so_far.abs_diff(aim.value) as f32 / aim.unit).sum()
    }
}
