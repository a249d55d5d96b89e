//! The jumps of some players as arcs of tiles, which stand in for frames while a level grows.
//!
//! They are worked out once, as Lee, Partlan and Cooper do in "Precomputing Player Movement in
//! Platformers for Level Generation with Reachability Constraints" (2020). They prove nothing.

use super::Keys;
use super::abilities::{Abilities, Physics, TILE};
use super::search::body::{Body, Footing, JumpKey};
use crate::movement::jump::Arc;

/// The most rows that an arc rises, the most that it falls below its start, and the most columns that it goes.
const HIGHEST: i32 = 12;
const DEEPEST: i32 = 6;
const LONGEST: i32 = 24;
/// The tiles that a player is taken to have for gaining speed.
const RUN_UP: i32 = 2;

/// A jump to the right in empty space, as the feet's way from their start. Up is positive.
struct Flight(Vec<(i32, i32)>);

impl Flight {
    /// A jump that is stopped just over some row. Unless it `runs`, it goes sideways only from there.
    fn new(player: &Abilities, top: i32, runs: bool) -> Self {
        let mut body = Body { footing: Footing::Ground, ..Body::default() };
        for _ in 0..player.rate * i32::from(runs) {
            body.accelerate(player, Keys::RIGHT);
            (body.x, body.vy) = (body.x + body.vx, 0);
            if body.x >= RUN_UP * TILE {
                break;
            }
        }
        let (mut way, mut is_up) = (vec![(0, 0)], runs);
        while let Some(&(x, height)) =
            way.last().filter(|it| it.1 > -(DEEPEST + 1) * TILE && way.len() < 4096)
        {
            is_up |= height >= top * TILE;
            // Each jump in the air is made at the top of the last, or if that is high enough, just below the row.
            let jumps_again = body.footing == Footing::Air
                && body.vy >= 0
                && body.air_jumps < player.air_jumps
                && height < top * TILE;
            if jumps_again {
                body.key = JumpKey::Up;
            }
            let jump =
                if jumps_again || body.key == JumpKey::Lifting || body.footing == Footing::Ground {
                    Keys::JUMP
                } else {
                    Keys::NONE
                };
            let fall = body.accelerate(player, jump | if is_up { Keys::RIGHT } else { Keys::NONE });
            // Only the tiles of the arc are known to be clear.
            let ceiling = top * TILE + (-player.height).rem_euclid(TILE).max(TILE / 8);
            if height - fall > ceiling {
                body.vy = 0;
            }
            body.footing = Footing::Air;
            way.push((x + body.vx, (height - fall).min(ceiling)));
        }
        Self(way)
    }

    fn rows(&self) -> i32 {
        self.0.iter().map(|it| it.1 / TILE).max().unwrap_or(0)
    }

    /// How far it has gone when it is first at the height of a row, and when it is last.
    fn at(&self, row: i32) -> [i32; 2] {
        let mut above = self.0.iter().filter(|it| it.1 >= row * TILE).map(|it| it.0);
        let first = above.next().unwrap_or(0);
        [first, above.next_back().unwrap_or(first)]
    }
}

impl Physics {
    /// The arcs to the right that all its players can follow. None turns back in the air, so levels are
    /// not built to need that.
    pub(crate) fn arcs(&self) -> Vec<Arc> {
        let rows = |player| Flight::new(player, HIGHEST, false).rows();
        let highest = self.players.iter().map(rows).min().unwrap_or(0).min(HIGHEST);
        let mut arcs = Vec::new();
        for top in highest.min(1)..=highest {
            let depths = if top == highest { [-DEEPEST, 0] } else { [0, top] };
            arcs.extend([self.arc(top, depths[0], true), self.arc(top, depths[1], false)]);
        }
        arcs
    }

    /// The arc that rises to one row, and falls to another.
    fn arc(&self, top: i32, bottom: i32, runs: bool) -> Arc {
        let flights: Vec<_> =
            self.players.iter().map(|it| (Flight::new(it, top, runs), it.width)).collect();
        // A running player leaves by its last pixel and lands by its first. One who rises beside a wall does not.
        let column = |row: i32, is_falling: bool| {
            let of = |(flight, width): &(Flight, i32)| match (is_falling, flight.at(row)) {
                (true, [_, last]) => (last + width * i32::from(runs) - TILE / 8) / TILE + 1,
                (false, [first, _]) => (first + TILE / 2) / TILE * i32::from(runs),
            };
            flights.iter().map(of).min().unwrap_or(0).clamp(0, LONGEST)
        };
        let rising = (1..top).map(|row| (row, column(row, false).min(column(top, true))));
        let falling = (bottom..=top).rev().map(|row| (row, column(row, true)));
        let (mut arc, mut x) = (Vec::new(), 0);
        for (row, furthest) in rising.chain(falling) {
            // No jump is taken to start from the very brink under a ceiling.
            let is_upright = arc.is_empty() || row == top && !runs;
            x += i32::from(x < furthest && !is_upright);
            arc.push((x as i8, -row as i8));
            while x < furthest {
                x += 1;
                arc.push((x as i8, -row as i8));
            }
        }
        arc
    }
}
