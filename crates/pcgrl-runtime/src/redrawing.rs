//! Drawing a painted map a few times, and keeping the one that is most like its example without copying it.
//!
//! This is for maps with no guarantee. Those that have one are drawn again by their episode's repair.

use pcgrl_env::derive_seed;

use crate::Sampler;
use crate::attempts::{Attempt, Failure, IsWanted};

/// The most maps that are drawn beside the first, and the most [work](wfc_core::Wave::work) for each place in them all.
const REDRAWS: u8 = 9;
const WORK: usize = 140;

impl Sampler {
    /// The best of an attempt's levels, and the seed that it was drawn with. `draw` makes one from a seed.
    pub(crate) fn best_draw(
        &self,
        seed: u64,
        mut draw: impl FnMut(u64, IsWanted) -> Attempt,
    ) -> (Attempt, u64) {
        let method = &self.generator.method;
        let painting = method.rules().and_then(|rules| rules.painting.as_ref());
        let Some(painting) = painting.filter(|_| !self.raw && self.requirements.is_none()) else {
            return (draw(seed, &mut |_| true), seed);
        };
        let mut left =
            if self.redraws.is_some() { usize::MAX } else { WORK * method.size().area() };
        let others = (0..self.redraws.unwrap_or(REDRAWS)).map(|it| derive_seed(!seed, it.into()));
        let (mut best, mut least) = ((Err(Failure::Stopped), seed), f32::INFINITY);
        for seed in [seed].into_iter().chain(others) {
            let (mut spent, has_one) = (0, best.0.is_ok());
            let drawn = draw(seed, &mut |wave| {
                spent = wave.work();
                spent < left || !has_one
            });
            let unlikeness = match &drawn {
                Ok(level) => painting.unlikeness(level.grid(), level.reference),
                Err(Failure::Stopped) if spent < left || !has_one => return (drawn, seed),
                Err(_) => f32::MAX,
            };
            if unlikeness < least {
                (best, least) = ((drawn, seed), unlikeness);
            }
            left = left.saturating_sub(spent);
            if left == 0 {
                break;
            }
        }
        best
    }
}
