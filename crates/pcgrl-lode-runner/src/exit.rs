//! The way out of a level of the real game: up to the top row, once the gold is collected.

use pcgrl_game::graph::FAR;
use pcgrl_game::terrain::{GOAL, GOLD, HOLD, LADDER, SIDEWAYS, Terrain};
use pcgrl_game::{Game, Move, Place, Play};
use wfc_core::{Grid, Tile};

use crate::simulator::Kind::{Empty, HiddenLadder, Ladder};

/// Enough turns for any fall to end and any hole to close.
const SETTLING: usize = 256;

/// A level as it is after the last gold.
fn revealed(level: &Grid) -> Grid {
    let reveal = |tile| if tile == HiddenLadder as Tile { Ladder as Tile } else { tile };
    Grid::from_fn(level.width(), level.height(), |x, y| reveal(level.get(x, y)))
}

pub(crate) fn terrain_after_gold(level: &Grid) -> Terrain {
    Game::total_recall().terrain(&revealed(level), (0, 0))
}

/// Whether a ladder could rise from a place to the top row, or does.
fn has_room(level: &Grid, (x, foot): Place) -> bool {
    (0..=foot)
        .all(|y| [Empty, Ladder, HiddenLadder].map(|it| it as Tile).contains(&level.get(x, y)))
}

/// Makes goals of the places from which the runner can walk out, or could if a ladder were `added`.
pub(crate) fn mark_goals(level: &Grid, added: bool, terrain: &mut Terrain) {
    let after = terrain_after_gold(level);
    let is_out = |&at: &usize| at < after.width || added && has_room(level, after.position(at));
    let Some(graph) = Game::total_recall().graph(&after) else { return };
    let distances = graph.reversed().distances(after.standing().filter(is_out));
    for at in after.standing().filter(|&at| distances[at] != FAR) {
        terrain.flags[at] |= GOAL;
    }
}

/// In a terrain that has no actors yet, makes goals of the places from which an exit ladder could rise.
pub(crate) fn mark_feet(terrain: &mut Terrain) {
    for column in 0..terrain.width {
        for at in (column..terrain.flags.len()).step_by(terrain.width) {
            let is_in_the_way = terrain.has(at, HOLD | GOLD) && !terrain.has(at, LADDER);
            if is_in_the_way || !terrain.has(at, SIDEWAYS) {
                break;
            }
            terrain.flags[at] |= if terrain.has_footing(at) { GOAL } else { 0 };
        }
    }
}

/// Whether a runner who has made some moves can go on to the top row, with no ladder added.
pub(crate) fn is_reached(level: &Grid, moves: &[Move]) -> bool {
    let is_out = |end| Game::total_recall().reachable(&revealed(level), end)[0].1 == 0;
    rest(level, moves).is_some_and(is_out)
}

/// The level with a way out for a runner who has made some moves: its own hidden ladders, or else
/// the shortest that can be walked to.
pub(crate) fn add(level: &Grid, moves: &[Move]) -> Result<Grid, &'static str> {
    let game = Game::total_recall();
    let end = rest(level, moves).ok_or("its solution ends in a hole, and so at no exit")?;
    let reached = game.reachable(&revealed(level), end);
    if reached[0].1 == 0 && level.tiles().contains(&(HiddenLadder as Tile)) {
        return Ok(level.clone());
    }
    // A ladder that is there already is the last choice.
    // On the top row the game ends at once, and a ladder of one rung there would look lost.
    let is_free = |x, y| level.get(x, y) == Empty as Tile;
    let feet = reached.into_iter().filter(|&foot| has_room(level, foot));
    let (column, foot) = feet
        .min_by_key(|&(x, foot)| (!(0..=foot).any(|y| is_free(x, y)), foot == 0, foot))
        .ok_or("no exit ladder can rise to the top from where its solution ends; clear a way up")?;
    Ok(Grid::from_fn(level.width(), level.height(), |x, y| {
        if x == column && y <= foot && is_free(x, y) {
            HiddenLadder as Tile
        } else {
            level.get(x, y)
        }
    }))
}

/// Where the runner is after some moves, once any fall is over and the holes have closed, if alive.
fn rest(level: &Grid, moves: &[Move]) -> Option<Place> {
    let mut play = Play::new(Game::total_recall(), level)?;
    let made = moves.iter().all(|&each| play.make(each));
    let settle = |_| {
        let falls = !play.clone().make(Move::Wait);
        play.make(if falls { Move::Down } else { Move::Wait })
    };
    (made && (0..SETTLING).all(settle)).then(|| play.player())
}
