//! Repair: making parts of a finished level again, until it meets its requirements.
//!
//! The chance that a whole level has no flaw falls quickly with its area, and so does that of
//! hitting a target by luck. So the square round a flaw is reopened, and the same chooser fills it.
//! The new level is kept unless it is further from them. A small level that meets them but
//! is dull is made again whole a few times, and the least dull is kept. Then squares of a painted one are.

use std::collections::{BTreeMap, BTreeSet};

use pcgrl_game::{EMPTY, Game, Place};
use pcgrl_paint::Painting;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wfc_core::{Grid, Tiles, Wave};

use super::requirements::Evaluation;

/// The squares in a row that may bring a level no nearer, before it is given up.
const PATIENCE: usize = 80;
/// The least and the most cells on each side of a square's centre.
const RADII: (usize, usize) = (3, 10);
/// Each repair looks over the whole level. So a large one has a square for this many cells, and
/// fewer each time that they bring it no nearer.
const CELLS_A_SQUARE: usize = 2048;

/// The most times that a level is repaired for a check, and that one place of it is. Each time costs
/// a call of the check, and a flaw that outlasts the largest squares is seldom cured by more.
const REJECTIONS: (usize, usize) = (32, 6);

/// The most levels that are drawn in place of a dull one, and the most cells in them together.
const REDRAWS: (usize, usize) = (4, 8192);
/// The squares of a painted level that are reworked for each of those.
const REWORKS: usize = 3;
/// How many times more are drawn in a game with doors, most of which can be walked round.
const WITH_DOORS: usize = 4;
/// The most cells in a level that is crossed and is drawn again. In a longer one, dull and lively
/// parts even out.
const SHORT: usize = 1024;

/// What an episode does about a choice that spoils the level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    /// Nothing: the level is the chooser's own.
    None,
    /// Takes back choices that contradict, and if that fails, makes the level again round them.
    Contradictions,
    /// Also takes back choices that doom gold. Then it makes parts of the finished level again, until
    /// it meets its requirements.
    Flaws,
}

#[derive(Clone, Debug)]
pub(super) struct LocalRepair {
    /// The wave with only the player and the goal placed.
    start: Wave,
    /// The nearest level so far.
    best: Option<(Wave, Grid, Evaluation)>,
    /// Its dullness.
    dullness: f32,
    redraws: usize,
    reworks: usize,
    fruitless: usize,
    /// The squares that may still be reopened, however much they help.
    left: usize,
    /// The times that a check has rejected the level, and has named each place.
    rejected: (usize, BTreeMap<Place, usize>),
    rng: Pcg64Mcg,
}

impl LocalRepair {
    pub(super) fn new(game: &Game, start: &Wave, redraws: Option<u8>, seed: u64) -> Self {
        let left = 4 * PATIENCE + start.cells().len() / 16;
        let is_long = game.crossing().is_some() && start.cells().len() > SHORT;
        let times = if game.has_doors() { WITH_DOORS } else { usize::from(!is_long) };
        let usual = times * REDRAWS.0.min(REDRAWS.1 / start.cells().len());
        let redraws = redraws.map_or(usual, usize::from);
        let reworks = REWORKS * redraws;
        let rng = Pcg64Mcg::seed_from_u64(seed);
        let (best, dullness, fruitless, rejected) = Default::default();
        Self {
            start: start.clone(),
            best,
            dullness,
            redraws,
            reworks,
            fruitless,
            left,
            rejected,
            rng,
        }
    }

    /// The nearest level so far, and its evaluation.
    pub(super) fn best(&self) -> Option<(&Grid, &Evaluation)> {
        self.best.as_ref().map(|(_, level, evaluation)| (level, evaluation))
    }

    /// Reopens no more.
    pub(super) fn give_up(&mut self) {
        (self.left, self.redraws, self.reworks) = (0, 0, 0);
    }

    /// Whether it was told to give up, or has reopened all that it may.
    pub(super) fn is_spent(&self) -> bool {
        self.left == 0
    }

    /// Whether a level that meets its requirements may be passed over, for another or an earlier one.
    pub(super) fn may_redraw(&self) -> bool {
        self.redraws > 0 || self.best().is_some_and(|(_, best)| best.is_met())
    }

    /// Takes note of a finished level that does not meet its requirements, or is dull.
    pub(super) fn consider(
        &mut self,
        wave: &Wave,
        level: Grid,
        evaluation: Evaluation,
        dullness: f32,
    ) {
        let least = self.best.as_ref().map_or(f32::INFINITY, |(.., best)| best.cost());
        if evaluation.cost() < least {
            self.fruitless = 0;
        }
        if evaluation.cost() <= least && (least > 0.0 || dullness < self.dullness) {
            (self.best, self.dullness) = (Some((wave.clone(), level, evaluation)), dullness);
        }
    }

    /// Reopens the `wave` of a finished level round some places that a check has named, unless it has been
    /// rejected too often. The tile at such a place never comes back, if the level can do without it.
    pub(super) fn reject(
        &mut self,
        wave: &mut Wave,
        level: &Grid,
        places: &BTreeSet<Place>,
        entities: Tiles,
    ) -> bool {
        let Self { start, rejected: (rejections, named), left, .. } = self;
        let mut times = |place: &Place| *named.entry(*place).and_modify(|it| *it += 1).or_insert(1);
        let counted: Vec<_> = places.iter().map(|place| (*place, times(place))).collect();
        *rejections += 1;
        if *left == 0 || *rejections > REJECTIONS.0 || counted.iter().all(|it| it.1 > REJECTIONS.1)
        {
            return false;
        }
        for ((x, y), times) in counted {
            let tile = level.get(x, y);
            // An entity can go with little else changed, so that no new flaw takes its place.
            let radius =
                if times == 1 && entities.contains(tile) { 1 } else { RADII.0 + 2 * (times - 1) };
            wave.reopen_round(start, (x, y), radius.min(RADII.1));
            // An empty place is more often where a player got stuck than where a tile is lacking.
            if (tile != EMPTY || times > 2) && wave.keep_tiles((x, y), |it| it != tile).is_ok() {
                _ = start.keep_tiles((x, y), |it| it != tile);
            }
        }
        start.forget_before(start.mark());
        wave.forget_before(wave.mark());
        (self.best, self.redraws, self.reworks, self.fruitless) = (None, 0, 0, 0);
        true
    }

    /// Makes `wave` the nearest level with a square reopened. Once patience is out, it makes it
    /// that level whole, if there is one, and returns false. A level that is `painted` follows the example with an index.
    pub(super) fn reopen(&mut self, wave: &mut Wave, painted: Option<(&Painting, usize)>) -> bool {
        let Self { start, best, fruitless, left, redraws, reworks, rng, .. } = self;
        let Some((best, level, evaluation)) = best else { return false };
        if evaluation.is_met() {
            wave.reset(if *redraws > 0 { start } else { best }, rng.random());
            *redraws = redraws.saturating_sub(1);
            while wave.undecided() == 0
                && *reworks > 0
                && let Some((painting, example)) = painted
                && let Some((centre, radius)) = painting.square_to_rework(level, example, rng)
            {
                wave.reopen_round(start, centre, radius);
                *reworks -= 1;
            }
            return wave.undecided() > 0;
        }
        wave.reset(best, rng.random());
        let suspects = suspects(level, evaluation);
        while wave.undecided() == 0 && *fruitless < PATIENCE && *left > 0 {
            (*fruitless, *left) = (*fruitless + 1, *left - 1);
            let several = (start.cells().len() / CELLS_A_SQUARE).min(suspects.len()) / *fruitless;
            for _ in 0..several.max(1) {
                let anywhere =
                    (rng.random_range(0..level.width()), rng.random_range(0..level.height()));
                let radius = rng.random_range(RADII.0..=RADII.1.min(RADII.0 + *fruitless / 2));
                wave.reopen_round(start, *suspects.choose(rng).unwrap_or(&anywhere), radius);
            }
        }
        wave.undecided() > 0
    }
}

/// The places that must change. With none, a change anywhere may help.
fn suspects(level: &Grid, evaluation: &Evaluation) -> Vec<Place> {
    if !evaluation.found.passes {
        return evaluation.found.flaws.clone();
    }
    let tiles = evaluation.excess();
    let places = (0..level.height()).flat_map(|y| (0..level.width()).map(move |x| (x, y)));
    places.filter(|&(x, y)| tiles.contains(level.get(x, y))).collect()
}
