//! Making one attempt. It depends on the seed and its number alone, and so on no thread.

use std::sync::Arc;

use pcgrl_env::editing::{Draft, Editor};
use pcgrl_env::episode::{Episode, Evaluation, Repair, Requirements};
use pcgrl_env::{Environment, Outcome, derive_seed};
use pcgrl_game::{Game, Grid, Guarantee, Role};
use pcgrl_lode_runner::{Guards, MAX_GUARDS, Rearranging};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wfc_core::{Contradiction, Film, Wave};

use crate::{Level, Method, Sampler};

/// The levels that an attempt builds anew, after one that could not be made beatable.
const REBUILDS: u64 = 4;

/// A caller's say in sampling.
pub trait Monitor: Sync {
    /// Whether time is up. Then no attempt starts, and those under way repair no more flaws.
    fn is_late(&self) -> bool {
        false
    }

    /// Whether to drop the attempts that are under way, and keep the levels so far.
    fn is_stopped(&self) -> bool {
        false
    }

    /// Is told as each attempt ends whether its level meets the request. A filter may yet drop it.
    fn tick(&self, _is_met: bool) {}

    /// Is told now and then how many levels and attempts there are.
    fn show(&self, _levels: usize, _attempts: usize) {}
}

impl Monitor for () {}

/// Why an attempt gave no level to keep.
pub(crate) enum Failure {
    Contradiction(Contradiction),
    /// It was told to stop.
    Stopped,
    /// Its edits ran out before the map met the game's goal.
    Short,
    /// It meets that goal, and no keys were found that win it against its guards.
    Unbeaten,
    /// It was repaired, and still lacks the guarantee or misses a target.
    Unplayable,
    OffTarget,
    /// One of the checks rejected it for this fault, and all its rejections had this cost.
    Rejected(&'static str, usize),
    /// One of the checks could give no verdict.
    Check(String),
    Repeat,
    /// It is nearer to another level than the least difference.
    Alike,
}

pub(crate) type Attempt = Result<Level, Failure>;

pub(crate) type ShouldContinue<'a> = &'a mut dyn FnMut() -> bool;

/// It is shown a level's wave before each step, and says whether that level is still worth making.
pub(crate) type IsWanted<'a> = &'a mut dyn FnMut(&Wave) -> bool;

type Prepare<'a> = &'a dyn Fn(Episode) -> Episode;

impl Sampler {
    /// Edits a map, unless `should_continue` says no to a policy. With no policy, the edits are random.
    pub fn edit(
        &self,
        mut editor: Editor,
        seed: u64,
        should_continue: ShouldContinue,
    ) -> Option<Draft> {
        match &self.generator.policy {
            Some(actor) => _ = actor.play(&mut editor, seed, |_| should_continue())?,
            None => editor.play_randomly(seed),
        }
        Some(editor.draft())
    }

    /// Makes the attempt with a number. It asks `should_continue` before each step.
    pub(crate) fn attempt(
        &self,
        seed: u64,
        number: usize,
        monitor: &dyn Monitor,
        should_continue: ShouldContinue,
    ) -> Attempt {
        let seed =
            derive_seed(self.salt.map_or(seed, |salt| derive_seed(seed, salt)), number as u64);
        let level = match &self.generator.method {
            _ if monitor.is_late() || monitor.is_stopped() => return Err(Failure::Stopped),
            Method::Tiles(_, wave) => {
                let draw = |seed, is_wanted: IsWanted| {
                    self.collapse(wave, seed, |it| {
                        it.undecided() > 0
                            && is_wanted(it)
                            && !monitor.is_late()
                            && should_continue()
                    })
                };
                let (level, seed) = self.best_draw(seed, draw);
                let mut level = level?;
                self.rework(&mut level, (wave, seed), &mut || {
                    !monitor.is_late() && should_continue()
                });
                level
            }
            Method::Wfc(..) => {
                let ((mut episode, attempt), mut seed) =
                    (self.build(seed, &|it| it, monitor, should_continue), seed);
                return self.pass_checks(attempt?, |flaws| {
                    seed = derive_seed(seed, 2);
                    episode.reject(flaws).then(|| {
                        self.finish(&mut episode, seed, monitor, (&mut |_| true, should_continue))
                    })
                });
            }
            Method::Editing(_, editor) => {
                let draft = self.edit(Editor::clone(editor), seed, should_continue);
                let draft = draft.ok_or(Failure::Stopped)?;
                let mut level = self.level(draft.level);
                level.meets_request = draft.meets_goal;
                match self.generator.game().filter(|_| self.plays_guards && draft.meets_goal) {
                    Some(game) => beaten(game, level)?,
                    None => level,
                }
            }
        };
        self.pass_checks(level, |_| None)
    }

    /// The episode of an attempt by WFC in a game, and its level before any check. The episode is first `prepared`.
    pub fn play(&self, seed: u64, prepared: Prepare) -> (Episode, Option<Level>) {
        let (episode, level) = self.build(seed, prepared, &(), &mut || true);
        (episode, level.ok())
    }

    /// The episode that an attempt ends with, and what came of it. Each episode is first `prepared`.
    ///
    /// A level that is beatable by default is built as if it had no guards, and is kept if keys win it.
    /// If no small change makes it so, the same attempt builds another, which moves no later level.
    fn build(
        &self,
        seed: u64,
        prepared: Prepare,
        monitor: &dyn Monitor,
        should_continue: ShouldContinue,
    ) -> (Episode, Attempt) {
        let Method::Wfc(.., usual) = &self.generator.method else {
            panic!("only a game's WFC has episodes")
        };
        let repair = match self.requirements {
            _ if self.raw => Repair::None,
            Some(_) => Repair::Flaws,
            None => Repair::Contradictions,
        };
        let begin = |built_for: Option<&Requirements>, seed| {
            let episode =
                built_for.cloned().into_iter().fold(Episode::clone(usual), Episode::requiring);
            let mut episode = prepared(episode.redrawing(self.redraws).for_generation(repair));
            episode.reset(seed);
            episode
        };
        if self.requirements.is_none() {
            let mut drawn = Vec::new();
            let (attempt, seed) = self.best_draw(seed, |seed, is_wanted| {
                let mut episode = begin(None, seed);
                let attempt =
                    self.finish(&mut episode, seed, monitor, (is_wanted, should_continue));
                drawn.push((seed, episode));
                attempt
            });
            return (drawn.into_iter().find(|it| it.0 == seed).expect("it was drawn").1, attempt);
        }
        let (mut built_for, mut own_seed) =
            (self.unguarded.as_ref().or(self.requirements.as_ref()), seed);
        let mut rebuilds = 0..REBUILDS;
        loop {
            let mut episode = begin(built_for, own_seed);
            let attempt =
                self.finish(&mut episode, own_seed, monitor, (&mut |_| true, should_continue));
            let is_lost = match &attempt {
                Ok(level) => level.evaluation.as_ref().is_some_and(|it| {
                    it.guarantee == Guarantee::Beatable && it.found.play.is_none()
                }),
                Err(failure) => own_seed != seed && !matches!(failure, Failure::Stopped),
            };
            let may_rebuild = is_lost && self.unguarded.is_some() && !monitor.is_late();
            match rebuilds.next().filter(|_| may_rebuild) {
                Some(number) => {
                    (built_for, own_seed) = (self.requirements.as_ref(), derive_seed(!seed, number))
                }
                None => return (episode, attempt),
            }
        }
    }

    /// Plays an episode to its end, and then its level against any guards.
    fn finish(
        &self,
        episode: &mut Episode,
        seed: u64,
        monitor: &dyn Monitor,
        (is_wanted, should_continue): (IsWanted, ShouldContinue),
    ) -> Attempt {
        let step = |episode: &mut Episode| {
            monitor.is_late().then(|| episode.stop_repairing());
            is_wanted(episode.wave()) && should_continue()
        };
        let outcome = match &self.generator.policy {
            Some(actor) => actor.play_on(episode, seed, step),
            None => episode.play_on(self.baseline, seed, step),
        };
        let is_won = outcome.ok_or(Failure::Stopped)? == Outcome::Success;
        let place =
            || Failure::Contradiction(episode.contradiction().expect("nothing else ends it early"));
        let mut level = self.level(episode.level().ok_or_else(place)?);
        (level.evaluation, level.reference) = (episode.evaluation().cloned(), episode.reference());
        if let Some(asked) =
            self.requirements.as_ref().filter(|it| is_won && it.guarantee == Guarantee::Beatable)
        {
            self.check_against_guards(&mut level, episode, asked, should_continue)?;
        }
        level.meets_request &= self.requirements.is_none()
            || level.evaluation.as_ref().is_some_and(Evaluation::is_met);
        Ok(level)
    }

    /// Plays a level with its guards, and unless it is raw, rearranges it for as long as no keys win.
    fn check_against_guards(
        &self,
        level: &mut Level,
        episode: &Episode,
        asked: &Requirements,
        should_continue: ShouldContinue,
    ) -> Result<(), Failure> {
        let (spec, game, mut is_stopped) = (episode.spec(), episode.spec().game(), false);
        let rearranging = Rearranging {
            game,
            is_raw: self.raw,
            may_move: episode.can_repair(),
            keeps_exit: self.unguarded.is_some(),
            is_allowed: &|level| spec.allows(level),
            is_met: &|level| asked.evaluate(game, level).is_met(),
        };
        let (grid, play) = rearranging.beat(&level.grid, &mut || {
            is_stopped = is_stopped || !should_continue();
            !is_stopped
        });
        if grid != level.grid {
            // An exit ladder is laid with no regard to pins.
            let pins = self.generator.method.rules().and_then(|rules| rules.spec.pins.as_ref());
            let mut both = pins.iter().flat_map(|pins| pins.tiles()).zip(grid.tiles());
            level.meets_request = both.all(|(pin, &tile)| pin.is_none_or(|it| it == tile));
            (level.evaluation, level.is_rearranged) = (Some(asked.evaluate(game, &grid)), true);
            level.grid = grid;
        }
        if let Some(Evaluation { guarantee, found, .. }) = &mut level.evaluation {
            (*guarantee, found.passes, found.play) = (asked.guarantee, play.is_some(), play);
        }
        if is_stopped { Err(Failure::Stopped) } else { Ok(()) }
    }

    /// Makes one attempt again, into an empty `film`, as far as any check. In tile editing nothing collapses.
    pub fn film(&self, seed: u64, number: usize, mut film: Film) -> Film {
        let seed = derive_seed(seed, number as u64);
        match &self.generator.method {
            // One that contradicts is shown as far as it got.
            Method::Tiles(_, wave) => {
                let seed = self.best_draw(seed, |seed, watch| self.collapse(wave, seed, watch)).1;
                let drawn = self.collapse(wave, seed, |wave| {
                    film.shoot(wave);
                    true
                });
                let reworked =
                    drawn.ok().and_then(|mut it| self.rework(&mut it, (wave, seed), &mut || true));
                reworked.iter().for_each(|wave| film.shoot(wave));
            }
            Method::Wfc(..) => {
                let (episode, _) = self.play(seed, &|it| it.filmed(film.clone()));
                film = episode.film().cloned().unwrap_or(film);
            }
            Method::Editing(..) => {}
        }
        film
    }

    fn collapse(&self, prepared: &Wave, seed: u64, watch: impl FnMut(&Wave) -> bool) -> Attempt {
        let (wave, rng) = (&mut prepared.clone(), &mut Pcg64Mcg::seed_from_u64(seed));
        wave.reset(prepared, seed);
        let rules = self.generator.method.rules().expect("only WFC collapses a wave");
        let example = if rules.prior.is_some() { self.draw_example(rng) } else { 0 };
        let (context, mut search) = rules.begin(example, wave, !self.raw, rng);
        let completed = match context {
            Some(mut context) => context.complete((wave, &mut search), rng, watch),
            None => search.complete_watched(wave, rng, watch),
        };
        completed.map_err(Failure::Contradiction)?;
        let mut level = self.level(wave.to_grid().ok_or(Failure::Stopped)?);
        level.reference = example;
        Ok(level)
    }

    /// The index of the example that a level of plain WFC follows.
    pub(crate) fn draw_example(&self, rng: &mut Pcg64Mcg) -> usize {
        rng.random_range(0..self.generator.examples.len() as u32) as usize
    }

    /// A level with these tiles, of which nothing is known.
    pub fn level(&self, grid: Grid) -> Level {
        Level::new(grid, self.generator.legend.clone(), self.generator.game().cloned())
    }
}

/// An edited level with the keys that win it against its guards, if it has some.
fn beaten(game: &Game, mut level: Level) -> Attempt {
    let fits = game.places(level.grid(), Role::Enemy).len() <= MAX_GUARDS;
    let mut beatable = Requirements::new(game, Guarantee::Beatable, Vec::new());
    beatable.checker = Arc::new(Guards(game.clone()));
    level.evaluation =
        fits.then(|| beatable.evaluate(game, level.grid())).filter(|it| it.found.passes);
    if level.evaluation.is_some() { Ok(level) } else { Err(Failure::Unbeaten) }
}
