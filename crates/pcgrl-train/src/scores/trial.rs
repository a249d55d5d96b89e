//! Scoring the raw attempts of a policy and of its baselines.

use std::time::Instant;

use pcgrl_env::derive_seed;
use pcgrl_env::episode::{Baseline, Episode, HeadStart};
use pcgrl_project::{Generation, tables};
use pcgrl_runtime::{Generator, Level, Sampler};
use rayon::prelude::*;

use super::editing;
use super::rows::Scores;

pub const POLICY: &str = "policy";
pub const PLAIN_WFC: &str = "plain-wfc";
pub const RANDOM: &str = "random";
const OF_WFC: [(&str, Baseline); 3] =
    [(PLAIN_WFC, Baseline::PlainWfc), ("uniform", Baseline::Uniform), ("prior", Baseline::Prior)];

/// What makes raw attempts, and its name in the `generator` column.
pub type Contender = (&'static str, Sampler);

/// The raw attempts that each generator makes. All get the same starts.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub attempts: usize,
    pub seed: u64,
    /// With WFC, the share of each level that plain WFC decides first.
    pub collapsed: f64,
}

impl Trial {
    /// What `play` gives for the seed of each attempt.
    fn each<T: Send>(self, play: impl Fn(u64) -> T + Sync) -> Vec<T> {
        let numbers = (0..self.attempts as u64).into_par_iter();
        numbers.map(|number| play(derive_seed(self.seed, number))).collect()
    }

    /// What `take` finds in the episode and the level of each of a `sampler`'s attempts. Each episode is
    /// first `prepared`.
    pub fn play<T: Send>(
        self,
        sampler: &Sampler,
        prepared: fn(Episode) -> Episode,
        take: impl Fn(&Episode, Option<Level>) -> T + Sync,
    ) -> Vec<T> {
        self.each(|seed| {
            let (episode, level) = sampler
                .play(seed, &|it| prepared(it).with_head_start(HeadStart::Share(self.collapsed)));
            take(&episode, level)
        })
    }

    /// The scores of the `first` few of a generator's [`contenders`].
    pub fn scores(self, generation: &Generation, first: usize) -> Vec<Scores> {
        let score = |each| self.score(each, &generation.names.flags);
        contenders(&generation.sampler).iter().take(first).map(score).collect()
    }

    fn score(self, (name, sampler): &Contender, flags: &[String]) -> Scores {
        let (Trial { attempts, seed, collapsed }, started) = (self, Instant::now());
        let (Generator { method, examples, .. }, editor) =
            (&sampler.generator, sampler.generator.method.editor());
        let (elapsed, mut scores, own) = if let Some(editor) = editor {
            let drafts = self.each(|seed| sampler.edit(editor.clone(), seed, &mut || true));
            let drafts = drafts.into_iter().flatten().collect();
            let own = ("size", method.size().to_string());
            (started.elapsed(), editing::score(name, editor.game(), drafts, examples), own)
        } else {
            let (asked, game) =
                sampler.requirements.as_ref().zip(method.game()).expect("a policy has both");
            let levels = self.play(sampler, |episode| episode, |_, level| level);
            let own = ("collapsed", format!("{collapsed:?}"));
            let art = method.rules().map(|rules| rules.spec.art.clone()).unwrap_or_default();
            (started.elapsed(), Scores::of_levels(name, levels, game, (examples, &art), asked), own)
        };
        // An edited map's size has a column of its own.
        let flags = flags.iter().filter(|flag| editor.is_none() || !flag.starts_with("--size"));
        let asked = flags.map(|flag| &flag[2..]).collect::<Vec<_>>().join("; ");
        let milliseconds = elapsed.as_secs_f64() * 1000.0 / attempts as f64;
        let timing = ("ms_per_level", milliseconds.to_string());
        let conditions = [timing, ("seed", seed.to_string()), own, ("asked", asked)];
        scores.summary.conditions =
            conditions.map(|(name, value)| (name.into(), tables::text_cell(&value).into())).into();
        scores
    }
}

/// A sampler's policy, the baseline that this is always shown beside, and any others.
pub fn contenders(sampler: &Sampler) -> Vec<Contender> {
    let method = &sampler.generator.method;
    let baselines = match method.rules().map(|rules| rules.prior.is_some()) {
        Some(has_prior) => &OF_WFC[..2 + usize::from(has_prior)],
        None => &[(RANDOM, Baseline::Uniform)],
    };
    let others =
        baselines.iter().map(|&(name, baseline)| (name, sampler.contender(Some(baseline))));
    [(POLICY, sampler.contender(None))].into_iter().chain(others).collect()
}
