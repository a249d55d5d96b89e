//! Looking one choice ahead, so that the policy can be shown what each tile would do to the way on.
//!
//! In a level that is crossed, that is the frontier's slack. For a key, it is whether the player can
//! get at it. Only an episode that repairs its flaws is held to either.

use wfc_core::{Tile, Tiles};

use super::bounds::Measure;
use super::{Episode, Repair};
use crate::game::{ARRIVED, EMPTY, Role};

/// With less slack, the policy is asked even where the prior has no doubt.
const TIGHT: usize = 12;
/// With this much, an empty tile or an unlikely one is taken to do no harm, unless the way is narrow.
const AMPLE: usize = 2 * TIGHT;
const UNLIKELY: f32 = 0.05;
/// The least chance of each tile where the likeliest would break the way, so that others are tried.
const RESCUE: f32 = 0.05;

impl Episode {
    /// Works out the prospects of the tiles that may go at the next place.
    pub(super) fn look_ahead(&mut self) {
        let growth = self.growth();
        growth.prospects.clear();
        match (growth.has_policy, growth.context.terrain_left()) {
            (false, _) => return,
            (true, 0) => self.look_at_keys(),
            (true, _) => self.look_across(),
        }
        let prunes = self.repair == Repair::Flaws;
        let growth = self.growth();
        let is_doomed = |tile| growth.prospects.contains(&(tile, 0.0));
        if prunes && growth.prospects.iter().any(|&(_, prospect)| prospect == 0.0) {
            growth.context.pass_over(is_doomed);
        }
    }

    fn look_across(&mut self) {
        if self.reach.frontier().is_none() {
            return;
        }
        let choice = self.growth().context.choice();
        let (place, has_doubt) = (choice.place, choice.chances.len() > 1);
        let likeliest =
            *choice.chances.iter().max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a tile");
        let frontier = self.reach.frontier().expect("the game is crossed");
        frontier.advance(place);
        let before = frontier.slack();
        let after = self.slack_with(likeliest, before);
        if after < before.min(TIGHT) {
            self.growth().context.doubt(if after == 0 { RESCUE } else { 0.0 });
        } else if !has_doubt {
            return;
        }
        for option in self.growth().context.choice().chances.clone() {
            let slack = if option.0 == likeliest.0 {
                after
            } else {
                self.slack_with(option, before.min(after))
            };
            self.growth().prospects.push((option.0, (slack as f32 / ARRIVED as f32).sqrt()));
        }
    }

    /// The slack that there would be with a tile of some chance at the next place, given what there is
    /// to `spare`. A contradiction leaves none.
    fn slack_with(&mut self, (tile, chance): (Tile, f32), spare: usize) -> usize {
        let choice = self.growth().context.choice();
        let (place, kept) = (choice.place, choice.kept(tile));
        let Self { wave, reach, .. } = self;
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
    pub(super) fn plan_keys(&mut self) {
        let game = self.spec.game().clone();
        for key in game.tiles(Role::Key).filter(|_| game.has_doors()) {
            let doors: Tiles =
                game.tiles(Role::Door).filter(|&it| game.key(it) == Some(key)).collect();
            let is_door = |x, y| self.wave.tiles_at(x, y).all(|tile| doors.contains(tile));
            // Tiles side by side make one door.
            let is_first = |&(x, y): &(usize, usize)| {
                is_door(x, y) && (x == 0 || !is_door(x - 1, y)) && (y == 0 || !is_door(x, y - 1))
            };
            let count = self.wave.places().filter(is_first).count();
            let has_target = |measure: Measure| measure.tiles(&game).contains(key);
            if !self.requirements.limits().any(|bound| has_target(bound.measure)) {
                let wanted = if game.spends_keys() { count } else { count.min(1) };
                self.growth().context.ask_for([key].into_iter().collect(), wanted);
            }
        }
        (self.growth().unlocked, self.growth().lost_keys) = (None, 0);
    }

    fn look_at_keys(&mut self) {
        let Some(start) = self.growth().start.filter(|_| self.spec.game().has_doors()) else {
            return;
        };
        let game = self.spec.game().clone();
        let laid = game.tiles(Role::Key).map(|key| self.reach.certain()[usize::from(key)]).sum();
        if self.growth().unlocked.as_ref().is_none_or(|&(known, _)| known != laid) {
            let Some(reached) = self.land().unlocked(start) else { return };
            let is_lost = |&(x, y): &(usize, usize)| {
                !reached.contains(x, y) && self.wave.tiles_at(x, y).all(|it| game.is(it, Role::Key))
            };
            let lost_keys = self.wave.places().filter(is_lost).count();
            let growth = self.growth();
            for key in game.tiles(Role::Key) {
                growth.context.expect_at(key, |x, y| reached.contains(x, y));
            }
            (growth.unlocked, growth.lost_keys) = (Some((laid, reached)), lost_keys);
        }
        let growth = self.growth();
        let (choice, reached) = (growth.context.choice(), growth.unlocked.as_ref());
        let is_reached = reached.is_some_and(|it| it.1.contains(choice.place.0, choice.place.1));
        let keys = choice.chances.iter().filter(|&&(tile, _)| game.is(tile, Role::Key));
        growth.prospects.extend(keys.map(|&(key, _)| (key, f32::from(is_reached))));
    }
}
