//! What an episode keeps while its level grows by a prior that knows context.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use wfc_core::{Context, Tile};

use crate::bitboard::Bitboard;
use crate::derive_seed;
use crate::game::Game;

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
    /// It draws the skin of each tile, in which the policy has no say.
    pub(super) rng: Pcg64Mcg,
    /// The undecided terrain at the last survey.
    pub(super) surveyed: usize,
    /// The places to stand that are out of play, as a share of those that the example has.
    pub(super) stranded: f32,
    /// Once there is a start, the share of the prior's gold that would be out of play.
    pub(super) forgone: f32,
    /// For each tile of the choice, how good the way on would be with it, from 0 for none to 1.
    pub(super) prospects: Vec<(Tile, f32)>,
    /// Once there is a start: the keys that are laid, and what can be reached with them.
    pub(super) unlocked: Option<(usize, Bitboard)>,
    /// The keys that were laid where they cannot be had.
    pub(super) lost_keys: usize,
}

impl Growth {
    pub(super) fn new(context: Context, seed: u64) -> Self {
        Self {
            context,
            start: None,
            has_policy: true,
            seed,
            rng: Pcg64Mcg::seed_from_u64(derive_seed(seed, 0)),
            surveyed: usize::MAX,
            stranded: 0.0,
            forgone: 0.0,
            prospects: Vec::new(),
            unlocked: None,
            lost_keys: 0,
        }
    }

    /// The numbers that it shows. In a game that has prospects, each tile has two more.
    pub(super) fn scalars(game: &Game) -> usize {
        let has_prospects = game.crossing().is_some() || game.has_doors();
        SCALARS + game.kinds() * if has_prospects { 3 } else { 1 }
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
