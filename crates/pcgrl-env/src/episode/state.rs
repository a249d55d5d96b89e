//! What an episode keeps whichever its method, and bringing its statistics up to date.

use pcgrl_game::{Guarantee, Place, Reachability};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use rl_env::derive_seed;
use wfc_core::{Cell, Film, Mark, Search, Wave};

use super::reference::{Playing, Reference};
use super::repair::LocalRepair;
use super::spec::note;
use super::statistics::{Aim, Statistics};
use super::usage::Usage;
use super::{
    Conditioning, EnvSpec, Evaluation, HeadStart, Quantity, Repair, Requirements, Reward, Target,
    Targets,
};

/// With much gold secured, a route is planned each time that it grows by one part in this many.
const ROUTE_STRIDE: usize = 32;

/// How an episode's levels are made, from one reset to the next.
#[derive(Clone, Debug)]
pub(super) struct Setup {
    pub(super) reward: Reward,
    pub(super) conditioning: Conditioning,
    /// With none, each reset draws them from the conditioning.
    pub(super) given: Option<Requirements>,
    pub(super) repair: Repair,
    /// The most levels that are drawn in place of a dull one, if not the usual number.
    pub(super) redraws: Option<u8>,
    pub(super) head_start: HeadStart,
    /// Generation takes short cuts in large levels, and a logarithm that rounds alike everywhere.
    /// Training does neither, so that a stored run trains on as it would have.
    pub(super) is_generating: bool,
}

/// What a level loses by growing as it has.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Waste {
    /// The places to stand that are out of play, as a share of those that the example has.
    pub(super) stranded: f32,
    /// Once there is a start, the share of the prior's gold that would be out of play.
    pub(super) forgone: f32,
    /// The keys that were laid where they cannot be had.
    pub(super) lost_keys: usize,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) spec: EnvSpec,
    pub(super) setup: Setup,
    pub(super) requirements: Requirements,
    /// One for each target of the requirements.
    pub(super) aims: Vec<Aim>,
    /// The secured gold when the targets that need a route were last estimated.
    routed_gold: usize,
    pub(super) local_repair: Option<LocalRepair>,
    pub(super) film: Option<Film>,
    pub(super) wave: Wave,
    pub(super) search: Search,
    pub(super) reach: Reachability,
    usage: Usage,
    /// The index of the example to resemble.
    pub(super) reference: usize,
    /// Where routes are planned from.
    pub(super) player: Place,
    /// The start, once it is chosen, of a level whose wave has no player.
    pub(super) start: Option<Place>,
    /// The cell that the next pattern is chosen for.
    pub(super) cell: Cell,
    /// Whether the chooser is shown where play can go, and so turns down gold that is out of play.
    pub(super) is_steered: bool,
    pub(super) waste: Waste,
    pub(super) stats: Statistics,
}

impl State {
    /// A baseline looks at nothing, so its statistics matter only if they can end the episode.
    pub(super) fn watches_baselines(&self) -> bool {
        self.setup.reward.end_when_doomed
    }

    /// It must [begin](Self::begin) before it is used.
    pub(super) fn new(spec: &EnvSpec, setup: Setup) -> Self {
        Self {
            requirements: Requirements::new(spec.game(), setup.conditioning.guarantee, Vec::new()),
            spec: spec.clone(),
            setup,
            aims: Vec::new(),
            routed_gold: 0,
            local_repair: None,
            film: None,
            wave: spec.prepared().clone(),
            search: Search::new(0),
            reach: spec.reachability(false),
            usage: Usage::new(spec.prepared()),
            reference: 0,
            player: (0, 0),
            start: None,
            cell: Cell { x: 0, y: 0 },
            is_steered: true,
            waste: Waste::default(),
            stats: Statistics::default(),
        }
    }

    /// Begins a level from the wave as its method has laid that out. It resembles the example that is
    /// `followed`, or with none, one that is drawn.
    pub(super) fn begin(&mut self, seed: u64, followed: Option<usize>, rng: &mut Pcg64Mcg) {
        let Self { spec, setup, wave, .. } = self;
        self.local_repair = (setup.repair == Repair::Flaws)
            .then(|| LocalRepair::new(spec.game(), wave, setup.redraws, derive_seed(seed, 1)));
        setup.head_start.give(wave, rng);
        self.reference = followed.unwrap_or_else(|| rng.random_range(0..spec.references().len()));
        self.usage.compare_with(&spec.references()[self.reference], wave.cells().len());
        self.requirements =
            setup.given.clone().unwrap_or_else(|| setup.conditioning.draw(spec.game(), rng));
        let aim = |&Target { ref measure, least, most, .. }| {
            let value = if most > least { rng.random_range(least..=most) } else { least };
            Aim { value, so_far: 0, unit: measure.unit() }
        };
        self.aims = self.requirements.targets.iter().map(aim).collect();
        wave.forget_before(wave.mark());
        self.search =
            if setup.repair == Repair::None { Search::new(0) } else { Search::repairing(wave) };
        (self.player, self.start, self.waste) = ((0, 0), None, Waste::default());
        // If all is decided already, the episode's one step confirms a cell.
        self.cell = wave.next_cell().unwrap_or(wave.cell(0));
        self.is_steered = self.trusts_rules();
    }

    /// Whether the game's own rules say where play can go. They do not if the user's check alone judges.
    pub(super) fn trusts_rules(&self) -> bool {
        self.requirements.guarantee != Guarantee::Checked
    }

    /// Whether a choice is passed over if those rules show that it spoils the level.
    pub(super) fn prunes(&self) -> bool {
        self.setup.repair == Repair::Flaws && self.trusts_rules()
    }

    /// The example that the level is to resemble.
    pub(super) fn example(&self) -> &Reference {
        &self.spec.references()[self.reference]
    }

    /// How that example plays.
    pub(super) fn playing(&self) -> &Playing {
        self.example().playing(self.spec.game())
    }

    pub(super) fn area(&self) -> usize {
        self.wave.width() * self.wave.height()
    }

    /// Takes note of the tiles and the patterns that are left after the one change since a mark, or
    /// else in the whole wave.
    pub(super) fn note(&mut self, since: Option<Mark>) {
        let Self { wave, reach, usage, .. } = self;
        if since.is_none() {
            usage.clear();
        }
        let visit = |cell| {
            usage.note(wave, cell);
            note(reach, wave, cell);
        };
        match since {
            Some(mark) => wave.changed_since(mark).for_each(visit),
            None => wave.cells().for_each(visit),
        }
    }

    /// Works out the statistics from what has been noted. A route takes as long as several steps, so
    /// unless it is planned `afresh`, it waits until the secured gold has changed.
    pub(super) fn update_statistics(&mut self, afresh: bool) {
        self.reach.count();
        let secured = self.reach.gold().secured;
        let is_due = afresh || secured.abs_diff(self.routed_gold) > secured / ROUTE_STRIDE;
        self.routed_gold = if is_due { secured } else { self.routed_gold };
        for (Target { measure, quantity, .. }, aim) in
            self.requirements.targets.iter().zip(&mut self.aims)
        {
            let is_shown = quantity.is_some_and(|it| self.setup.conditioning.ranges[it].is_some());
            if !measure.needs_solution() || is_due && is_shown {
                aim.so_far = measure.estimate(&self.reach, self.player);
            }
        }
        self.stats = self.statistics(None);
    }

    /// The statistics by reachability and, once the level is finished, by its evaluation.
    pub(super) fn statistics(&self, evaluation: Option<&Evaluation>) -> Statistics {
        let Self { wave, reach, waste, .. } = self;
        let aim = |(at, target): (usize, &Target)| {
            let so_far = evaluation.map_or(self.aims[at].so_far, |found| found.values[at].1);
            Some((target.quantity?, Aim { so_far, ..self.aims[at] }))
        };
        let targets: Targets<_> =
            self.requirements.targets.iter().enumerate().filter_map(aim).collect();
        let expected_gold = match targets[Quantity::Gold] {
            Some(aim) => aim.value.max(1) as f32 / self.setup.reward.gold_target,
            None => self.example().gold,
        };
        // Reachability knows nothing of one-way drops, and little of digging.
        let known = evaluation.and_then(Evaluation::prospects);
        let (gold, secured) = known.unwrap_or_else(|| (reach.gold(), reach.secured_by_third()));
        let undecided = wave.undecided() as f32 / wave.cells().len() as f32;
        Statistics {
            gold,
            gold_shares: secured.map(|secured| 3.0 * secured as f32 / expected_gold),
            undecided,
            waste: waste.stranded + waste.forgone,
            digging: 0.0,
            breaks: reach.breaks() + waste.lost_keys,
            style: self.usage.resemblance() - (1.0 - undecided),
            targets,
            scale: self.area() as f32 / self.setup.conditioning.area.max(1) as f32,
        }
    }

    /// Adds a frame to the film, if there is one.
    pub(super) fn shoot(&mut self) {
        if let Some(film) = &mut self.film {
            let start = self.start.filter(|_| self.spec.marks_start());
            film.overlay(start.map(|start| (start, self.spec.game().player())));
            film.shoot(&self.wave);
        }
    }
}
