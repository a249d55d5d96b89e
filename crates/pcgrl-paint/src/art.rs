//! What painting needs to know of the tiles of some maps.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use wfc_core::{Edge, Grid, Skin};

/// What each skin of some maps has in each layer. For levels that have no skins, it is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Art {
    /// For each skin from 1, its tile in each layer: one more than an index of `tiles`, or 0 for none.
    pub stacks: Vec<Vec<u32>>,
    /// The tiles of all the layers.
    pub tiles: Vec<LayerTile>,
}

/// A tile of one layer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LayerTile {
    /// If its picture is larger than a place, the offsets of the other places that it is drawn on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub covers: Vec<[i8; 2]>,
    /// If its tileset says what terrain it shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wang: Option<Wang>,
}

/// The terrains round a tile of a Wang set: at its top, its top right corner, and so on clockwise.
/// Each has a number that no terrain of another set has, and 0 is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Wang(pub [u16; 8]);

impl Wang {
    /// The terrains along an edge, from the top or the left.
    pub(crate) fn along(self, edge: Edge) -> [u16; 3] {
        [[7, 6, 5], [1, 2, 3], [7, 0, 1], [5, 4, 3]][edge as usize].map(|at| self.0[at])
    }
}

impl Art {
    /// Whether it has no skins.
    pub fn is_empty(&self) -> bool {
        self.stacks.is_empty()
    }

    /// Whether it has each skin of some levels, and each stack has a known tile or none in every layer.
    pub fn describes(&self, levels: &[Grid]) -> bool {
        let is_known = |skin: &Skin| (1..=self.stacks.len()).contains(&usize::from(*skin));
        let is_whole = |stack: &Vec<u32>| {
            stack.len() == self.layers() && stack.iter().all(|&it| it as usize <= self.tiles.len())
        };
        self.stacks.iter().all(is_whole)
            && levels.iter().all(|it| !it.skins().is_empty() && it.skins().iter().all(is_known))
    }

    pub(crate) fn layers(&self) -> usize {
        self.stacks.first().map_or(0, Vec::len)
    }

    /// The number of a skin's tile in a layer. A skin that is not known has none.
    pub(crate) fn number(&self, skin: Skin, layer: usize) -> u32 {
        self.stacks.get(usize::from(skin).wrapping_sub(1)).map_or(0, |stack| stack[layer])
    }

    pub(crate) fn tile(&self, skin: Skin, layer: usize) -> Option<&LayerTile> {
        self.tiles.get((self.number(skin, layer) as usize).wrapping_sub(1))
    }

    /// The terrains that a skin shows, in order.
    pub(crate) fn terrains_shown(&self, skin: Skin) -> BTreeSet<u16> {
        self.terrains(skin).flat_map(|it| it.0).filter(|&it| it != 0).collect()
    }

    /// The terrains of each of a skin's tiles that is in a Wang set, from the bottom layer up.
    pub(crate) fn terrains(&self, skin: Skin) -> impl Iterator<Item = Wang> + '_ {
        (0..self.layers()).filter_map(move |layer| self.tile(skin, layer)?.wang)
    }
}
