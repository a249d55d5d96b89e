//! Making many attempts at a level, on all threads.

use std::ops::Range;

use pcgrl_env::editing::Editor;
use pcgrl_env::episode::{Baseline, Episode};
use pcgrl_env::{Environment, Grid, derive_seed};
use ppo::Policy;
use rayon::prelude::*;
use wfc_core::Contradiction;

/// Attempts that share each forward pass. Batches are cut by number and not by thread, so the
/// levels are the same on any number of threads.
pub(crate) const BATCH: usize = 16;

/// Why an attempt gave no level.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unfinished {
    Contradiction(Contradiction),
    /// Its edits ran out before the map met the game's goal.
    Short,
    /// The time that was allowed ran out.
    Late,
}

pub(crate) type Attempt = Result<Grid, Unfinished>;

/// An environment that can also play itself, with no policy.
pub(crate) trait Unaided: Environment + Clone + Sync {
    fn play_as(&mut self, baseline: Baseline, seed: u64);
}

impl Unaided for Episode {
    fn play_as(&mut self, baseline: Baseline, seed: u64) {
        self.play(baseline, seed);
    }
}

/// An editor's actions have no frequencies, so its baselines are one and the same.
impl Unaided for Editor {
    fn play_as(&mut self, _: Baseline, seed: u64) {
        self.play_randomly(seed);
    }
}

/// What chooses the actions.
#[derive(Clone, Copy)]
pub(crate) enum Chooser<'a> {
    Policy(&'a Policy),
    Baseline(Baseline),
}

impl Chooser<'_> {
    /// The attempts with the given numbers, in order. Each depends on `seed` and its number alone.
    pub(crate) fn attempt(
        self,
        episode: &Episode,
        seed: u64,
        numbers: Range<usize>,
    ) -> Vec<Attempt> {
        self.play(episode, seed, numbers, |ended| {
            let contradiction =
                || ended.contradiction().expect("nothing else ends generation early");
            ended.level().ok_or_else(|| Unfinished::Contradiction(contradiction()))
        })
    }

    /// What `take` finds in each of those attempts' episodes, once it has ended.
    pub(crate) fn play<E: Unaided, T: Send>(
        self,
        episode: &E,
        seed: u64,
        numbers: Range<usize>,
        take: impl Fn(&E) -> T + Sync,
    ) -> Vec<T> {
        let seeds: Vec<_> = numbers.map(|number| derive_seed(seed, number as u64)).collect();
        let play = |seeds: &[u64]| -> Vec<T> {
            match self {
                Self::Policy(policy) => {
                    let mut episodes = vec![episode.clone(); seeds.len()];
                    policy.play(&mut episodes, seeds);
                    episodes.iter().map(&take).collect()
                }
                Self::Baseline(baseline) => {
                    let mut episode = episode.clone();
                    let play = |&seed: &u64| {
                        episode.play_as(baseline, seed);
                        take(&episode)
                    };
                    seeds.iter().map(play).collect()
                }
            }
        };
        seeds.par_chunks(BATCH).flat_map_iter(play).collect()
    }
}
