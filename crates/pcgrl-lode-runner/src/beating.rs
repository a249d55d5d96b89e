//! Whether a level can be won with the guards in play.

use pcgrl_game::{Game, Grid, Move, Place, Recording, Role, Size};

use crate::course::{Chart, Course};
use crate::search::ShouldContinue;
use crate::simulator::{End, Simulation};
use crate::stage::Blame;
use crate::tiles::{check_beatable, draws_exits, real_level};
use crate::{exit, proof};

/// The seeds of the chance that a beatable level is won under. A single search takes the first.
pub const SEEDS: [u64; 3] = [0, 1, 2];
/// The ticks for each tile of a level that a search may play, when it is one of thousands.
const SHORT_SEARCH: usize = 700;
/// The search for the digs that a level needs gets one state for this many ticks.
const DIGGING: usize = 4;
/// The ticks of a first look at every key, which is enough to prove an early death.
const GLANCE: usize = 2000;

/// The answer to whether some keys win a level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// These do, as a replay of them has shown.
    Yes(Recording),
    /// It is proved that none do, for this reason.
    No(&'static str),
    /// The search ended with neither.
    Unknown,
}

/// With the guards left out, whether a short search collects the gold and gets to the top row by
/// the level's own ladders.
pub fn has_way_out(game: &Game, level: &Grid) -> bool {
    let real = real_level(game, level);
    Chart::new(&real, false, 0).is_some_and(|chart| {
        chart.missed().next().is_none() && exit::is_reached(&real, chart.moves())
    })
}

/// A level in the real game's tiles, with an exit for a runner who has made some moves.
pub fn with_exit_after(game: &Game, level: &Grid, moves: &[Move]) -> Result<Grid, &'static str> {
    exit::add(&real_level(game, level), moves)
}

/// A level in the real game's tiles, with the exit that [`beat`] would give it, if one can be reached.
pub fn with_exit(game: &Game, level: &Grid) -> Option<Grid> {
    let real = real_level(game, level);
    exit::add(&real, Chart::new(&real, true, 0)?.moves()).ok()
}

/// Searches for keys that win, for about `budget` ticks. A game that has no hidden ladders has an
/// exit added.
pub fn find_keys(game: &Game, level: &Grid, budget: usize) -> Option<Recording> {
    check_beatable(game, Size::of(level)).ok()?;
    let mut course = Course::new(&real_level(game, level), !draws_exits(game), budget / DIGGING)?;
    course.win(SEEDS[0], budget, &mut || true).ok()
}

/// Searches for keys that win, and for a proof that there are none, for about `budget` ticks each.
pub fn beat(game: &Game, level: &Grid, budget: usize) -> Answer {
    if check_beatable(game, Size::of(level)).is_err() {
        return Answer::Unknown;
    }
    let (real, adds_exit) = (real_level(game, level), !draws_exits(game));
    let Some(start) = Simulation::new(&real) else { return Answer::No("there is no player") };
    if let Some(proof) = proof::by_terrain(&real, start.place(), adds_exit) {
        return Answer::No(proof);
    }
    // With no exit of its own, it must be lost before any exit could matter.
    let wins = |now: &Simulation| now.end() == End::Won || adds_exit && now.gold_left() == 0;
    let proof = "every sequence of keys was tried, under every draw of chance";
    let exhaust = |budget| proof::exhausts(&start, budget, wins).then_some(Answer::No(proof));
    let search = || find_keys(game, level, budget).map(Answer::Yes);
    let answer = exhaust(budget.min(GLANCE)).or_else(search).or_else(|| exhaust(budget));
    answer.unwrap_or(Answer::Unknown)
}

/// Makes a short search under each of the [`SEEDS`], and gives the play of the first if all win.
/// It gives up once `should_continue` says no.
pub(crate) fn beat_thrice(
    game: &Game,
    level: &Grid,
    should_continue: ShouldContinue,
) -> Result<Recording, Blame> {
    check_beatable(game, Size::of(level)).map_err(|_| Blame::default())?;
    let budget = SHORT_SEARCH * level.tiles().len();
    let course = Course::new(&real_level(game, level), !draws_exits(game), budget / DIGGING);
    let mut course = course.ok_or(Blame::default())?;
    let plays = SEEDS.iter().map(|&seed| course.win(seed, budget, should_continue));
    Ok(plays.collect::<Result<Vec<_>, _>>()?.swap_remove(0))
}

/// With the guards left out, the gold after which no exit can be reached or added. If that is
/// so from the start, that place stands for it.
pub(crate) fn dead_ends(game: &Game, level: &Grid) -> Vec<Place> {
    let real = real_level(game, level);
    let Some(chart) = Chart::new(&real, true, 0) else { return Vec::new() };
    let gold: Vec<_> =
        chart.missed().filter(|&(x, y)| game.is(level.get(x, y), Role::Collected)).collect();
    let is_stuck = gold.is_empty() && exit::add(&real, chart.moves()).is_err();
    if is_stuck { game.places(level, Role::Start) } else { gold }
}
