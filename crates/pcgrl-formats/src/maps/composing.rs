//! From a level's tiles and skins to a map's stacks and objects, and on to its file.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use pcgrl_env::derive_seed;
use pcgrl_game::{EMPTY, Grid, Size};
use wfc_core::{Symbol, Tile};

use super::atlas::{Atlas, Form};
use super::document::Template;
use super::draft::{index, is_of_areas, place_of};
use super::learning::window;
use super::parts::{Cell, Map, Object, Stack};
use super::shapes::{self, Place};

impl Atlas {
    /// A level's part of a [file](Self::file) that is to lie in a `folder`, or with none where the first map does.
    pub fn encode(&self, level: &Grid, folder: Option<&Path>) -> Vec<u8> {
        self.write(&self.compose(&self.dressed(level)), folder, false)
    }

    /// The file of some levels, each with its [encoded](Self::encode) part. Only LDtk's has more than one.
    /// The file is read back, and it is an error if that gives other roles than the levels have.
    pub fn file(
        &self,
        levels: &[(&Grid, Vec<u8>)],
        folder: Option<&Path>,
    ) -> Result<Vec<u8>, String> {
        let parts = levels.iter().map(|(_, part)| part);
        let file = match &self.template {
            Some(Template::Ldtk(template)) => {
                let new = parts.map(|part| serde_json::from_slice(part).unwrap_or_default());
                template.write((new.collect(), true), &self.catalogue, folder)
            }
            _ => parts.flatten().copied().collect(),
        };
        let levels: Vec<_> = levels.iter().map(|&(level, _)| level).collect();
        self.read_back(&file, &levels, folder).map(|()| file)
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
            (Some(Template::Ldtk(own)), _) => {
                own.write((Vec::new(), true), &self.catalogue, folder)
            }
            (_, None) => Vec::new(),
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

    /// A place's contents, if it has anything beside its skin's stack and its parts.
    fn topped(&self, symbol: Symbol, chance: u64) -> Option<(Stack, Option<&Form>)> {
        let Symbol { tile, skin } = symbol;
        let game = self.game.as_ref().filter(|_| tile != EMPTY && !self.is_of_piece(symbol))?;
        let own = || self.toppings.iter().filter(|it| it.tile == tile);
        // A place that was painted with a piece's tile gets a small copy of the piece.
        let mut pieces = self.pieces.iter().filter(|it| it.tile == tile).map(|it| &it.forms[0]);
        let piece = pieces.find(|form| form.object().is_some());
        own().next().map(|it| &it.form).or(piece)?;
        // A pickup that lies on a wall stays in the wall's stack.
        let of = |stack: &[Cell]| self.catalogue.tile_of(stack, game, drop);
        let mut ground = self.stack(skin).to_vec();
        let lifted = of(&ground).filter(|it| it.0 != tile && game.entities().contains(it.0));
        lifted.and_then(|it| it.1).map(|at| ground.remove(at));
        if of(&ground).is_some_and(|it| it.0 == tile)
            && (lifted.is_none() || is_of_areas(game, tile))
        {
            return None;
        }
        let is_seen = own().any(|it| it.skin == skin);
        let mut fitting: Vec<_> =
            own().filter(|it| !is_seen || it.skin == skin).map(|it| &it.form).collect();
        fitting.extend(piece.filter(|_| fitting.is_empty()));
        let mut stack = self.stack(skin).to_vec();
        Some(match fitting[(chance % fitting.len() as u64) as usize] {
            Form::Cell(_, whole) if is_seen => (whole.clone(), None),
            Form::Cell(cell, _) => {
                put(&mut stack, *cell);
                (stack, None)
            }
            form => (stack, Some(form)),
        })
    }

    fn compose(&self, level: &Grid) -> Map {
        let (size, mut indices) = (Size::of(level), HashMap::new());
        let (mut map, mut areas) = (Map { size, ..Map::default() }, vec![None; size.area()]);
        let mut number = |stack: Stack, stacks: &mut Vec<Stack>| {
            *indices.entry(stack).or_insert_with_key(|stack| {
                stacks.push(stack.clone());
                stacks.len() as u16 - 1
            })
        };
        let (mut salt, mut pieces, mut shifted) = (0, BTreeSet::new(), Vec::new());
        for (at, symbol) in level.symbols().enumerate() {
            salt = derive_seed(salt, u64::from(symbol.skin) << 8 | u64::from(symbol.tile));
            let ((stack, form), [x, y]) = (self.contents(symbol, salt), place_of(size, at));
            let origin = |offset: &Place| [x - offset[0], y - offset[1]];
            map.places.push(number(stack, &mut map.stacks));
            pieces.extend(self.parts(symbol.skin).iter().map(|it| (origin(&it.offset), it.piece)));
            // A tile that is drawn away from its place needs that place to be free in its layer.
            let has_room = |form: &&Form| {
                let Form::Shifted(cell, offset) = form else {
                    return !matches!(form, Form::Cell(..));
                };
                index(size, origin(offset)).is_some_and(|own| {
                    let (stack, _) =
                        self.contents(level.symbol(own % size.width, own / size.width), 0);
                    stack.iter().all(|other| other.layer != cell.layer)
                })
            };
            let others =
                self.toppings.iter().filter(|it| it.tile == symbol.tile).map(|it| &it.form);
            match form.and_then(|form| [form].into_iter().chain(others).find(has_room)) {
                Some(Form::Object(object, from)) => map.objects.push(object.moved(*from, [x, y])),
                Some(Form::Area(object)) => areas[at] = Some((symbol.tile, &**object)),
                Some(Form::Shifted(cell, offset)) => {
                    shifted.extend(index(size, origin(offset)).zip(Some(*cell)))
                }
                _ => {}
            }
        }
        for (at, cell) in shifted {
            let mut stack = map.stacks[usize::from(map.places[at])].clone();
            put(&mut stack, cell);
            map.places[at] = number(stack, &mut map.stacks);
        }
        let whole = |(origin, piece): (Place, usize)| {
            let forms = &self.pieces[piece].forms;
            let chance = origin.iter().fold(salt, |salt, &it| derive_seed(salt, it as u64));
            Some(forms[(chance % forms.len() as u64) as usize].object()?.moved([0, 0], origin))
        };
        map.objects.extend(pieces.into_iter().filter_map(whole));
        map.objects.extend(self.merged(areas, size));
        map
    }

    /// Objects that together cover the places of each tile that areas stand for. Each is the one that
    /// stretches over the most places, and of those, the nearest in height.
    fn merged(&self, mut areas: Vec<Option<(Tile, &Object)>>, size: Size) -> Vec<Object> {
        let mut objects = Vec::new();
        for at in 0..areas.len() {
            let Some((tile, drawn)) = areas[at] else { continue };
            let (left, top) = (at % size.width, at / size.width);
            let is_same =
                |x: usize, y: usize| areas[y * size.width + x].is_some_and(|it| it.0 == tile);
            let reach = |object: &Object| {
                let right =
                    (left + 1..size.width).find(|&x| !object.stretches[0] || !is_same(x, top));
                let right = right.unwrap_or(size.width);
                let is_row = |y| object.stretches[1] && (left..right).all(|x| is_same(x, y));
                [right, (top + 1..size.height).find(|&y| !is_row(y)).unwrap_or(size.height)]
            };
            let forms = self.toppings.iter().filter(|it| it.tile == tile);
            let forms = forms.filter(|it| matches!(it.form, Form::Area(_)));
            let others = forms
                .filter_map(|it| it.form.object())
                .filter(|it| it.stretches != drawn.stretches);
            let cost = |&(object, [right, bottom]): &(&Object, [usize; 2])| {
                let height = (object.bounds[3] - object.bounds[1]).round().max(1.0) as usize;
                (Reverse((right - left) * (bottom - top)), height.abs_diff(bottom - top))
            };
            let all = [drawn].into_iter().chain(others).map(|object| (object, reach(object)));
            let (object, [right, bottom]) = all.min_by_key(cost).expect("one was drawn");
            (top..bottom).for_each(|y| areas[y * size.width..][left..right].fill(None));
            objects.push(object.fitted([left, top, right, bottom].map(|it| it as f64)));
        }
        objects
    }
}

/// Puts a tile in its layer of a stack, in place of any other.
fn put(stack: &mut Stack, cell: Cell) {
    stack.retain(|other| other.layer != cell.layer);
    stack.insert(stack.partition_point(|other| other.layer < cell.layer), cell);
}

impl Object {
    /// A copy at another place. A point goes to its middle, so that no rounding puts it in the next.
    fn moved(&self, from: Place, to: Place) -> Self {
        let is_point = self.bounds[..2] == self.bounds[2..];
        let origin =
            |axis: usize| if is_point { self.bounds[axis] - 0.5 } else { from[axis] as f64 };
        self.shifted([0, 1].map(|axis| to[axis] as f64 - origin(axis)))
    }

    /// A copy that covers a rectangle of places. Along an axis on which it cannot be stretched that is
    /// one place long, and if it is larger than that, it is shrunk.
    fn fitted(&self, places: [f64; 4]) -> Self {
        let length = |axis: usize| self.bounds[axis + 2] - self.bounds[axis];
        let rigid = (0..2).filter(|&axis| !self.stretches[axis]);
        let shrinking = (!self.is_narrow()).then(|| rigid.map(length).fold(1.0, f64::max));
        let (mut fitted, mut scale) = (self.clone(), [1.0; 2]);
        for axis in 0..2 {
            let (middle, wanted) =
                (shapes::middle(self.bounds)[axis], places[axis + 2] - places[axis]);
            let (start, new) = match shrinking {
                _ if self.stretches[axis] => (places[axis], wanted),
                Some(times) => {
                    (places[axis] + (1.0 - length(axis) / times) / 2.0, length(axis) / times)
                }
                None => {
                    (self.bounds[axis] + places[axis] - shapes::floor(middle) as f64, length(axis))
                }
            };
            scale[axis] = if length(axis) > 0.0 { new / length(axis) } else { 1.0 };
            fitted.position[axis] = start + (self.position[axis] - self.bounds[axis]) * scale[axis];
            (fitted.bounds[axis], fitted.bounds[axis + 2]) = (start, start + new);
        }
        Self { scale: Some(scale), ..fitted }
    }
}
