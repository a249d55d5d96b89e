//! Drawing a painted map a few times, and keeping the one that is most like its example without copying it.
//!
//! This is for maps with no guarantee. Those that have one are drawn again by their episode's repair.

use pcgrl_env::derive_seed;

use crate::Sampler;
use crate::attempts::{Attempt, Failure, IsWanted};
use crate::trial::STUCK;

/// The most maps that are drawn beside the first.
const REDRAWS: u8 = 9;
/// The [work](wfc_core::Wave::work) for each place that goes into drawing a map, and then into reworking it.
const WORK: usize = 100;
/// In a map of more places, good and bad parts even out, so less is spent on each.
const SMALL: usize = 64 * 64;

/// The work that each of those may take for a map of an `area`.
pub(crate) fn budget(area: usize) -> usize {
    WORK * area.min((area as u64 * SMALL as u64).isqrt() as usize)
}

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
        let (area, last) = (method.size().area(), self.redraws.unwrap_or(REDRAWS));
        let mut left = if self.redraws.is_some() { usize::MAX } else { budget(area) };
        let (mut best, mut least) = ((Err(Failure::Stopped), seed), f32::INFINITY);
        for number in 0..=last {
            let own = if number == 0 { seed } else { derive_seed(!seed, number.into()) };
            // One that keeps running into contradictions is dropped, unless it is the last hope.
            let most = match &best.0 {
                Ok(_) => left.min(STUCK * area),
                Err(_) if number == last || left == 0 => usize::MAX,
                Err(_) => STUCK * area,
            };
            let mut spent = 0;
            let drawn = draw(own, &mut |wave| {
                spent = wave.work();
                spent < most
            });
            let unlikeness = match &drawn {
                Ok(level) => painting.unlikeness(level.grid(), level.reference),
                Err(Failure::Stopped) if spent < most => return (drawn, own),
                Err(Failure::Stopped) => f32::INFINITY,
                Err(_) => f32::MAX,
            };
            if unlikeness < least {
                (best, least) = ((drawn, own), unlikeness);
            }
            left = left.saturating_sub(spent);
            if left == 0 && least < f32::INFINITY {
                break;
            }
        }
        best
    }
}
