//! Collecting the levels that a command was asked for, from numbered attempts.

use std::fmt;
use std::ops::Range;
use std::time::Instant;

use pcgrl_env::Grid;
use wfc_core::Contradiction;

use crate::attempts::{Attempt, BATCH, Unfinished};
use crate::error::Error;
use crate::progress;

/// Attempts in a row that may give nothing before the search ends.
const PATIENCE: usize = 1000;
/// The most attempts made between two looks at the results.
const ROUND: usize = 16 * BATCH;

/// When a search for levels ends short.
#[derive(Clone, Copy)]
pub(crate) enum Patience {
    Usual,
    /// After this many attempts in a row that give nothing.
    Attempts(usize),
    /// As usual, or at the first look at the results after this moment.
    Until(Instant),
}

/// Why a finished level was not kept.
pub(crate) enum Rejection {
    Unplayable,
    Repeat,
}

/// The levels kept, and what became of the other attempts.
#[derive(Default)]
pub(crate) struct Harvest {
    pub(crate) levels: Vec<Grid>,
    /// The number of each level's attempt.
    pub(crate) numbers: Vec<usize>,
    attempts: usize,
    contradictions: usize,
    unplayable: usize,
    short: usize,
    repeats: usize,
    last_contradiction: Option<Contradiction>,
}

impl Harvest {
    /// Makes exactly `count` attempts, and keeps every finished level.
    pub(crate) fn raw(count: usize, attempt: impl Fn(Range<usize>) -> Vec<Attempt>) -> Self {
        let (mut harvest, bar) = (Self::default(), progress::counter(count));
        while harvest.attempts < count {
            for attempt in attempt(harvest.attempts..count.min(harvest.attempts + ROUND)) {
                harvest.add(attempt, &mut |_| None);
            }
            bar.set_position(harvest.attempts as u64);
        }
        harvest
    }

    /// Makes attempts until `count` levels have escaped `reject`, or patience ends.
    pub(crate) fn gather(
        count: usize,
        attempt: impl Fn(Range<usize>) -> Vec<Attempt>,
        mut reject: impl FnMut(&Grid) -> Option<Rejection>,
        patience: Patience,
    ) -> Self {
        let (mut harvest, bar) = (Self::default(), progress::counter(count));
        let most = if let Patience::Attempts(most) = patience { most } else { PATIENCE };
        let mut fruitless = 0;
        loop {
            let round = (count - harvest.levels.len()).max(fruitless).min(ROUND);
            for attempt in attempt(harvest.attempts..harvest.attempts + round) {
                fruitless = if harvest.add(attempt, &mut reject) { 0 } else { fruitless + 1 };
                if harvest.levels.len() == count || fruitless == most {
                    return harvest;
                }
            }
            if matches!(patience, Patience::Until(end) if Instant::now() > end) {
                return harvest;
            }
            bar.set_position(harvest.levels.len() as u64);
        }
    }

    /// The error for a harvest whose usual patience ended short of `count`.
    pub(crate) fn shortfall(&self, count: usize, advice: &str) -> Error {
        let clue =
            self.last_contradiction.map(|place| format!(" In the last contradiction, {place}."));
        Error::Failed(format!(
            "gave up short of --count {count}, as {PATIENCE} attempts in a row gave none: \
             {self}.{} Nothing was written. {advice}",
            clue.unwrap_or_default(),
        ))
    }

    /// Counts an attempt, and returns whether its level was kept.
    fn add(
        &mut self,
        attempt: Attempt,
        reject: &mut impl FnMut(&Grid) -> Option<Rejection>,
    ) -> bool {
        self.attempts += 1;
        match attempt.map(|level| (reject(&level), level)) {
            Ok((None, level)) => {
                self.levels.push(level);
                self.numbers.push(self.attempts - 1);
                return true;
            }
            Ok((Some(Rejection::Repeat), _)) => self.repeats += 1,
            Ok((Some(Rejection::Unplayable), _)) | Err(Unfinished::Lost) => self.unplayable += 1,
            Err(Unfinished::Short) => self.short += 1,
            Err(Unfinished::Contradiction(place)) => {
                self.contradictions += 1;
                self.last_contradiction = Some(place);
            }
        }
        false
    }
}

impl fmt::Display for Harvest {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let (levels, attempts) = (self.levels.len(), self.attempts);
        write!(
            formatter,
            "{levels} level{} from {attempts} attempt{}",
            plural(levels),
            plural(attempts)
        )?;
        for (count, fate) in [
            (self.contradictions, "ended in a contradiction"),
            (self.unplayable, "could not be won"),
            (self.short, "did not meet the goal"),
            (self.repeats, "repeated a level or an example"),
        ] {
            if count > 0 {
                write!(formatter, "; {count} {fate}")?;
            }
        }
        Ok(())
    }
}
