//! What a designer would turn down in a level that can be won.

use wfc_core::Grid;

use super::reference::{Playing, buried};
use super::{Episode, Quantity};
use crate::game::{Game, Role};
use crate::metrics::Resemblance;

/// A level is dull with under this share of its example's gold.
const ENOUGH_GOLD: f32 = 0.7;
/// It is dull if more than this share of its gold is in another third of its height than the example's.
const MISPLACED: f32 = 0.35;
/// It is dull with this share more of its places to stand out of play.
const STRANDED: f32 = 0.15;
/// It is dull if it has more than this in common with its example.
const COPY: f32 = 0.55;
/// It is dull if its straight runs are further than this from the example's, as when one motif or
/// a few bare floors fill it.
const RUNS: f32 = 0.3;
/// It is dull if the share of its gold that is buried is under this much of the example's, or if
/// it can be won with no key and the example cannot.
const ENOUGH_DIGGING: f32 = 0.4;

impl Episode {
    /// How the reference example plays.
    pub(super) fn playing(&self) -> &Playing {
        self.spec.references()[self.reference].playing(self.spec.game())
    }

    /// For a level that needs digging, how near it comes to burying its example's share of gold.
    pub(super) fn digging(&self, level: &Grid) -> f32 {
        match (self.playing(), buried(self.spec.game(), level)) {
            (Playing { digs: false, .. }, _) => 0.0,
            (usual, own) if own >= usual.buried => 1.0,
            (usual, own) => own / usual.buried,
        }
    }

    /// How much duller a finished level is than its example. The paper's method does not ask.
    pub(super) fn dullness(&self, level: &Grid) -> f32 {
        let Some(growth) = &self.growth else { return 0.0 };
        let (game, example) = (self.spec.game(), &self.spec.references()[self.reference].level);
        let (usual, targets) = (self.playing(), self.requirements.targets);
        let looks = Resemblance::of([level], std::slice::from_ref(example));
        let (copy, runs) =
            looks.map_or((0.0, 0.0), |it| (it.copy.unwrap_or(0.0) as f32, it.runs as f32));
        let should_dig = usual.digs && self.expects_digging() || usual.takes_keys;
        let has_rooms = self.spec.prior().is_some_and(|prior| prior.has_rooms());
        let mut faults = vec![
            growth.stranded - usual.stranded - STRANDED,
            // A copy has none of the other faults, and must not win by that.
            5.0 * (copy - if has_rooms { Resemblance::WITH_ROOMS as f32 } else { COPY }),
            2.0 * (runs - RUNS),
            f32::from(should_dig) * (ENOUGH_DIGGING - self.stats.digging),
        ];
        if let (Some(theirs), None) = (gold_by_third(game, example), targets[Quantity::Gold]) {
            let ours = gold_by_third(game, level).unwrap_or_default();
            let misplaced: f32 =
                ours.iter().zip(theirs).map(|(own, usual)| (own - usual).max(0.0)).sum();
            faults.extend([ENOUGH_GOLD - self.stats.gold_share(), misplaced - MISPLACED]);
        }
        faults.into_iter().map(|fault| fault.max(0.0)).sum()
    }
}

/// The share of a level's gold in each third from the top, if it has any.
fn gold_by_third(game: &Game, level: &Grid) -> Option<[f32; 3]> {
    let (gold, mut shares) = (game.places(level, Role::Collected), [0.0; 3]);
    gold.iter().for_each(|(_, y)| shares[3 * y / level.height()] += 1.0 / gold.len() as f32);
    (!gold.is_empty()).then_some(shares)
}
