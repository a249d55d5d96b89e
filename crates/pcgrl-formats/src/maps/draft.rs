//! A level while its places are given their roles.

use pcgrl_game::Role::{Climbable, Deadly, Door, HiddenLadder, Platform, Rope, Solid};
use std::collections::BTreeMap;

use pcgrl_game::{Game, Role, Size};
use wfc_core::{Symbol, Tile};

use super::atlas::Part;
use super::parts::{Budget, Cell};
use super::shapes::Place;

/// The tile of a layer's cell that is not drawn just at its place, and the offsets that it covers.
pub(super) type Spreading = BTreeMap<Cell, (Tile, Vec<Place>)>;

/// The roles of an object or a tile that has them at all the places that it covers.
const OF_AREAS: [Role; 7] = [Solid, Deadly, Climbable, Rope, Platform, Door, HiddenLadder];

pub(super) fn is_of_areas(game: &Game, tile: Tile) -> bool {
    OF_AREAS.iter().any(|&role| game.is(tile, role))
}

/// A level that is being read.
pub(super) struct Draft {
    pub(super) size: Size,
    pub(super) symbols: Vec<Symbol>,
    /// The parts of the places that have any, by index.
    pub(super) parts: BTreeMap<usize, Vec<Part>>,
    pub(super) budget: Budget,
    /// The furthest that an object is moved to open ground.
    pub(super) nudge: i64,
}

impl Draft {
    /// The index of a place, if the level has it.
    pub(super) fn index(&self, place: Place) -> Option<usize> {
        index(self.size, place)
    }

    /// Gives a place the tile of something that covers it, unless it has one that comes later in the game.
    pub(super) fn cover(&mut self, at: usize, tile: Tile, game: &Game) {
        let own = &mut self.symbols[at].tile;
        *own = if is_of_areas(game, *own) { tile.max(*own) } else { tile };
    }
}

pub(super) fn index(Size { width, height }: Size, place: Place) -> Option<usize> {
    let [x, y] = place.map(|it| usize::try_from(it).ok());
    Some(y.filter(|&y| y < height)? * width + x.filter(|&x| x < width)?)
}

pub(super) fn place_of(size: Size, at: usize) -> Place {
    [at % size.width, at / size.width].map(|it| it as i64)
}
