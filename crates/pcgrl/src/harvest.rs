//! Collecting the levels that a command was asked for, from numbered attempts.

use std::fmt;
use std::ops::Range;

use pcgrl_env::Grid;
use wfc_core::Contradiction;

use crate::attempts::{Attempt, BATCH, Unfinished};
use crate::error::Error;
use crate::progress;

/// Attempts in a row that may give nothing before the search ends.
pub(crate) const PATIENCE: usize = 1000;
/// The most attempts made between two looks at the results.
const ROUND: usize = 16 * BATCH;

/// How much [`PATIENCE`] an attempt takes, if a level of this area was remade in vain.
fn remaking_cost(area: usize) -> usize {
    (area * 3 / 8).isqrt().max(1)
}

/// Why a finished level was not kept.
pub(crate) enum Rejection {
    /// It was remade, and still lacks the guarantee or misses a target.
    Unplayable,
    OffTarget,
    /// The format cannot hold it.
    Unfit,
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
    off_target: usize,
    unfit: usize,
    short: usize,
    repeats: usize,
    /// The last attempts, none of which gave a level.
    fruitless: usize,
    /// Whether time ran out.
    late: bool,
    last_contradiction: Option<Contradiction>,
}

impl Harvest {
    /// Makes exactly `count` attempts, and keeps every finished level.
    pub(crate) fn raw(count: usize, attempt: impl Fn(Range<usize>) -> Vec<Attempt>) -> Self {
        let (mut harvest, bar) = (Self::default(), progress::counter(count));
        while harvest.attempts < count {
            for attempt in attempt(harvest.attempts..count.min(harvest.attempts + ROUND)) {
                harvest.add(attempt.map(|level| (None, level)));
            }
            bar.set_position(harvest.attempts as u64);
        }
        harvest
    }

    /// Makes attempts until `count` levels have escaped `reject`, or one is late, or `patience`
    /// in a row have given nothing.
    pub(crate) fn gather(
        count: usize,
        attempt: impl Fn(Range<usize>) -> Vec<Attempt>,
        mut reject: impl FnMut(&Grid) -> Option<Rejection>,
        patience: usize,
    ) -> Self {
        let (mut harvest, bar) = (Self::default(), progress::counter(count));
        let mut spent = 0;
        loop {
            let round = (count - harvest.levels.len()).max(harvest.fruitless).min(ROUND);
            for attempt in attempt(harvest.attempts..harvest.attempts + round) {
                if matches!(attempt, Err(Unfinished::Late)) {
                    harvest.late = true;
                    return harvest;
                }
                let judged = attempt.map(|level| (reject(&level), level));
                let cost = match &judged {
                    // Once there is a level, the order is known to be possible, and worth the wait.
                    Ok((Some(Rejection::Unplayable | Rejection::OffTarget), level))
                        if harvest.levels.is_empty() =>
                    {
                        remaking_cost(level.tiles().len())
                    }
                    _ => 1,
                };
                let kept = harvest.add(judged);
                (harvest.fruitless, spent) =
                    if kept { (0, 0) } else { (harvest.fruitless + 1, spent + cost) };
                if harvest.levels.len() == count || spent >= patience {
                    return harvest;
                }
            }
            bar.set_position(harvest.levels.len() as u64);
            bar.set_message(format!(" from {} attempts", harvest.attempts));
        }
    }

    /// Whether it fell short for want of levels, and not just of new ones.
    pub(crate) fn has_no_repeats(&self) -> bool {
        self.repeats == 0
    }

    /// The error for a harvest whose [`PATIENCE`] ended short of `count`.
    pub(crate) fn shortfall(&self, count: usize, advice: &str) -> Error {
        let clue =
            self.last_contradiction.map(|place| format!(" In the last contradiction, {place}."));
        Error::Failed(format!(
            "gave up short of --count {count}, as {} attempts in a row gave none: \
             {self}.{} Nothing was written. {advice}",
            self.fruitless,
            clue.unwrap_or_default(),
        ))
    }

    /// Counts an attempt, and returns whether its level was kept.
    fn add(&mut self, judged: Result<(Option<Rejection>, Grid), Unfinished>) -> bool {
        self.attempts += 1;
        match judged {
            Ok((None, level)) => {
                self.levels.push(level);
                self.numbers.push(self.attempts - 1);
                return true;
            }
            Ok((Some(Rejection::Repeat), _)) => self.repeats += 1,
            Ok((Some(Rejection::Unplayable), _)) => self.unplayable += 1,
            Ok((Some(Rejection::OffTarget), _)) => self.off_target += 1,
            Ok((Some(Rejection::Unfit), _)) => self.unfit += 1,
            Err(Unfinished::Late) => self.late = true,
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
            (self.off_target, "missed a target"),
            (self.unfit, "had no run or no exit, which the format needs"),
            (self.short, "did not meet the goal"),
            (self.repeats, "repeated a level or an example"),
        ] {
            if count > 0 {
                write!(formatter, "; {count} {fate}")?;
            }
        }
        formatter.write_str(if self.late { "; then time ran out" } else { "" })
    }
}
