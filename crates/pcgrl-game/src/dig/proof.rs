//! Proofs that a level has no solution. Each gives the player more than the rules do, and still finds none.

use crate::Game;
use crate::terrain::{BRICK, GOAL, GOLD, HOLE, OPEN, Terrain};

/// The most states that an exhaustive search keeps.
const MAX_STATES: usize = 1 << 20;

/// Whether there is no solution even if each brick that could ever be dug is both a hole and a floor.
pub fn is_hopeless(game: &Game, level: &Terrain) -> bool {
    let mut terrain = level.clone();
    let mut reached = vec![false; terrain.flags.len()];
    let mut todo = vec![terrain.start];
    while let Some(at) = todo.pop() {
        reached[at] = true;
        let dug: Vec<_> =
            terrain.digs(at).filter(|&(_, brick)| !terrain.has(brick, OPEN)).collect();
        for (_, brick) in dug {
            terrain.flags[brick] |= HOLE;
            // Those next to a new hole can now step into it, or dig under it.
            let width = terrain.width;
            let neighbours = [brick - width, brick - 1, brick + 1, brick + width];
            todo.extend(neighbours.into_iter().filter(|&at| reached.get(at) == Some(&true)));
        }
        for (_, to) in terrain.steps(at) {
            todo.extend((!std::mem::replace(&mut reached[to], true)).then_some(to));
        }
    }
    game.walk(&terrain).is_some_and(|route| !route.missed.is_empty())
}

/// Whether every state has been tried and none wins, with holes that close when the player likes.
/// It gives up after `budget` states, so it serves small levels.
pub(crate) fn exhausts(mut terrain: Terrain, budget: usize) -> bool {
    // A state is a place, and the set of the bricks that are dug and the gold that is collected.
    let things: Vec<_> = terrain.find(BRICK | GOLD).map(|at| (at, terrain.flags[at])).collect();
    if things.len() > u128::BITS as usize {
        return false;
    }
    let bit =
        |at: usize| things.binary_search_by_key(&at, |thing| thing.0).map_or(0, |bit| 1 << bit);
    let gold: u128 = terrain.find(GOLD).map(bit).sum();
    let needs_goal = terrain.find(GOAL).next().is_some();
    crate::exhausts((terrain.start, 0_u128), |(at, done), open| {
        let won = done & gold == gold && (!needs_goal || terrain.has(at, GOAL));
        if won || open.seen.len() > budget.min(MAX_STATES) {
            return false;
        }
        let holes = done & !gold;
        for (number, &(place, flags)) in things.iter().enumerate() {
            terrain.flags[place] = if holes >> number & 1 != 0 { HOLE } else { flags };
        }
        let taken = |step, to| if terrain.takes(step, to) { bit(to) & gold } else { 0 };
        let steps = terrain.steps(at).map(|(step, to)| (to, done | taken(step, to)));
        let is_clear =
            |brick| !terrain.is_under_gold(brick) || done & bit(brick - terrain.width) != 0;
        let bricks = terrain.digs(at).map(|(_, brick)| brick).filter(|&brick| is_clear(brick));
        let digs = bricks.map(|brick| (at, done | bit(brick)));
        let closable = (0..things.len()).map(|number| holes & !bit(at) & 1 << number);
        let refills = closable.filter(|&hole| hole != 0).map(|hole| (at, done ^ hole));
        refills.chain(digs).chain(steps).for_each(|state| _ = open.add(state, state));
        true
    })
}
