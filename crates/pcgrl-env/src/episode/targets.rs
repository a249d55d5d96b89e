//! The numbers that a level can be asked to have.

use std::fmt;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use pcgrl_game::{Finding, Game, Grid, Role};
use serde::{Deserialize, Serialize};

use crate::measure::{Count, Measure, PathLength};

/// A measure that a policy can be trained over, and so a key of a config's `[targets]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The tiles that are collected.
    Gold,
    /// The tiles that are enemies.
    Enemies,
    /// The moves of the solution that the search finds.
    Path,
}

impl Quantity {
    /// Every quantity, in the order that a policy is shown them.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Gold, Self::Enemies, Self::Path].into_iter()
    }

    /// Its name in a config, a flag or a column.
    pub fn name(self) -> &'static str {
        ["gold", "enemies", "path"][self as usize]
    }

    /// What measures it in a game's levels.
    pub fn measure(self, game: &Game) -> Arc<dyn Measure> {
        let count = |role| Arc::new(Count(self.name().into(), game.tiles(role).collect()));
        match self {
            Self::Gold => count(Role::Collected),
            Self::Enemies => count(Role::Enemy),
            Self::Path => Arc::new(PathLength(game.clone())),
        }
    }

    /// The least and the most target that suit a game's examples in levels of some `area`, or why there
    /// can be no such target.
    pub fn usual_range(
        self,
        game: &Game,
        examples: &[Grid],
        area: usize,
    ) -> Result<(u32, u32), String> {
        let measure = self.measure(game);
        let count: u32 = examples.iter().map(|it| measure.value(it, &Finding::default())).sum();
        let tiles: usize = examples.iter().map(|level| level.tiles().len()).sum();
        let usual = f64::from(count) * area as f64 / tiles as f64;
        match self {
            Self::Path => Ok((area as u32 / 12, area as u32 / 2)),
            _ if count == 0 => Err(format!("the examples have no {self}; leave that target out")),
            Self::Gold => Ok(((usual / 5.0).max(1.0) as u32, (usual * 1.5).ceil() as u32)),
            Self::Enemies => Ok((0, (usual * 2.0).ceil() as u32)),
        }
    }

    /// The target of exactly this `value` in a game's levels.
    pub fn target(self, game: &Game, value: u32) -> Target {
        Target { measure: self.measure(game), quantity: Some(self), least: value, most: value }
    }
}

/// The least and the most that a level may have of a measure. It displays as `coin=8..12`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Target {
    pub measure: Arc<dyn Measure>,
    /// The quantity that the measure is, if it is one.
    pub quantity: Option<Quantity>,
    pub least: u32,
    pub most: u32,
}

impl Target {
    /// How far a value is outside it.
    pub fn miss(&self, value: u32) -> u32 {
        value.abs_diff(value.clamp(self.least, self.most))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let end = (self.most > self.least).then(|| format!("..{}", self.most));
        write!(formatter, "{}={}{}", self.measure.name(), self.least, end.unwrap_or_default())
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Something for some of the quantities. Index it by [`Quantity`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Targets<T> {
    gold: Option<T>,
    enemies: Option<T>,
    path: Option<T>,
}

impl<T> Default for Targets<T> {
    fn default() -> Self {
        Self { gold: None, enemies: None, path: None }
    }
}

impl<T: Copy> Targets<T> {
    /// The quantities that have something, with it.
    pub fn iter(&self) -> impl Iterator<Item = (Quantity, T)> + '_ {
        Quantity::all().filter_map(|quantity| Some((quantity, self[quantity]?)))
    }

    /// Whether none has.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }
}

impl<T> FromIterator<(Quantity, T)> for Targets<T> {
    fn from_iter<I: IntoIterator<Item = (Quantity, T)>>(given: I) -> Self {
        let mut targets = Self::default();
        given.into_iter().for_each(|(quantity, value)| targets[quantity] = Some(value));
        targets
    }
}

impl<T> Index<Quantity> for Targets<T> {
    type Output = Option<T>;

    fn index(&self, quantity: Quantity) -> &Option<T> {
        [&self.gold, &self.enemies, &self.path][quantity as usize]
    }
}

impl<T> IndexMut<Quantity> for Targets<T> {
    fn index_mut(&mut self, quantity: Quantity) -> &mut Option<T> {
        match quantity {
            Quantity::Gold => &mut self.gold,
            Quantity::Enemies => &mut self.enemies,
            Quantity::Path => &mut self.path,
        }
    }
}
