//! The last step towards a beatable level: playing it with its guards, and moving one of them or the
//! start for as long as no keys win.

use pcgrl_game::{EMPTY, Game, Grid, Place, Recording, Role, is_too_near};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::derive_seed;

use crate::beating::{beat_thrice, dead_ends, has_way_out, with_exit};
use crate::search::ShouldContinue;
use crate::simulator::MAX_GUARDS;
use crate::stage::Blame;

/// The changes that a level gets before it is dropped. Every third moves the start.
const CHANGES: usize = 8;
/// The places that are tried for each change.
const PLACES: usize = 24;

/// What may be changed in a finished level, so that keys win it.
pub struct Rearranging<'a> {
    pub game: &'a Game,
    /// Whether the level is played just as it is.
    pub is_raw: bool,
    /// Whether guards and the start may be moved. Guards past the fifth are taken out either way.
    pub may_move: bool,
    /// Whether a level that has a way out by its own ladders gets no hidden one.
    pub keeps_exit: bool,
    /// Whether a level keeps to the patterns and the pins.
    pub is_allowed: &'a dyn Fn(&Grid) -> bool,
    /// Whether a level has all that is asked of it, with the guards left out.
    pub is_met: &'a dyn Fn(&Grid) -> bool,
}

impl Rearranging<'_> {
    /// The last level that was played, and the play if it was won.
    pub fn beat(&self, grown: &Grid, should_continue: ShouldContinue) -> (Grid, Option<Recording>) {
        let game = self.game;
        if self.is_raw {
            return (grown.clone(), beat_thrice(game, grown, should_continue).ok());
        }
        let seed = grown.tiles().iter().fold(0, |seed, &tile| derive_seed(seed, tile.into()));
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let Some(mut current) = self.with_few_guards(grown.clone(), rng) else {
            return (grown.clone(), None);
        };
        let mut changes = 1..=if self.may_move { CHANGES } else { 0 };
        loop {
            let level = self.with_own_exit(&current);
            let blame = match beat_thrice(game, &level, should_continue) {
                Ok(play) => return (level, Some(play)),
                // No guard is to blame if there is no way out.
                Err(_) if !should_continue() || !dead_ends(game, &level).is_empty() => {
                    return (level, None);
                }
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
        let mut guards = self.game.places(&level, Role::Enemy);
        guards.shuffle(rng);
        for _ in MAX_GUARDS..guards.len() {
            let mut fewer =
                std::iter::from_fn(|| guards.pop()).map(|at| level.with_tile(at, EMPTY));
            level = fewer.find(|it| (self.is_allowed)(it))?;
        }
        Some(level)
    }

    /// In a game that has hidden ladders, the level with one more if its own lead nowhere.
    fn with_own_exit(&self, level: &Grid) -> Grid {
        let game = self.game;
        let Some(ladder) = game.tiles(Role::HiddenLadder).next() else { return level.clone() };
        if self.keeps_exit && has_way_out(game, level) {
            return level.clone();
        }
        let real = with_exit(game, level);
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
        let game = self.game;
        let mut guards: Vec<_> = game.places(level, Role::Enemy).into_iter().zip(blame).collect();
        guards.sort_by_key(|&(_, blame)| std::cmp::Reverse(blame));
        let mut actors: Vec<_> = guards.into_iter().map(|(place, _)| place).collect();
        actors.insert(if start_first { 0 } else { actors.len() }, game.start(level).ok()?);
        actors.into_iter().find_map(|from| self.moved(level, from, rng))
    }

    /// The level with an actor on another floor tile that is in play, so that no guard is shut away.
    fn moved(&self, level: &Grid, from: Place, rng: &mut impl Rng) -> Option<Grid> {
        let (game, actor) = (self.game, level.get(from.0, from.1));
        let in_play = game.survey(level, true)?.in_play;
        let foes =
            game.places(level, if actor == game.player() { Role::Enemy } else { Role::Start });
        let mut places: Vec<_> = level.find(EMPTY).collect();
        places.retain(|&(x, y)| {
            in_play.contains(x, y)
                && (y + 1 == level.height() || game.is(level.get(x, y + 1), Role::Solid))
                && foes.iter().all(|foe| !is_too_near(*foe, (x, y)))
        });
        places.shuffle(rng);
        let vacated = level.with_tile(from, EMPTY);
        let mut levels = places.into_iter().take(PLACES).map(|to| vacated.with_tile(to, actor));
        levels.find(|it| (self.is_allowed)(it) && (self.is_met)(it))
    }
}
