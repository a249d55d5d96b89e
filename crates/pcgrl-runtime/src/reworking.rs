//! Reworking a painted map: drawing a square of it again, and keeping that if the map looks better for it.
//!
//! A whole map is seldom good all over, so this gains more than drawing it again does. This is for maps with no
//! game. Those that have a guarantee are reworked by their episode's repair.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use wfc_core::{Context, Search, Wave};

use crate::attempts::ShouldContinue;
use crate::redrawing::budget;
use crate::trial::STUCK;
use crate::{LearntRules, Level, Sampler};

/// Each square has the whole map judged again, which takes as long as this much [work](Wave::work) for each place.
const LOOKING: usize = 2;

impl Sampler {
    /// Improves a `level` that was drawn from a wave with a seed, for as long as it `should_continue`. Returns its
    /// wave, if it is of a kind that is reworked.
    pub(crate) fn rework(
        &self,
        level: &mut Level,
        (prepared, seed): (&Wave, u64),
        should_continue: ShouldContinue,
    ) -> Option<Wave> {
        let rules = self.generator.method.rules().filter(|_| !self.raw && self.redraws != Some(0));
        let Some(LearntRules { spec, painting: Some(painting), prior: Some(prior), .. }) = rules
        else {
            return None;
        };
        let (rng, heading) = (&mut Pcg64Mcg::seed_from_u64(seed), spec.heading());
        let (example, mut framed) = (self.draw_example(rng), prepared.clone());
        prior.keep_edges(example, &mut framed, heading, rng);
        let mut best = framed.clone();
        best.fix_symbols(|x, y| Some(level.grid.symbol(x, y))).expect("it was drawn in this frame");
        let (mut wave, area) = (best.clone(), level.grid.tiles().len());
        let mut context = Context::new(prior, example, &wave, heading, rng);
        let (mut least, mut left) = (painting.unlikeness(&level.grid, example), budget(area));
        while left > 0
            && should_continue()
            && let Some((centre, radius)) = painting.square_to_rework(&level.grid, example, rng)
        {
            wave.reset(&best, seed);
            wave.reopen_round(&framed, centre, radius);
            let (most, mut search) =
                (wave.work() + STUCK * wave.undecided(), Search::repairing(&wave));
            painting.place_pieces(example, &mut wave, heading.seams, rng);
            context.update(&wave, None);
            _ = context.complete((&mut wave, &mut search), rng, |it| it.work() <= most);
            left = left.saturating_sub(wave.work() + LOOKING * area);
            let Some(grid) = wave.to_grid() else { continue };
            let own = painting.unlikeness(&grid, example);
            if own < least {
                (least, level.grid) = (own, grid);
                std::mem::swap(&mut best, &mut wave);
            }
        }
        Some(best)
    }
}
