//! Laying the tiles of a level that grows, and placing its start.

use pcgrl_game::{EMPTY, Land, Place, Role, StartArea, Survey, is_too_near};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use wfc_core::{Contradiction, Grid, Mark, Narrowed, Tile};

use super::state::Growth;
use crate::episode::state::State;

/// The most surveys of one terrain. Each looks over all of it.
const SURVEYS: usize = 256;
/// The tiles past which a level is large, and its most surveys.
const LARGE: (usize, usize) = (64 * 64, 64);
/// The most places that one step decides in a painted level. Its art settles most tiles, so an episode might
/// otherwise have a handful of steps, and a number of steps take hours to train on.
const STRIDE: usize = 32;

impl Growth {
    /// Whether the terrain is finished, and has no start yet.
    fn awaits_player(&self, state: &State) -> bool {
        self.context.terrain_left() == 0 && state.start.is_none()
    }

    /// Lays a tile at the next place, and then all that the prior has no doubt of.
    pub(super) fn grow(&mut self, state: &mut State, mut tile: Tile, watched: bool) -> Narrowed {
        if self.awaits_player(state) {
            self.advance(state)?;
        }
        let mut left = if state.spec.painting().is_some() { STRIDE } else { usize::MAX };
        while state.wave.undecided() > 0 && left > 0 {
            left -= 1;
            let (mark, choice) = (state.wave.mark(), self.context.choice());
            let ((x, y), has_room) = (choice.place, choice.chances[0].0 == EMPTY);
            let is_doomed =
                state.spec.game().is(tile, Role::Collected) && !state.reach.is_sure(x, y);
            let is_pruned = is_doomed && has_room && state.prunes();
            let laid = if is_pruned { EMPTY } else { tile };
            let stood =
                self.context.decide((&mut state.wave, &mut state.search), laid, &mut self.rng)?;
            self.follow(state, stood.then_some(mark));
            let Some(certain) = self.advance(state)? else { break };
            tile = certain;
            state.shoot();
        }
        if watched {
            self.survey(state);
            state.update_statistics(false);
        }
        Ok(())
    }

    /// Takes note of the one change since a mark, or else of the whole wave.
    pub(super) fn follow(&mut self, state: &mut State, since: Option<Mark>) {
        state.note(since);
        self.context.update(&state.wave, since);
        if since.is_none() {
            (state.start, self.surveyed, state.waste.forgone) = (None, usize::MAX, 0.0);
            state.reach.restart(state.spec.start_area().pinned);
        }
    }

    /// Finds the next place, after placing the player if it is time. Returns its tile, if that is
    /// beyond doubt.
    pub(super) fn advance(&mut self, state: &mut State) -> Result<Option<Tile>, Contradiction> {
        if self.awaits_player(state) {
            self.place_player(state)?;
        }
        if self.context.advance(&state.wave).is_none() {
            return Ok(None);
        }
        self.look_ahead(state);
        Ok(match self.context.choice().chances[..] {
            [(certain, _)] => Some(certain),
            _ => None,
        })
    }

    /// Brings what is known to be in play up to date, if the terrain has grown enough for that.
    pub(super) fn survey(&mut self, state: &mut State) {
        let (area, left) = (state.area(), self.context.terrain_left());
        let stride = area.div_ceil(if area > LARGE.0 { LARGE.1 } else { SURVEYS });
        if left > 0 && state.reach.frontier().is_none() && self.surveyed - left >= stride {
            self.surveyed = left;
            if let Some(survey) = land(state).survey() {
                adopt(state, survey, false);
            }
        }
    }

    fn place_player(&mut self, state: &mut State) -> Narrowed {
        let game = state.spec.game().clone();
        let sites =
            game.tiles(Role::Collected).flat_map(|tile| self.context.sites(&state.wave, tile));
        let (sites, rng) = (Vec::from_iter(sites), &mut Pcg64Mcg::seed_from_u64(self.seed));
        let unmarked =
            unmarked_start(state).map(|it| StartArea { pinned: Some(it), free: Vec::new() });
        let starts = unmarked.as_ref().unwrap_or(state.spec.start_area());
        let plan = Land { starts, ..land(state) }.plan(&sites, &*state.requirements.checker, rng);
        let start = plan.as_ref().map_or_else(|| any_start(state), |plan| plan.0);
        if state.spec.stretch().is_none_or(|stretch| stretch.entry().is_none()) {
            self.make_room(state, start)?;
        }
        (state.player, state.start) = (start, Some(start));
        self.plan_keys(state);
        if let Some((_, survey)) = plan {
            let all: f32 = sites.iter().map(|site| site.1).sum();
            let lost = sites.iter().filter(|&&((x, y), _)| !survey.in_play.contains(x, y));
            state.waste.forgone = lost.map(|site| site.1).sum::<f32>() / all.max(1.0);
            for gold in game.tiles(Role::Collected).filter(|_| state.is_steered) {
                self.context.expect_at(gold, |x, y| survey.in_play.contains(x, y));
            }
            adopt(state, survey, true);
        } else if let Some(survey) = land(state).survey() {
            adopt(state, survey, true);
        }
        Ok(())
    }

    /// Empties the place of the start, and keeps enemies away from it.
    fn make_room(&mut self, state: &mut State, start: Place) -> Narrowed {
        let (game, mark) = (state.spec.game().clone(), state.wave.mark());
        if state.spec.marks_start() {
            state.wave.keep_tiles(start, |tile| tile == EMPTY)?;
            self.follow(state, Some(mark));
        }
        for enemy in game.entities().iter().filter(|&tile| game.is(tile, Role::Enemy)) {
            let mark = state.wave.mark();
            // One that is pinned there stays.
            if state.wave.ban_tile(enemy, |x, y| is_too_near(start, (x, y))).is_ok() {
                self.follow(state, Some(mark));
            }
        }
        Ok(())
    }
}

/// The tiles as they are now, for a survey.
pub(super) fn land(State { reach, spec, requirements, .. }: &State) -> Land<'_> {
    reach.land(spec.game(), requirements.digs, spec.start_area())
}

/// Where the terrain has play start, if no tile is to mark that.
fn unmarked_start(State { wave, spec, .. }: &State) -> Option<Place> {
    let first = |x, y| wave.tiles_at(x, y).next().unwrap_or(EMPTY);
    let is_open = !spec.game().marks_start() && spec.start_area().pinned.is_none();
    is_open.then(|| spec.game().foothold(&Grid::from_fn(wave.width(), wave.height(), first)))?
}

/// A start for a terrain that has no good one. If that cannot be empty, none can.
fn any_start(State { wave, spec, .. }: &State) -> Place {
    let starts = spec.places(Role::Start, false);
    let has_room = |&&(x, y): &&Place| wave.tiles_at(x, y).any(|it| it == EMPTY);
    *starts.iter().find(has_room).unwrap_or(&starts[0])
}

fn adopt(state: &mut State, survey: Survey, is_final: bool) {
    state.waste.stranded =
        survey.stranded as f32 / (state.playing().standing * state.area() as f32);
    state.reach.adopt(survey, is_final);
}
