//! Proofs that no keys win a level, under any chance.

use std::collections::HashSet;

use foldhash::fast::FixedState;
use pcgrl_game::{Game, Place, dig};
use wfc_core::{Grid, Tile};

use crate::simulator::Kind::{Brick, Gold, Guard, HiddenLadder, Ladder, Solid};
use crate::simulator::{COUNTERS, Chance, End, Field, Key, Simulation};

/// The most bytes that tell the states apart, and what each state takes beside its own.
const MAX_BYTES: usize = 1 << 27;
const ENTRY: usize = 48;
/// The most tiles in the states that wait their turn, and what each takes beside its own.
const MAX_TILES: usize = 1 << 25;
const OVERHEAD: usize = 128;

/// What in a level's tiles keeps it from being won, whatever its guards do and wherever an exit is `added`.
pub(crate) fn by_terrain(level: &Grid, start: Place, added: bool) -> Option<&'static str> {
    let is_below_top = |places: &HashSet<Place, _>| places.iter().all(|&(_, y)| y > 0);
    let is_ladder = |tile| tile == Ladder as Tile || tile == HiddenLadder as Tile;
    let game = Game::total_recall();
    let is_hopeless = || dig::is_hopeless(game, &game.terrain(level, start));
    let region = flood(level, start, |_| true);
    // A guard could still get at walled-in gold, but never at a hole to lose it in.
    if is_below_top(&region) || level.find(Gold as Tile).any(|gold| !region.contains(&gold)) {
        Some("solid tiles part the player from some gold, or from the top row")
    } else if !added && is_below_top(&flood(level, start, is_ladder)) {
        Some("no ladder leads to the top row, where the game is won; add a hidden ladder")
    } else if !level.tiles().contains(&(Guard as Tile)) && is_hopeless() {
        Some("it has no guard to help, and no digging gets at all the gold")
    } else {
        None
    }
}

/// The places of a runner who goes through bricks and air in any way, but up only from some tiles.
fn flood(level: &Grid, start: Place, climbs: impl Fn(Tile) -> bool) -> HashSet<Place, FixedState> {
    // A brick in the top row has nothing to be dug from.
    let is_wall = |tile, y| tile == Solid as Tile || tile == Brick as Tile && y == 0;
    let (mut reached, mut todo) = (HashSet::from_iter([start]), vec![start]);
    while let Some((x, y)) = todo.pop() {
        let up = y.wrapping_sub(climbs(level.get(x, y)).into());
        let round = [(x.wrapping_sub(1), y), (x + 1, y), (x, up), (x, y + 1)];
        let inside = round.into_iter().filter(|&(x, y)| x < level.width() && y < level.height());
        todo.extend(
            inside.filter(|&(x, y)| !is_wall(level.get(x, y), y) && reached.insert((x, y))),
        );
    }
    reached
}

/// Whether every key in every state has been tried, with every draw of chance, and none `wins`.
/// It gives up after `budget` ticks, so it serves small levels and early deaths.
pub(crate) fn exhausts(
    start: &Simulation,
    mut budget: usize,
    wins: impl Fn(&Simulation) -> bool,
) -> bool {
    let most = MAX_TILES / (start.scene().tiles().len() + OVERHEAD);
    let mut bytes = 0;
    pcgrl_game::exhausts(start.clone(), |state, open| {
        if bytes > MAX_BYTES || open.waiting.len() > most {
            return false;
        }
        for key in Key::ALL {
            let mut chance = EveryDraw::default();
            loop {
                let mut next = state.clone();
                next.tick(key, &mut chance);
                if wins(&next) || next.end() == End::Halted || budget == 0 {
                    return false;
                }
                budget -= 1;
                if next.end() == End::Playing {
                    let key = next.key(start);
                    let size = key.len() + ENTRY;
                    bytes += if open.add(key, next) { size } else { 0 };
                }
                if !chance.advance() {
                    break;
                }
            }
        }
        true
    })
}

/// Goes through all the ways in which the draws of one tick can fall.
#[derive(Default)]
struct EveryDraw {
    /// For each draw, the outcome that it has now, and how many it can have.
    draws: Vec<(usize, usize)>,
    used: usize,
}

impl EveryDraw {
    fn draw(&mut self, outcomes: usize) -> usize {
        if self.used == self.draws.len() {
            self.draws.push((0, outcomes));
        }
        self.used += 1;
        self.draws[self.used - 1].0
    }

    /// Gets ready for the same tick to fall the next way, if there is one.
    fn advance(&mut self) -> bool {
        self.used = 0;
        while self.draws.pop_if(|(outcome, outcomes)| *outcome + 1 >= *outcomes).is_some() {}
        self.draws.last_mut().map(|(outcome, _)| *outcome += 1).is_some()
    }
}

impl Chance for EveryDraw {
    fn counter(&mut self) -> Option<u8> {
        Some(COUNTERS.start() + self.draw(COUNTERS.len()) as u8)
    }

    fn respawn(&mut self, field: &Field) -> Option<(usize, usize)> {
        let places: Vec<_> = field.places().filter(|&place| field.admits_respawn(place)).collect();
        places.get(self.draw(places.len())).copied()
    }
}
