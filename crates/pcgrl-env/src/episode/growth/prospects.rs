//! Looking one choice ahead, so that the policy can be shown what each tile would do to the way on.
//!
//! In a level that is crossed, that is the frontier's slack. For a key, it is whether the player can
//! get at it. Only an episode that repairs its flaws is held to either.

use pcgrl_game::{ARRIVED, EMPTY, Role};
use wfc_core::{Tile, Tiles};

use super::state::Growth;
use super::steps::land;
use crate::episode::state::State;

/// With less slack, the policy is asked even where the prior has no doubt.
const TIGHT: usize = 12;
/// With this much, an empty tile or an unlikely one is taken to do no harm, unless the way is narrow.
const AMPLE: usize = 2 * TIGHT;
const UNLIKELY: f32 = 0.05;
/// The least chance of each tile where the likeliest would break the way, so that others are tried.
const RESCUE: f32 = 0.05;

impl Growth {
    /// Works out the prospects of the tiles that may go at the next place.
    pub(super) fn look_ahead(&mut self, state: &mut State) {
        self.prospects.clear();
        match (state.is_steered, self.context.terrain_left()) {
            (false, _) => return,
            (true, 0) => self.look_at_keys(state),
            (true, _) => self.look_across(state),
        }

        let is_doomed = |tile| self.prospects.contains(&(tile, 0.0));
        if state.prunes() && self.prospects.iter().any(|&(_, prospect)| prospect == 0.0) {
            self.context.pass_over(is_doomed);
        }
    }

    fn look_across(&mut self, state: &mut State) {
        if state.reach.frontier().is_none() {
            return;
        }
        let choice = self.context.choice();
        let (place, has_doubt) = (choice.place, choice.chances.len() > 1);
        let likeliest =
            *choice.chances.iter().max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a tile");
        let frontier = state.reach.frontier().expect("the game is crossed");
        frontier.advance(place);
        let before = frontier.slack();
        let after = self.slack_with(state, likeliest, before);
        if after < before.min(TIGHT) {
            self.context.doubt(if after == 0 { RESCUE } else { 0.0 });
        } else if !has_doubt {
            return;
        }
        for option in self.context.choice().chances.clone() {
            let (is_known, spare) = (option.0 == likeliest.0, before.min(after));
            let slack = if is_known { after } else { self.slack_with(state, option, spare) };
            self.prospects.push((option.0, (slack as f32 / ARRIVED as f32).sqrt()));
        }
    }

    /// The slack that there would be with a tile of some chance at the next place, given what there is
    /// to `spare`. A contradiction leaves none.
    fn slack_with(&mut self, state: &mut State, option: (Tile, f32), spare: usize) -> usize {
        let (choice, (tile, chance)) = (self.context.choice(), option);
        let (place, kept) = (choice.place, choice.kept(tile));
        let State { wave, reach, .. } = state;
        // Propagation is most of the work, and little is at stake here.
        let is_harmless = spare >= AMPLE && (tile == EMPTY || chance < UNLIKELY);
        if is_harmless && reach.frontier().is_some_and(|frontier| !frontier.is_narrow()) {
            return spare;
        }
        let mark = wave.mark();
        if wave.keep_tiles(place, |it| kept.contains(it)).is_err() {
            return 0;
        }
        let places = wave.changed_since(mark).flat_map(|cell| wave.places_of(cell));
        let changes: Vec<_> = places.map(|(x, y)| ((x, y), wave.tile_bits(x, y))).collect();
        wave.undo(mark);
        reach.slack_with(&changes)
    }

    /// Once there is a start, asks for the keys that the doors call for, where they can be had.
    pub(super) fn plan_keys(&mut self, state: &mut State) {
        let game = state.spec.game().clone();
        for key in game.tiles(Role::Key).filter(|_| game.has_doors()) {
            let doors: Tiles =
                game.tiles(Role::Door).filter(|&it| game.key(it) == Some(key)).collect();
            let is_door = |x, y| state.wave.tiles_at(x, y).all(|tile| doors.contains(tile));
            // Tiles side by side make one door.
            let is_first = |&(x, y): &(usize, usize)| {
                is_door(x, y) && (x == 0 || !is_door(x - 1, y)) && (y == 0 || !is_door(x, y - 1))
            };
            let count = state.wave.places().filter(is_first).count();
            if !state.requirements.targets.iter().any(|it| it.measure.tiles().contains(key)) {
                let wanted = if game.spends_keys() { count } else { count.min(1) };
                self.context.ask_for([key].into_iter().collect(), wanted);
            }
        }
        (self.unlocked, state.waste.lost_keys) = (None, 0);
    }

    fn look_at_keys(&mut self, state: &mut State) {
        let Some(start) = state.start.filter(|_| state.spec.game().has_doors()) else {
            return;
        };
        let game = state.spec.game().clone();
        let laid = game.tiles(Role::Key).map(|key| state.reach.certain()[usize::from(key)]).sum();
        if self.unlocked.as_ref().is_none_or(|&(known, _)| known != laid) {
            let Some(reached) = land(state).unlocked(start) else { return };
            let is_lost = |&(x, y): &(usize, usize)| {
                !reached.contains(x, y)
                    && state.wave.tiles_at(x, y).all(|it| game.is(it, Role::Key))
            };
            let lost_keys = state.wave.places().filter(is_lost).count();
            for key in game.tiles(Role::Key) {
                self.context.expect_at(key, |x, y| reached.contains(x, y));
            }
            (self.unlocked, state.waste.lost_keys) = (Some((laid, reached)), lost_keys);
        }
        let (choice, reached) = (self.context.choice(), self.unlocked.as_ref());
        let is_reached = reached.is_some_and(|it| it.1.contains(choice.place.0, choice.place.1));
        let keys = choice.chances.iter().filter(|&&(tile, _)| game.is(tile, Role::Key));
        self.prospects.extend(keys.map(|&(key, _)| (key, f32::from(is_reached))));
    }
}
