//! A level of the real game, made ready for searches.

use wfc_core::Grid;

use super::guide::Guide;
use super::search::GoOn;
use super::stage::{Blame, Effort};
use super::{exit, search};
use crate::game::dig::{self, Found};
use crate::game::graph::Graph;
use crate::game::simulator::{End, Key, Recording, Replay, Simulation};
use crate::game::solution::short_budget;
use crate::game::terrain::Terrain;
use crate::game::{Game, Move};

/// The best way through a level to an exit, with the guards left out.
pub(super) struct Chart {
    terrain: Terrain,
    found: Found,
}

pub(super) struct Course {
    /// With its exit.
    level: Grid,
    guide: Guide,
    /// The keys that won last.
    keys: Vec<Key>,
}

impl Chart {
    /// The exit is the level's own, or one that could be `added`. If a short search that digs
    /// fails, a longer one may look at `budget` states.
    pub(super) fn new(level: &Grid, added: bool, budget: usize) -> Option<Self> {
        let game = Game::total_recall();
        let mut terrain = Terrain::new(game, level, level.find(game.player()).next()?);
        exit::mark_goals(level, added, &mut terrain);
        let search = |budget| dig::search(&terrain, Graph::new(&terrain)?, budget);
        let short = short_budget(level.tiles().len());
        let mut found = search(short)?;
        if !found.route.missed.is_empty() && budget > short {
            found = search(budget)?;
        }
        Some(Self { terrain, found })
    }

    pub(super) fn moves(&self) -> &[Move] {
        &self.found.route.moves
    }

    /// The gold that it leaves, and the goals if it ends at none.
    pub(super) fn missed(&self) -> impl Iterator<Item = (usize, usize)> {
        self.found.route.missed.iter().map(|&at| self.terrain.position(at))
    }
}

impl Course {
    /// As for a [`Chart`].
    pub(super) fn new(level: &Grid, adds_exit: bool, budget: usize) -> Option<Self> {
        let chart = Chart::new(level, adds_exit, budget)?;
        let added = adds_exit.then(|| exit::add(level, chart.moves()).ok()).flatten();
        let level = added.unwrap_or_else(|| level.clone());
        let guide = Guide::new(&level, &chart.terrain, chart.found.graph);
        Some(Self { level, guide, keys: Vec::new() })
    }

    /// A play that wins with the chance of a seed, from a search of about `budget` ticks.
    pub(super) fn win(
        &mut self,
        seed: u64,
        budget: usize,
        go_on: GoOn,
    ) -> Result<Recording, Blame> {
        if let Some(recording) = self.replay(seed) {
            return Ok(recording);
        }
        let effort = &mut Effort { guide: &mut self.guide, budget, blame: Blame::default() };
        let keys =
            Simulation::new(&self.level).and_then(|start| search::run(start, seed, effort, go_on));
        let blame = effort.blame;
        self.keys = keys.unwrap_or_default();
        self.replay(seed).ok_or(blame)
    }

    /// Plays its keys from the start, and writes that down if they win.
    fn replay(&self, seed: u64) -> Option<Recording> {
        let mut replay = Replay::seeded(&self.level, seed)?;
        let recording = replay.record(&self.level, &self.keys);
        (replay.simulation.end() == End::Won).then_some(recording)
    }
}
