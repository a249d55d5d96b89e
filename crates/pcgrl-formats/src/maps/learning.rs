//! From a map's stacks and objects to a level's tiles and skins.

use std::collections::{HashMap, HashSet};

use pcgrl_env::game::{EMPTY, Game, Mark, Role};
use pcgrl_env::{Grid, Size, text};
use wfc_core::{Skin, Symbol, Tile};

use super::atlas::{Atlas, Form, Kind, Topping};
use super::document::{self, Syntax};
use super::marks::{CHARACTER, all_marks};
use super::parts::{Budget, Cell, Map, Object, Stack};
use crate::Source;
use crate::names::{CSV, JSON, LDTK, TEXT, TMJ, TMX, ends_in};

/// The most toppings of one tile on one skin, and the most windows, that are kept.
const MAX_ALIKE: usize = 8;
const MAX_SURROUNDINGS: usize = 4096;
/// The furthest that an object is moved to open ground.
const NUDGE: i64 = 2;
/// The roles of a shape that covers all the places within it.
const OF_AREAS: [Role; 6] =
    [Role::Solid, Role::Deadly, Role::Climbable, Role::Rope, Role::Platform, Role::Door];

/// A level, and its name if its file can hold several.
pub(crate) type Named = (Option<String>, Grid);

/// The tiles round a place, of which those beyond an edge are the highest.
pub(super) fn window(level: &Grid, (x, y): (usize, usize)) -> [Tile; 9] {
    std::array::from_fn(|at| {
        let (x, y) = ((x + at % 3).wrapping_sub(1), (y + at / 3).wrapping_sub(1));
        if x < level.width() && y < level.height() { level.get(x, y) } else { Tile::MAX }
    })
}

impl Map {
    /// The first place of a stack, for a message.
    fn place_of(&self, stack: usize) -> String {
        let at = self.places.iter().position(|&it| usize::from(it) == stack).unwrap_or(0);
        let level = self.name.as_ref().map(|name| format!("level {name}, ")).unwrap_or_default();
        level + &text::place(&(at % self.size.width, at / self.size.width))
    }
}

impl Object {
    /// The place that it is at: that of its middle, or where things fall, that of its feet.
    fn anchor(&self, game: &Game) -> [i64; 2] {
        let [left, top, right, bottom] = self.bounds;
        let y = if game.is_top_down() { top.midpoint(bottom) } else { top.max(bottom - 0.001) };
        [left.midpoint(right).floor() as i64, y.floor() as i64]
    }

    fn encloses(&self, [x, y]: [f64; 2]) -> bool {
        let sides = self.outline.iter().zip(self.outline.iter().cycle().skip(1));
        let crossed = sides.filter(|(a, b)| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1])
        });
        crossed.count() % 2 == 1
    }
}

impl Atlas {
    fn read(&mut self, file: (&str, Syntax), source: Source) -> Result<Vec<Map>, String> {
        let is_first = self.template.is_none();
        let maps = document::read(file, source, &mut self.catalogue, &mut self.template)?;
        if is_first {
            let ends: &[_] = match self.kind() {
                Some(Kind::Tmj) => &[TMJ, JSON],
                Some(Kind::Ldtk) => &[LDTK, JSON],
                Some(Kind::Table) => &[CSV, "tsv", TEXT],
                _ => &[TMX],
            };
            let own = ends.iter().find(|end| ends_in(source.path, end)).unwrap_or(&ends[0]);
            (self.extension, self.own_sheets) = ((*own).into(), self.catalogue.sheets.len());
        }
        Ok(maps)
    }

    /// Reads the levels of a file. After an error, the atlas is of no further use.
    pub(crate) fn learn(
        &mut self,
        file: (&str, Syntax),
        source: Source,
    ) -> Result<Vec<Named>, String> {
        let (maps, mut known) = (self.read(file, source)?, HashMap::new());
        let learn = |mut map: Map| {
            map.stacks.iter_mut().for_each(|stack| stack.sort_by_key(|cell| cell.layer));
            let (name, level) = (map.name.clone(), self.level(&map, &mut known)?);
            self.as_read.1.extend(self.as_read.0.then_some(map));
            Ok((name, level))
        };
        maps.into_iter().map(learn).collect()
    }

    /// A map as text: at each place, the character of the topmost tile that can be seen, or else `blank`.
    pub(crate) fn spell(
        file: (&str, Syntax),
        source: Source,
        game: Option<&Game>,
        blank: Option<char>,
    ) -> Result<String, String> {
        let mut atlas = Self::new(game.cloned(), None);
        let [map]: [Map; 1] = atlas.read(file, source)?.try_into().map_err(several)?;
        let character = |(index, stack): (usize, &Stack)| match atlas.catalogue.top(stack) {
            None => blank.ok_or_else(|| {
                format!("{}: no layer has a tile here; fill it", map.place_of(index))
            }),
            Some(top) => {
                atlas.check(stack[top])?;
                atlas
                    .catalogue
                    .character(stack[top], game)
                    .ok_or_else(|| atlas.unknown(&map, index))
            }
        };
        let characters =
            map.stacks.iter().enumerate().map(character).collect::<Result<Vec<_>, _>>()?;
        let row = |row: &[u16]| {
            row.iter().map(|&it| characters[usize::from(it)]).chain(['\n']).collect::<String>()
        };
        Ok(map.places.chunks(map.size.width).map(row).collect())
    }

    /// Refuses a tile whose meaning is asked for, if its tileset is not known or it is not at its place.
    fn check(&self, cell: Cell) -> Result<(), String> {
        let (sheet, layer) =
            (&self.catalogue.sheets[cell.sheet], &self.catalogue.layers[cell.layer]);
        sheet.problem.clone().or(layer.shifted.clone()).map_or(Ok(()), Err)
    }

    fn unknown(&self, map: &Map, stack: usize) -> String {
        format!(
            "{}: this tile stands for nothing{}; write a game for this map with `pcgrl init`, or in its \
             tileset give it a string property \"{CHARACTER}\", or as its class the name of one of the \
             game's tiles, or hide its layer",
            map.place_of(stack),
            self.game.as_ref().map(|game| format!(" in {}", game.name())).unwrap_or_default()
        )
    }

    fn level(&mut self, map: &Map, known: &mut HashMap<Stack, Skin>) -> Result<Grid, String> {
        let Size { width, height } = map.size;
        let mut by_stack = Vec::new();
        if let Some(game) = self.game.clone() {
            by_stack = self.symbols(map, &game, known)?;
        }
        for stack in map.stacks.iter().skip(by_stack.len()) {
            by_stack.push(Symbol { tile: EMPTY, skin: self.intern(stack.clone(), known)? });
        }
        let mut symbols: Vec<_> = map.places.iter().map(|&it| by_stack[usize::from(it)]).collect();
        let mut budget = Budget::default();
        let mut objects: Vec<_> =
            map.objects.iter().map(|it| (self.tile_of_object(it), it)).collect();
        // Shapes go first, since the others keep out of them, and then the start.
        let player = self.game.as_ref().map(Game::player);
        objects.sort_by_key(|&(tile, object)| (!self.is_area(object, tile), tile != player));
        for (tile, object) in objects {
            let is_placed = match tile {
                Some(tile) if self.is_area(object, Some(tile)) => {
                    self.cover(object, tile, (&mut symbols, map.size), &mut budget)?
                }
                Some(tile) => self.place(object, tile, (&mut symbols, map.size)),
                None => false,
            };
            if !is_placed {
                let layer = self.catalogue.layers[object.layer].name();
                let name = object
                    .names
                    .first()
                    .map_or(format!("unnamed ones in {layer:?}"), |it| format!("{it:?}"));
                *self.left_out.entry(name).or_default() += 1;
            }
        }
        let level = Grid::from_symbols(width, height, |x, y| symbols[y * width + x]);
        self.game.is_some().then(|| self.note_surroundings(&level));
        Ok(level)
    }

    /// What each stack of a map is. What is picked up stands on a ground that has a skin of its own.
    fn symbols(
        &mut self,
        map: &Map,
        game: &Game,
        known: &mut HashMap<Stack, Skin>,
    ) -> Result<Vec<Symbol>, String> {
        let mut tiles = Vec::new();
        for (index, stack) in map.stacks.iter().enumerate() {
            let mut unread = stack.iter().filter(|_| game.has_marks());
            unread
                .find_map(|it| self.catalogue.sheets[it.sheet].problem.clone())
                .map_or(Ok(()), Err)?;
            let top = self.catalogue.top(stack).filter(|_| !game.has_marks());
            let found = self.catalogue.tile_of(stack, game, |found| _ = self.seen.insert(found));
            top.or(found.and_then(|it| it.1)).map_or(Ok(()), |at| self.check(stack[at]))?;
            tiles.push(found.ok_or_else(|| self.unknown(map, index))?);
        }
        let mut counts = vec![0; map.stacks.len()];
        map.places.iter().for_each(|&stack| counts[usize::from(stack)] += 1);
        let plain = || (0..tiles.len()).filter(|&index| tiles[index].0 == EMPTY);
        let usual =
            plain().rev().max_by_key(|&index| counts[index]).map(|it| map.stacks[it].clone());
        let plain: HashSet<_> = plain().map(|index| &map.stacks[index]).collect();

        let mut symbols = Vec::new();
        for (stack, &(mut tile, at)) in map.stacks.iter().zip(&tiles) {
            let mut ground = stack.clone();
            let lifted = at.filter(|_| tile == game.player() || game.entities().contains(tile));
            let mut cell = lifted.map(|at| ground.remove(at));
            let under = cell.and_then(|_| self.catalogue.tile_of(&ground, game, drop));
            match under.map(|it| it.0) {
                _ if cell.is_none() || plain.contains(&ground) => {}
                Some(EMPTY) if !ground.is_empty() => {}
                Some(other @ 1..) if game.has_marks() && tile != game.player() => {
                    let [own, under] = [tile, other].map(|it| game.tile_name(it).unwrap_or("tile"));
                    self.catalogue
                        .note(format!("Where a {own} lies on a {under}, only the {under} counts."));
                    (tile, ground, cell) = (other, stack.clone(), None);
                }
                _ => ground = usual.clone().unwrap_or_default(),
            }
            let skin = self.intern(ground, known)?;
            cell.into_iter().for_each(|cell| self.add(tile, skin, Form::Cell(cell, stack.clone())));
            symbols.push(Symbol { tile, skin });
        }
        Ok(symbols)
    }

    fn add(&mut self, tile: Tile, skin: Skin, form: Form) {
        let alike = self.toppings.iter().filter(|it| (it.tile, it.skin) == (tile, skin));
        if alike.count() < MAX_ALIKE {
            self.toppings.push(Topping { tile, skin, form });
        }
    }

    fn tile_of_object(&mut self, object: &Object) -> Option<Tile> {
        self.catalogue
            .tile_of_object(object, self.game.as_ref()?, |found| _ = self.seen.insert(found))
    }

    fn is_area(&self, object: &Object, tile: Option<Tile>) -> bool {
        let has_role =
            |(game, tile): (&Game, Tile)| OF_AREAS.iter().any(|&role| game.is(tile, role));
        !object.outline.is_empty() && self.game.as_ref().zip(tile).is_some_and(has_role)
    }

    /// Gives a tile to the places whose middles are within a shape, or else to the one at its own.
    fn cover(
        &mut self,
        object: &Object,
        tile: Tile,
        (symbols, size): (&mut [Symbol], Size),
        budget: &mut Budget,
    ) -> Result<bool, String> {
        let span = |axis: usize, side: usize| {
            object.bounds[axis].max(0.0) as usize
                ..(object.bounds[axis + 2].ceil() as usize).min(side)
        };
        let (xs, ys) = (span(0, size.width), span(1, size.height));
        budget.spend(xs.len() * ys.len() * object.outline.len())?;
        let all = ys.flat_map(|y| xs.clone().map(move |x| (x, y)));
        let mut within: Vec<_> = all
            .clone()
            .filter(|&(x, y)| object.encloses([x as f64 + 0.5, y as f64 + 0.5]))
            .collect();
        // A thin one, as a ledge often is, stands for all that it touches.
        if within.is_empty() {
            within.extend(all);
        }
        within.iter().for_each(|&(x, y)| symbols[y * size.width + x].tile = tile);
        self.add(tile, 0, Form::Area(object.clone().into()));
        Ok(!within.is_empty())
    }

    /// Gives a tile to the open place that is nearest to an object, if there is one. A level has one start.
    fn place(
        &mut self,
        object: &Object,
        tile: Tile,
        (symbols, size): (&mut [Symbol], Size),
    ) -> bool {
        let Some(game) = self.game.as_ref().filter(|it| {
            tile != EMPTY && !(tile == it.player() && symbols.iter().any(|it| it.tile == tile))
        }) else {
            return false;
        };
        let anchor = object.anchor(game);
        let near =
            (-NUDGE..=NUDGE).flat_map(|down| (-NUDGE..=NUDGE).map(move |right| (right, down)));
        let open = near.filter_map(|(right, down)| {
            let [x, y] = [anchor[0] + right, anchor[1] + down].map(|it| usize::try_from(it).ok());
            let at =
                y.filter(|&y| y < size.height)? * size.width + x.filter(|&x| x < size.width)?;
            (symbols[at].tile == EMPTY).then_some((right * right + down * down, at))
        });
        let Some((_, at)) = open.min() else { return false };
        symbols[at].tile = tile;
        self.add(tile, symbols[at].skin, Form::Object(object.clone().into(), anchor));
        true
    }

    fn note_surroundings(&mut self, level: &Grid) {
        let mut windows: HashSet<_> = self.surroundings.iter().map(|it| it.0).collect();
        let mut tiles: HashSet<_> = windows.iter().map(|window| window[4]).collect();
        for (at, Symbol { tile, skin }) in level.symbols().enumerate() {
            if tiles.insert(tile) || windows.len() < MAX_SURROUNDINGS {
                let own = window(level, (at % level.width(), at / level.width()));
                self.surroundings.extend(windows.insert(own).then_some((own, skin)));
            }
        }
    }

    /// The marks of its game that no map has had, each with its tile.
    pub fn unseen(&self) -> impl Iterator<Item = (Tile, &Mark)> {
        let all =
            self.game.iter().flat_map(all_marks).filter(|(found, _)| !self.seen.contains(found));
        all.map(|((tile, _), mark)| (tile, mark))
    }

    /// Whether a skin has no tile in any layer.
    pub(crate) fn is_blank(&self, skin: Skin) -> bool {
        self.stack(skin).is_empty()
    }
}

pub(crate) fn several<T>(levels: Vec<T>) -> String {
    format!("it holds {} levels; give a file that has just one", levels.len())
}
