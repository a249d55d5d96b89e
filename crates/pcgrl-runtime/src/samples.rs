//! Collecting the levels that were asked for, from numbered attempts.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use foldhash::fast::FixedState;
use pcgrl_env::derive_seed;
use wfc_core::Contradiction;

use crate::attempts::{Attempt, Failure};
use crate::variety::Variety;
use crate::{Error, Level, Method, Monitor, Sampler};

/// The patience of a search that only looks for the constraint to blame.
const TRIAL_PATIENCE: usize = 32;
/// The repeats that WFC with a prior passes over, before it keeps them.
const REPEATS: usize = 100;
/// The most attempts made between two looks at the results.
const ROUND: usize = 256;
/// The most such attempts while a check has yet to pass a level, since each may take many slow calls.
const FIRST_ROUND: usize = 16;
/// The most attempts that are made for one level at a time, once a check has rejected any.
const SPARE: usize = 4;

/// The levels kept, and what became of the other attempts.
#[derive(Default)]
pub struct Samples {
    /// In the order of their attempts.
    pub levels: Vec<Level>,
    /// The attempts that have ended.
    pub attempts: usize,
    /// The last attempts, none of which gave a level.
    pub fruitless: usize,
    /// Where the last contradiction was.
    pub last_contradiction: Option<Contradiction>,
    contradictions: usize,
    unplayable: usize,
    off_target: usize,
    /// For each fault that a check found, how many had it.
    rejected: BTreeMap<&'static str, usize>,
    short: usize,
    repeats: usize,
    alike: usize,
    /// Whether its monitor ended the work.
    pub stopped: bool,
    /// Why a check could give no verdict, which ended the work.
    pub error: Option<String>,
}

impl Sampler {
    /// Makes `count` levels, or as many as its patience gives. If it is raw, it makes `count` attempts.
    pub fn sample(&self, count: usize, seed: u64, monitor: &dyn Monitor) -> Samples {
        let error = OnceLock::<String>::new();
        self.gather(count, monitor, |sampler, numbers| {
            map(numbers, |number| {
                let should_continue = &mut || !monitor.is_stopped() && error.get().is_none();
                let attempt = sampler.attempt(seed, number, monitor, should_continue);
                if let Err(Failure::Check(problem)) = &attempt {
                    error.get_or_init(|| problem.clone());
                }
                error.get().map_or(Ok(()), |problem| Err(Failure::Check(problem.clone())))?;
                // A check that was cut short gave no verdict.
                let attempt =
                    attempt.map_err(|it| if monitor.is_stopped() { Failure::Stopped } else { it });
                monitor.tick(attempt.as_ref().is_ok_and(Level::meets_request));
                attempt
            })
        })
    }

    /// Collects `count` levels from whatever makes the `attempts`. That may make fewer than it is asked for.
    pub(crate) fn gather(
        &self,
        count: usize,
        monitor: &dyn Monitor,
        mut attempts: impl FnMut(&Self, Range<usize>) -> Vec<Attempt>,
    ) -> Samples {
        let (mut made, variety) = (Samples::default(), &mut self.variety.clone());
        let Some(rules) = self.generator.method.rules().filter(|_| self.endless) else {
            self.add((&mut made, variety), count, monitor, &mut attempts);
            return made;
        };
        let (mut next, mut seen) = (Ok(self.clone()), HashSet::<_, FixedState>::default());
        for number in 1..=count {
            next.iter().for_each(|it| it.add((&mut made, variety), number, monitor, &mut attempts));
            let Some(last) = made.levels.get(number - 1).filter(|_| !made.stopped) else { break };
            monitor.show(number, made.attempts);
            if number == count {
                break;
            }
            next = self.following(rules.spec.clone(), Some(last.grid()));
            // A stretch that came before would be followed by the same ones for ever.
            if let (false, Ok(next)) = (seen.insert(last.grid().clone()), &mut next) {
                next.salt = next.salt.map(|salt| derive_seed(salt, number as u64));
            }
        }
        made
    }

    /// Adds to what is `made` until that is `count`, with attempts that are numbered from 0.
    fn add(
        &self,
        (made, variety): (&mut Samples, &mut Option<Variety>),
        count: usize,
        monitor: &dyn Monitor,
        attempts: &mut impl FnMut(&Self, Range<usize>) -> Vec<Attempt>,
    ) {
        let bars_copies = self.requirements.is_some() || self.generator.policy.is_none();
        let examples = self.generator.examples.iter().filter(|_| bars_copies);
        let mut seen: HashSet<_, FixedState> = examples.cloned().collect();
        // Levels that are to resemble their examples are new for as long as new ones come.
        let mut repeats_left = match self.generator.method.rules() {
            _ if self.generator.policy.is_some() || self.distinct => usize::MAX,
            Some(rules) if rules.prior.is_some() => REPEATS,
            _ => 0,
        };
        let mut is_new = |level: &Level| {
            if repeats_left == 0 || seen.insert(level.grid().clone()) {
                return true;
            }
            repeats_left -= 1;
            false
        };
        let mut filter = |level: Level| match &level.evaluation {
            _ if self.raw => Ok(level),
            Some(found) if !level.meets_request && found.found.passes => Err(Failure::OffTarget),
            Some(_) if !level.meets_request => Err(Failure::Unplayable),
            None if !level.meets_request => Err(Failure::Short),

            _ if !is_new(&level) => Err(Failure::Repeat),
            _ => {
                let admit = |it: &mut Variety| it.admit(level.grid(), &self.generator.method);
                let differs = variety.as_mut().is_none_or(admit);
                differs.then_some(level).ok_or(Failure::Alike)
            }
        };
        // The patience that an attempt takes, if its level was repaired in vain. Repairs take longer in a
        // larger level, so a hopeless request gets about 60 attempts at 32x22, and 7 at 256x256.
        let repair_cost = (self.generator.method.size().area() * 3 / 8).isqrt().max(1);
        let left =
            |made: &Samples| count - if self.raw { made.attempts } else { made.levels.len() };
        let (earlier, had, mut spent) = (made.attempts, made.levels.len(), 0);
        while left(made) > 0 {
            // Attempts beyond those that are needed keep threads busy, but would waste a check's calls.
            let most_spare = if made.rejected.is_empty() { usize::MAX } else { SPARE };
            let spare = if self.raw { 0 } else { made.fruitless.min(most_spare) };
            let most =
                if self.checks.is_empty() || !made.levels.is_empty() { ROUND } else { FIRST_ROUND };
            let round = left(made).max(spare).min(most);
            let first = made.attempts - earlier;
            for attempt in attempts(self, first..first + round) {
                let attempt = attempt.and_then(&mut filter);
                spent = match attempt {
                    Ok(_) => 0,
                    // Once there is a level, the request is known to be possible, and worth the wait.
                    Err(Failure::Unplayable | Failure::OffTarget) if made.levels.len() == had => {
                        spent + repair_cost
                    }
                    Err(Failure::Rejected(_, cost)) if made.levels.len() == had => spent + cost,
                    Err(_) => spent + usize::from(!self.raw),
                };
                made.add(attempt);
                if made.stopped || made.error.is_some() || left(made) == 0 || spent >= self.patience
                {
                    return;
                }
            }
            monitor.show(made.levels.len(), made.attempts);
        }
    }

    /// For `samples` that fell short, names the constraint that keeps a short search from finding
    /// any level, unless some were found and turned down. `search` has a sampler look for one level.
    pub fn culprit(
        &self,
        samples: &Samples,
        mut search: impl FnMut(&Self) -> Samples,
    ) -> Option<Error> {
        let mut trial =
            Self { raw: false, endless: false, patience: TRIAL_PATIENCE, ..self.clone() };
        let has_found_none = samples.repeats + samples.alike == 0 && !samples.were_rejected();
        let rules = self.generator.method.rules().filter(|_| has_found_none)?;
        rules.spec.suspect(|wave| {
            if let Method::Wfc(rules, observer, episode) = &mut trial.generator.method {
                let spec = rules.of_wave(episode.spec().game(), wave);
                let Ok(spec) = spec else { return false };
                *episode = observer.episode(&spec);
            } else if let Method::Tiles(_, own) = &mut trial.generator.method {
                *own = wave.into();
            }
            !search(&trial).levels.is_empty()
        })
    }
}

fn map(numbers: Range<usize>, attempt: impl Fn(usize) -> Attempt + Sync) -> Vec<Attempt> {
    #[cfg(feature = "threads")]
    if numbers.len() > 1 {
        use rayon::prelude::*;
        // The numbers are taken in order, so that when time runs out, the first ones are done.
        let mut done: Vec<_> =
            numbers.par_bridge().map(|number| (number, attempt(number))).collect();
        done.sort_unstable_by_key(|&(number, _)| number);
        return done.into_iter().map(|(_, attempt)| attempt).collect();
    }
    numbers.map(attempt).collect()
}

impl Samples {
    /// Whether more attempts were too near another level than were kept.
    pub fn are_alike(&self) -> bool {
        self.alike > self.levels.len()
    }

    /// Whether checks rejected most of the attempts, or failed.
    pub fn were_rejected(&self) -> bool {
        2 * self.rejected.values().sum::<usize>() > self.attempts || self.error.is_some()
    }

    fn add(&mut self, attempt: Attempt) {
        let tally = match attempt {
            Ok(mut level) => {
                level.attempt = self.attempts;
                (self.attempts, self.fruitless) = (self.attempts + 1, 0);
                return self.levels.push(level);
            }
            Err(Failure::Stopped) => return self.stopped = true,
            Err(Failure::Repeat) => &mut self.repeats,
            Err(Failure::Alike) => &mut self.alike,
            Err(Failure::Unplayable | Failure::Unbeaten) => &mut self.unplayable,
            Err(Failure::OffTarget) => &mut self.off_target,
            Err(Failure::Check(problem)) => return self.error = Some(problem),
            Err(Failure::Rejected(fault, _)) => self.rejected.entry(fault).or_default(),
            Err(Failure::Short) => &mut self.short,
            Err(Failure::Contradiction(place)) => {
                self.last_contradiction = Some(place);
                &mut self.contradictions
            }
        };
        *tally += 1;
        (self.attempts, self.fruitless) = (self.attempts + 1, self.fruitless + 1);
    }
}

impl fmt::Display for Samples {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let (levels, attempts) = (self.levels.len(), self.attempts);
        write!(formatter, "{levels} level{}", plural(levels))?;
        write!(formatter, " from {attempts} attempt{}", plural(attempts))?;
        let own = [
            (self.contradictions, "ended in a contradiction"),
            (self.unplayable, "could not be won"),
            (self.off_target, "missed a target"),
            (self.short, "did not meet the goal"),
        ];
        let rejected = self.rejected.iter().map(|(&fault, &count)| (count, fault));
        let alike = [
            (self.repeats, "repeated a level or an example"),
            (self.alike, "came too near another level"),
        ];
        for (count, fate) in own.into_iter().chain(rejected).chain(alike) {
            if count > 0 {
                write!(formatter, "; {count} {fate}")?;
            }
        }
        formatter.write_str(if self.stopped { "; then the work was cut short" } else { "" })
    }
}
