//! From a request to its levels, within a budget and under a caller's eye.

use std::ops::{ControlFlow, Range};

use crate::error::Result;
use crate::{Error, Generator, Level, Monitor, Request, Sampler};

/// How far the work on a request has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken, in all attempts together.
    pub steps: u64,
    /// The attempts that have ended.
    pub attempts: usize,
}

impl Generator {
    /// The level that `seed` names. A policy's level has been checked against the request.
    pub fn generate(&self, request: &Request, seed: u64) -> Result<Level> {
        self.generate_watched(request, seed, |_| ControlFlow::Continue(()))
    }

    /// The level that `seed` names, with `watch` called before each step. If that breaks, the work ends with
    /// [`Error::Cancelled`]. All of it happens on the caller's thread.
    pub fn generate_watched(
        &self,
        request: &Request,
        seed: u64,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Level> {
        let level = self.generate_monitored(request, (seed, 1), &(), Some(&mut watch))?.pop();
        let problem = "the raw attempt ended in a contradiction; try another seed".into();
        level.ok_or(Error::GaveUp { culprit: None, problem })
    }

    /// The levels of `pcgrl generate --count COUNT`, which under a policy all differ. A raw request
    /// makes `count` attempts, and gives those that finished. An endless one gives stretches in order.
    pub fn generate_many(&self, request: &Request, seed: u64, count: usize) -> Result<Vec<Level>> {
        self.generate_monitored(request, (seed, count), &(), None)
    }

    /// The levels of a request, or why there are too few. A `monitor` that is late leaves it short.
    pub fn generate_monitored(
        &self,
        request: &Request,
        (seed, count): (u64, usize),
        monitor: &dyn Monitor,
        mut watch: Option<&mut dyn FnMut(Progress) -> ControlFlow<()>>,
    ) -> Result<Vec<Level>> {
        let (sampler, budget) = (self.prepare(request)?, request.budget);
        sampler.check_pins()?;
        let (mut progress, mut stop) = (Progress::default(), None);
        let mut sample = |sampler: &Sampler, count| {
            if watch.is_none() && budget.is_none() {
                return sampler.sample(count, seed, monitor);
            }
            // Steps are counted in one attempt after another, so a budget ends at the same one anywhere.
            sampler.gather(count, monitor, |sampler: &Sampler, numbers: Range<usize>| {
                let should_continue = &mut || {
                    if budget == Some(progress.steps) {
                        stop.get_or_insert(Error::OutOfBudget);
                    } else if let (None, Some(watch)) = (&stop, &mut watch) {
                        stop = watch(progress).is_break().then_some(Error::Cancelled);
                    }
                    progress.steps += u64::from(stop.is_none());
                    stop.is_none()
                };
                let attempt = sampler.attempt(seed, numbers.start, monitor, should_continue);
                progress.attempts += 1;
                vec![attempt]
            })
        };
        let samples = sample(&sampler, count);
        samples.error.clone().map_or(Ok(()), |problem| Err(Error::Check(problem)))?;
        let shortfall =
            (!sampler.raw && !samples.stopped && samples.levels.len() < count).then(|| {
                let fix = match samples.are_alike() {
                    true => "ask for fewer levels, or a smaller least difference",
                    false if samples.were_rejected() => "see that the check passes your examples",
                    false => "ask for less, or train for longer",
                };
                let problem = format!("gave up with {samples}; {fix}");
                let culprit = sampler.culprit(&samples, |trial| sample(trial, 1));
                culprit.unwrap_or(Error::GaveUp { culprit: None, problem })
            });
        stop.or(shortfall).map_or(Ok(samples.levels), Err)
    }
}
