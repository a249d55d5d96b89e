//! The default method, under a prior that knows context.
//!
//! The level grows a tile at a time: its terrain, then the start, then its gold and enemies. The action
//! is a tile, and the policy is asked only where the prior is in doubt, and wherever an entity might go.

mod dullness;
mod prospects;
mod state;
mod steps;

use pcgrl_game::{Game, Grid, Place};
use rand_pcg::Pcg64Mcg;
use rl_env::{Spaces, derive_seed};
use wfc_core::Narrowed;

use super::Evaluation;
use super::method::{Baseline, Method};
use super::state::State;

pub(super) use self::state::Growth;

/// The numbers that the policy is shown about the growth, before the chance of each tile.
const GENERAL_SCALARS: usize = 7;

/// All the numbers that it is shown. In a game that has prospects, each tile has two more.
fn count_scalars(game: &Game) -> usize {
    let has_prospects = game.crossing().is_some() || game.has_doors();
    GENERAL_SCALARS + game.kinds() * if has_prospects { 3 } else { 1 }
}

impl Method for Growth {
    fn duplicate(&self) -> Box<dyn Method> {
        Box::new(self.clone())
    }

    fn extend(&self, state: &State, spaces: &mut Spaces) {
        (spaces.actions, spaces.prior_varies) = (state.spec.game().kinds(), true);
        spaces.scalars += count_scalars(state.spec.game());
    }

    fn observe(&self, state: &State, scalars: &mut [f32]) -> Place {
        let (game, choice, has_start) =
            (state.spec.game(), self.context.choice(), state.start.is_some());
        let is_in_play = state.reach.is_sure(choice.place.0, choice.place.1);
        let first = scalars.len() - count_scalars(game);
        let (general, by_tile) = scalars[first..].split_at_mut(GENERAL_SCALARS);
        general.copy_from_slice(&[
            f32::from(has_start),
            2.0 * f32::from(has_start && is_in_play),
            2.0 * f32::from(has_start && !is_in_play),
            self.context.terrain_left() as f32 / state.area() as f32,
            state.waste.stranded.min(2.0),
            state.waste.forgone,
            f32::from(state.playing().digs),
        ]);
        by_tile.fill(0.0);
        choice.chances.iter().for_each(|&(tile, chance)| by_tile[usize::from(tile)] = chance);
        for &(tile, prospect) in &self.prospects {
            by_tile[game.kinds() + usize::from(tile)] = 1.0 - prospect;
            by_tile[2 * game.kinds() + usize::from(tile)] = 5.0 * f32::from(prospect == 0.0);
        }
        choice.place
    }

    fn legal_actions(&self, _: &State, actions: &mut Vec<u32>) {
        actions.extend(self.context.choice().chances.iter().map(|it| u32::from(it.0)));
    }

    fn log_prior(&self, by_action: &mut [f32]) {
        for &(tile, chance) in &self.context.choice().chances {
            by_action[usize::from(tile)] = libm::logf(chance);
        }
    }

    fn act(&mut self, state: &mut State, action: u32) -> Narrowed {
        self.grow(state, action as u8, true)
    }

    fn act_as(&mut self, state: &mut State, baseline: Baseline, rng: &mut Pcg64Mcg) -> Narrowed {
        if baseline == Baseline::Prior {
            return self.grow(state, self.context.choice().draw(rng), state.watches_baselines());
        }
        // The other baselines have no use for the prior, but get the same choice of start.
        let pattern = baseline.pattern(state, rng);
        state.search.decide(&mut state.wave, state.cell, pattern)?;
        if state.wave.undecided() == 0 { self.resume(state) } else { Ok(()) }
    }

    fn resume(&mut self, state: &mut State) -> Narrowed {
        // Repair may have taken a piece away, and left room for it elsewhere.
        if let Some(painting) = state.spec.painting().filter(|_| state.wave.undecided() > 0) {
            let seams = state.spec.heading().seams;
            painting.place_pieces(state.reference, &mut state.wave, seams, &mut self.rng);
        }
        self.follow(state, None);
        self.advance(state)?;
        self.survey(state);
        state.update_statistics(true);
        Ok(())
    }

    fn level(&self, State { wave, spec, start, .. }: &State) -> Option<Grid> {
        let (grid, start) = (wave.to_grid()?, (*start)?);
        Some(if spec.marks_start() { grid.with_tile(start, spec.game().player()) } else { grid })
    }

    fn move_start(&mut self) {
        self.seed = derive_seed(self.seed, 1);
    }

    fn restore(&self, state: &mut State, level: &Grid) {
        state.start = level.find(state.spec.game().player()).next().or(Some(state.player));
    }

    fn digging(&self, state: &State, level: &Grid, evaluation: &Evaluation) -> f32 {
        dullness::digging(state, level, evaluation)
    }

    fn dullness(&self, state: &State, level: &Grid) -> f32 {
        dullness::of(state, level)
    }
}
