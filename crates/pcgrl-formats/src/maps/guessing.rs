//! Guessing the roles of a map's tiles and objects from what its designer has marked.

use std::collections::BTreeSet;

use pcgrl_game::{Mark, Role};
use wfc_core::Symbol;

use super::atlas::{Atlas, Kind};
use super::marks::is_set;
use super::parts::{Catalogue, Cell, Object, Traits};
use super::words::{self, has_any};

/// The most kinds of object that get a tile of their own in one role. The rest share the last.
const MAX_KINDS: usize = 4;
/// A layer that fills more of a map than this is its floor or its backdrop, whatever it is called.
const FULL: f64 = 0.9;

/// A tile of a game, as the maps suggest it.
#[derive(Clone, Debug)]
pub struct Guess {
    pub role: Role,
    /// The name of the objects, if it is for some.
    pub name: Option<String>,
    pub marks: Vec<Mark>,
    /// Whether nothing was marked, so that it goes by where the tiles lie.
    pub is_blind: bool,
}

#[derive(Default)]
struct Guesses(Vec<Guess>);

impl Guesses {
    fn add(&mut self, role: Role, name: Option<String>, mark: Mark) {
        if self.0.iter().any(|guess| guess.marks.contains(&mark)) {
            return;
        }
        let count = self.0.iter().filter(|it| it.role == role).count();
        let is_last = count >= MAX_KINDS || ![Role::Collected, Role::Enemy].contains(&role);
        match self.0.iter_mut().rfind(|it| it.role == role && (is_last || it.name == name)) {
            Some(guess) => guess.marks.push(mark),
            None => self.0.push(Guess { role, name, marks: vec![mark], is_blind: false }),
        }
    }

    /// Whether a tile has one of their marks already.
    fn cover(&self, cell: Cell, catalogue: &Catalogue) -> bool {
        self.0.iter().flat_map(|guess| &guess.marks).any(|mark| catalogue.is_marked(cell, mark))
    }
}

/// The role that a property suggests, and the text of its mark.
fn by_property((name, value): &(String, String)) -> Option<(Role, String)> {
    let both = || format!("{name}={value}");
    match is_set(value) {
        false => {
            (has_any(name, "walkable passable") && value == "false").then(|| (Role::Solid, both()))
        }
        true if has_any(name, "type kind class role tag terrain") => {
            words::role(value).map(|it| (it, both()))
        }
        true => words::role(name).map(|role| (role, name.clone())),
    }
}

impl Atlas {
    /// The tiles that the maps which it has [kept](Self::keeping) suggest, but for open ground.
    pub fn guess(&self) -> Vec<Guess> {
        let mut guesses = Guesses::default();
        let is_in_play = |layer: usize| !self.catalogue.layers[layer].is_scenery;
        let cells = self.stacks.iter().flatten().filter(|cell| is_in_play(cell.layer));
        let cells: BTreeSet<_> = cells.map(|&it| Cell { flips: 0, ..it }).collect();
        cells.iter().for_each(|&cell| self.guess_from_tile(cell, &mut guesses));
        let has_shape = |cell: Cell| {
            // A shape beside `collides = false` is there for something else.
            let denies = |(name, _): &(String, String)| words::role(name) == Some(Role::Solid);
            self.catalogue
                .traits(cell)
                .is_some_and(|it| it.has_shape && !it.all_properties().any(denies))
        };
        if cells.iter().any(|&cell| has_shape(cell) && !guesses.cover(cell, &self.catalogue)) {
            guesses.add(Role::Solid, None, Mark { shape: Some(true), ..Mark::default() });
        }
        self.guess_from_layers(&cells, &mut guesses);
        for object in
            self.as_read.1.iter().flat_map(|map| &map.objects).filter(|it| is_in_play(it.layer))
        {
            self.guess_from_object(object, &mut guesses);
        }
        if guesses.0.iter().all(|guess| guess.role != Role::Solid) {
            guesses.0.extend(self.guess_from_places());
        }
        guesses.0
    }

    fn guess_from_tile(&self, cell: Cell, guesses: &mut Guesses) {
        let usual = Traits::default();
        let (traits, layer) =
            (self.catalogue.traits(cell).unwrap_or(&usual), &self.catalogue.layers[cell.layer]);
        for (role, property) in
            traits.all_properties().chain(&layer.properties).filter_map(by_property)
        {
            guesses.add(role, None, Mark { property: Some(property), ..Mark::default() });
        }
        let class = traits.classes.iter().find_map(|class| Some((words::role(class)?, class)));
        let is_value = self.kind() == Some(Kind::Ldtk) && !self.catalogue.sheets[cell.sheet].is_art;
        let mark = |class: &String| Mark { class: Some(class.clone()), ..Mark::default() };
        match (class, traits.classes.first()) {
            (Some((role, class)), _) => guesses.add(role, Some(class.to_lowercase()), mark(class)),
            (None, Some(class)) if is_value && !words::is_open(class) => {
                guesses.add(Role::Solid, None, mark(class))
            }
            (None, None) if is_value => {
                let layer = Some(layer.name().into());
                let mark = Mark { layer, ids: vec![cell.id], ..Mark::default() };
                guesses.add(Role::Solid, None, mark);
            }
            _ => {}
        }
    }

    /// The share of the maps' places that have a tile in a layer.
    fn filled(&self, layer: usize) -> f64 {
        let maps = self.as_read.1.iter();
        let places = maps.flat_map(|map| map.places.iter().map(|&it| &map.stacks[usize::from(it)]));
        let own = places.clone().filter(|stack| stack.iter().any(|cell| cell.layer == layer));
        own.count() as f64 / places.count().max(1) as f64
    }

    fn guess_from_layers(&self, cells: &BTreeSet<Cell>, guesses: &mut Guesses) {
        let solids = guesses.0.iter().find(|guess| guess.role == Role::Solid);
        let (has_any_solid, has_named_solid) = (
            solids.is_some(),
            solids.is_some_and(|guess| guess.marks.iter().any(|mark| mark.shape.is_none())),
        );
        for (index, layer) in self.catalogue.layers.iter().enumerate() {
            // Among platforms, designers give a shape only to those that are not square.
            let has_solids =
                if has_any(layer.name(), "platform") { has_named_solid } else { has_any_solid };
            let mut own = cells
                .iter()
                .filter(|it| it.layer == index && self.catalogue.sheets[it.sheet].is_art);
            let is_ground = !has_solids
                && has_any(layer.name(), "ground platform terrain")
                && self.filled(index) < 0.6;
            let role = words::role(layer.name()).or(is_ground.then_some(Role::Solid));
            // Where tiles say which of them are solid, a layer that is seen says less.
            let is_outdone = has_solids
                && role == Some(Role::Solid)
                && !has_any(layer.name(), "collision collide collider");
            if let Some(role) = role.filter(|&it| {
                it != Role::Start
                    && !is_outdone
                    && !has_any(layer.name(), "above below behind background bg top decor")
            }) && own.any(|&cell| !guesses.cover(cell, &self.catalogue))
                && self.filled(index) <= FULL
            {
                let mark = Mark { layer: Some(layer.name().into()), ..Mark::default() };
                guesses.add(role, None, mark);
            }
        }
    }

    fn guess_from_object(&self, object: &Object, guesses: &mut Guesses) {
        let (layer, any) = (self.catalogue.layers[object.layer].name(), Some("*".into()));
        let named = object.names.iter().rev().find_map(|name| Some((words::role(name)?, name)));
        // A picture that is called a block or a wall may be there to be seen, or to be moved.
        let shaped = |role: &Role| {
            object.stretches.contains(&true) && self.kind() != Some(Kind::Ldtk)
                || ![Role::Solid, Role::Platform].contains(role)
        };
        if let Some((role, name)) = named.filter(|it| shaped(&it.0)) {
            let mark = Mark { object: Some(name.clone()), ..Mark::default() };
            guesses.add(role, Some(name.to_lowercase()), mark);
        } else if let Some((role, property)) = object
            .properties
            .iter()
            .filter_map(by_property)
            .find(|it| it.0 == Role::Solid && shaped(&it.0))
        {
            let mark = Mark { object: any, property: Some(property), ..Mark::default() };
            guesses.add(role, None, mark);
        } else if let Some(role) = words::role(layer).filter(shaped) {
            let mark = Mark { object: any, layer: Some(layer.into()), ..Mark::default() };
            guesses.add(role, None, mark);
        }
    }

    /// With nothing marked: the tile that lies along most of the border, if another is commoner within.
    fn guess_from_places(&self) -> Option<Guess> {
        let map = self.as_read.1.first()?;
        let (width, mut counts) = (map.size.width, vec![[0_usize; 2]; map.stacks.len()]);
        for (at, &stack) in map.places.iter().enumerate() {
            let is_border = [0, width - 1].contains(&(at % width))
                || [0, map.size.height - 1].contains(&(at / width));
            counts[usize::from(stack)][usize::from(is_border)] += 1;
        }
        let [within, border] =
            [0, 1].map(|part| (0..counts.len()).max_by_key(|&it| counts[it][part]));
        let along: usize = counts.iter().map(|count| count[1]).sum();
        let border = border.filter(|&it| Some(it) != within && 2 * counts[it][1] > along)?;
        let marks = vec![self.mark_of(*map.stacks[border].last()?)];
        Some(Guess { role: Role::Solid, name: None, marks, is_blind: true })
    }

    /// The mark that names just one tile of a sheet.
    fn mark_of(&self, cell: Cell) -> Mark {
        let sheet = &self.catalogue.sheets[cell.sheet];
        match self
            .catalogue
            .traits(cell)
            .and_then(|it| it.classes.first())
            .filter(|_| cell.id < -1 << 41)
        {
            Some(word) => Mark { class: Some(word.clone()), ..Mark::default() },
            None => Mark {
                tileset: Some(sheet.name.clone()).filter(|it| !it.is_empty()),
                ids: vec![cell.id],
                ..Mark::default()
            },
        }
    }

    /// The mark of what a place shows: the tile that gives it a role, or else its topmost one.
    pub fn mark_at(&self, symbol: Symbol) -> Option<Mark> {
        let (stack, None) = self.contents(symbol, 0) else { return None };
        let own = self.game.as_ref().and_then(|game| self.catalogue.tile_of(&stack, game, drop)?.1);
        own.or(self.catalogue.top(&stack)).map(|at| self.mark_of(stack[at]))
    }
}
