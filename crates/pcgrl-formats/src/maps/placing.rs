//! Giving roles to the places of a level that its objects and its large tiles are drawn on.

use pcgrl_game::{EMPTY, Game, Role, Size, text};
use wfc_core::{Skin, Tile};

use super::atlas::{Atlas, Form, Skins, Topping};
use super::draft::{Draft, Spreading, index, is_of_areas, place_of};
use super::footprints::REACH;
use super::parts::{Map, Object};
use super::shapes::{self, Place, Shape};

/// The most toppings of one kind that are kept for one tile on one skin.
const MAX_ALIKE: usize = 8;
/// The furthest that an example's object is moved to open ground.
pub(super) const NUDGE: i64 = 2;

impl Object {
    /// Whether it has a `tile` at all the places that it covers, and not at one.
    fn is_area(&self, game: &Game, tile: Tile) -> bool {
        !self.shapes.is_empty() && is_of_areas(game, tile)
    }

    /// The place that it is at: that of its middle, or where things fall, that of its feet. A line,
    /// such as a guard's beat, is at its start.
    fn anchor(&self, game: &Game) -> Place {
        if let [Shape { corners, is_closed: false }] = &self.shapes[..] {
            return corners.first().unwrap_or(&self.position).map(shapes::floor);
        }
        let ([x, y], [_, top, _, bottom]) = (shapes::middle(self.bounds), self.bounds);
        [x, if game.is_top_down() { y } else { top.max(bottom - 0.001) }].map(shapes::floor)
    }

    /// Whether it covers just the place of its middle, along each axis on which it cannot be stretched.
    pub(super) fn is_narrow(&self) -> bool {
        let own = shapes::middle(self.bounds).map(shapes::floor);
        let window = [own[0] - REACH, own[1] - REACH, own[0] + REACH, own[1] + REACH];
        let is_in_line =
            |place: &Place| (0..2).all(|axis| self.stretches[axis] || place[axis] == own[axis]);
        self.stretches == [true; 2] || shapes::covered(&self.shapes, window).iter().all(is_in_line)
    }

    /// How it is put on the places of a new level that have its `tile`.
    pub(super) fn form(self, game: &Game, tile: Tile) -> Form {
        if !self.is_area(game, tile) {
            let anchor = self.anchor(game);
            Form::Object(self.into(), anchor)
        } else if self.stretches == [false; 2] && self.is_narrow() {
            let own = shapes::middle(self.bounds).map(shapes::floor);
            Form::Object(self.into(), own)
        } else {
            Form::Area(self.into())
        }
    }
}

impl Atlas {
    pub(super) fn add(&mut self, tile: Tile, skin: Skin, form: Form) {
        let skin = if matches!(form, Form::Area(_)) { 0 } else { skin };
        let kind = |form: &Form| form.object().map(|object| object.stretches);
        let is_alike =
            |it: &&Topping| (it.tile, it.skin, kind(&it.form)) == (tile, skin, kind(&form));
        if self.toppings.iter().filter(is_alike).count() < MAX_ALIKE {
            self.toppings.push(Topping { tile, skin, form });
        }
    }

    /// Counts an object among those that new maps leave out.
    pub(super) fn leave_out(&mut self, object: &Object) {
        let layer = self.catalogue.layers[object.layer].name();
        let unnamed = format!("unnamed ones in {layer:?}");
        let name = object.names.first().map_or(unnamed, |it| format!("{it:?}"));
        *self.left_out.entry(name).or_default() += 1;
    }

    /// Gives a draft the roles of a map's objects, and of its `spreading` cells. What covers places
    /// goes first, and the others keep out of that.
    pub(super) fn place_all(
        &mut self,
        (map, spreading): (&Map, &Spreading),
        game: &Game,
        draft: &mut Draft,
        known: &mut Skins,
    ) -> Result<(), String> {
        let mut shifted = Vec::new();
        for (at, &stack) in map.places.iter().enumerate().filter(|_| !spreading.is_empty()) {
            let (cells, own) = (map.stacks[usize::from(stack)].iter(), place_of(map.size, at));
            for (&cell, &(tile, ref covered)) in cells.filter_map(|it| spreading.get_key_value(it))
            {
                let place = |offset: &Place| [own[0] + offset[0], own[1] + offset[1]];
                if !is_of_areas(game, tile) {
                    let offset =
                        covered.iter().min_by_key(|[x, y]| x * x + y * y).expect("it covers some");
                    shifted.push((tile, place(offset), Form::Shifted(cell, *offset)));
                    continue;
                }
                for at in covered.iter().filter_map(|offset| index(map.size, place(offset))) {
                    draft.cover(at, tile, game);
                }
                self.lay((tile, Form::Cell(cell, Vec::new()), covered.clone()), own, draft)?;
            }
        }

        let mut objects = Vec::new();
        for object in &map.objects {
            object.problem.clone().filter(|_| game.has_marks()).map_or(Ok(()), Err)?;
            match self.catalogue.tile_of_object(object, game, |found| _ = self.seen.insert(found)) {
                Some(tile) if tile != EMPTY => objects.push((tile, object)),
                _ => self.leave_out(object),
            }
        }
        let (areas, mut others): (Vec<_>, Vec<_>) =
            objects.into_iter().partition(|&(tile, object)| object.is_area(game, tile));
        areas.into_iter().try_for_each(|(tile, object)| self.cover(object, tile, game, draft))?;
        self.dress_parts(draft, known)?;

        for (tile, place, form) in shifted {
            self.place((tile, place, form), game, draft);
        }
        others.sort_by_key(|&(tile, _)| tile != game.player());
        for (tile, object) in others {
            self.note_if_buried(object, tile, game, draft);
            let thing = (tile, object.anchor(game), object.clone().form(game, tile));
            if !self.place(thing, game, draft) {
                self.leave_out(object);
            }
        }
        Ok(())
    }

    /// Takes note of a start, a key or some gold that touches no place where the player can be.
    fn note_if_buried(&mut self, object: &Object, tile: Tile, game: &Game, draft: &Draft) {
        let is_needed =
            [Role::Start, Role::Collected, Role::Key].iter().any(|&it| game.is(tile, it));
        let is_shut = |place: Place| {
            let own = draft.index(place).map(|at| draft.symbols[at].tile);
            own.is_none_or(|own| game.is(own, Role::Solid) || game.is(own, Role::Deadly))
        };
        let anchor = object.anchor(game);
        let [columns, rows] = [0, 1].map(|axis| {
            let [from, to] = [object.bounds[axis], object.bounds[axis + 2]];
            // A point on the border of two places touches both.
            let slack = if from == to { -0.01 } else { 0.01 };
            let [from, to] = [from + slack, to - slack].map(shapes::floor);
            from.max(anchor[axis] - NUDGE)..=to.min(anchor[axis] + NUDGE)
        });
        let mut touched = rows.flat_map(|y| columns.clone().map(move |x| [x, y]));
        if let Some(at) = draft.index(anchor).filter(|_| is_needed && touched.all(is_shut)) {
            let (name, width) = (game.tile_name(tile).unwrap_or("object"), draft.size.width);
            let place = text::place(&(at % width, at / width));
            let sentence = format!("the {name} at {place} lies where the player cannot be");
            self.buried.entry(self.levels - 1).or_insert(sentence);
        }
    }

    /// If the level that was read with a `number` has a start, a key or gold within a wall, a sentence
    /// that says so. Such a thing is learnt as if it lay on the nearest open ground.
    pub fn buried(&self, number: usize) -> Option<&str> {
        self.buried.get(&number).map(String::as_str)
    }

    /// Gives a tile to the places that an object covers.
    fn cover(
        &mut self,
        object: &Object,
        tile: Tile,
        game: &Game,
        draft: &mut Draft,
    ) -> Result<(), String> {
        let (Size { width, height }, is_piece) = (draft.size, !object.is_narrow());
        // A piece that the edge cuts is whole where it is put further in.
        let margin = if is_piece { REACH } else { 0 };
        let window = [-margin, -margin, width as i64 + margin, height as i64 + margin];
        draft.budget.spend(shapes::work(&object.shapes, window))?;
        let covered = shapes::covered(&object.shapes, window);
        let within: Vec<_> = covered.iter().filter_map(|&place| draft.index(place)).collect();
        within.iter().for_each(|&at| draft.cover(at, tile, game));
        match within.first() {
            None => self.leave_out(object),
            Some(_) if is_piece => {
                let origin @ [x, y] = covered[0];
                let form = Form::Area(object.shifted([-x as f64, -y as f64]).into());
                let offsets = covered.iter().map(|place| [place[0] - x, place[1] - y]).collect();
                self.lay((tile, form, offsets), origin, draft)?;
            }
            Some(&at) => self.add(tile, draft.symbols[at].skin, object.clone().form(game, tile)),
        }
        Ok(())
    }

    /// Gives a tile to the open place that is nearest to another, if there is one. A level has one start.
    fn place(
        &mut self,
        (tile, [x, y], form): (Tile, Place, Form),
        game: &Game,
        draft: &mut Draft,
    ) -> bool {
        if tile == game.player() && draft.symbols.iter().any(|it| it.tile == tile) {
            return false;
        }
        let steps = -draft.nudge..=draft.nudge;
        let near = steps.clone().flat_map(|down| steps.clone().map(move |right| (right, down)));
        let open = near.filter_map(|(right, down)| {
            let at = draft.index([x + right, y + down])?;
            (draft.symbols[at].tile == EMPTY).then_some((right * right + down * down, at))
        });
        let Some((_, at)) = open.min() else { return false };
        draft.symbols[at].tile = tile;
        self.add(tile, draft.symbols[at].skin, form);
        true
    }
}
