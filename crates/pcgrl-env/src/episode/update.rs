//! Updating an episode's statistics from its wave.

use wfc_core::Mark;

use super::growth::Growth;
use super::spec::note;
use super::statistics::Statistics;
use super::{Episode, Evaluation, Quantity, Requirements};

/// With much gold secured, the path is measured each time that it grows by one part in this many.
const PATH_STRIDE: usize = 32;

impl Episode {
    /// Brings the statistics up to date: with the one change since a mark, or else the whole wave.
    pub(super) fn update(&mut self, since: Option<Mark>) {
        self.note(since);
        if since.is_some() && self.is_generating {
            self.reach.keep_near();
        }
        let region = self.spec.game().regions()[0].filter(|_| !self.spec.game().marks_start());
        match (region, self.spec.room().pinned) {
            (Some(region), None) => self.reach.explore_region(region),
            (_, pinned) => self.reach.explore_from(&[pinned.unwrap_or(self.player)]),
        }
        self.take_stock(since.is_none());
    }

    /// Takes note of the tiles and the patterns that are left after that change.
    pub(super) fn note(&mut self, since: Option<Mark>) {
        let Self { wave, reach, usage, .. } = self;
        if since.is_none() {
            usage.clear();
        }
        let visit = |cell| {
            usage.note(wave, cell);
            note(reach, wave, cell);
        };
        match since {
            Some(mark) => wave.changed_since(mark).for_each(visit),
            None => wave.cells().for_each(visit),
        }
    }

    /// Works out the statistics from what has been noted, and the path `afresh` or only if it is due.
    pub(super) fn take_stock(&mut self, afresh: bool) {
        self.reach.count();
        let reach = &self.reach;
        // A route takes as long as several steps, so it waits until the secured gold has changed.
        if self.requirements.targets[Quantity::Path].is_some()
            && self.conditioning.ranges[Quantity::Path].is_some()
            && let secured = reach.gold().secured
            && (afresh || secured.abs_diff(self.path.0) > secured / PATH_STRIDE)
        {
            self.path = (secured, reach.path(self.spec.game(), self.player) as u32);
        }
        self.stats = self.statistics(None);
    }

    /// The statistics by reachability and, once the level is finished, by its evaluation.
    pub(super) fn statistics(&self, evaluation: Option<&Evaluation>) -> Statistics {
        let Self { wave, reach, requirements: Requirements { targets, .. }, .. } = self;
        let expected_gold = match targets[Quantity::Gold] {
            Some(target) => target.max(1) as f32 / self.reward.gold_target,
            None => self.spec.references()[self.reference].gold,
        };
        let laid = |role| {
            let tiles = self.spec.game().tiles(role);
            tiles.map(|tile| reach.certain()[usize::from(tile)] as u32).sum()
        };
        let path = evaluation.map_or(self.path.1, |evaluation| evaluation.value(Quantity::Path));
        let value = |quantity: Quantity| quantity.role().map_or(path, laid);
        // Reachability knows nothing of one-way drops, and little of digging.
        let known = evaluation.and_then(Evaluation::prospects);
        let (gold, secured) = known.unwrap_or_else(|| (reach.gold(), reach.secured_by_third()));
        let undecided = wave.undecided() as f32 / wave.cells().len() as f32;
        Statistics {
            gold,
            gold_shares: secured.map(|secured| 3.0 * secured as f32 / expected_gold),
            undecided,
            waste: self.growth.as_deref().map_or(0.0, Growth::waste),
            digging: 0.0,
            breaks: reach.breaks() + self.growth.as_ref().map_or(0, |growth| growth.lost_keys),
            style: self.usage.resemblance() - (1.0 - undecided),
            targets: targets.iter().map(|(each, target)| (each, (value(each), target))).collect(),
            scale: (wave.width() * wave.height()) as f32 / self.conditioning.area.max(1) as f32,
        }
    }
}
