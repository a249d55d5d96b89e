//! Making one attempt. It depends on the seed and its number alone, and so on no thread.

use pcgrl_env::editing::{Draft, Editor};
use pcgrl_env::episode::{Episode, Repair, Requirements, Targets};
use pcgrl_env::game::simulator::MAX_GUARDS;
use pcgrl_env::game::{Game, Guarantee, Role};
use pcgrl_env::{Grid, Outcome, derive_seed};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wfc_core::{Context, Contradiction, Film, Layout, Search, Wave};

use super::{Method, Sampler};
use crate::Level;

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

    /// Whether the caller can use a level.
    fn accepts(&self, _: &Level) -> bool {
        true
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
    /// The caller's format cannot hold it.
    Unfit,
    Repeat,
    /// It is nearer to another level than the least difference.
    Alike,
}

pub(crate) type Attempt = Result<Level, Failure>;

type GoOn<'a> = &'a mut dyn FnMut() -> bool;

impl Sampler {
    /// The episode of a game's WFC.
    pub fn episode(&self) -> Option<Episode> {
        let Method::Wfc(.., episode) = &self.method else { return None };
        let repair = if self.policy.is_some() { Repair::Flaws } else { Repair::Contradictions };
        let episode = Episode::clone(episode).requiring(self.requirements.unwrap_or_default());
        Some(episode.redrawing(self.redraws).for_generation(if self.raw {
            Repair::None
        } else {
            repair
        }))
    }

    /// Plays such an episode while it may `go_on`.
    pub fn play(
        &self,
        episode: &mut Episode,
        seed: u64,
        go_on: &mut dyn FnMut(&mut Episode) -> bool,
    ) -> Option<Outcome> {
        match &self.policy {
            Some(actor) => actor.play(episode, seed, go_on),
            None => episode.play_while(self.baseline, seed, go_on),
        }
    }

    /// The level that it ended with.
    pub fn level_of(&self, episode: &Episode) -> Option<Level> {
        let (mut level, found) = (self.level(episode.level()?), episode.evaluation());
        level.meets_request = self.requirements.is_none() || found.is_some_and(|it| it.is_met());
        level.is_rearranged = episode.is_rearranged();
        // An exit ladder is laid with no regard to pins.
        if let Some(pins) = self.method.rules().and_then(|rules| rules.spec.pins.as_ref()) {
            let mut both = pins.tiles().iter().zip(level.grid().tiles());
            level.meets_request &=
                !level.is_rearranged || both.all(|(pin, &tile)| pin.is_none_or(|it| it == tile));
        }
        (level.evaluation, level.reference) = (found.cloned(), episode.reference());
        Some(level)
    }

    /// Edits a map, unless a policy is told not to `go_on`. With none, the edits are random.
    pub fn edit(&self, mut editor: Editor, seed: u64, go_on: GoOn) -> Option<Draft> {
        match &self.policy {
            Some(actor) => _ = actor.play(&mut editor, seed, |_| go_on())?,
            None => editor.play_randomly(seed),
        }
        Some(editor.draft())
    }

    /// Makes the attempt with a number. It asks `go_on` before each step.
    pub(crate) fn attempt(
        &self,
        seed: u64,
        number: usize,
        monitor: &dyn Monitor,
        go_on: GoOn,
    ) -> Attempt {
        let seed =
            derive_seed(self.salt.map_or(seed, |salt| derive_seed(seed, salt)), number as u64);
        match &self.method {
            _ if monitor.is_late() || monitor.is_stopped() => Err(Failure::Stopped),
            Method::Tiles(_, wave) => {
                self.collapse(wave, seed, |it| it.undecided() > 0 && !monitor.is_late() && go_on())
            }
            Method::Wfc(..) => {
                let episode =
                    self.finish(seed, &|it| it, monitor, go_on).ok_or(Failure::Stopped)?;
                let place = || episode.contradiction().expect("nothing else ends it early");
                self.level_of(&episode).ok_or_else(|| Failure::Contradiction(place()))
            }
            Method::Editing(_, editor) => {
                let draft =
                    self.edit(Editor::clone(editor), seed, go_on).ok_or(Failure::Stopped)?;
                let mut level = self.level(draft.level);
                level.meets_request = draft.meets_goal;
                match self.method.game().filter(|_| self.plays_guards && draft.meets_goal) {
                    Some(game) => beaten(game, level),
                    None => Ok(level),
                }
            }
        }
    }

    /// The episode that an attempt ends with, unless it may not `go_on`. Each episode is first `prepared`.
    ///
    /// A level that is beatable by default is built as if it had no guards, and is kept if keys win it.
    /// If no small change makes it so, the same attempt builds another, which moves no later level.
    fn finish(
        &self,
        seed: u64,
        prepared: &dyn Fn(Episode) -> Episode,
        monitor: &dyn Monitor,
        go_on: GoOn,
    ) -> Option<Episode> {
        let (asked, mut rebuilds) = (self.requirements.unwrap_or_default(), 0..REBUILDS);
        let (mut built_for, mut own_seed) = (asked.before_guards(), seed);
        loop {
            let mut episode = prepared(self.episode()?.requiring(built_for).holding_guards());
            let mut step = |episode: &mut Episode| {
                monitor.is_late().then(|| episode.stop_repairing());
                go_on()
            };
            let unguarded = self.play(&mut episode, own_seed, &mut step)?;
            episode.require_afterwards(asked);
            let mut is_stopped = false;
            let outcome = episode.let_guards_loose(unguarded, &mut || {
                is_stopped = is_stopped || !go_on();
                !is_stopped
            });
            let was_won_unguarded = unguarded == Outcome::Success || own_seed != seed;
            let is_lost =
                asked.unguarded.is_some() && was_won_unguarded && outcome != Outcome::Success;
            match rebuilds.next().filter(|_| is_lost && !monitor.is_late()) {
                _ if is_stopped => return None,
                Some(number) => (built_for, own_seed) = (asked, derive_seed(!seed, number)),
                None => return Some(episode),
            }
        }
    }

    /// Makes one attempt again, into an empty `film`. In tile editing nothing collapses.
    pub fn film(&self, seed: u64, number: usize, mut film: Film) -> Film {
        let seed = derive_seed(seed, number as u64);
        if let Method::Tiles(_, wave) = &self.method {
            // One that contradicts is shown as far as it got.
            let _ = self.collapse(wave, seed, |wave| {
                film.shoot(wave);
                true
            });
        }
        let episode = self.finish(seed, &|it| it.filmed(film.clone()), &(), &mut || true);
        episode.and_then(|episode| episode.film().cloned()).unwrap_or(film)
    }

    fn collapse(&self, prepared: &Wave, seed: u64, watch: impl FnMut(&Wave) -> bool) -> Attempt {
        let (wave, rng) = (&mut prepared.clone(), &mut Pcg64Mcg::seed_from_u64(seed));
        wave.reset(prepared, seed);
        let context = self.method.rules().and_then(|rules| rules.prior.as_ref()).map(|prior| {
            let example = rng.random_range(0..self.examples.len() as u32) as usize;
            prior.keep_edges(example, wave, Layout::default());
            Context::new(prior, example, wave, Layout::default(), rng)
        });
        let mut search = if self.raw { Search::new(0) } else { Search::repairing(wave) };
        let completed = match context {
            Some(mut context) => context.complete((wave, &mut search), rng, watch),
            None => search.complete_watched(wave, rng, watch),
        };
        completed.map_err(Failure::Contradiction)?;
        wave.to_grid().map(|grid| self.level(grid)).ok_or(Failure::Stopped)
    }

    fn level(&self, grid: Grid) -> Level {
        Level::new(grid, self.legend.clone(), self.method.game().cloned())
    }
}

/// An edited level with the keys that win it against its guards, if it has some.
fn beaten(game: &Game, mut level: Level) -> Attempt {
    let fits = game.places(level.grid(), Role::Enemy).len() <= MAX_GUARDS;
    let beatable = Requirements::new(Guarantee::Beatable, Targets::default());
    level.evaluation =
        fits.then(|| beatable.evaluate(game, level.grid())).filter(|it| it.is_sound());
    if level.evaluation.is_some() { Ok(level) } else { Err(Failure::Unbeaten) }
}
