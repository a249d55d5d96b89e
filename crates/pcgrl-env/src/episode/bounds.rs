//! Targets that are a range, or that count any tiles.

use wfc_core::{Grid, Tiles};

use super::Quantity;
use crate::game::Game;

/// What a target is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Measure {
    Quantity(Quantity),
    /// How many there are of some tiles together.
    Tiles(Tiles),
}

/// The least and the most that a level may have of a measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Bound {
    pub measure: Measure,
    pub least: u32,
    pub most: u32,
}

/// A few bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds([Option<Bound>; Bounds::MAX]);

impl Measure {
    /// The tiles that it counts. The path counts none.
    pub fn tiles(self, game: &Game) -> Tiles {
        match self {
            Self::Quantity(it) => it.role().into_iter().flat_map(|role| game.tiles(role)).collect(),
            Self::Tiles(tiles) => tiles,
        }
    }

    /// How many of those a level has.
    pub fn count(self, game: &Game, level: &Grid) -> u32 {
        let tiles = self.tiles(game);
        level.tiles().iter().filter(|&&tile| tiles.contains(tile)).count() as u32
    }

    /// Its name in a flag or a column.
    pub fn name(self, game: &Game) -> String {
        let tile = match self {
            Self::Quantity(quantity) => return quantity.to_string(),
            Self::Tiles(tiles) => tiles.iter().next().unwrap_or_default(),
        };
        let character = || game.legend().characters()[usize::from(tile)].into();
        game.tile_name(tile).map_or_else(character, String::from)
    }
}

impl Bound {
    /// How far a value is outside it, in units of one gold.
    pub(super) fn miss(self, value: u32) -> f32 {
        let nearest = value.clamp(self.least, self.most);
        match self.measure {
            Measure::Quantity(quantity) => quantity.miss(value, nearest),
            Measure::Tiles(_) => value.abs_diff(nearest) as f32,
        }
    }

    /// As a flag gives it, such as `coin=8..12`.
    pub fn spell(self, game: &Game) -> String {
        let end = (self.most > self.least).then(|| format!("..{}", self.most));
        format!("{}={}{}", self.measure.name(game), self.least, end.unwrap_or_default())
    }
}

impl Bounds {
    /// The most that there can be.
    pub const MAX: usize = 8;

    /// Each of them.
    pub fn iter(self) -> impl Iterator<Item = Bound> {
        self.0.into_iter().flatten()
    }

    /// Adds one, and returns whether there was room.
    pub fn add(&mut self, bound: Bound) -> bool {
        self.0.iter_mut().find(|slot| slot.is_none()).map(|slot| *slot = Some(bound)).is_some()
    }
}
