//! A generator that is ready for one request.

use std::sync::Arc;

use pcgrl_env::episode::{Baseline, Requirements};

use crate::variety::Variety;
use crate::{Checker, Generator, Guarantee, Level};

/// What [`Generator::prepare`] gives. All levels are made by one of these, whatever the method.
#[derive(Clone, Debug)]
pub struct Sampler {
    /// The generator, with the request's size, pins and negatives.
    pub generator: Generator,
    /// What WFC's levels must be, if anything.
    pub requirements: Option<Requirements>,
    /// Whether edited levels of Lode Runner are kept only if they are beatable.
    pub plays_guards: bool,
    /// The request's checks, and any that the caller adds.
    pub checks: Vec<Arc<dyn Checker<Level>>>,
    /// Whether attempts get no backtracking, repair, retry or filter.
    pub raw: bool,
    /// Whether levels that repeat another or an example are passed over.
    pub distinct: bool,
    /// Whether each level is a stretch that follows the one before.
    pub endless: bool,
    /// Where guards are played unasked, what a level is built for first.
    pub(crate) unguarded: Option<Requirements>,
    /// What chooses, if there is no policy.
    pub(crate) baseline: Baseline,
    pub(crate) redraws: Option<u8>,
    pub(crate) variety: Option<Variety>,
    /// A hash of the stretch that is followed. With it, one seed does not give one stretch for ever.
    pub(crate) salt: Option<u64>,
    /// Attempts in a row that may give nothing before sampling gives up.
    pub(crate) patience: usize,
}

impl Sampler {
    /// The sampler of raw attempts by a `baseline`, or with none, by its own policy.
    pub fn contender(&self, baseline: Option<Baseline>) -> Self {
        let mut raw =
            Self { raw: true, baseline: baseline.unwrap_or(self.baseline), ..self.clone() };
        raw.generator.policy.take_if(|_| baseline.is_some());
        raw
    }

    /// The guarantee of WFC's levels, if they have one.
    pub fn guarantee(&self) -> Option<Guarantee> {
        self.requirements.as_ref().map(|asked| asked.guarantee)
    }

    /// Whether the solutions of its levels may dig.
    pub fn digs(&self) -> bool {
        self.unguarded.as_ref().or(self.requirements.as_ref()).is_some_and(|it| it.guarantee.digs())
    }

    /// The least share by which its levels differ, if they must.
    pub fn least_difference(&self) -> Option<f64> {
        self.variety.as_ref().map(|it| it.least).filter(|&least| least > 0.0)
    }
}
