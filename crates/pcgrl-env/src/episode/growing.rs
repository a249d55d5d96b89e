//! The steps of an episode under a prior that knows context.
//!
//! The level grows a tile at a time: its terrain, then the start, then its gold and enemies. The
//! policy is asked only where the prior is in doubt, and wherever an entity might go.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use wfc_core::{Contradiction, Grid, Mark, Tile};

use super::growth::{Growth, SCALARS};
use super::{Episode, Repair};
use crate::game::{EMPTY, Guarantee, Land, Role, Room, Survey};

/// The most surveys of one terrain. Each looks over all of it.
const SURVEYS: usize = 256;
/// The tiles past which a level is large, and its most surveys.
const LARGE: (usize, usize) = (64 * 64, 64);
/// The steps round the start within which no enemy is put.
pub(super) const BREATHING_ROOM: usize = 4;

impl Episode {
    pub(super) fn growth(&mut self) -> &mut Growth {
        self.growth.as_mut().expect("this episode has a prior")
    }

    /// Lays a tile at the next place, and then all that the prior has no doubt of.
    pub(super) fn grow(&mut self, mut tile: Tile, watched: bool) -> Result<(), Contradiction> {
        if self.growth().awaits_player() {
            self.go_on()?;
        }
        while self.wave.undecided() > 0 {
            let Self { growth: Some(growth), wave, search, spec, reach, repair, .. } = self else {
                break;
            };
            let (mark, Growth { context, rng, .. }) = (wave.mark(), &mut **growth);
            let ((x, y), has_room) =
                (context.choice().place, context.choice().chances[0].0 == EMPTY);
            let is_doomed = spec.game().is(tile, Role::Collected) && !reach.is_sure(x, y);
            let is_pruned = is_doomed && has_room && *repair == Repair::Flaws;
            let stood =
                context.decide((wave, search), if is_pruned { EMPTY } else { tile }, rng)?;
            self.follow(stood.then_some(mark));
            match self.go_on()? {
                Some(certain) => tile = certain,
                None => break,
            }
            self.shoot();
        }
        if watched {
            self.survey();
            self.take_stock(false);
        }
        Ok(())
    }

    /// Takes note of the one change since a mark, or else of the whole wave.
    pub(super) fn follow(&mut self, since: Option<Mark>) {
        self.note(since);
        let Some(growth) = &mut self.growth else { return };
        growth.context.update(&self.wave, since);
        if since.is_none() {
            (growth.start, growth.surveyed, growth.forgone) = (None, usize::MAX, 0.0);
            self.reach.restart(self.spec.room().pinned);
        }
    }

    /// Finds the next place, after placing the player if it is time. Returns its tile, if that is
    /// beyond doubt.
    pub(super) fn go_on(&mut self) -> Result<Option<Tile>, Contradiction> {
        if self.growth().awaits_player() {
            self.place_player()?;
        }
        let Self { growth: Some(growth), wave, .. } = self else { return Ok(None) };
        if growth.context.advance(wave).is_none() {
            return Ok(None);
        }
        self.look_ahead();
        Ok(match self.growth().context.choice().chances[..] {
            [(certain, _)] => Some(certain),
            _ => None,
        })
    }

    pub(super) fn land(&self) -> Land<'_> {
        let exits = self.requirements.guarantee == Guarantee::Beatable;
        Land {
            exits,
            ..self.reach.land(self.spec.game(), self.expects_digging(), self.spec.room())
        }
    }

    /// Brings what is known to be in play up to date, if the terrain has grown enough for that.
    pub(super) fn survey(&mut self) {
        let area = self.wave.width() * self.wave.height();
        let stride = area.div_ceil(if area > LARGE.0 { LARGE.1 } else { SURVEYS });
        let has_frontier = self.reach.frontier().is_some();
        let growth = self.growth();
        let left = growth.context.terrain_left();
        if left > 0 && !has_frontier && growth.surveyed - left >= stride {
            growth.surveyed = left;
            if let Some(survey) = self.land().survey() {
                self.adopt(survey, false);
            }
        }
    }

    fn place_player(&mut self) -> Result<(), Contradiction> {
        let Self { growth: Some(growth), wave, spec, .. } = self else { return Ok(()) };
        let gold = spec.game().tiles(Role::Collected);
        let sites: Vec<_> = gold.flat_map(|tile| growth.context.sites(wave, tile)).collect();
        let rng = &mut Pcg64Mcg::seed_from_u64(growth.seed);
        let unmarked =
            self.unmarked_start().map(|start| Room { pinned: Some(start), free: Vec::new() });
        let room = unmarked.as_ref().unwrap_or(self.spec.room());
        let plan = Land { room, ..self.land() }.plan(&sites, rng);
        let start = plan.as_ref().map_or_else(|| self.any_start(), |plan| plan.0);
        if self.spec.stretch().is_none_or(|stretch| stretch.entry().is_none()) {
            self.make_room(start)?;
        }
        (self.player, self.growth().start) = (start, Some(start));
        self.plan_keys();
        if let Some((_, survey)) = plan {
            let all: f32 = sites.iter().map(|site| site.1).sum();
            let lost = sites.iter().filter(|&&((x, y), _)| !survey.in_play.contains(x, y));
            let Self { growth: Some(growth), spec, .. } = self else { return Ok(()) };
            growth.forgone = lost.map(|site| site.1).sum::<f32>() / all.max(1.0);
            for gold in spec.game().tiles(Role::Collected).filter(|_| growth.has_policy) {
                growth.context.expect_at(gold, |x, y| survey.in_play.contains(x, y));
            }
            self.adopt(survey, true);
        } else if let Some(survey) = self.land().survey() {
            self.adopt(survey, true);
        }
        Ok(())
    }

    /// Where the terrain has play start, if no tile is to mark that.
    fn unmarked_start(&self) -> Option<(usize, usize)> {
        let (wave, game) = (&self.wave, self.spec.game());
        let first = |x, y| wave.tiles_at(x, y).next().unwrap_or(EMPTY);
        let is_open = !game.marks_start() && self.spec.room().pinned.is_none();
        is_open.then(|| game.foothold(&Grid::from_fn(wave.width(), wave.height(), first)))?
    }

    /// A start for a terrain that has no good one. If that cannot be empty, none can.
    fn any_start(&self) -> (usize, usize) {
        let starts = self.spec.places(Role::Start, false);
        let has_room = |&&(x, y): &&(usize, usize)| self.wave.tiles_at(x, y).any(|it| it == EMPTY);
        *starts.iter().find(has_room).unwrap_or(&starts[0])
    }

    /// Empties the place of the start, and keeps enemies away from it.
    fn make_room(&mut self, start: (usize, usize)) -> Result<(), Contradiction> {
        let (game, mark) = (self.spec.game().clone(), self.wave.mark());
        if self.spec.marks_start() {
            self.wave.keep_tiles(start, |tile| tile == EMPTY)?;
            self.follow(Some(mark));
        }
        let is_near =
            |x: usize, y: usize| x.abs_diff(start.0) + y.abs_diff(start.1) <= BREATHING_ROOM;
        for enemy in game.entities().iter().filter(|&tile| game.is(tile, Role::Enemy)) {
            let mark = self.wave.mark();
            // One that is pinned there stays.
            if self.wave.ban_tile(enemy, is_near).is_ok() {
                self.follow(Some(mark));
            }
        }
        Ok(())
    }

    fn adopt(&mut self, survey: Survey, is_final: bool) {
        let usual = self.playing().standing * (self.wave.width() * self.wave.height()) as f32;
        self.growth().stranded = survey.stranded as f32 / usual;
        self.reach.adopt(survey, is_final);
    }

    /// Writes the numbers about the growth.
    pub(super) fn describe_growth(&self, growth: &Growth, scalars: &mut [f32]) {
        let (choice, has_start) = (growth.context.choice(), growth.start.is_some());
        let is_in_play = self.reach.is_sure(choice.place.0, choice.place.1);
        let (general, by_tile) = scalars.split_at_mut(SCALARS);
        general.copy_from_slice(&[
            f32::from(has_start),
            2.0 * f32::from(has_start && is_in_play),
            2.0 * f32::from(has_start && !is_in_play),
            growth.context.terrain_left() as f32 / (self.wave.width() * self.wave.height()) as f32,
            growth.stranded.min(2.0),
            growth.forgone,
            f32::from(self.playing().digs),
        ]);
        by_tile.fill(0.0);
        choice.chances.iter().for_each(|&(tile, chance)| by_tile[usize::from(tile)] = chance);
        let kinds = self.spec.game().kinds();
        for &(tile, prospect) in &growth.prospects {
            by_tile[kinds + usize::from(tile)] = 1.0 - prospect;
            by_tile[2 * kinds + usize::from(tile)] = 5.0 * f32::from(prospect == 0.0);
        }
    }
}
