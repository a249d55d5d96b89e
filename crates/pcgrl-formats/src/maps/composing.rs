//! From a level's tiles and skins to a map's stacks and objects, and on to its file.

use std::collections::HashMap;
use std::path::Path;

use pcgrl_env::game::EMPTY;
use pcgrl_env::{Grid, Size, derive_seed};
use serde_json::Value;
use wfc_core::{Symbol, Tile};

use super::atlas::{Atlas, Form};
use super::document::Template;
use super::learning::window;
use super::parts::{Map, Object, Stack};

impl Atlas {
    /// A level's part of a [file](Self::file) that is to lie in a `folder`, or with none where the first map does.
    pub fn encode(&self, level: &Grid, folder: Option<&Path>) -> Vec<u8> {
        self.write(&self.compose(&self.dressed(level)), folder, false)
    }

    /// The file of some encoded levels. Only LDtk's has more than one.
    pub fn file(&self, levels: &[Vec<u8>], folder: Option<&Path>) -> Vec<u8> {
        let Some(Template::Ldtk(template)) = &self.template else { return levels.concat() };
        let read = |level: &Vec<u8>| serde_json::from_slice(level).unwrap_or_default();
        template.write((levels.iter().map(read).collect(), true), &self.catalogue, folder)
    }

    /// The file of one level and no other, which is to lie where the first map does.
    pub fn alone(&self, level: &Grid) -> Vec<u8> {
        let encoded = self.encode(level, None);
        let Some(Template::Ldtk(template)) = &self.template else { return encoded };
        let levels = vec![serde_json::from_slice(&encoded).unwrap_or_default()];
        template.write((levels, false), &self.catalogue, None)
    }

    /// The file that it [kept](Self::keeping), with all its objects, for another folder.
    pub fn rewrite(&self, folder: Option<&Path>) -> Vec<u8> {
        match (&self.template, self.as_read.1.first()) {
            (Some(Template::Ldtk(_)), _) | (_, None) => self.file(&[], folder),
            (_, Some(map)) => self.write(map, folder, true),
        }
    }

    fn write(&self, map: &Map, folder: Option<&Path>, as_read: bool) -> Vec<u8> {
        match &self.template {
            Some(Template::Tiled(own)) => {
                own.write(map, (&self.catalogue, &self.firsts()), folder, as_read)
            }
            Some(Template::Ldtk(own)) => own.level(map, &self.catalogue).to_string().into(),
            Some(Template::Table(own)) => own.write(map, &self.catalogue),
            None => Vec::new(),
        }
    }

    /// A level in which each tile that had no skin has the one that a map gives it in like surroundings.
    pub fn dressed(&self, level: &Grid) -> Grid {
        let mut known = HashMap::new();
        Grid::from_symbols(level.width(), level.height(), |x, y| match level.symbol(x, y) {
            Symbol { tile, skin: 0 } => {
                let skin = *known.entry(window(level, (x, y))).or_insert_with_key(|own| {
                    // The middle counts most, and then the four that share a side with it.
                    let cost = |at: usize| [1, 2, 1, 2, 100, 2, 1, 2, 1][at];
                    let mismatch = |theirs: &[Tile; 9]| {
                        (0..9).filter(|&at| own[at] != theirs[at]).map(cost).sum::<u32>()
                    };
                    let open =
                        self.surroundings.iter().filter(|it| [tile, EMPTY].contains(&it.0[4]));
                    open.min_by_key(|it| mismatch(&it.0)).map_or(0, |it| it.1)
                });
                Symbol { tile, skin }
            }
            symbol => symbol,
        })
    }

    /// A place's whole stack, and any object on it. `chance` chooses among the toppings that fit.
    pub(super) fn contents(&self, symbol: Symbol, chance: u64) -> (Stack, Option<&Form>) {
        self.topped(symbol, chance).unwrap_or_else(|| (self.stack(symbol.skin).into(), None))
    }

    /// The same, if the place has anything beside its skin's stack.
    fn topped(&self, Symbol { tile, skin }: Symbol, chance: u64) -> Option<(Stack, Option<&Form>)> {
        let game = self.game.as_ref().filter(|_| tile != EMPTY)?;
        let own = || self.toppings.iter().filter(|it| it.tile == tile);
        own().next()?;
        if self.catalogue.tile_of(self.stack(skin), game, drop).is_some_and(|it| it.0 == tile) {
            return None;
        }
        let is_seen = own().any(|it| it.skin == skin);
        let fitting: Vec<_> = own().filter(|it| !is_seen || it.skin == skin).collect();
        let mut stack = self.stack(skin).to_vec();
        Some(match &fitting[(chance % fitting.len() as u64) as usize].form {
            Form::Cell(_, whole) if is_seen => (whole.clone(), None),
            Form::Cell(cell, _) => {
                stack.retain(|other| other.layer != cell.layer);
                stack.insert(stack.partition_point(|other| other.layer < cell.layer), *cell);
                (stack, None)
            }
            form => (stack, Some(form)),
        })
    }

    fn compose(&self, level: &Grid) -> Map {
        let (size, mut indices) = (Size::of(level), HashMap::new());
        let (mut map, mut areas) = (Map { size, ..Map::default() }, vec![None; size.area()]);
        let mut salt = 0;
        for (at, symbol) in level.symbols().enumerate() {
            salt = derive_seed(salt, u64::from(symbol.skin) << 8 | u64::from(symbol.tile));
            let (stack, form) = self.contents(symbol, salt);
            map.places.push(*indices.entry(stack).or_insert_with_key(|stack| {
                map.stacks.push(stack.clone());
                map.stacks.len() as u16 - 1
            }));
            match form {
                Some(Form::Object(object, from)) => {
                    map.objects.push(object.moved(*from, [at % size.width, at / size.width]))
                }
                Some(Form::Area(object)) => areas[at] = Some((symbol.tile, &**object)),
                _ => {}
            }
        }
        map.objects.extend(merged(areas, size));
        map
    }
}

impl Object {
    /// The same at another place. A point goes to its middle, so that no rounding puts it in the next.
    fn moved(&self, from: [i64; 2], to: [usize; 2]) -> Self {
        let (mut moved, is_point) = (self.clone(), self.bounds[..2] == self.bounds[2..]);
        for axis in 0..2 {
            let origin = if is_point { self.bounds[axis] - 0.5 } else { from[axis] as f64 };
            moved.position[axis] += to[axis] as f64 - origin;
        }
        moved
    }

    /// The same as a plain rectangle, which the writer gives its size.
    fn stretched(&self, bounds: [f64; 4]) -> Self {
        let mut element = self.element.clone();
        element.children.retain(|child| child.tag == "properties");
        ["polygon", "ellipse"].iter().for_each(|shape| element.remove(shape));
        element.get("rotation").is_some().then(|| element.set("rotation", 0));
        ["width", "height"].iter().for_each(|side| element.set(side, Value::Null));
        Self { position: [bounds[0], bounds[1]], bounds, element, ..self.clone() }
    }
}

/// Rectangles that cover the places of each tile that shapes stand for.
fn merged(mut areas: Vec<Option<(Tile, &Object)>>, size: Size) -> Vec<Object> {
    let mut objects = Vec::new();
    for at in 0..areas.len() {
        let Some((tile, object)) = areas[at] else { continue };
        let (left, top) = (at % size.width, at / size.width);
        let is_same = |x: usize, y: usize| areas[y * size.width + x].is_some_and(|it| it.0 == tile);
        let right = (left..size.width).find(|&x| !is_same(x, top)).unwrap_or(size.width);
        let bottom = (top..size.height)
            .find(|&y| !(left..right).all(|x| is_same(x, y)))
            .unwrap_or(size.height);
        (top..bottom).for_each(|y| areas[y * size.width..][left..right].fill(None));
        objects.push(object.stretched([left, top, right, bottom].map(|it| it as f64)));
    }
    objects
}
