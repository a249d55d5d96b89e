//! The paper's method. The player is placed first. Then WFC picks the undecided cell with the fewest
//! patterns left, and the action is one of those patterns.

use pcgrl_game::Place;
use rand_pcg::Pcg64Mcg;
use rl_env::Spaces;
use wfc_core::{Mark, Narrowed};

use super::method::{Baseline, Method};
use super::state::State;

#[derive(Clone, Debug)]
pub(super) struct ByPatterns;

impl ByPatterns {
    pub(super) fn begin(state: &mut State, seed: u64, rng: &mut Pcg64Mcg) -> Self {
        let start = state.spec.start(&mut state.wave, rng);
        state.begin(seed, None, rng);
        if let Some(start) = start {
            (state.player, state.cell) =
                (start.place, state.wave.next_cell().unwrap_or(start.cell));
        }
        Self
    }
}

impl Method for ByPatterns {
    fn duplicate(&self) -> Box<dyn Method> {
        Box::new(Self)
    }

    fn extend(&self, state: &State, spaces: &mut Spaces) {
        let (patterns, kinds) = (state.spec.patterns(), state.spec.game().kinds());
        let one_hot = |&tile: &u8| (0..kinds).map(move |kind| f32::from(kind == usize::from(tile)));
        let features = |pattern| patterns.tiles(pattern).iter().flat_map(one_hot).collect();
        spaces.actions = patterns.count();
        spaces.prior = (0..spaces.actions).map(|it| patterns.frequency(it) as f32).collect();
        spaces.action_features = (0..spaces.actions).map(features).collect();
    }

    fn observe(&self, State { spec, cell, .. }: &State, _: &mut [f32]) -> Place {
        let middle = spec.patterns().size() / 2;
        (cell.x + middle, cell.y + middle)
    }

    fn legal_actions(&self, state: &State, actions: &mut Vec<u32>) {
        actions.extend(state.wave.patterns_at(state.cell).map(|pattern| pattern as u32));
    }

    fn act(&mut self, state: &mut State, action: u32) -> Narrowed {
        let (mark, doomed) = (state.wave.mark(), state.stats.gold.doomed);
        let stood = state.search.decide(&mut state.wave, state.cell, action as usize)?;
        update(state, stood.then_some(mark));
        // What dooms gold may be a wall too long for any square to repair, so it is undone now.
        while state.prunes() && state.stats.gold.doomed > doomed && state.search.can_retreat() {
            state.search.retreat(&mut state.wave);
            update(state, None);
        }
        Ok(())
    }

    fn act_as(&mut self, state: &mut State, baseline: Baseline, rng: &mut Pcg64Mcg) -> Narrowed {
        match baseline.pattern(state, rng) {
            pattern if state.watches_baselines() => self.act(state, pattern as u32),
            pattern => state.search.decide(&mut state.wave, state.cell, pattern).map(drop),
        }
    }

    fn resume(&mut self, state: &mut State) -> Narrowed {
        update(state, None);
        Ok(())
    }
}

/// Brings the statistics up to date: with the one change since a mark, or else the whole wave.
fn update(state: &mut State, since: Option<Mark>) {
    state.note(since);
    if since.is_some() && state.setup.is_generating {
        state.reach.keep_near();
    }
    let region = state.spec.game().regions()[0].filter(|_| !state.spec.game().marks_start());
    match (region, state.spec.start_area().pinned) {
        (Some(region), None) => state.reach.explore_region(region),
        (_, pinned) => state.reach.explore_from(&[pinned.unwrap_or(state.player)]),
    }
    state.update_statistics(since.is_none());
}
