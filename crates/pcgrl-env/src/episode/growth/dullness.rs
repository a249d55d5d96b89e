//! What a designer would turn down in a level that can be won.
//!
//! Each threshold only ranks the few levels that are drawn for one attempt, and none rejects a level.
//! So each is loose: it marks a fault that shows at a glance, and leaves the usual spread of levels alone.

use pcgrl_game::{Game, Grid, Role};

use crate::episode::reference::{Playing, buried};
use crate::episode::state::State;
use crate::episode::{Evaluation, Quantity};
use crate::metrics::Resemblance;

/// A level is dull with under this share of its example's gold.
const ENOUGH_GOLD: f32 = 0.7;
/// It is dull if more than this share of its gold is in another third of its height than the example's.
const MISPLACED: f32 = 0.35;
/// It is dull with this share more of its places to stand out of play.
const STRANDED: f32 = 0.15;
/// What each share more of those weighs in a painted level, beside its unlikeness.
const PAINTED_STRANDED: f32 = 3.0;
/// It is dull if it has more than this in common with its example.
const COPY: f32 = 0.55;
/// It is dull if its straight runs are further than this from the example's, as when one motif or
/// a few bare floors fill it.
const RUNS: f32 = 0.3;
/// It is dull if the share of its gold that is buried is under this much of the example's, or if
/// it can be won with no key and the example cannot.
const ENOUGH_DIGGING: f32 = 0.4;

/// For a level that is won only by digging, how near it comes to burying its example's share of gold.
/// For one that takes a key, whether its example does.
pub(super) fn digging(state: &State, level: &Grid, evaluation: &Evaluation) -> f32 {
    match (state.playing(), &evaluation.found) {
        (&Playing { digs, buried: usual, .. }, _) if evaluation.digs() => {
            let own = buried(state.spec.game(), level);
            f32::from(digs) * if own >= usual { 1.0 } else { own / usual }
        }
        (usual, found) => f32::from(found.passes && found.takes_keys && usual.takes_keys),
    }
}

/// How much duller a finished level is than its example.
pub(super) fn of(state: &State, level: &Grid) -> f32 {
    let (game, example, usual) = (state.spec.game(), &state.example().level, state.playing());
    let should_dig = usual.digs && state.requirements.digs || usual.takes_keys;
    let mut faults = Vec::from(looks(state, level));
    faults.push(f32::from(should_dig) * (ENOUGH_DIGGING - state.stats.digging));
    if let (Some(theirs), None) =
        (gold_by_third(game, example), state.stats.targets[Quantity::Gold])
    {
        let ours = gold_by_third(game, level).unwrap_or_default();
        let misplaced: f32 =
            ours.iter().zip(theirs).map(|(own, usual)| (own - usual).max(0.0)).sum();
        faults.extend([ENOUGH_GOLD - state.stats.gold_share(), misplaced - MISPLACED]);
    }
    faults.into_iter().map(|fault| fault.max(0.0)).sum()
}

/// How far past each threshold a level's terrain is. Art shows every fault, so a painted level has no threshold.
fn looks(state: &State, level: &Grid) -> [f32; 3] {
    let stranded = state.waste.stranded - state.playing().stranded;
    if let Some(painting) = state.spec.painting() {
        return [PAINTED_STRANDED * stranded, painting.unlikeness(level, state.reference), 0.0];
    }
    let looks = Resemblance::of([level], std::slice::from_ref(&state.example().level));
    let (copy, runs) =
        looks.map_or((0.0, 0.0), |it| (it.copy.unwrap_or(0.0) as f32, it.runs as f32));
    let has_rooms = state.spec.prior().is_some_and(|prior| prior.has_rooms());
    [
        stranded - STRANDED,
        // A copy has none of the other faults, and must not win by that.
        5.0 * (copy - if has_rooms { Resemblance::WITH_ROOMS as f32 } else { COPY }),
        2.0 * (runs - RUNS),
    ]
}

/// The share of a level's gold in each third from the top, if it has any.
fn gold_by_third(game: &Game, level: &Grid) -> Option<[f32; 3]> {
    let (gold, mut shares) = (game.places(level, Role::Collected), [0.0; 3]);
    gold.iter().for_each(|(_, y)| shares[3 * y / level.height()] += 1.0 / gold.len() as f32);
    (!gold.is_empty()).then_some(shares)
}
