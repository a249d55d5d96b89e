//! What an episode keeps while its level grows by a prior that knows context.

use wfc_core::Context;

/// The numbers that the policy is shown about the growth, before the chance of each tile.
pub(super) const SCALARS: usize = 7;

#[derive(Clone, Debug)]
pub(super) struct Growth {
    pub(super) context: Context,
    pub(super) start: Option<(usize, usize)>,
    /// Whether gold that is out of play will be turned down.
    pub(super) has_policy: bool,
    /// It chooses between equal starts, so that a repair elsewhere tends to leave the start alone.
    pub(super) seed: u64,
    /// The undecided terrain at the last survey.
    pub(super) surveyed: usize,
    /// The places to stand that are out of play, as a share of those that the example has.
    pub(super) stranded: f32,
    /// Once there is a start, the share of the prior's gold that would be out of play.
    pub(super) forgone: f32,
}

impl Growth {
    pub(super) fn new(context: Context, seed: u64) -> Self {
        Self {
            context,
            start: None,
            has_policy: true,
            seed,
            surveyed: usize::MAX,
            stranded: 0.0,
            forgone: 0.0,
        }
    }

    /// The numbers that it shows, in a game with some `kinds` of tile.
    pub(super) fn scalars(kinds: usize) -> usize {
        SCALARS + kinds
    }

    /// Whether the terrain is finished, and has no start yet.
    pub(super) fn awaits_player(&self) -> bool {
        self.context.terrain_left() == 0 && self.start.is_none()
    }

    /// How much of the level is out of play.
    pub(super) fn waste(&self) -> f32 {
        self.stranded + self.forgone
    }
}
