//! Scoring the raw attempts of a policy and of its baselines.

use std::time::Instant;

use pcgrl_env::derive_seed;
use pcgrl_env::episode::{Baseline, Episode, HeadStart};
use pcgrl_runtime::internal::Sampler;
use rayon::prelude::*;

use super::editing;
use super::rows::Scores;
use crate::{Generation, tables};

pub const POLICY: &str = "policy";
pub const PLAIN_WFC: &str = "plain-wfc";
pub const RANDOM: &str = "random";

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

    /// What `take` finds at the end of each attempt at an episode.
    pub fn play<T: Send>(
        self,
        sampler: &Sampler,
        episode: Episode,
        take: impl Fn(&Episode) -> T + Sync,
    ) -> Vec<T> {
        let episode = episode.with_head_start(HeadStart::Share(self.collapsed));
        self.each(|seed| {
            let mut episode = episode.clone();
            sampler.play(&mut episode, seed, &mut |_| true);
            take(&episode)
        })
    }
}

impl Generation {
    /// Its policy, the baseline that this is always shown beside, and any others.
    pub fn contenders(&self) -> Vec<Contender> {
        let policy = Sampler { raw: true, ..self.sampler.clone() };
        let unaided = |baseline| Sampler { policy: None, baseline, ..policy.clone() };
        let [plain, uniform] = [Baseline::PlainWfc, Baseline::Uniform].map(unaided);
        let prior = policy.method.rules().and_then(|rules| rules.prior.as_ref());
        let prior = prior.map(|_| ("prior", unaided(Baseline::Prior)));
        match policy.method.editor() {
            None => {
                let usual = [(POLICY, policy), (PLAIN_WFC, plain), ("uniform", uniform)];
                usual.into_iter().chain(prior).collect()
            }
            Some(_) => vec![(POLICY, policy), (RANDOM, uniform)],
        }
    }

    /// The scores of the `first` few of its contenders.
    pub fn scores(&self, first: usize, trial: Trial) -> Vec<Scores> {
        self.contenders().iter().take(first).map(|each| self.score(each, trial)).collect()
    }

    fn score(&self, (name, sampler): &Contender, trial: Trial) -> Scores {
        let (Trial { attempts, seed, collapsed }, started) = (trial, Instant::now());
        let (Sampler { method, examples, .. }, editor) = (sampler, sampler.method.editor());
        let (elapsed, mut scores, own) = if let Some(editor) = editor {
            let drafts = trial.each(|seed| sampler.edit(editor.clone(), seed, &mut || true));
            let drafts = drafts.into_iter().flatten().collect();
            let own = ("size", method.size().to_string());
            (started.elapsed(), editing::score(name, editor.game(), drafts, examples), own)
        } else {
            let (episode, game) = sampler.episode().zip(method.game()).expect("a policy has both");
            let levels = trial.play(sampler, episode, |ended| sampler.level_of(ended));
            let asked = sampler.requirements.unwrap_or_default();
            let own = ("collapsed", format!("{collapsed:?}"));
            (started.elapsed(), Scores::of_levels(name, levels, game, examples, asked), own)
        };
        // An edited map's size has a column of its own.
        let flags =
            self.names.flags.iter().filter(|flag| editor.is_none() || !flag.starts_with("--size"));
        let asked = flags.map(|flag| &flag[2..]).collect::<Vec<_>>().join("; ");
        let milliseconds = elapsed.as_secs_f64() * 1000.0 / attempts as f64;
        let timing = ("ms_per_level", milliseconds.to_string());
        let conditions = [timing, ("seed", seed.to_string()), own, ("asked", asked)];
        scores.summary.conditions =
            conditions.map(|(name, value)| (name.into(), tables::text_cell(&value).into())).into();
        scores
    }
}
