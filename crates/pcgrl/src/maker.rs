//! Making levels by WFC, with a policy or with none. `wfc`, `generate` and the studio share it.

use std::collections::HashSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use pcgrl_env::episode::{Baseline, Blueprint, Episode, Observation, Repair, Reward};
use pcgrl_env::lode_runner::Verdict;
use pcgrl_env::{Grid, derive_seed};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use wfc_core::{Film, Search, Wave};

use crate::attempts::{Attempt, BATCH, Chooser, Unfinished};
use crate::error::{Error, Result};
use crate::harvest::{Harvest, PATIENCE, Rejection};
use crate::model::Model;
use crate::teaching::{Game, Syllabus, Taught};

/// Decisions that a policy's attempt may take back. Beyond this the cause usually lies far back,
/// and a fresh attempt is quicker.
const BACKTRACKS: usize = 200;

enum Start {
    Tiles(Box<Wave>),
    LodeRunner(Blueprint),
}

pub(crate) struct Maker<'a> {
    syllabus: Syllabus<'a>,
    start: Start,
    model: Option<&'a Model>,
    /// No backtracking, retry or filter.
    raw: bool,
    /// How long a harvest may go on.
    allowance: Option<Duration>,
}

impl<'a> Maker<'a> {
    /// Plain WFC. In Lode Runner it places exactly one player.
    pub(crate) fn plain(taught: &Taught<'a>, game: Option<Game>, raw: bool) -> Result<Self> {
        let start = match game {
            Some(Game::LodeRunner) => Start::LodeRunner(taught.blueprint()?),
            None => Start::Tiles(taught.wave()?.into()),
        };
        Ok(Self { syllabus: taught.syllabus, start, model: None, raw, allowance: None })
    }

    pub(crate) fn of_policy(model: &'a Model, blueprint: &Blueprint, raw: bool) -> Self {
        let start = Start::LodeRunner(blueprint.clone());
        Self { syllabus: model.syllabus(), start, model: Some(model), raw, allowance: None }
    }

    /// The same maker, which gives up after about this long, and looks for a culprit no longer.
    pub(crate) fn within(self, allowance: Duration) -> Self {
        Self { allowance: Some(allowance), ..self }
    }

    /// Makes `count` levels, or as many as it can. If it is raw, it makes `count` attempts.
    pub(crate) fn harvest(&self, count: usize, seed: u64, patience: usize) -> Harvest {
        let deadline = self.allowance.map(|allowance| Instant::now() + allowance);
        let in_time = || deadline.is_none_or(|deadline| Instant::now() < deadline);
        let attempt = |numbers| self.attempt(seed, numbers, in_time);
        if self.raw {
            return Harvest::raw(count, attempt);
        }
        let Some(model) = self.model else {
            return Harvest::gather(count, attempt, |_| None, patience);
        };
        let mut seen: HashSet<_> = model.examples.levels.iter().cloned().collect();
        let reject = |level: &Grid| match Verdict::of(level).playable() {
            false => Some(Rejection::Unplayable),
            true => (!seen.insert(level.clone())).then_some(Rejection::Repeat),
        };
        Harvest::gather(count, attempt, reject, patience)
    }

    /// The same, or an error that says what stood in the way.
    pub(crate) fn deliver(&self, count: usize, seed: u64) -> Result<Harvest> {
        let harvest = self.harvest(count, seed, PATIENCE);
        if !self.raw && harvest.levels.len() < count {
            return Err(self
                .culprit(seed)
                .unwrap_or_else(|| harvest.shortfall(count, self.advice())));
        }
        tracing::info!("{}", self.caption(&harvest));
        Ok(harvest)
    }

    /// How a harvest was made.
    pub(crate) fn caption(&self, harvest: &Harvest) -> String {
        let playable = || harvest.levels.iter().filter(|level| Verdict::of(level).playable());
        match (self.model, self.raw) {
            (None, _) => format!("Made {harvest}"),
            (_, true) => format!(
                "Made {harvest}. With no backtracking or filter, {} can be won",
                playable().count()
            ),
            (_, false) => {
                format!(
                    "Made {harvest}. Attempts backtrack, and every level kept is playable and new"
                )
            }
        }
    }

    /// What to do when too few levels come, and there is no culprit.
    pub(crate) fn advice(&self) -> &'static str {
        match self.model {
            None => "Try a smaller size or pattern size, or add examples.",
            Some(_) => {
                "Ask for fewer levels or another size, or train for longer or on more examples."
            }
        }
    }

    /// Names the negative or the setting that keeps short searches from finding any level.
    pub(crate) fn culprit(&self, seed: u64) -> Option<Error> {
        let allowance = self.allowance.map(|allowance| allowance / 4);
        let finds = |wave: Wave| {
            let start = match self.start {
                Start::Tiles(_) => Ok(Start::Tiles(wave.into())),
                Start::LodeRunner(_) => {
                    Blueprint::of_wave(wave, &self.syllabus.examples.levels).map(Start::LodeRunner)
                }
            };
            let trial = |start| Self { start, raw: false, allowance, ..*self };
            start.is_ok_and(|start| !trial(start).harvest(1, seed, 2 * BATCH).levels.is_empty())
        };
        self.syllabus.suspect(finds)
    }

    /// Makes one attempt again, into an empty `film`.
    pub(crate) fn film(&self, seed: u64, number: usize, mut film: Film) -> Film {
        match &self.start {
            Start::Tiles(prepared) => {
                let seed = derive_seed(seed, number as u64);
                let shoot = |wave: &Wave| {
                    film.shoot(wave);
                    true
                };
                // One that contradicts is shown as far as it got.
                let _ = self.collapse(&mut prepared.clone(), prepared, seed, shoot);
                film
            }
            Start::LodeRunner(blueprint) => {
                let episode = self.episode(blueprint).filmed(film);
                let take = |ended: &Episode| ended.film().cloned();
                let films = self.chooser().play(&episode, seed, number..number + 1, take);
                films.into_iter().flatten().next().expect("the episode is filmed")
            }
        }
    }

    fn attempt(
        &self,
        seed: u64,
        numbers: Range<usize>,
        in_time: impl Fn() -> bool + Sync,
    ) -> Vec<Attempt> {
        match &self.start {
            Start::Tiles(prepared) => {
                let attempt = |wave: &mut Box<Wave>, number: usize| {
                    self.collapse(wave, prepared, derive_seed(seed, number as u64), |_| in_time())
                };
                numbers.into_par_iter().map_init(|| prepared.clone(), attempt).collect()
            }
            Start::LodeRunner(blueprint) => {
                let together = match (self.model, self.raw) {
                    (None, _) => 1,
                    // These are the very batches that `eval` scores.
                    (_, true) => BATCH,
                    // A policy's attempts share forward passes, but a few still get two threads.
                    (_, false) => numbers.len().div_ceil(2).clamp(1, BATCH),
                };
                let (episode, end) = (self.episode(blueprint), numbers.end);
                let attempt = |first: usize| match in_time() {
                    true => {
                        self.chooser().attempt(&episode, seed, first..end.min(first + together))
                    }
                    false => vec![Err(Unfinished::Late)],
                };
                numbers.into_par_iter().step_by(together).flat_map_iter(attempt).collect()
            }
        }
    }

    fn collapse(
        &self,
        wave: &mut Wave,
        prepared: &Wave,
        seed: u64,
        watch: impl FnMut(&Wave) -> bool,
    ) -> Attempt {
        wave.reset(prepared, seed);
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut search = if self.raw { Search::new(0) } else { Search::mending(wave) };
        search.complete_watched(wave, rng, watch).map_err(Unfinished::Contradiction)?;
        wave.to_grid().ok_or(Unfinished::Late)
    }

    fn episode(&self, blueprint: &Blueprint) -> Episode {
        let repair = |otherwise| if self.raw { Repair::None } else { otherwise };
        match self.model {
            Some(model) => model.episode(blueprint, repair(Repair::Unplayable(BACKTRACKS))),
            None => Episode::new(blueprint, Observation::default(), Reward::default())
                .for_generation(repair(Repair::Contradictions)),
        }
    }

    fn chooser(&self) -> Chooser<'a> {
        let plain = Chooser::Baseline(Baseline::PlainWfc);
        self.model.map_or(plain, |model| Chooser::Policy(&model.policy))
    }
}
