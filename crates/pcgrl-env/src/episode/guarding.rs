//! The last step towards a beatable level: playing it with its guards, and moving one of them or the
//! start for as long as no keys win.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::derive_seed;
use wfc_core::Grid;

use super::growing::BREATHING_ROOM;
use super::{Episode, Requirements, with};
use crate::Outcome;
use crate::game::beat::{Blame, GoOn};
use crate::game::simulator::MAX_GUARDS;
use crate::game::{EMPTY, Guarantee, Recording, Role};

/// The changes that a level gets before it is dropped. Every third moves the start.
const CHANGES: usize = 8;
/// The places that are tried for each change.
const PLACES: usize = 24;

type Place = (usize, usize);

impl Episode {
    /// The same episode, which ends before guards are played. Its caller must then
    /// [let them loose](Self::let_guards_loose), and so can stop their searches.
    #[doc(hidden)]
    pub fn holding_guards(mut self) -> Self {
        self.holds_guards = true;
        self
    }

    /// Has a level that was built [before guards](Requirements::before_guards) judged by all its
    /// `requirements`, once they are [let loose](Self::let_guards_loose).
    #[doc(hidden)]
    pub fn require_afterwards(&mut self, requirements: Requirements) {
        self.requirements = requirements;
    }

    /// The outcome with guards in play, if they matter, given the one without. A level that has met
    /// all its other requirements is judged, and repaired as asked, for as long as that may `go_on`.
    #[doc(hidden)]
    pub fn let_guards_loose(
        &mut self,
        unguarded: Outcome,
        go_on: &mut dyn FnMut() -> bool,
    ) -> Outcome {
        if unguarded != Outcome::Success || self.requirements.guarantee != Guarantee::Beatable {
            return unguarded;
        }
        let Some(grown) = self.level() else { return Outcome::Failure };
        let (level, play) = self.beaten(&grown, go_on);
        if level != grown {
            self.evaluation = Some(self.requirements.evaluate_unguarded(self.spec.game(), &level));
            self.rearranged = Some(level);
        }
        let outcome = if play.is_some() { Outcome::Success } else { Outcome::Failure };
        if let Some(evaluation) = &mut self.evaluation {
            evaluation.settle(self.requirements, play);
        }
        outcome
    }

    /// The last level that was played, and the play if it was won.
    fn beaten(&self, grown: &Grid, go_on: GoOn) -> (Grid, Option<Recording>) {
        let game = self.spec.game();
        let Some(local_repair) = &self.local_repair else {
            return (grown.clone(), game.beat_thrice(grown, go_on).ok());
        };
        let seed = grown.tiles().iter().fold(0, |seed, &tile| derive_seed(seed, tile.into()));
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let Some(mut current) = self.with_few_guards(grown.clone(), rng) else {
            return (grown.clone(), None);
        };
        let mut changes = 1..=if local_repair.is_spent() { 0 } else { CHANGES };
        loop {
            let level = self.with_own_exit(&current);
            let blame = match game.beat_thrice(&level, go_on) {
                Ok(play) => return (level, Some(play)),
                // No guard is to blame if there is no way out.
                Err(_) if !go_on() || !game.dead_ends(&level).is_empty() => return (level, None),
                Err(blame) => blame,
            };
            match changes
                .next()
                .and_then(|number| self.change(&current, blame, number % 3 == 0, rng))
            {
                Some(changed) => current = changed,
                None => return (level, None),
            }
        }
    }

    /// The level without the guards that the real game has no room for.
    fn with_few_guards(&self, mut level: Grid, rng: &mut impl Rng) -> Option<Grid> {
        let mut guards = self.spec.game().places(&level, Role::Enemy);
        guards.shuffle(rng);
        for _ in MAX_GUARDS..guards.len() {
            let mut fewer = std::iter::from_fn(|| guards.pop()).map(|at| with(&level, at, EMPTY));
            level = fewer.find(|it| self.spec.allows(it))?;
        }
        Some(level)
    }

    /// In a game that has hidden ladders, the level with one more if its own lead nowhere.
    fn with_own_exit(&self, level: &Grid) -> Grid {
        let game = self.spec.game();
        let Some(ladder) = game.tiles(Role::HiddenLadder).next() else { return level.clone() };
        if self.requirements.unguarded.is_some() && game.has_way_out(level) {
            return level.clone();
        }
        let real = game.with_exit(level);
        level.with_tiles(|x, y| match level.get(x, y) {
            EMPTY if real.as_ref().is_some_and(|real| real.get(x, y) != EMPTY) => ladder,
            tile => tile,
        })
    }

    /// Moves the guard that is most to blame, or the start. What cannot move yields to the others.
    fn change(
        &self,
        level: &Grid,
        blame: Blame,
        start_first: bool,
        rng: &mut impl Rng,
    ) -> Option<Grid> {
        let game = self.spec.game();
        let mut guards: Vec<_> = game.places(level, Role::Enemy).into_iter().zip(blame).collect();
        guards.sort_by_key(|&(_, blame)| std::cmp::Reverse(blame));
        let mut actors: Vec<_> = guards.into_iter().map(|(place, _)| place).collect();
        actors.insert(if start_first { 0 } else { actors.len() }, game.start(level).ok()?);
        actors.into_iter().find_map(|from| self.moved(level, from, rng))
    }

    /// The level with an actor on another floor tile that is in play, so that no guard is shut away.
    fn moved(&self, level: &Grid, from: Place, rng: &mut impl Rng) -> Option<Grid> {
        let (game, actor) = (self.spec.game(), level.get(from.0, from.1));
        let in_play = game.survey(level, true)?.in_play;
        let foes =
            game.places(level, if actor == game.player() { Role::Enemy } else { Role::Start });
        let mut places: Vec<_> = level.find(EMPTY).collect();
        places.retain(|&(x, y)| {
            in_play.contains(x, y)
                && (y + 1 == level.height() || game.is(level.get(x, y + 1), Role::Solid))
                && foes.iter().all(|foe| foe.0.abs_diff(x) + foe.1.abs_diff(y) > BREATHING_ROOM)
        });
        places.shuffle(rng);
        let vacated = with(level, from, EMPTY);
        let mut levels = places.into_iter().take(PLACES).map(|to| with(&vacated, to, actor));
        levels.find(|it| {
            self.spec.allows(it) && self.requirements.evaluate_unguarded(game, it).is_met()
        })
    }
}
