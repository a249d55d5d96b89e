//! What an episode keeps while its level grows.

use std::sync::Arc;

use pcgrl_game::{Bitboard, Role};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::derive_seed;
use wfc_core::{Context, Prior, Tile};

use crate::episode::Stretch;
use crate::episode::state::State;

/// With no more gold than this, a level is to have just as much as its example.
const FEW: f32 = 2.0;

#[derive(Clone, Debug)]
pub(in crate::episode) struct Growth {
    pub(super) context: Context,
    /// It chooses between equal starts, so that a repair elsewhere tends to leave the start alone.
    pub(super) seed: u64,
    /// It draws the skin of each tile, in which the policy has no say.
    pub(super) rng: Pcg64Mcg,
    /// The undecided terrain at the last survey.
    pub(super) surveyed: usize,
    /// For each tile of the choice, how good the way on would be with it, from 0 for none to 1.
    pub(super) prospects: Vec<(Tile, f32)>,
    /// Once there is a start: the keys that are laid, and what can be reached with them.
    pub(super) unlocked: Option<(usize, Bitboard)>,
}

impl Growth {
    pub(in crate::episode) fn begin(
        state: &mut State,
        prior: &Arc<Prior>,
        seed: u64,
        rng: &mut Pcg64Mcg,
    ) -> Self {
        let followed = state.spec.start_growth(prior, &mut state.wave, rng);
        state.begin(seed, Some(followed), rng);
        let (spec, game) = (&state.spec, state.spec.game());
        let mut context = Context::new(prior, followed, &state.wave, spec.heading(), rng);
        // A level cannot do without gold, and where the example has little, chance would leave none.
        let gold = state.example().gold.round();
        if game.prize() == Some(Role::Collected) && gold <= FEW {
            context.ask_for(game.tiles(Role::Collected).collect(), gold as usize);
        }
        for (target, aim) in state.requirements.targets.iter().zip(&state.aims) {
            let (tiles, tail) = (target.measure.tiles(), spec.stretch().and_then(Stretch::tail));
            let before = tail.iter().flat_map(|it| it.tiles()).filter(|&&it| tiles.contains(it));
            // A share of the count that went to a tile which no example has would never be laid.
            let shown = tiles
                .iter()
                .filter(|&it| spec.references().iter().any(|own| own.shown.contains(it)));
            context.ask_for(shown.collect(), before.count() + aim.value as usize);
        }
        let seed = rng.random();
        let rng = Pcg64Mcg::seed_from_u64(derive_seed(seed, 0));
        Self { context, seed, rng, surveyed: usize::MAX, prospects: Vec::new(), unlocked: None }
    }
}
