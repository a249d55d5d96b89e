//! Pieces: the tiles and objects with a role that cover several places, and that cannot be resized.
//!
//! Each place under a piece has a skin of its own, which says what part of the piece lies there. So WFC,
//! which puts side by side only the skins that an example does, keeps the piece whole.

use pcgrl_game::{EMPTY, Game};
use serde_json::json;
use wfc_core::{Symbol, Tile};

use super::atlas::{Atlas, Form, Part, Piece, Skins};
use super::draft::{Draft, Spreading, is_of_areas};
use super::parts::{Cell, Map, fingerprint};
use super::shapes::Place;

/// The most objects that are kept of one piece, each with its own properties.
const MAX_FORMS: usize = 32;

impl Atlas {
    /// The cells of a map that give their role to other places than their own.
    pub(super) fn spreading(&mut self, map: &Map, game: &Game) -> Result<Spreading, String> {
        let mut all = Spreading::new();
        for &cell in map.stacks.iter().flatten().filter(|_| game.has_marks()) {
            let Some(covered) = self.catalogue.footprint(cell) else { continue };
            let see = |found| _ = self.seen.insert(found);
            let (tile, _) = self.catalogue.marked([(0, &cell)].into_iter(), game, see);
            if tile != EMPTY
                && !covered.is_empty()
                && (is_of_areas(game, tile) || !covered.contains(&[0, 0]))
            {
                self.check_cell(cell)?;
                all.insert(cell, (tile, covered));
            }
        }
        Ok(all)
    }

    /// Notes that a piece lies with its origin at a place. Its parts fill the rectangle round what it
    /// covers and that origin, so that they all touch.
    pub(super) fn lay(
        &mut self,
        (tile, form, covered): (Tile, Form, Vec<Place>),
        origin: Place,
        draft: &mut Draft,
    ) -> Result<(), String> {
        let spell = |cell: &Cell| (&self.catalogue.sheets[cell.sheet].name, cell.id, cell.flips);
        let (layer, names, cell) = match &form {
            Form::Cell(cell, _) | Form::Shifted(cell, _) => (cell.layer, None, Some(cell)),
            Form::Object(object, _) | Form::Area(object) => {
                (object.layer, Some(&object.names), object.tile.as_ref())
            }
        };
        let turn =
            form.object().map(|it| (it.element.real("rotation"), it.element.word("template")));
        let kind = json!([self.catalogue.layers[layer].key, names, cell.map(spell), turn, covered]);
        let key = fingerprint(&kind.to_string());
        let [columns, rows] = [0, 1].map(|axis| {
            let along = covered.iter().map(|offset| offset[axis]);
            let along = along.chain(matches!(form, Form::Cell(..)).then_some(0));
            along.clone().min().unwrap_or(0)..=along.max().unwrap_or(0)
        });
        let known = self.pieces.iter().position(|it| (it.key, it.tile) == (key, tile));
        let piece = known.unwrap_or(self.pieces.len());
        let new = Piece { tile, forms: Vec::new(), covered, key };
        self.pieces.extend(known.is_none().then_some(new));
        let (forms, most) = (&mut self.pieces[piece].forms, form.object().map_or(1, |_| MAX_FORMS));
        forms.extend((forms.len() < most).then_some(form));
        draft
            .budget
            .spend(self.pieces.len() + 16 * columns.clone().count() * rows.clone().count())?;
        for offset in rows.flat_map(|y| columns.clone().map(move |x| [x, y])) {
            let Some(at) = draft.index([origin[0] + offset[0], origin[1] + offset[1]]) else {
                continue;
            };
            draft.parts.entry(at).or_default().push(Part { piece, offset });
        }
        Ok(())
    }

    /// Gives each place that has parts the skin of its stack with those.
    pub(super) fn dress_parts(
        &mut self,
        draft: &mut Draft,
        known: &mut Skins,
    ) -> Result<(), String> {
        for (at, mut parts) in std::mem::take(&mut draft.parts) {
            parts.sort_unstable();
            parts.dedup();
            let skin = &mut draft.symbols[at].skin;
            *skin = self.intern((self.stack(*skin).into(), parts), known)?;
        }
        Ok(())
    }

    /// Whether a place has its tile from a piece that covers it.
    pub(super) fn is_of_piece(&self, Symbol { tile, skin }: Symbol) -> bool {
        self.parts(skin).iter().any(|Part { piece, offset }| {
            let piece = &self.pieces[*piece];
            piece.tile == tile && piece.covered.binary_search(offset).is_ok()
        })
    }
}
