//! What a game is to the tile editors: its tiles, its statistics and its goal.

use pcgrl_game::Legend;
use pcgrl_game::art::{self, Sprite};
use wfc_core::{Grid, Tile};

use super::analysis::Analysis;
use super::board::Board;

/// The most statistics that a game can have.
const MAX_STATISTICS: usize = 12;
/// The upper end of a range that has none.
pub(super) const ANY: i32 = i32::MAX;

/// A number that follows from a map's width and height.
pub(super) type BySize = fn(i32, i32) -> i32;

/// A map's statistics, in the order of its game's.
pub(super) type Values = [i32; MAX_STATISTICS];

pub(super) fn values<const N: usize>(given: [i32; N]) -> Values {
    const { assert!(N <= MAX_STATISTICS) };
    std::array::from_fn(|at| given.get(at).copied().unwrap_or(0))
}

/// A game whose levels can be made by editing tiles.
#[derive(Debug)]
pub struct Game {
    pub(super) name: &'static str,
    /// The usual width and height.
    pub(super) size: (usize, usize),
    pub(super) max_side: usize,
    /// The first is the empty tile and the second the wall.
    pub(super) tiles: &'static [Kind],
    /// Whether each episode draws the share of empty tiles anew, from 0 to 1.
    pub(super) varies_density: bool,
    /// The tiles of which a level has exactly one.
    pub(super) unique: &'static [Tile],
    pub(super) statistics: &'static [Statistic],
    pub(super) measure: fn(&mut Analysis) -> Values,
    /// The solution by which its levels are told apart, if not by their tiles. It may be empty.
    pub(super) outline: Option<fn(&mut Analysis) -> Vec<u16>>,
}

/// A kind of tile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kind {
    pub(super) character: char,
    /// Its share of a random map.
    pub(super) chance: f64,
    pub(super) sprite: &'static str,
}

pub(super) const fn tile(character: char, chance: f64, sprite: &'static str) -> Kind {
    Kind { character, chance, sprite }
}

/// A number that is measured on a map, and what is asked of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Statistic {
    pub(super) name: &'static str,
    pub(super) weight: f32,
    /// Where the reward wants it. With no range, more is better.
    pub(super) range: Option<(i32, i32)>,
    pub(super) goal: Option<Goal>,
    /// If it can be given a target, the lowest that can be met, and what targets stay below.
    pub(super) bounds: Option<(u32, BySize)>,
    /// Measures it in place of the game, and only when it is needed.
    pub(super) apart: Option<fn(&mut Analysis) -> i32>,
    /// Whether its column goes after all others, so that released ones keep their places.
    is_listed_last: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Goal {
    Within(i32, i32),
    /// At least this much above the episode's first map.
    Rise(i32),
}

impl Statistic {
    /// One that is reported, and that shaping can use.
    pub(super) const fn new(name: &'static str) -> Self {
        let (range, goal, bounds, apart) = (None, None, None, None);
        Self { name, weight: 0.0, range, goal, bounds, apart, is_listed_last: false }
    }

    pub(super) const fn listed_last(self) -> Self {
        Self { is_listed_last: true, ..self }
    }

    pub(super) const fn pays_within(self, least: i32, most: i32, weight: f32) -> Self {
        Self { weight, range: Some((least, most)), ..self }
    }

    pub(super) const fn pays(self, weight: f32) -> Self {
        Self { weight, ..self }
    }

    pub(super) const fn must_be(self, least: i32, most: i32) -> Self {
        Self { goal: Some(Goal::Within(least, most)), ..self }
    }

    pub(super) const fn must_rise(self, by: i32) -> Self {
        Self { goal: Some(Goal::Rise(by)), ..self }
    }

    pub(super) const fn measured_by(self, measure: fn(&mut Analysis) -> i32) -> Self {
        Self { apart: Some(measure), ..self }
    }

    pub(super) const fn targets(self, lowest: u32, below: BySize) -> Self {
        Self { bounds: Some((lowest, below)), ..self }
    }
}

/// About the length of a path that winds through the whole map.
pub(super) fn winding(width: i32, height: i32) -> i32 {
    half_area(width, height) + width.max(height)
}

pub(super) fn half_area(width: i32, height: i32) -> i32 {
    (width * height + 1) / 2
}

pub(super) fn area(width: i32, height: i32) -> i32 {
    width * height
}

impl Game {
    /// Of the statistics that are measured apart, those that are not `needed` are left at 0.
    pub(super) fn measure(&self, map: &mut Analysis, needed: impl Fn(usize) -> bool) -> Values {
        map.clear_hints();
        let mut values = (self.measure)(map);
        for (at, statistic) in self.statistics.iter().enumerate() {
            if let Some(measure) = statistic.apart.filter(|_| needed(at)) {
                values[at] = measure(map);
            }
        }
        values
    }

    /// A level on a board, unless the game has none so large.
    fn analysis(&self, level: &Grid) -> Option<Analysis> {
        let is_known = |&tile: &Tile| usize::from(tile) < self.tiles.len();
        let fits = level.width().max(level.height()) <= self.max_side;
        (fits && level.tiles().iter().all(is_known)).then(|| Analysis::new(Board::of(level), false))
    }

    /// The statistics of any level, or why it cannot be measured.
    pub fn statistics_of(&self, level: &Grid) -> Result<Vec<(&'static str, i32)>, String> {
        let problem =
            || format!("a {} level has at most {} tiles a side", self.name, self.max_side);
        let values = self.measure(&mut self.analysis(level).ok_or_else(problem)?, |_| true);
        Ok(self.statistics().zip(values).collect())
    }

    pub(crate) fn outline(&self, level: &Grid) -> Option<Vec<u16>> {
        let outline = self.outline?;
        Some(self.analysis(level).as_mut().map(outline).unwrap_or_default())
    }

    /// Its name in a config.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The characters of its text levels.
    pub fn legend(&self) -> Legend {
        let characters: String = self.tiles.iter().map(|kind| kind.character).collect();
        let mut legend = Legend::new(&characters);
        // Sokoban's floor is a space, and a stray one must not add a column or a row.
        legend.trims_pins = characters.contains(' ');
        legend
    }

    /// The picture of each tile.
    pub fn sprites(&self) -> Vec<Sprite> {
        self.tiles.iter().map(|kind| art::inked(kind.sprite)).collect()
    }

    /// The names of its statistics.
    pub fn statistics(&self) -> impl Iterator<Item = &'static str> {
        self.statistics.iter().map(|statistic| statistic.name)
    }

    /// The statistics that tell one good level from another, and so can be given targets.
    pub fn traits(&self) -> impl Iterator<Item = &'static str> {
        self.statistics.iter().filter(|each| each.bounds.is_some()).map(|each| each.name)
    }

    /// The statistics whose columns go after all others.
    pub fn listed_last(&self) -> impl Iterator<Item = &'static str> {
        self.statistics.iter().filter(|each| each.is_listed_last).map(|each| each.name)
    }

    /// Where a statistic is in the list. Config keys have underscores, so those read as hyphens.
    pub(super) fn position(&self, name: &str) -> Option<usize> {
        let name = name.replace('_', "-");
        self.statistics().position(|known| known == name)
    }
}

impl PartialEq for Game {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}
