//! The episode in which a policy builds a game's level with Wave Function Collapse.
//!
//! In the paper's method the player is placed first. Then WFC picks the undecided cell with the
//! fewest patterns left, and the action is one of those patterns. Under a prior that
//! knows context, the action is one of the tiles that they leave for a place.

mod bounds;
mod deciding;
mod dullness;
mod environment;
mod growing;
mod growth;
mod guarding;
mod head_start;
mod inspecting;
mod observation;
mod placing;
mod prospects;
mod reference;
mod repair;
mod requirements;
mod reward;
mod spec;
mod statistics;
mod stretch;
mod targets;
mod update;
mod usage;

use std::time::Instant;

use rand::SeedableRng;
use rand::seq::IteratorRandom;
use rand_pcg::Pcg64Mcg;
use wfc_core::{Cell, Contradiction, Film, Grid, Search, Tile, Wave};

use self::growth::Growth;
use self::repair::LocalRepair;
use self::statistics::Statistics;
use self::usage::Usage;
use crate::game::{Guarantee, Reachability};
use crate::{Environment, Outcome, derive_seed};

#[doc(hidden)]
pub use bounds::{Bound, Bounds, Measure};
pub use head_start::HeadStart;
pub use observation::{Observation, View};
pub use requirements::{Conditioning, Evaluation, Requirements};
pub use reward::Reward;
pub use spec::{EnvSpec, EnvSpecError};
#[doc(hidden)]
pub use stretch::Stretch;
pub use targets::{Quantity, Targets};

/// The earlier name of [`EnvSpec`].
#[deprecated = "use `EnvSpec`"]
pub type Blueprint = EnvSpec;
/// The earlier name of [`Conditioning`].
#[deprecated = "use `Conditioning`"]
pub type Brief = Conditioning;
/// The earlier name of [`Requirements`].
#[deprecated = "use `Requirements`"]
pub type Order = Requirements;
/// The earlier name of [`Evaluation`].
#[deprecated = "use `Evaluation`"]
pub type Appraisal = Evaluation;
// The variants of an enum cannot be imported through a type alias.
/// The earlier name of [`EnvSpecError`].
#[deprecated = "use `EnvSpecError`"]
pub use spec::EnvSpecError as BlueprintError;

/// A way to choose patterns with no learning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Baseline {
    /// Each pattern as often as the examples show it.
    PlainWfc,
    /// Each pattern equally often.
    Uniform,
    /// By the prior that knows context. In an episode with none, this is plain WFC.
    Prior,
}

/// What an episode does about a choice that spoils the level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// Nothing: the level is the chooser's own.
    None,
    /// Takes back choices that contradict, and if that fails, makes the level again round them.
    Contradictions,
    /// The same for choices that doom gold. Then it makes parts of the finished level again, until
    /// it meets its [`Requirements`].
    Flaws,
}

/// How far a level has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cells that have one pattern left.
    pub decided: usize,
    /// The patterns still possible in a cell, as the mean over all cells.
    pub patterns_left: f64,
}

/// One level in the making.
#[derive(Clone, Debug)]
pub struct Episode {
    spec: EnvSpec,
    observation: Observation,
    reward: Reward,
    conditioning: Conditioning,
    /// With none, each reset draws one from the conditioning.
    given: Option<Requirements>,
    requirements: Requirements,
    repair: Repair,
    local_repair: Option<LocalRepair>,
    /// The most levels that are drawn in place of a dull one, if not the usual number.
    redraws: Option<u8>,
    holds_guards: bool,
    deadline: Option<Instant>,
    head_start: HeadStart,
    trace: Option<Vec<Progress>>,
    film: Option<Film>,
    wave: Wave,
    search: Search,
    /// Under a prior that knows context.
    growth: Option<Box<Growth>>,
    reach: Reachability,
    usage: Usage,
    /// The number of the example to resemble.
    reference: usize,
    player: (usize, usize),
    /// The cell that the next action decides.
    cell: Cell,
    stats: Statistics,
    /// The secured gold when the path so far was last measured, and that path.
    path: (usize, u32),
    contradiction: Option<Contradiction>,
    evaluation: Option<Evaluation>,
    /// The finished level, if it was changed to make it beatable.
    rearranged: Option<Grid>,
    /// Generation takes short cuts in large levels, and a logarithm that rounds alike everywhere.
    /// Training stays as stored runs had it.
    is_generating: bool,
}

impl Episode {
    /// An episode with no repair, already reset with seed 0.
    pub fn new(spec: &EnvSpec, observation: Observation, reward: Reward) -> Self {
        let wave = spec.prepared().clone();
        let mut episode = Self {
            spec: spec.clone(),
            observation,
            reward,
            conditioning: Conditioning::default(),
            given: None,
            requirements: Requirements::default(),
            repair: Repair::None,
            local_repair: None,
            redraws: None,
            holds_guards: false,
            deadline: None,
            head_start: HeadStart::None,
            trace: None,
            film: None,
            reach: spec.reachability(false),
            usage: Usage::new(&wave),
            wave,
            search: Search::new(0),
            growth: None,
            reference: 0,
            player: (0, 0),
            cell: Cell { x: 0, y: 0 },
            stats: Statistics::default(),
            path: (0, 0),
            contradiction: None,
            evaluation: None,
            rearranged: None,
            is_generating: false,
        };
        episode.reset(0);
        episode
    }

    /// The same episode for a policy with this conditioning, reset with seed 0.
    pub fn conditioned(mut self, conditioning: Conditioning) -> Self {
        self.reach = self.spec.reachability(conditioning.guarantee.digs());
        self.conditioning = conditioning;
        self.reset(0);
        self
    }

    /// The same episode, whose levels from the next reset have these requirements, and draw none.
    pub fn requiring(mut self, requirements: Requirements) -> Self {
        self.given = Some(requirements);
        self
    }

    /// The same episode for making levels instead of training: it plays on after gold is doomed,
    /// and from the next reset it repairs as asked.
    pub fn for_generation(mut self, repair: Repair) -> Self {
        self.reward.end_when_doomed = false;
        (self.repair, self.is_generating) = (repair, true);
        self
    }

    /// The same episode, which from the next reset has a request's [`redraws`](crate::Request::redraws).
    #[doc(hidden)]
    pub fn redrawing(mut self, redraws: Option<u8>) -> Self {
        self.redraws = redraws;
        self
    }

    /// The earlier name of [`Self::conditioned`].
    #[deprecated = "use `conditioned`"]
    pub fn briefed(self, conditioning: Conditioning) -> Self {
        self.conditioned(conditioning)
    }

    /// The earlier name of [`Self::requiring`].
    #[deprecated = "use `requiring`"]
    pub fn ordered(self, requirements: Requirements) -> Self {
        self.requiring(requirements)
    }

    /// Has this level end with the best that its repairs have found, once it is next finished.
    pub fn stop_repairing(&mut self) {
        self.local_repair.iter_mut().for_each(LocalRepair::give_up);
    }

    /// The same episode, which repairs no flaw after a deadline. It then depends on the clock too.
    #[deprecated = "call `stop_repairing` when time is up"]
    pub fn until(mut self, deadline: Option<Instant>) -> Self {
        self.deadline = deadline;
        self
    }

    /// The same episode, in which from the next reset plain WFC decides part of the level first.
    pub fn with_head_start(mut self, head_start: HeadStart) -> Self {
        self.head_start = head_start;
        self
    }

    /// The same episode, which from the next reset keeps a [trace](Self::trace).
    pub fn traced(mut self) -> Self {
        self.trace = Some(Vec::new());
        self
    }

    /// The progress before the first step and after each, but for one that ended in a
    /// contradiction. Empty unless the episode is [traced](Self::traced).
    pub fn trace(&self) -> &[Progress] {
        self.trace.as_deref().unwrap_or_default()
    }

    /// The same episode, which from the next reset shoots this [film](Self::film).
    pub fn filmed(mut self, film: Film) -> Self {
        self.film = Some(film);
        self
    }

    /// The level's collapse so far, if the episode is [filmed](Self::filmed).
    pub fn film(&self) -> Option<&Film> {
        self.film.as_ref()
    }

    /// Plays a whole episode with a baseline choosing the patterns.
    pub fn play(&mut self, baseline: Baseline, seed: u64) -> Outcome {
        self.play_while(baseline, seed, |_| true).expect("nothing stops it")
    }

    /// The same, which asks `go_on` before each step, and has no outcome if that says no.
    #[doc(hidden)]
    pub fn play_while(
        &mut self,
        baseline: Baseline,
        seed: u64,
        mut go_on: impl FnMut(&mut Self) -> bool,
    ) -> Option<Outcome> {
        self.reset(seed);
        let rng = &mut Pcg64Mcg::seed_from_u64(derive_seed(seed, 0));
        // A baseline looks at nothing, so its statistics need no update.
        let watched = self.reward.end_when_doomed;
        self.growth.iter_mut().for_each(|growth| growth.has_policy = false);
        while go_on(self) {
            let decided = match (baseline, &self.growth) {
                (Baseline::Prior, Some(growth)) => {
                    self.grow(growth.context.choice().draw(rng), watched)
                }
                (Baseline::Uniform, _) => {
                    let pattern = self.wave.patterns_at(self.cell).choose(rng);
                    self.collapse(pattern.expect("no cell is ever empty"), watched)
                }
                _ => self.collapse(self.wave.draw(self.cell, rng), watched),
            };
            if let Some(outcome) = self.conclude(decided) {
                return Some(outcome);
            }
        }
        None
    }

    /// What it was made from.
    #[doc(hidden)]
    pub fn spec(&self) -> &EnvSpec {
        &self.spec
    }

    /// The index of the example that its level is to resemble.
    #[doc(hidden)]
    pub fn reference(&self) -> usize {
        self.reference
    }

    /// The level, if the episode finished it.
    pub fn level(&self) -> Option<Grid> {
        if self.rearranged.is_some() {
            return self.rearranged.clone();
        }
        let whole = self.whole()?;
        Some(self.spec.stretch().map(|stretch| stretch.cut(&whole)).unwrap_or(whole))
    }

    /// All that the wave holds, of which a stretch is a part.
    fn whole(&self) -> Option<Grid> {
        let grid = self.wave.to_grid()?;
        let Some(growth) = &self.growth else { return Some(grid) };
        let (start, player) = (growth.start?, self.spec.game().player());
        Some(if self.spec.marks_start() { with(&grid, start, player) } else { grid })
    }

    /// Whether that level was changed after WFC, to make it beatable.
    #[doc(hidden)]
    pub fn is_rearranged(&self) -> bool {
        self.rearranged.is_some()
    }

    /// That level beside its requirements, once the episode has ended.
    pub fn evaluation(&self) -> Option<&Evaluation> {
        self.evaluation.as_ref()
    }

    /// The contradiction that ended the episode, if one did.
    pub fn contradiction(&self) -> Option<Contradiction> {
        self.contradiction
    }

    /// Whether gold is laid where only digging gets at it. A beatable level is built as the policy's
    /// usual ones are.
    fn expects_digging(&self) -> bool {
        match self.requirements.guarantee {
            Guarantee::Beatable => self.conditioning.guarantee.digs(),
            asked => asked.digs(),
        }
    }

    fn shoot(&mut self) {
        if let Some(film) = &mut self.film {
            let start = self.growth.as_ref().and_then(|growth| growth.start);
            let start = start.filter(|_| self.spec.marks_start());
            film.overlay(start.map(|start| (start, self.spec.game().player())));
            film.shoot(&self.wave);
        }
    }

    fn record(&mut self) {
        self.shoot();
        if let Some(trace) = &mut self.trace {
            let cells = self.wave.cells().len();
            trace.push(Progress {
                decided: cells - self.wave.undecided(),
                patterns_left: self.wave.patterns_left() as f64 / cells as f64,
            });
        }
    }
}

/// A level with another tile at a place `(x, y)`.
fn with(level: &Grid, place: (usize, usize), tile: Tile) -> Grid {
    level.with_tiles(|x, y| if (x, y) == place { tile } else { level.get(x, y) })
}
