//! From a map's stacks and objects to a level's tiles and skins.

use std::collections::{HashMap, HashSet};

use pcgrl_game::{EMPTY, Game, Grid, Mark, Size, text};
use wfc_core::{Skin, Symbol, Tile};

use super::atlas::{Atlas, Form, Kind, Skins};
use super::document::{self, Syntax};
use super::draft::{Draft, Spreading, is_of_areas};
use super::marks::{CHARACTER, all_marks};
use super::parts::{Budget, Cell, Map, Stack};
use super::placing::NUDGE;
use crate::Source;
use crate::names::{CSV, JSON, LDTK, TEXT, TMJ, TMX, ends_in};

/// The most windows that are kept.
const MAX_SURROUNDINGS: usize = 4096;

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

impl Atlas {
    pub(super) fn read(
        &mut self,
        file: (&str, Syntax),
        source: Source,
    ) -> Result<Vec<Map>, String> {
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
            let (name, level) = (map.name.clone(), self.level(&mut map, NUDGE, &mut known)?);
            self.game.is_some().then(|| self.note_surroundings(&level));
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
                atlas.check_cell(stack[top])?;
                let known = atlas.catalogue.character(stack[top], game);
                known.ok_or_else(|| atlas.unknown(&map, index))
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
    pub(super) fn check_cell(&self, cell: Cell) -> Result<(), String> {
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

    /// The level that a map is. An object that is not on open ground moves by up to a `nudge`.
    pub(super) fn level(
        &mut self,
        map: &mut Map,
        nudge: i64,
        known: &mut Skins,
    ) -> Result<Grid, String> {
        map.stacks.iter_mut().for_each(|stack| stack.sort_by_key(|cell| cell.layer));
        map.objects.iter_mut().for_each(|object| object.source = Some(self.levels));
        self.levels = self.levels.saturating_add(1);
        let (size @ Size { width, height }, game) = (map.size, self.game.clone());
        let (mut by_stack, mut spreading) = (Vec::new(), Spreading::new());
        if let Some(game) = &game {
            spreading = self.spreading(map, game)?;
            by_stack = self.symbols((map, &spreading), game, known)?;
        }
        for stack in map.stacks.iter().skip(by_stack.len()) {
            let skin = self.intern((stack.clone(), Vec::new()), known)?;
            by_stack.push(Symbol { tile: EMPTY, skin });
        }
        let symbols = map.places.iter().map(|&it| by_stack[usize::from(it)]).collect();
        let mut draft =
            Draft { size, symbols, parts: Default::default(), budget: Budget::default(), nudge };
        match &game {
            Some(game) => self.place_all((map, &spreading), game, &mut draft, known)?,
            None => map.objects.iter().for_each(|object| self.leave_out(object)),
        }
        Ok(Grid::from_symbols(width, height, |x, y| draft.symbols[y * width + x]))
    }

    /// What each stack of a map is. What is picked up stands on a ground that has a skin of its own.
    fn symbols(
        &mut self,
        (map, spreading): (&Map, &Spreading),
        game: &Game,
        known: &mut Skins,
    ) -> Result<Vec<Symbol>, String> {
        // What is picked up at another place than its own is a topping there.
        let stays = |cell: &&Cell| spreading.get(cell).is_none_or(|it| is_of_areas(game, it.0));
        let stacks = map.stacks.iter().map(|stack| stack.iter().filter(stays).copied().collect());
        let (stacks, mut tiles): (Vec<Stack>, _) = (stacks.collect(), Vec::new());
        for (index, stack) in stacks.iter().enumerate() {
            let mut unread = stack.iter().filter(|_| game.has_marks());
            unread
                .find_map(|it| self.catalogue.sheets[it.sheet].problem.clone())
                .map_or(Ok(()), Err)?;
            let top = self.catalogue.top(stack).filter(|_| !game.has_marks());
            let found = self.catalogue.tile_of(stack, game, |found| _ = self.seen.insert(found));
            top.or(found.and_then(|it| it.1)).map_or(Ok(()), |at| self.check_cell(stack[at]))?;
            tiles.push(found.ok_or_else(|| self.unknown(map, index))?);
        }
        let mut counts = vec![0; stacks.len()];
        map.places.iter().for_each(|&stack| counts[usize::from(stack)] += 1);
        let plain = || (0..tiles.len()).filter(|&index| tiles[index].0 == EMPTY);
        let usual = plain().rev().max_by_key(|&index| counts[index]).map(|it| stacks[it].clone());
        let plain: HashSet<_> = plain().map(|index| &stacks[index]).collect();

        let mut symbols = Vec::new();
        for (stack, &(mut tile, at)) in stacks.iter().zip(&tiles) {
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
            let skin = self.intern((ground, Vec::new()), known)?;
            cell.into_iter().for_each(|cell| self.add(tile, skin, Form::Cell(cell, stack.clone())));
            symbols.push(Symbol { tile, skin });
        }
        Ok(symbols)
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
        self.stack(skin).is_empty() && self.parts(skin).is_empty()
    }
}

pub(crate) fn several<T>(levels: Vec<T>) -> String {
    format!("it holds {} levels; give a file that has just one", levels.len())
}
