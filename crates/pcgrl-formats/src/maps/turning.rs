//! Mirroring and turning stacks, by their tiles' flips.

use std::collections::HashMap;

use wfc_core::{Skin, Transforms};

use super::atlas::{Atlas, Kind};
use super::footprints::WHOLE;
use super::parts::{ACROSS, Cell, DIAGONAL, DOWN};

/// The flips of a tile after a quarter turn anticlockwise.
fn turned(flips: u8) -> u8 {
    let [across, down] = [ACROSS, DOWN].map(|flip| flips & flip != 0);
    (flips & !(ACROSS | DOWN)) ^ DIAGONAL
        | if down { ACROSS } else { 0 }
        | if across { 0 } else { DOWN }
}

impl Atlas {
    /// What each skin becomes under a `symmetry`, which adds those that are new. A flipped tile that
    /// looks just like another of its layer is that one, so that plain ground stays one tile.
    pub fn transforms(&mut self, symmetry: usize) -> Result<Transforms, String> {
        let mut transforms = Transforms::default();
        if symmetry < 2 || !self.has_art() {
            return Ok(transforms);
        }
        if !self.pieces.is_empty() {
            return Err("a tile or an object that covers several places cannot be mirrored; use a symmetry of 1".into());
        }
        if symmetry > 2 && self.kind() == Some(Kind::Ldtk) {
            return Err("LDtk cannot turn a tile; use a symmetry of 1 or 2".into());
        }
        let (side, mut looks, mut cells) = (self.side(), HashMap::new(), HashMap::new());
        let mut same = |atlas: &Self, cell: Cell| {
            *cells.entry(cell).or_insert_with(|| match atlas.art((cell, WHOLE), side) {
                // Two tiles that look alike may still differ in their properties.
                Some(pixels) => {
                    let traits = atlas.catalogue.traits(cell);
                    let traits = traits.map(|it| (it.classes.clone(), it.properties.clone()));
                    *looks.entry((cell.layer, pixels, traits)).or_insert(cell)
                }
                None => cell,
            })
        };
        self.stacks.iter().flatten().for_each(|&cell| _ = same(self, cell));
        let (mut known, mut next) = (HashMap::new(), 0);
        (transforms.mirror.skins, transforms.turn.skins) = (vec![0], vec![0]);
        while let Some(stack) = self.stacks.get(next).cloned() {
            let ways = [
                (&mut transforms.mirror, (|flips| flips ^ ACROSS) as fn(u8) -> u8),
                (&mut transforms.turn, turned),
            ];
            for (transform, flip) in ways.into_iter().take(symmetry - 1) {
                let moved =
                    stack.iter().map(|&cell| match self.catalogue.sheets[cell.sheet].is_art {
                        true => same(self, Cell { flips: flip(cell.flips), ..cell }),
                        false => cell,
                    });
                let skin: Skin =
                    self.intern((moved.collect(), Vec::new()), &mut known).map_err(|_| {
                        "turned, it has too many kinds of stack of tiles; use less symmetry"
                            .to_owned()
                    })?;
                transform.skins.push(skin);
            }
            next += 1;
        }
        Ok(transforms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turn_anticlockwise_has_the_flips_that_tiled_gives_it() {
        let turns = std::iter::successors(Some(0), |&flips| Some(turned(flips)));
        let turns = turns.take(5).collect::<Vec<_>>();
        assert_eq!(turns, [0, DIAGONAL | DOWN, ACROSS | DOWN, DIAGONAL | ACROSS, 0]);
    }
}
