//! Which guarantees can be asked of a game, and the checker of each.

use std::sync::Arc;

use pcgrl_env::episode::{Requirements, Target};
use pcgrl_game::{Role, Solver};
use pcgrl_lode_runner::{MAX_GUARDS, WayOut, check_beatable};

use crate::error::Error;
use crate::{Game, Grid, Guarantee, Request, Size, WfcSpec};

/// Why no level of a game and a size can be shown to have a guarantee, if that is so.
pub fn check_guarantee(game: &Game, guarantee: Guarantee, size: Size) -> Result<(), String> {
    let (name, most) = (game.name(), game.max_area());
    Err(match guarantee {
        Guarantee::Beatable => return check_beatable(game, size),
        Guarantee::Connected if !game.is_top_down() => format!(
            "only a game that is seen from above has a floor to connect, and {name} is not; ask for \
             completable levels"
        ),
        Guarantee::Explorable if game.exploration().is_none() => format!(
            "{name} does not say how much must be reached; add to its file the line \
             explore = {{ floor = 0.8 }}"
        ),
        Guarantee::Completable | Guarantee::Solvable if size.area() > most => format!(
            "{size} levels are too large to solve with the jump of {name}; make them {most} tiles \
             or fewer, or ask for playable levels"
        ),
        _ => return Ok(()),
    })
}

/// What an episode builds a beatable level for: a way out, after a solution that may dig if the `first`
/// guarantee does. Gold is buried as in the policy's usual levels, which are `trained` for a guarantee.
pub(crate) fn way_out(
    game: &Game,
    first: Guarantee,
    trained: Guarantee,
    targets: Vec<Target>,
) -> Requirements {
    let guarantee = if first.digs() { Guarantee::Solvable } else { Guarantee::Completable };
    let checker = Arc::new(WayOut(Solver { game: game.clone(), guarantee, needs_solution: true }));
    Requirements { guarantee: Guarantee::Beatable, checker, digs: trained.digs(), targets }
}

/// Refuses a request that cannot be judged by its checks alone.
pub(crate) fn check_unruled(request: &Request, asked: &Requirements) -> Result<(), Error> {
    let problem = match () {
        _ if request.checks.is_empty() => return Err(Error::NoCheck),
        _ if request.endless || request.after.is_some() => {
            "stretches are joined by the game's own rules; ask for completable ones, and keep the check"
        }
        _ if asked.targets.iter().any(|target| target.measure.needs_solution()) => {
            "checked levels have no solution to measure; leave out the target for it"
        }
        _ => return Ok(()),
    };
    Err(Error::Guarantee(problem.into()))
}

/// Refuses more guards than the real game plays, whether they are among some `pinned` tiles or `targeted`.
pub(crate) fn check_guard_count<'a>(
    game: &Game,
    pinned: impl Iterator<Item = &'a u8>,
    targeted: Option<usize>,
) -> Result<(), String> {
    let guards =
        pinned.filter(|&&tile| game.is(tile, Role::Enemy)).count().max(targeted.unwrap_or(0));
    let problem = || {
        format!("the real game has at most {MAX_GUARDS} guards, and not {guards}; ask for fewer")
    };
    if guards > MAX_GUARDS { Err(problem()) } else { Ok(()) }
}

impl WfcSpec {
    /// Why none of its levels can be shown to have a guarantee, if that is so.
    pub fn check_guarantee(&self, guarantee: Guarantee) -> Result<(), String> {
        let Some(game) = &self.game else { return Ok(()) };
        check_guarantee(game, guarantee, self.size)?;
        let is_roofed = |level: &Grid| level.row(0).iter().all(|&tile| game.is(tile, Role::Solid));
        let problem = "the real game is won on the top row, which is solid in every example; leave a gap in it";
        let has_no_exit = guarantee == Guarantee::Beatable && self.positives.iter().all(is_roofed);
        if has_no_exit { Err(problem.into()) } else { Ok(()) }
    }

    /// Why the guards of its levels cannot be played, if that is so and they have some `targets`.
    pub fn check_guards(&self, targets: &[Target]) -> Result<(), String> {
        let Some(game) = &self.game else { return Ok(()) };
        self.check_guarantee(Guarantee::Beatable)?;
        let is_guard = |tile| game.is(tile, Role::Enemy);
        let of_guards = |target: &&Target| target.measure.tiles().iter().any(is_guard);
        let targeted = targets.iter().filter(of_guards).map(|it| it.least as usize).max();
        let pins = self.pins.iter().flat_map(|pins| pins.tiles()).flatten();
        check_guard_count(game, pins, targeted)
    }
}
