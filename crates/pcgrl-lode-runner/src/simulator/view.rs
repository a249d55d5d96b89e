//! What a player sees.

use serde::Serialize;
use wfc_core::Grid;

use super::actor::TILE;
use super::runner::DIG;
use super::simulation::{Condition, Guard, Simulation};

/// The last ticks of a hole, in which it is drawn filling up.
const FILLING: u8 = 20;

/// An actor as it is drawn.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Figure {
    /// In tiles, from the top left one.
    pub x: f32,
    pub y: f32,
    pub has_gold: bool,
    pub is_respawning: bool,
}

/// A hole as it is drawn, from when its dig starts.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Hole {
    pub x: usize,
    pub y: usize,
    /// The share of the brick that is gone.
    pub depth: f32,
}

impl Simulation {
    /// The tiles, with no actor in them.
    pub fn scene(&self) -> Grid {
        self.field.scene()
    }

    /// The runner, and then the guards.
    pub fn figures(&self) -> impl Iterator<Item = Figure> {
        let runner = Guard { actor: self.runner, ..Guard::default() };
        std::iter::once(runner).chain(self.guards().iter().copied()).map(|each| {
            let point = each.actor.point(&self.field);
            let [x, y] = [0, 1].map(|axis| point[axis] as f32 / f32::from(TILE[axis]));
            let is_respawning = matches!(each.condition, Condition::Respawning(_));
            Figure { x, y, has_gold: each.counter > 0, is_respawning }
        })
    }

    pub fn holes(&self) -> impl Iterator<Item = Hole> {
        let open = self.holes.iter().map(|&(at, left)| (at, left.min(FILLING), FILLING));
        open.chain(self.dig.map(|(at, ticks)| (at, ticks, DIG))).map(|(at, part, whole)| {
            let (x, y) = self.field.position(at);
            Hole { x, y, depth: f32::from(part) / f32::from(whole) }
        })
    }
}
