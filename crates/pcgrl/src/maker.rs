//! Making levels by WFC, with a policy or with none. `wfc`, `generate` and the studio share it.

use std::collections::HashSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use pcgrl_env::episode::{Appraisal, Baseline, Blueprint, Episode, Observation, Repair, Reward};
use pcgrl_env::{Grid, derive_seed};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use wfc_core::{Film, Search, Wave};

use crate::attempts::{Attempt, BATCH, Chooser, Unfinished};
use crate::error::{Error, Result};
use crate::formats::Exporter;
use crate::harvest::{Harvest, PATIENCE, Rejection};
use crate::model::Model;
use crate::teaching::{Syllabus, Taught};

enum Start {
    Tiles(Box<Wave>),
    Game(Blueprint),
}

pub(crate) struct Maker<'a> {
    syllabus: Syllabus<'a>,
    start: Start,
    model: Option<&'a Model>,
    /// No backtracking, retry or filter.
    raw: bool,
    /// The format that each level must fit.
    exporter: Option<&'a Exporter<'a>>,
    /// How long a harvest may go on.
    allowance: Option<Duration>,
}

impl<'a> Maker<'a> {
    /// Plain WFC. In a game it places exactly one player.
    pub(crate) fn plain(taught: &Taught<'a>, raw: bool) -> Result<Self> {
        let start = match &taught.syllabus.examples.game {
            Some(game) => Start::Game(taught.blueprint(game)?),
            None => Start::Tiles(taught.wave()?.into()),
        };
        Ok(Self {
            syllabus: taught.syllabus,
            start,
            model: None,
            raw,
            exporter: None,
            allowance: None,
        })
    }

    pub(crate) fn of_policy(model: &'a Model, blueprint: &Blueprint, raw: bool) -> Result<Self> {
        if !raw {
            model.check_pins(blueprint)?;
        }
        let start = Start::Game(blueprint.clone());
        Ok(Self {
            syllabus: model.syllabus(),
            start,
            model: Some(model),
            raw,
            exporter: None,
            allowance: None,
        })
    }

    /// The same maker, which keeps only the levels that a format can hold.
    pub(crate) fn fitting(self, exporter: &'a Exporter) -> Self {
        Self { exporter: Some(exporter), ..self }
    }

    /// The same maker, which gives up after about this long, and looks for a culprit no longer.
    pub(crate) fn within(self, allowance: Duration) -> Self {
        Self { allowance: Some(allowance), ..self }
    }

    /// Makes `count` levels, or as many as it can. If it is raw, it makes `count` attempts.
    pub(crate) fn harvest(&self, count: usize, seed: u64, patience: usize) -> Harvest {
        let deadline = self.allowance.map(|allowance| Instant::now() + allowance);
        let attempt = |numbers| self.attempt(seed, numbers, deadline);
        if self.raw {
            return Harvest::raw(count, attempt);
        }
        let mut seen: HashSet<_> =
            self.model.iter().flat_map(|model| &model.examples.levels).cloned().collect();
        let reject = |level: &Grid| match self.appraise(level) {
            Some(appraisal) if !appraisal.is_sound() => Some(Rejection::Unplayable),
            Some(appraisal) if !appraisal.is_met() => Some(Rejection::OffTarget),
            _ if self.exporter.is_some_and(|exporter| !exporter.accepts(level)) => {
                Some(Rejection::Unfit)
            }
            Some(_) => (!seen.insert(level.clone())).then_some(Rejection::Repeat),
            None => None,
        };
        Harvest::gather(count, attempt, reject, patience)
    }

    /// A level beside the policy's order. Plain WFC has none.
    fn appraise(&self, level: &Grid) -> Option<Appraisal> {
        Some(self.model?.order.appraise(self.syllabus.examples.game.as_ref()?, level))
    }

    /// Like [`harvest`](Self::harvest), or an error that says what stood in the way.
    pub(crate) fn deliver(&self, count: usize, seed: u64) -> Result<Harvest> {
        let harvest = self.harvest(count, seed, PATIENCE);
        if !self.raw && harvest.levels.len() < count {
            let culprit = self.culprit(&harvest, seed);
            return Err(culprit.unwrap_or_else(|| harvest.shortfall(count, self.advice())));
        }
        tracing::info!("{}", self.caption(&harvest));
        Ok(harvest)
    }

    /// How a harvest was made.
    pub(crate) fn caption(&self, harvest: &Harvest) -> String {
        let Some(model) = self.model else { return format!("Made {harvest}") };
        let targets = model.order.targets.iter().map(|(name, value)| format!(", {name}={value}"));
        let order = model.order.guarantee.to_string() + &targets.collect::<String>();
        if self.raw {
            let is_met = |level: &&Grid| self.appraise(level).is_some_and(|each| each.is_met());
            let met = harvest.levels.par_iter().filter(is_met).count();
            format!("Made {harvest}. With no backtracking or filter, {met} are {order}")
        } else {
            format!(
                "Made {harvest}. Attempts backtrack and remake their flaws, and every level kept is new and {order}"
            )
        }
    }

    /// What to do when too few levels come, and there is no culprit.
    pub(crate) fn advice(&self) -> &'static str {
        match self.model {
            None => "Try a smaller size or pattern size, or add examples.",
            Some(model) if model.pins.is_some() => {
                "Free more tiles, or ask for less of the levels."
            }
            Some(model) if !model.order.targets.is_empty() => {
                "Ask for fewer targets, or ones nearer the examples, or train over them for longer."
            }
            Some(_) => {
                "Ask for fewer levels, another size or another --guarantee, or train for longer or on more examples."
            }
        }
    }

    /// For a `harvest` that fell short, names the negative or the setting that keeps short searches
    /// from finding any level. None does if the harvest only lacked new ones.
    pub(crate) fn culprit(&self, harvest: &Harvest, seed: u64) -> Option<Error> {
        if !harvest.has_no_repeats() {
            return None;
        }
        let allowance = self.allowance.map(|allowance| allowance / 4);
        let finds = |wave: Wave| {
            let start = match &self.start {
                Start::Tiles(_) => Ok(Start::Tiles(wave.into())),
                Start::Game(own) => {
                    Blueprint::of_wave(own.game(), wave, &self.syllabus.examples.levels)
                        .map(Start::Game)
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
            Start::Game(blueprint) => {
                let episode = self.episode(blueprint).filmed(film);
                let take = |ended: &Episode| ended.film().cloned();
                let films = self.chooser().play(&episode, seed, number..number + 1, take);
                films.into_iter().flatten().next().expect("the episode is filmed")
            }
        }
    }

    fn attempt(&self, seed: u64, numbers: Range<usize>, deadline: Option<Instant>) -> Vec<Attempt> {
        let in_time = || deadline.is_none_or(|deadline| Instant::now() < deadline);
        match &self.start {
            Start::Tiles(prepared) => {
                let attempt = |wave: &mut Box<Wave>, number: usize| {
                    self.collapse(wave, prepared, derive_seed(seed, number as u64), |_| in_time())
                };
                numbers.into_par_iter().map_init(|| prepared.clone(), attempt).collect()
            }
            Start::Game(blueprint) => {
                let together = match (self.model, self.raw) {
                    (None, _) => 1,
                    // These are the very batches that `eval` scores.
                    (_, true) => BATCH,
                    // A policy's attempts share forward passes, but a few still get two threads.
                    (_, false) => numbers.len().div_ceil(2).clamp(1, BATCH),
                };
                let (episode, end) = (self.episode(blueprint).until(deadline), numbers.end);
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
            Some(model) => model.episode(blueprint, repair(Repair::Flaws)),
            None => Episode::new(blueprint, Observation::default(), Reward::default())
                .for_generation(repair(Repair::Contradictions)),
        }
    }

    fn chooser(&self) -> Chooser<'a> {
        let plain = Chooser::Baseline(Baseline::PlainWfc);
        self.model.map_or(plain, |model| Chooser::Policy(&model.policy))
    }
}
