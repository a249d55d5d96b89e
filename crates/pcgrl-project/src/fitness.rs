//! Which levels a format can hold.

use std::sync::Arc;

use pcgrl_formats::{Exporter, Proofs};
use pcgrl_runtime::{Checker, Finding, Guarantee, Level};

use crate::Generation;

/// Gives `then` the ways to get what wins a level.
pub fn with_proofs<T>(level: &Level, then: impl FnOnce(Proofs) -> T) -> T {
    let is_beatable = level.guarantee() == Some(Guarantee::Beatable);
    then(Proofs { moves: &|| level.solution(), play: &|| level.play(), is_beatable })
}

/// Whether an exporter can write a level.
pub fn fits(level: &Level, exporter: &Exporter) -> bool {
    with_proofs(level, |proofs| exporter.accepts(level.grid(), proofs))
}

/// Passes the levels that a format can hold.
struct Fitness(Exporter);

impl Checker<Level> for Fitness {
    fn check(&self, level: &Level) -> Finding {
        fits(level, &self.0).into()
    }

    fn fault(&self) -> &'static str {
        "lacked what the format needs: a solution, an exit, winning keys or whole pieces"
    }
}

impl Generation {
    /// Has it keep only the levels that an exporter can write, unless they are raw. Other checks see only those.
    pub fn keep_fit_for(&mut self, exporter: &Exporter) {
        if !self.sampler.raw {
            self.sampler.checks.insert(0, Arc::new(Fitness(exporter.clone())));
        }
    }
}
