//! An episode of tile editing.

use std::sync::Arc;

use pcgrl_game::{Grid, Pins, Size};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;
use rl_env::{Environment, Outcome, Spaces, Step, derive_seed};

use super::analysis::Analysis;
use super::board::{Board, TILES};
use super::demands::{Demand, Source};
use super::game::Values;
use super::moves::{self, Cursor};
use super::task::Task;
use super::{Game, Refusal, Representation, Settings, start, view};
use crate::editing::options::Options;

/// A map as an episode has left it.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    /// The map.
    pub level: Grid,
    /// Whether it meets the goal.
    pub meets_goal: bool,
    /// Its statistics, in the order of [`Game::statistics`].
    pub statistics: Vec<i32>,
    /// The sum of the episode's rewards, without the bonus for the goal.
    pub total_reward: f32,
    /// The share of the cells that differ from the first map.
    pub changed: f64,
    /// For each tile, the changes that wrote it.
    pub writes: Vec<u32>,
}

/// Agents at work on a map.
#[derive(Clone, Debug)]
pub struct Editor {
    task: Arc<Task>,
    pub(super) analysis: Analysis,
    /// The task's, with this episode's ranges.
    pub(super) demands: Vec<Demand>,
    pub(super) cursors: Vec<Cursor>,
    /// The places that are not frozen, in reading order.
    free: Vec<usize>,
    first_cells: Vec<u32>,
    first_values: Values,
    /// The statistics as they were last measured.
    pub(super) values: Values,
    /// Whether the map has changed since then.
    stale: bool,
    writes: Vec<u32>,
    changes: usize,
    steps: usize,
    max_changes: usize,
    max_steps: usize,
    rng: Pcg64Mcg,
}

impl Editor {
    /// The episodes that a policy learns from.
    pub fn for_training(settings: &Settings) -> Result<Self, Refusal> {
        Task::for_training(settings).map(Self::new)
    }

    /// The episodes that make levels, for a policy that was trained with `settings`. They heed
    /// the request's size, shape, change percentage, pins and targets.
    pub fn for_request(settings: &Settings, request: &Options) -> Result<Self, Refusal> {
        Task::for_request(settings, request).map(Self::new)
    }

    fn new(task: Task) -> Self {
        let ((width, height), (max_changes, max_steps)) = (task.settings.size(), task.limits());
        let mut editor = Self {
            analysis: Analysis::new(Board::new(width, height), task.settings.hints),
            demands: task.demands.clone(),
            cursors: Vec::new(),
            free: Vec::new(),
            first_cells: Vec::new(),
            first_values: Values::default(),
            values: Values::default(),
            stale: false,
            writes: vec![0; task.game.tiles.len()],
            changes: 0,
            steps: 0,
            max_changes,
            max_steps,
            rng: Pcg64Mcg::seed_from_u64(0),
            task: Arc::new(task),
        };
        editor.reset(0);
        editor
    }

    /// The game whose levels it makes.
    pub fn game(&self) -> &'static Game {
        self.task.game
    }

    /// The width and the height of its maps, or with random shapes, the most that they can be.
    pub fn size(&self) -> (usize, usize) {
        self.task.settings.size()
    }

    /// What a level must be like to meet the goal, in words.
    pub fn goal(&self) -> String {
        let conditions =
            self.task.demands.iter().filter_map(|demand| demand.condition(self.game()));
        conditions.collect::<Vec<_>>().join("; ")
    }

    /// Plays the episode that `seed` names, with every legal action equally likely.
    pub fn play_randomly(&mut self, seed: u64) {
        let rng = &mut Pcg64Mcg::seed_from_u64(derive_seed(seed, 0));
        let (mut legal, mut actions) = (Vec::new(), vec![0; self.cursors.len()]);
        self.reset(seed);
        loop {
            for (agent, action) in actions.iter_mut().enumerate() {
                legal.clear();
                self.legal_actions(agent, &mut legal);
                *action = *legal.choose(rng).expect("an agent always has a legal action");
            }
            if self.step(&actions).outcome.is_some() {
                return;
            }
        }
    }

    /// The map at the end of an episode. Before that, its reward may lag behind it by the interval.
    pub fn draft(&self) -> Draft {
        let (board, game) = (&self.analysis.board, self.task.game);
        let values = game.measure(&mut self.analysis.clone(), |_| true);
        let differs = |&place: &usize| (board.cells[place] ^ self.first_cells[place]) & TILES != 0;
        Draft {
            level: board.level(),
            meets_goal: self.meets_goal(),
            statistics: values[..game.statistics.len()].to_vec(),
            total_reward: self.reward_since(&self.first_values),
            changed: board.places().filter(differs).count() as f64
                / (board.width * board.height) as f64,
            writes: self.writes.clone(),
        }
    }

    fn meets_goal(&self) -> bool {
        !self.stale && self.demands.iter().all(|demand| demand.allows(&self.values))
    }

    fn reward_since(&self, before: &Values) -> f32 {
        self.demands.iter().map(|demand| demand.reward(before, &self.values)).sum()
    }

    /// Gives `show` the numbers that go beside an agent's view.
    fn describe(&self, agent: usize, mut show: impl FnMut(f32)) {
        let (settings, board) = (&self.task.settings, &self.analysis.board);
        let soften = |number: i32, half: usize| {
            number as f32 / (number.unsigned_abs() as usize + half) as f32
        };
        for demand in &self.demands {
            let gap = demand.shortfall(&self.values);
            match (gap, demand.source) {
                (Some(gap), _) if settings.hints => {
                    show(gap.signum() as f32);
                    show(soften(gap, 8));
                }
                (None, _) if settings.hints => {
                    show(soften(self.values[demand.statistic], board.width + board.height));
                }
                (Some(gap), Source::Target(..)) => show(gap.signum() as f32),
                _ => {}
            }
        }
        let cursor = self.cursors[agent];
        if settings.hints {
            show(self.changes.min(self.max_changes) as f32 / self.max_changes as f32);
            show(self.steps as f32 / self.max_steps as f32);
            if settings.representation != Representation::Wide {
                let (x, y) = board.position(cursor.place);
                show((2 * x + 1) as f32 / board.width as f32 - 1.0);
                show((2 * y + 1) as f32 / board.height as f32 - 1.0);
            }
        }
        // The network has no memory, and a turtle with none could not keep to a course.
        if settings.representation == Representation::Turtle {
            (0..4).for_each(|way| show((cursor.heading == Some(way)).into()));
        }
    }
}

/// What a learner in another language needs.
impl Editor {
    /// From the next reset it measures the statistics that are not paid for too.
    pub fn measuring_all(mut self) -> Self {
        Arc::make_mut(&mut self.task).measures_all = true;
        self
    }

    /// The statistics as they were last measured.
    pub fn named_statistics(&self) -> impl Iterator<Item = (&'static str, f32)> {
        self.game().statistics().zip(self.values.map(|value| value as f32))
    }

    /// This episode's target for each statistic that has one.
    pub fn targets(&self) -> impl Iterator<Item = (&'static str, f32)> {
        let targeted = self.demands.iter().filter(|it| matches!(it.source, Source::Target(..)));
        targeted.map(|demand| {
            let (at, gap) = (demand.statistic, demand.shortfall(&self.values).unwrap_or(0));
            (self.game().statistics[at].name, (self.values[at] + gap) as f32)
        })
    }

    /// The map, at the top left of the largest that there can be.
    pub fn so_far(&self) -> Pins {
        let (board, (width, height)) = (&self.analysis.board, self.size());
        Pins::from_fn(Size { width, height }, |x, y| {
            (x < board.width && y < board.height).then(|| board.tile(board.place(x, y)))
        })
    }

    /// Where the agents stand. A wide one is nowhere.
    pub fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let stand = self.task.settings.representation != Representation::Wide;
        self.cursors.iter().filter(move |_| stand).map(|it| self.analysis.board.position(it.place))
    }

    /// Whether meeting the goal ends an episode. If not, only its limits do.
    pub fn stops_at_goal(&self) -> bool {
        self.task.settings.stop_at_goal
    }
}

impl Environment for Editor {
    fn spaces(&self) -> Spaces {
        let (planes, width, height) = view::shape(&self.task);
        let mut scalars = 0;
        self.describe(0, |_| scalars += 1);
        let wide = self.task.settings.representation == Representation::Wide;
        let mut spaces = Spaces::new(planes, width, height, moves::count(&self.task));
        (spaces.agents, spaces.scalars) = (self.cursors.len(), scalars);
        spaces.cell_actions = if wide { self.task.game.tiles.len() } else { 0 };
        spaces
    }

    fn reset(&mut self, seed: u64) {
        self.rng = Pcg64Mcg::seed_from_u64(seed);
        start::draw(&self.task, &mut self.analysis.board, &mut self.free, &mut self.rng);
        self.values = self.task.measure(&mut self.analysis);
        self.first_values = self.values;
        self.first_cells.clone_from(&self.analysis.board.cells);
        self.demands.iter_mut().for_each(|demand| demand.begin(&self.values, &mut self.rng));
        self.cursors.clear();
        self.cursors.extend(moves::scatter(self.task.settings.agents, &self.free, &mut self.rng));
        self.writes.fill(0);
        (self.changes, self.steps, self.stale) = (0, 0, false);
    }

    fn observe(&self, agent: usize, view: &mut [u32], scalars: &mut [f32]) {
        view::draw(&self.task, &self.analysis.board, &self.cursors, agent, view);
        let mut slots = scalars.iter_mut();
        self.describe(agent, |number| *slots.next().expect("there is a slot for each") = number);
    }

    fn legal_actions(&self, agent: usize, actions: &mut Vec<u32>) {
        self.cursors[agent].legal_actions(&self.task, &self.analysis.board, actions);
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        let (task, board) = (&*self.task, &mut self.analysis.board);
        // The agents chose from one map, and the last to write a cell has its way.
        for (cursor, &action) in self.cursors.iter_mut().zip(actions) {
            if let Some((place, tile)) =
                cursor.act(action as usize, task, board, &self.free, &mut self.rng)
                && task.may_write(board, place, tile)
                && board.write(place, tile)
            {
                self.writes[usize::from(tile)] += 1;
                (self.changes, self.stale) = (self.changes + 1, true);
            }
        }
        self.steps += 1;
        let spent = self.changes >= self.max_changes || self.steps >= self.max_steps;
        let mut reward = 0.0;
        if self.stale && (spent || self.steps.is_multiple_of(task.settings.reward_interval)) {
            let before = std::mem::replace(&mut self.values, task.measure(&mut self.analysis));
            (reward, self.stale) = (self.reward_since(&before), false);
        }
        if (spent || task.settings.stop_at_goal) && self.meets_goal() {
            return Step::new(reward + task.settings.goal_bonus, Some(Outcome::Success));
        }
        Step::new(reward, spent.then_some(Outcome::Failure))
    }
}
