//! Proofs that no keys win a level, under any chance.

use std::collections::{HashSet, VecDeque};

use foldhash::fast::FixedState;
use wfc_core::{Grid, Tile};

use crate::game::simulator::Kind::{Brick, Gold, Solid};
use crate::game::simulator::{COUNTERS, Chance, End, Field, Key, Simulation};

/// The most states that are told apart.
const MAX_STATES: usize = 1 << 20;
/// The most tiles in the states that wait their turn, and what each takes beside its own.
const MAX_TILES: usize = 1 << 26;
const OVERHEAD: usize = 128;

/// Whether solid tiles part the runner from some gold, or from the top row. A guard could still get
/// at such gold, but never at a hole to lose it in.
pub(super) fn is_walled_in(level: &Grid, start: (usize, usize)) -> bool {
    let mut reached = HashSet::<_, FixedState>::from_iter([start]);
    let mut todo = vec![start];
    while let Some((x, y)) = todo.pop() {
        let round = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
        let inside = round.into_iter().filter(|&(x, y)| x < level.width() && y < level.height());
        // A brick in the top row has nothing to be dug from.
        let is_wall = |tile, y| tile == Solid as Tile || tile == Brick as Tile && y == 0;
        todo.extend(
            inside.filter(|&(x, y)| !is_wall(level.get(x, y), y) && reached.insert((x, y))),
        );
    }
    reached.iter().all(|&(_, y)| y > 0) || level.find(Gold as Tile).any(|it| !reached.contains(&it))
}

/// Whether every key in every state has been tried, with every draw of chance, and none `wins`.
/// It gives up after `budget` ticks, so it serves small levels and early deaths.
pub(super) fn exhausts(
    start: &Simulation,
    mut budget: usize,
    wins: impl Fn(&Simulation) -> bool,
) -> bool {
    let most = MAX_TILES / (start.scene().tiles().len() + OVERHEAD);
    let (mut seen, mut todo) =
        (HashSet::<_, FixedState>::default(), VecDeque::from([start.clone()]));
    while let Some(state) = todo.pop_front() {
        if seen.len() > MAX_STATES || todo.len() > most {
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
                if next.end() == End::Playing && seen.insert(next.key(start)) {
                    todo.push_back(next);
                }
                if !chance.advance() {
                    break;
                }
            }
        }
    }
    true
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
        COUNTERS.into_iter().nth(self.draw(COUNTERS.len()))
    }

    fn respawn(&mut self, field: &Field) -> Option<(usize, usize)> {
        let places: Vec<_> = field.places().filter(|&place| field.admits_respawn(place)).collect();
        places.get(self.draw(places.len())).copied()
    }
}
