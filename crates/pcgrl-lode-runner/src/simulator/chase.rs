//! Which way a guard goes.

use super::actor::{Actor, Way};
use super::field::Field;
use super::field::Kind::{Empty, Gold, Guard, HiddenLadder, Ladder, Rope};
use super::simulation::Simulation;

/// What it costs to end above the runner's row, and below it, beside the rows between.
const ABOVE: usize = 100;
const BELOW: usize = 200;

/// A guard's look along its floor.
struct Scan<'a> {
    field: &'a Field,
    /// The guard's row, and the runner's.
    row: usize,
    target: usize,
}

impl Simulation {
    /// The choice of a guard that is not falling. It may have no way to go.
    pub(super) fn chase(&self, guard: Actor) -> Option<Way> {
        let (field, runner, own) = (&self.field, self.runner, guard.at);
        let scan = Scan { field, row: own / field.stride, target: runner.at / field.stride };
        let mut between = if own < runner.at { own..runner.at } else { runner.at + 1..own + 1 };
        if scan.row == scan.target && !self.is_falling && between.all(|at| scan.is_passable(at)) {
            let is_left = (own, guard.offset[0]) < (runner.at, runner.offset[0]);
            return Some(if is_left { Way::Right } else { Way::Left });
        }
        let [left, right] = [Way::Left, Way::Right].map(|way| scan.end_of_floor(own, way));
        let mut best = (usize::MAX, None);
        let mut weigh = |at: usize, way: Option<Way>| {
            for (row, vertical) in [(scan.down(at), Way::Down), (scan.up(at), Way::Up)] {
                let cost = match row {
                    None => continue,
                    Some(row) if row < scan.target => ABOVE + scan.target - row,
                    Some(row) if row > scan.target => BELOW + row - scan.target,
                    Some(_) => at.abs_diff(own),
                };
                if cost < best.0 {
                    best = (cost, way.or(Some(vertical)));
                }
            }
        };
        weigh(own, None);
        (left..own).for_each(|at| weigh(at, Some(Way::Left)));
        (own + 1..=right).rev().for_each(|at| weigh(at, Some(Way::Right)));
        best.1
    }
}

impl Scan<'_> {
    /// Whether a guard would run straight at the runner through a place. Walls do not put it off.
    fn is_passable(&self, at: usize) -> bool {
        let (field, below) = (self.field, at + self.field.stride);
        matches!(field.terrain(at), Ladder | Rope)
            || field.terrain(below).is_floor()
            || matches!(field.terrain(below), Rope | Gold)
            || field.state(below) == Guard
    }

    /// The last place before a wall, or the first with no footing.
    fn end_of_floor(&self, mut at: usize, way: Way) -> usize {
        let field = self.field;
        while !field.state(way.from(at, field)).is_wall() {
            at = way.from(at, field);
            if !matches!(field.state(at), Ladder | Rope)
                && !field.terrain(at + field.stride).is_floor()
            {
                break;
            }
        }
        at
    }

    fn has_side_exit(&self, at: usize) -> bool {
        let field = self.field;
        let is_exit = |at| field.terrain(at) == Rope || field.terrain(at + field.stride).is_floor();
        is_exit(at - 1) || is_exit(at + 1)
    }

    /// The row that going down from a place would end in, if that can be done.
    fn down(&self, mut at: usize) -> Option<usize> {
        let (field, mut row) = (self.field, self.row);
        let is_over_wall = |at: usize| field.terrain(at + field.stride).is_wall();
        if is_over_wall(at) {
            return None;
        }
        let is_air = |at| matches!(field.terrain(at), Empty | HiddenLadder);
        while !is_over_wall(at) && (row < self.target || is_air(at) || !self.has_side_exit(at)) {
            (at, row) = (at + field.stride, row + 1);
        }
        Some(row)
    }

    /// Where a guard's scan upwards from a place ends, which may be inside a wall.
    fn up(&self, mut at: usize) -> Option<usize> {
        let (field, mut row) = (self.field, self.row);
        if field.terrain(at) != Ladder {
            return None;
        }
        // The border is row 0.
        while row > 1 && field.terrain(at) == Ladder {
            (at, row) = (at - field.stride, row - 1);
            if row <= self.target && self.has_side_exit(at) {
                break;
            }
        }
        Some(row)
    }
}
