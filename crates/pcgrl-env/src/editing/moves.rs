//! The representations: what an agent's actions are, and what each does.
//!
//! With T kinds of tile, narrow has 1 + T actions: skip, and then the writes. A turtle has 4 + T:
//! left, right, up, down, and then the writes. Wide has T for each cell. An action that would do
//! nothing is not legal, but for narrow's skip. If one is taken all the same, it only costs a step.

use rand::seq::index;
use rand::{Rng, RngExt};
use wfc_core::Tile;

use super::board::{BORDER, Board, neighbours};
use super::task::Task;
use super::{Order, Representation};

/// Where an agent is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub(super) place: usize,
    /// The way that a turtle last moved.
    pub(super) heading: Option<usize>,
}

/// Puts the agents on `free` places, which differ if there are enough.
pub(super) fn scatter(
    agents: usize,
    free: &[usize],
    rng: &mut impl Rng,
) -> impl Iterator<Item = Cursor> {
    let chosen = index::sample(rng, free.len(), agents.min(free.len())).into_iter();
    chosen.cycle().take(agents).map(|at| Cursor { place: free[at], heading: None })
}

pub(super) fn count(task: &Task) -> usize {
    let (tiles, (width, height)) = (task.game.tiles.len(), task.settings.size());
    match task.settings.representation {
        Representation::Narrow => 1 + tiles,
        Representation::Turtle => 4 + tiles,
        Representation::Wide => width * height * tiles,
    }
}

impl Cursor {
    pub(super) fn legal_actions(self, task: &Task, board: &Board, actions: &mut Vec<u32>) {
        let write = |actions: &mut Vec<u32>, place: usize, first: u32| {
            let (tiles, before) = (task.changes_to(board, place), actions.len());
            actions.extend_from_slice(&tiles.padded.map(|tile| first + tile));
            actions.truncate(before + tiles.count);
        };
        match task.settings.representation {
            Representation::Narrow => {
                actions.push(0);
                write(actions, self.place, 1);
            }
            Representation::Turtle => {
                let ways = (0..).zip(neighbours(self.place, board.stride));
                let open = ways.filter(|&(_, next)| task.settings.wrap || !board.has(next, BORDER));
                actions.extend(open.map(|(way, _)| way));
                write(actions, self.place, 4);
            }
            Representation::Wide => {
                let (tiles, (width, _)) = (task.game.tiles.len(), task.settings.size());
                for y in 0..board.height {
                    for x in 0..board.width {
                        write(actions, board.place(x, y), ((y * width + x) * tiles) as u32);
                    }
                }
            }
        }
    }

    /// Moves as an action says, and returns what it writes, and where.
    pub(super) fn act(
        &mut self,
        action: usize,
        task: &Task,
        board: &Board,
        free: &[usize],
        rng: &mut impl Rng,
    ) -> Option<(usize, Tile)> {
        let here = self.place;
        match task.settings.representation {
            Representation::Narrow => {
                self.place = free[match task.settings.order {
                    Some(Order::Reading) => {
                        free.partition_point(|&place| place <= here) % free.len()
                    }
                    _ => rng.random_range(0..free.len()),
                }];
                Some((here, action.checked_sub(1)? as Tile))
            }
            Representation::Turtle if action < 4 => {
                let next = neighbours(here, board.stride)[action];
                let (across, down) = (board.width, board.height * board.stride);
                self.place = match action {
                    _ if !board.has(next, BORDER) => next,
                    _ if !task.settings.wrap => return None,
                    0 => next + across,
                    1 => next - across,
                    2 => next + down,
                    _ => next - down,
                };
                self.heading = Some(action);
                None
            }
            Representation::Turtle => Some((here, (action - 4) as Tile)),
            Representation::Wide => {
                let (tiles, (width, _)) = (task.game.tiles.len(), task.settings.size());
                let cell = action / tiles;
                Some((board.place(cell % width, cell / width), (action % tiles) as Tile))
            }
        }
    }
}
