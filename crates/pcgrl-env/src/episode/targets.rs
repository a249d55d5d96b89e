//! The numbers that a level can be asked to have.

use std::fmt;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use crate::game::Role;

/// A number that can be given a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The tiles that are collected.
    Gold,
    /// The tiles that are enemies.
    Enemies,
    /// The moves of the solution that the search finds.
    Path,
}

impl Quantity {
    /// Each of them.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Gold, Self::Enemies, Self::Path].into_iter()
    }

    /// Its name in a config, a flag or a column.
    pub fn name(self) -> &'static str {
        ["gold", "enemies", "path"][self as usize]
    }

    /// The role of the tiles that it counts, if it is a count of tiles.
    pub fn role(self) -> Option<Role> {
        [Some(Role::Collected), Some(Role::Enemy), None][self as usize]
    }

    /// How much of it counts as one gold does.
    pub(super) fn unit(self) -> f32 {
        if self == Self::Path { 12.0 } else { 1.0 }
    }

    /// How far a value is from its target, in those units.
    pub(super) fn miss(self, value: u32, target: u32) -> f32 {
        value.abs_diff(target) as f32 / self.unit()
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
