//! Putting a level to a request's checks, and having its flaws repaired.

use std::sync::Arc;

use pcgrl_game::{Checker, Place};

use crate::attempts::{Attempt, Failure};
use crate::{Finding, Grid, Level, Sampler};

impl Sampler {
    /// The level that passes every check. `repair` is given the flaws that one names, and makes the level
    /// anew if it can. A raw level is only marked.
    pub(crate) fn pass_checks(
        &self,
        mut level: Level,
        mut repair: impl FnMut(&[Place]) -> Option<Attempt>,
    ) -> Attempt {
        let (mut cost, mut last) = (0, None::<(Grid, usize, Finding)>);
        while level.meets_request {
            let find = |(at, check): (usize, &Arc<dyn Checker<Level>>)| {
                Some((at, check.check(&level))).filter(|it| !it.1.passes)
            };
            // A repair may give the very same level again.
            let known =
                last.take().filter(|it| it.0 == level.grid).map(|(_, at, found)| (at, found));
            let Some((at, mut found)) =
                known.or_else(|| self.checks.iter().enumerate().find_map(find))
            else {
                break;
            };
            found.error.take().map_or(Ok(()), |problem| Err(Failure::Check(problem)))?;
            if self.raw {
                level.meets_request = false;
                break;
            }
            cost += self.checks[at].cost();
            let repaired = (!found.flaws.is_empty()).then(|| repair(&found.flaws)).flatten();
            last = Some((level.grid, at, found));
            level = match repaired {
                Some(Ok(level)) if level.meets_request => level,
                Some(Err(Failure::Stopped)) => return Err(Failure::Stopped),
                _ => return Err(Failure::Rejected(self.checks[at].fault(), cost)),
            };
        }
        Ok(level)
    }
}
