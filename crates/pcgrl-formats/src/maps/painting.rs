//! Telling painting what the stacks of some maps are made of.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use pcgrl_paint::{Art, LayerTile, Wang};
use wfc_core::{Skin, Symbol};

use super::atlas::{Atlas, Part, Skins};
use super::parts::{ACROSS, Cell, DIAGONAL, DOWN, Stack};
use super::shapes::{self, Shape};

/// The furthest from its place that a large tile is kept clear of others.
const REACH: i64 = 8;
/// The most terrains of one tileset, and the most tilesets, whose Wang sets are used.
const TERRAINS: u16 = 255;

/// The terrains round a tile, once it has some `flips`. The diagonal one is made first.
fn flipped(terrains: [u8; 8], flips: u8) -> [u8; 8] {
    let flip = |terrains: [u8; 8], (flip, axis): (u8, usize)| match flips & flip {
        0 => terrains,
        _ => std::array::from_fn(|at| terrains[(8 + axis - at) % 8]),
    };
    [(DIAGONAL, 6), (ACROSS, 0), (DOWN, 4)].into_iter().fold(terrains, flip)
}

impl Atlas {
    fn wang(&self, cell: Cell) -> Option<Wang> {
        let (terrains, sheet) =
            (self.catalogue.traits(cell)?.wang?, u8::try_from(cell.sheet).ok()?);
        let number =
            |own: u8| if own == 0 { 0 } else { u16::from(sheet) * TERRAINS + u16::from(own) };
        Some(Wang(flipped(terrains, cell.flips).map(number)))
    }

    /// A skin's tiles in a few words. One that is all one terrain of a Wang set goes by the name of that.
    pub fn describe(&self, skin: Skin) -> String {
        let describe = |&cell: &Cell| {
            let (sheet, layer) =
                (&self.catalogue.sheets[cell.sheet], self.catalogue.layers[cell.layer].name());
            let mut terrains =
                self.catalogue.traits(cell).and_then(|it| it.wang).into_iter().flatten();
            let terrain =
                terrains.clone().max().filter(|&most| terrains.all(|it| it == 0 || it == most));
            match terrain.and_then(|it| sheet.terrains.get(usize::from(it).checked_sub(1)?)) {
                Some(name) => format!("the terrain {name:?}"),
                None => format!("tile {} in {layer:?}", cell.id),
            }
        };
        let all: Vec<_> = self.stack(skin).iter().map(describe).collect();
        if all.is_empty() { "an empty place".into() } else { all.join(" under ") }
    }

    /// Gives a skin to each edge and corner of a Wang set that the maps lack, with whatever lies under and over
    /// most of those that they have. Returns the new ones, of which there are no more than leave the `most` skins.
    pub fn complete_wang_sets(&mut self, most: usize) -> Vec<Symbol> {
        let mut used = BTreeMap::<(usize, usize), BTreeMap<Stack, HashSet<Wang>>>::new();
        for stack in &self.stacks {
            for (cell, wang) in stack.iter().filter_map(|&cell| Some((cell, self.wang(cell)?))) {
                let rest = stack.iter().copied().filter(|&other| other != cell).collect();
                used.entry((cell.layer, cell.sheet))
                    .or_default()
                    .entry(rest)
                    .or_default()
                    .insert(wang);
            }
        }
        let (mut known, mut new) = (Skins::new(), Vec::new());
        for ((layer, sheet), by_rest) in used {
            let usual = by_rest.values().map(HashSet::len).max().unwrap_or(0);
            let ids: Vec<_> = self.catalogue.sheets[sheet].tiles.keys().copied().collect();
            for (rest, mut shown) in by_rest.into_iter().filter(|it| 2 * it.1.len() > usual) {
                for cell in ids.iter().map(|&id| Cell { layer, sheet, id, flips: 0 }) {
                    if self.skins() >= most
                        || !self.wang(cell).is_some_and(|wang| shown.insert(wang))
                    {
                        continue;
                    }
                    let mut stack = rest.clone();
                    stack.insert(stack.partition_point(|it| it.layer < layer), cell);
                    let role = |game| Some(self.catalogue.tile_of(&stack, game, drop)?.0);
                    let tile = self.game.as_ref().map_or(Some(0), role);
                    let skin = self.intern((stack, Vec::new()), &mut known).ok();
                    new.extend(tile.zip(skin).map(|(tile, skin)| Symbol { tile, skin }));
                }
            }
        }
        new
    }

    fn layer_tile(&self, cell: Cell) -> LayerTile {
        let picture = Vec::from_iter(self.catalogue.frame(cell).map(Shape::rectangle));
        let covered = shapes::covered(&picture, [-REACH, -REACH, REACH, REACH]).into_iter();
        let covers =
            covered.filter(|&offset| offset != [0, 0]).map(|offset| offset.map(|it| it as i8));
        LayerTile { covers: covers.collect(), wang: self.wang(cell) }
    }

    /// Its stacks, for painting. The parts of any pieces that have a role are one more layer.
    pub fn to_art(&self) -> Art {
        let layers: BTreeSet<_> = self.stacks.iter().flatten().map(|cell| cell.layer).collect();
        let (mut art, mut known) = (Art::default(), HashMap::<(Vec<Cell>, &[Part]), u32>::new());
        for skin in 1..=self.skins() as Skin {
            let within = |&layer: &usize| {
                self.stack(skin).iter().filter(|it| it.layer == layer).copied().collect()
            };
            let tiles = layers.iter().map(|layer| (within(layer), &[][..]));
            let number = |own: (Vec<Cell>, _)| match own {
                (cells, parts) if cells.is_empty() && <[Part]>::is_empty(parts) => 0,
                own => *known.entry(own).or_insert_with_key(|(cells, _)| {
                    art.tiles.push(cells.last().map(|&it| self.layer_tile(it)).unwrap_or_default());
                    art.tiles.len() as u32
                }),
            };
            let tiles: Vec<(_, &[Part])> = tiles.chain([(Vec::new(), self.parts(skin))]).collect();
            art.stacks.push(tiles.into_iter().map(number).collect());
        }
        art
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terrain_at_the_top_right_moves_as_tiled_flips_its_tile() {
        let moved = |flips| flipped([7, 1, 0, 0, 0, 0, 0, 0], flips);
        assert_eq!(moved(ACROSS), [7, 0, 0, 0, 0, 0, 0, 1]);
        assert_eq!(moved(DOWN), [0, 0, 0, 1, 7, 0, 0, 0]);
        // A quarter turn clockwise.
        assert_eq!(moved(DIAGONAL | ACROSS), [0, 0, 7, 1, 0, 0, 0, 0]);
    }
}
