//! The search for keys that win: a [`Stage`] for each gold, and one for the exit.
//!
//! A stage that fails sends the search back some stages, to try again with other gold first. It goes
//! further back the longer it has been stuck, and gives each stage longer the more have failed.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::simulator::{Dice, End, Key, Simulation};
use crate::stage::{Effort, Stage, State};

/// The states that a stage may expand at first, and how many more for each stage that failed.
const PATIENCE: (usize, usize) = (300, 30);
/// The most tiles in all the states that one stage expands, which bounds the memory.
const MAX_TILES: usize = 1 << 22;
/// The stages further back that the search may go, for each failure with no new best.
const RETREAT: u32 = 3;

/// Is asked before each stage whether the search may go on.
pub(crate) type ShouldContinue<'a> = &'a mut dyn FnMut() -> bool;

/// Keys that win with the chance of a seed. A larger budget finds the same ones.
pub(crate) fn run(
    start: Simulation,
    seed: u64,
    effort: &mut Effort,
    should_continue: ShouldContinue,
) -> Option<Vec<Key>> {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let most = MAX_TILES / start.scene().tiles().len();
    let first = State::new(start, Dice::new(seed), effort);
    let (mut stage, mut before) = (Stage::new(&first, effort.guide, None), None);
    // The start of each stage, with the keys that lead there from the one before.
    let mut trail = vec![(first, Vec::new())];
    let (mut failures, mut stuck, mut least_gold) = (0, 0, usize::MAX);
    while effort.budget > 0 && should_continue() {
        let patience = (PATIENCE.0 + PATIENCE.1 * failures).min(most);
        if let Some((state, keys)) = stage.next(patience, effort) {
            if state.now.end() == End::Won {
                return Some(trail.into_iter().flat_map(|(_, keys)| keys).chain(keys).collect());
            }
            if state.now.gold_left() < least_gold {
                (least_gold, stuck) = (state.now.gold_left(), 0);
            }
            let next = Stage::new(&state, effort.guide, stage.noise);
            before = Some(std::mem::replace(&mut stage, next));
            trail.push((state, keys));
        } else if let Some(earlier) = before.take().filter(|_| stage.is_exhausted()) {
            // The runner was cornered, and may not be if it comes a moment later.
            trail.pop();
            stage = earlier;
        } else {
            (failures, stuck) = (failures + 1, stuck + 1);
            let carriers = trail[trail.len() - 1].0.now.carriers();
            carriers.for_each(|guard| effort.blame[guard] += patience);
            let back = rng.random_range(0..=1 + RETREAT * stuck) as usize;
            trail.truncate(trail.len().saturating_sub(back).max(1));
            stage = Stage::new(&trail[trail.len() - 1].0, effort.guide, Some(rng.random()));
        }
    }
    None
}
