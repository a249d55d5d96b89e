//! Taking stock of an episode: from its wave to its standing.

use wfc_core::{Cell, Mark, Wave};

use super::standing::Standing;
use super::{Appraisal, Episode, Quantity};
use crate::game::{Survey, only};

/// With much gold secured, the path is measured each time that it grows by one part in this many.
const PATH_STRIDE: usize = 32;

impl Episode {
    /// Brings the standing up to date: with the one change since a mark, or else the whole wave.
    pub(super) fn take_stock(&mut self, since: Option<Mark>) {
        let Self { wave, survey, usage, .. } = self;
        if since.is_none() {
            usage.clear();
        }
        let visit = |cell| {
            usage.note(wave, cell);
            note(survey, wave, cell);
        };
        match since {
            Some(mark) => wave.changed_since(mark).for_each(visit),
            None => wave.cells().for_each(visit),
        }
        survey.explore_from(&[self.player]);
        // A route takes as long as several steps, so it waits until the secured gold has changed.
        if self.order.targets[Quantity::Path].is_some()
            && self.brief.ranges[Quantity::Path].is_some()
            && let secured = survey.gold().secured
            && (since.is_none() || secured.abs_diff(self.path.0) > secured / PATH_STRIDE)
        {
            self.path = (secured, survey.path(self.blueprint.game(), self.player) as u32);
        }
        self.standing = self.standing(None);
    }

    /// The standing by the survey and, once the level is finished, by its appraisal.
    pub(super) fn standing(&self, appraisal: Option<&Appraisal>) -> Standing {
        let Self { wave, survey, .. } = self;
        let expected_gold = match self.order.targets[Quantity::Gold] {
            Some(target) => target.max(1) as f32 / self.reward.gold_target,
            None => self.blueprint.aims()[self.aim].gold,
        };
        let laid = |role| {
            let tiles = self.blueprint.game().tiles(role);
            tiles.map(|tile| survey.certain()[usize::from(tile)] as u32).sum()
        };
        let path = appraisal.map_or(self.path.1, |appraisal| appraisal.value(Quantity::Path));
        let value = |quantity: Quantity| quantity.role().map_or(path, laid);
        // The survey knows nothing of one-way drops, and little of digging.
        let known = appraisal.and_then(Appraisal::prospects);
        let (gold, secured) = known.unwrap_or_else(|| (survey.gold(), survey.secured_by_third()));
        let undecided = wave.undecided() as f32 / wave.cells().len() as f32;
        Standing {
            gold,
            gold_shares: secured.map(|secured| 3.0 * secured as f32 / expected_gold),
            undecided,
            style: self.usage.resemblance() - (1.0 - undecided),
            targets: self
                .order
                .targets
                .iter()
                .map(|(each, target)| (each, (value(each), target)))
                .collect(),
            scale: (wave.width() * wave.height()) as f32 / self.brief.area.max(1) as f32,
        }
    }
}

/// Tells a survey the tiles that the places of a cell may still hold.
pub(super) fn note(survey: &mut Survey, wave: &Wave, cell: Cell) {
    for (x, y) in wave.places_of(cell) {
        survey.set(x, y, wave.tiles_at(x, y).fold(0, |set, tile| set | only(tile)));
    }
}
