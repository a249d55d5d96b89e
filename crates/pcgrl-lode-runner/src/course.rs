//! A level of the real game, made ready for searches.

use pcgrl_game::dig::{self, Found};
use pcgrl_game::terrain::Terrain;
use pcgrl_game::{Game, Grid, Move, Recording, short_budget};

use crate::exit;
use crate::guide::Guide;
use crate::search::{self, ShouldContinue};
use crate::simulator::{End, Key, Replay, Simulation};
use crate::stage::{Blame, Effort};

/// The best way through a level to an exit, with the guards left out.
pub(crate) struct Chart {
    terrain: Terrain,
    found: Found,
}

pub(crate) struct Course {
    /// With its exit.
    level: Grid,
    guide: Guide,
    /// The keys that won last.
    keys: Vec<Key>,
}

impl Chart {
    /// The exit is the level's own, or one that could be `added`. If a short search that digs
    /// fails, a longer one may look at `budget` states.
    pub(crate) fn new(level: &Grid, added: bool, budget: usize) -> Option<Self> {
        let game = Game::total_recall();
        let mut terrain = game.terrain(level, level.find(game.player()).next()?);
        exit::mark_goals(level, added, &mut terrain);
        let search = |budget| dig::search(&terrain, game.graph(&terrain)?, budget);
        let short = short_budget(level.tiles().len());
        let mut found = search(short)?;
        if !found.route.missed.is_empty() && budget > short {
            found = search(budget)?;
        }
        Some(Self { terrain, found })
    }

    pub(crate) fn moves(&self) -> &[Move] {
        &self.found.route.moves
    }

    /// The gold that it leaves, and the goals if it ends at none.
    pub(crate) fn missed(&self) -> impl Iterator<Item = (usize, usize)> {
        self.found.route.missed.iter().map(|&at| self.terrain.position(at))
    }
}

impl Course {
    /// The exit is the level's own, unless it `adds_exit`. The search that digs may look at `budget` states.
    pub(crate) fn new(level: &Grid, adds_exit: bool, budget: usize) -> Option<Self> {
        let chart = Chart::new(level, adds_exit, budget)?;
        let added = adds_exit.then(|| exit::add(level, chart.moves()).ok()).flatten();
        let level = added.unwrap_or_else(|| level.clone());
        let guide = Guide::new(&level, &chart.terrain, chart.found.graph);
        Some(Self { level, guide, keys: Vec::new() })
    }

    /// A play that wins with the chance of a seed, from a search of about `budget` ticks.
    pub(crate) fn win(
        &mut self,
        seed: u64,
        budget: usize,
        should_continue: ShouldContinue,
    ) -> Result<Recording, Blame> {
        if let Some(recording) = self.replay(seed) {
            return Ok(recording);
        }
        let effort = &mut Effort { guide: &mut self.guide, budget, blame: Blame::default() };
        let keys = Simulation::new(&self.level)
            .and_then(|start| search::run(start, seed, effort, should_continue));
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
