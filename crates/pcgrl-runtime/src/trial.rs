//! Trying the prior on its examples, with no policy, and naming what is wrong with its levels.

use pcgrl_env::metrics::{Resemblance, mean};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use wfc_core::{Context, Search, Wave};

use crate::{Game, Grid, LearntRules};

/// The levels in a trial, and the most tiles in them together.
const LEVELS: (usize, usize) = (24, 24 * 1024);
/// The most steps of an attempt, for each of its cells.
const STEPS: usize = 3;
/// The [work](Wave::work) for each cell past which a painted level is taken to be stuck in backtracking.
pub(crate) const STUCK: usize = 70;
/// The most examples that a trial follows.
const FOLLOWED: usize = 3;
/// The share of the attempts that may contradict.
const CONTRADICTIONS: f64 = 0.05;
/// Patterns over 2x2 leave a policy little room to join a level up, and force stripes when it does.
/// So with them, only this share more of a level may be out of play than of its example.
const STRANDED: f64 = 0.2;
/// For the same reason, their distances from the example count this much more.
const MARGIN: f64 = 1.2;

/// A fault, its measure, and the most of that which passes.
type Limit = (&'static str, fn(&Resemblance) -> f64, f64);
/// The first two are a lack of variety, and the next two change with a room more or less, whatever
/// the settings.
const LIMITS: [Limit; 7] = [
    ("copy the example", |it| it.copy.unwrap_or(0.0), 0.47),
    ("are too like each other", |it| it.sameness, 0.38),
    ("have another mix of tiles", |it| it.mix, 0.07),
    ("have other edges", |it| it.edges, 0.27),
    ("run into stripes", |it| it.overgrown, 0.15),
    ("have other lengths of floor and wall", |it| it.runs, 0.2),
    ("are noisy", |it| it.novel5, 0.85),
];

/// What is wrong with the levels of some settings.
#[derive(Clone, Copy)]
pub(crate) struct Faults {
    /// How far past their limits the measures are, in all.
    pub(crate) excess: f64,
    /// It goes after "levels".
    pub(crate) worst: &'static str,
    pub(crate) lacks_variety: bool,
}

impl Faults {
    /// The faults of settings that are not worth a trial.
    pub(crate) fn hopeless(worst: &'static str) -> Self {
        Self { excess: f64::MAX, worst, lacks_variety: false }
    }
}

impl LearntRules {
    /// The faults of the prior's raw attempts, unless they all contradict.
    pub(crate) fn trial(&self) -> Option<Faults> {
        let (spec, prior, prepared) = (&self.spec, self.prior.as_ref()?, self.bare_wave().ok()?);
        let is_strict = spec.settings.pattern_size > 2;
        // Large pieces of art contradict often, and with no policy to train, that only costs time.
        let has_skins = self.teacher.patterns().have_skins();
        let repairs = has_skins && spec.game.is_none();
        let followed = spec.positives.len().min(FOLLOWED);
        let tiles = if repairs { LEVELS.1 / 2 } else { LEVELS.1 };
        let attempts = (LEVELS.0.min(tiles / spec.size.area()) / followed.min(2)).max(4);
        let (mut measures, mut losses, mut finished) = (Vec::new(), Vec::new(), 0);
        for index in (0..followed).map(|number| number * spec.positives.len() / followed) {
            let levels: Vec<_> = (0..attempts)
                .filter_map(|seed| self.attempt(&prepared, index, (seed, repairs), STUCK).ok())
                .collect();
            let mut example = spec.positives[index].clone();
            if let Some(game) = &spec.game {
                if is_strict {
                    losses.extend(stranded(game, &levels, &example));
                }
                example = game.without_player(&example);
            }
            measures.extend(Resemblance::of(&levels, &[example]));
            finished += levels.len();
        }
        let ratio = |&(fault, measure, most): &Limit| {
            Some((fault, mean(measures.iter().map(measure))? / most))
        };
        let mut ratios: Vec<_> = LIMITS.iter().map(ratio).collect::<Option<_>>()?;
        if is_strict {
            ratios[2..].iter_mut().for_each(|(_, ratio)| *ratio *= MARGIN);
        }
        if prior.has_rooms() {
            let alike = ratios.iter_mut().zip(&LIMITS).take(2);
            alike.for_each(|((_, ratio), (.., most))| *ratio *= most / Resemblance::WITH_ROOMS);
            ratios.drain(2..4);
        }
        let contradictions = 1.0 - finished as f64 / (attempts * followed) as f64;
        ratios.push(("often end in a contradiction", contradictions / CONTRADICTIONS));
        ratios.push(("have large parts out of play", mean(losses).unwrap_or(0.0) / STRANDED));
        Some(Faults {
            excess: ratios.iter().map(|(_, ratio)| (ratio - 1.0).max(0.0)).sum(),
            worst: ratios.iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0,
            lacks_variety: ratios[..2].iter().any(|(_, ratio)| *ratio > 1.0),
        })
    }

    /// Gives a wave all that a level which follows an `example` has before it grows. Returns its growth, and
    /// its search, which if it `repairs` can move a piece but not the frame.
    pub(crate) fn begin(
        &self,
        example: usize,
        wave: &mut Wave,
        repairs: bool,
        rng: &mut Pcg64Mcg,
    ) -> (Option<Context>, Search) {
        let heading = self.spec.heading();
        self.prior.iter().for_each(|prior| prior.keep_edges(example, wave, heading, rng));
        let search = if repairs { Search::repairing(wave) } else { Search::new(0) };
        self.painting.iter().for_each(|it| it.place_pieces(example, wave, heading.seams, rng));
        (self.prior.as_ref().map(|prior| Context::new(prior, example, wave, heading, rng)), search)
    }

    /// One of the prior's levels, or if it contradicts or takes too long, the work for each cell that was lost.
    /// A painted one may take some `work` for each.
    pub(crate) fn attempt(
        &self,
        prepared: &Wave,
        example: usize,
        (seed, repairs): (usize, bool),
        work: usize,
    ) -> Result<Grid, usize> {
        let (wave, rng) = (&mut prepared.clone(), &mut Pcg64Mcg::seed_from_u64(seed as u64));
        let ((context, mut search), area) =
            (self.begin(example, wave, repairs, rng), wave.width() * wave.height());
        let mut steps = 0..STEPS * area;
        let patience = |wave: &Wave| match self.painting {
            Some(_) => wave.work() - prepared.work() < work * area,
            None => steps.next().is_some(),
        };
        let completed =
            context.and_then(|mut it| it.complete((wave, &mut search), rng, patience).ok());
        completed.and_then(|()| wave.to_grid()).ok_or((wave.work() - prepared.work()) / area)
    }
}

/// The share more of some levels that is out of play than of their example.
fn stranded(game: &Game, levels: &[Grid], example: &Grid) -> Option<f64> {
    let digs = game.needs_digging(example);
    let own = mean(levels.iter().filter_map(|level| game.share_in_play(level, digs)))?;
    Some(game.share_in_play(example, digs)? - own)
}
