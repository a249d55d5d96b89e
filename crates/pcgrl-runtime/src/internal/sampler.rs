//! A way to make levels, what chooses its actions, and what its levels must be.

use std::sync::Arc;

use pcgrl_env::episode::{Baseline, Requirements};
use ppo::Actor;

use super::{LearntRules, Method, Observer, Stacks, Variety};
use crate::error::Result;
use crate::{Grid, Legend};

/// All levels are made by one of these, whatever the method. Clones share their data.
#[derive(Clone, Debug)]
pub struct Sampler {
    pub method: Method,
    /// With none, the `baseline` chooses.
    pub policy: Option<Arc<Actor>>,
    pub baseline: Baseline,
    pub legend: Arc<Legend>,
    pub stacks: Arc<Stacks>,
    /// The levels that WFC learnt from, or that edited levels are compared with.
    pub examples: Arc<[Grid]>,
    /// Those of the request, for a policy that chooses patterns.
    pub requirements: Option<Requirements>,
    /// Whether edited levels of Lode Runner are kept only if they are beatable.
    pub plays_guards: bool,
    pub raw: bool,
    pub redraws: Option<u8>,
    /// Whether levels that repeat another or an example are passed over, as a policy's always are.
    pub distinct: bool,
    pub variety: Option<Variety>,
    /// Whether each level is a stretch that follows the one before.
    pub endless: bool,
    /// A hash of the stretch that is followed. With it, one seed does not give one stretch for ever.
    pub salt: Option<u64>,
    /// Attempts in a row that may give nothing before sampling gives up.
    pub patience: usize,
}

impl Sampler {
    /// An `actor` must be for the method's spaces.
    pub fn new(method: Method, examples: Arc<[Grid]>, actor: Option<Actor>) -> Self {
        let edited = method.editor().map(|editor| editor.game().legend());
        let legend = edited.or(method.game().map(|game| game.legend())).unwrap_or_default().into();
        let (policy, baseline) = (actor.map(Arc::new), Baseline::Prior);
        let (requirements, raw, endless, salt, patience) = (None, false, false, None, 1000);
        Self {
            method,
            policy,
            baseline,
            legend,
            stacks: Arc::default(),
            examples,
            requirements,
            plays_guards: false,
            raw,
            redraws: None,
            distinct: false,
            variety: None,
            endless,
            salt,
            patience,
        }
    }

    /// Plain WFC.
    pub fn plain(rules: LearntRules, legend: Legend) -> Result<Self> {
        let examples = rules.spec.positives.clone();
        let method = Method::wfc(rules, Observer::default())?;
        Ok(Self { legend: legend.into(), ..Self::new(method, examples, None) })
    }
}
