//! The settings of a tile-editing task.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// How an agent says which cell to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Representation {
    /// It is given a cell, and writes a tile there or skips it.
    Narrow,
    /// It walks over the map, and writes where it stands.
    Turtle,
    /// It sees the whole map, and chooses both the cell and the tile.
    Wide,
}

/// The order in which a narrow agent is given cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Order {
    /// Any cell at each step.
    Random,
    /// Row by row from a random cell, and round again.
    Reading,
}

/// The map that an episode starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Start {
    /// Each cell is drawn by the game's own chances.
    Random,
    /// Nothing but empty tiles.
    Empty,
    /// Nothing but walls.
    Wall,
}

/// A further term of the reward. With neither end of a range, more is better.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Term {
    /// The statistic that it pays for. If left out, that is the term's own name.
    pub(super) statistic: Option<String>,
    /// What it pays for each unit of progress.
    pub(super) weight: f32,
    /// The lower end of the range.
    pub(super) least: Option<u32>,
    /// The upper end of the range.
    pub(super) most: Option<u32>,
    /// Makes the range a part of the goal.
    pub(super) required: bool,
}

impl Default for Term {
    fn default() -> Self {
        Self { statistic: None, weight: 1.0, least: None, most: None, required: false }
    }
}

/// The targets that episodes draw for a statistic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Target {
    /// The lowest. If left out, the lowest that a level can have.
    pub(super) least: Option<u32>,
    /// The highest. If left out, it follows from the map's size.
    pub(super) most: Option<u32>,
    /// How far from its target the statistic may end and still meet the goal.
    pub(super) tolerance: u32,
}

/// What is edited, by whom, for how long and for what pay. serde reads the keys that are no
/// fields here, as they are in a config's `[editing]`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The name of a [`Game`](super::Game).
    pub game: String,
    /// How an agent says which cell to change.
    pub representation: Representation,
    /// The map's columns. If left out, the game's usual number.
    pub width: Option<usize>,
    /// The map's rows. If left out, the game's usual number.
    pub height: Option<usize>,
    /// The side of the square that a narrow agent or a turtle sees round itself.
    pub window: Option<usize>,
    /// Also shows what the game measured: its main region, its path and its statistics.
    pub hints: bool,
    /// For a narrow agent. If left out, random.
    pub(super) order: Option<Order>,
    /// A turtle that leaves the map comes back on the other side.
    pub(super) wrap: bool,
    /// The turtles that edit at once.
    pub agents: usize,
    /// The changes that end a training episode, as a share of the cells. If left out, that is 0.2,
    /// or with `scans`, there is no such limit.
    pub(super) change_percentage: Option<f64>,
    /// The changes allowed when generating, as a share of the cells. If left out, 1, unless training
    /// has no such limit.
    pub(super) generation_percentage: Option<f64>,
    /// The steps that end an episode, for each cell. A turtle, which must walk, has twice that.
    pub(super) scans: Option<f64>,
    /// Ends an episode as soon as the map meets the goal.
    pub(super) stop_at_goal: bool,
    /// Paid for an episode whose last map meets the goal.
    pub(super) goal_bonus: f32,
    /// The map is measured, and the reward paid, once in this many steps.
    pub(super) reward_interval: usize,
    /// The map that an episode starts from.
    pub(super) start: Start,
    /// The chance of an empty tile in a random start. If left out, the game's own.
    pub(super) empty_share: Option<f64>,
    /// Trains on maps whose sides are each drawn from 3 up to the map's.
    pub(super) random_shape: bool,
    /// The chance that a cell is frozen in training.
    pub(super) frozen_share: f64,
    /// The most rectangles that are frozen in training.
    pub(super) frozen_rectangles: usize,
    /// Puts each tile that a level has just one of on a random cell, and freezes it.
    pub(super) pinpoints: bool,
    /// Other weights for the game's own statistics.
    pub(super) weights: BTreeMap<String, f32>,
    /// Further terms of the reward, under any names.
    pub(super) shaping: BTreeMap<String, Term>,
    /// The statistics whose wanted value changes from one episode to the next.
    pub(super) targets: BTreeMap<String, Target>,
}

impl Default for Settings {
    /// No game has been chosen.
    fn default() -> Self {
        Self {
            game: String::new(),
            representation: Representation::Narrow,
            width: None,
            height: None,
            window: None,
            hints: true,
            order: None,
            wrap: false,
            agents: 1,
            change_percentage: None,
            generation_percentage: None,
            scans: None,
            stop_at_goal: true,
            goal_bonus: 0.0,
            reward_interval: 1,
            start: Start::Random,
            empty_share: None,
            random_shape: false,
            frozen_share: 0.0,
            frozen_rectangles: 0,
            pinpoints: false,
            weights: BTreeMap::new(),
            shaping: BTreeMap::new(),
            targets: BTreeMap::new(),
        }
    }
}

impl Settings {
    /// The map's width and height, once the settings are [resolved](Self::resolved).
    pub(super) fn size(&self) -> (usize, usize) {
        (self.width.unwrap_or_default(), self.height.unwrap_or_default())
    }

    /// Whether episodes freeze cells at random.
    pub(super) fn freezes(&self) -> bool {
        self.frozen_share > 0.0 || self.frozen_rectangles > 0
    }
}
