//! Which of a game's tiles a stack or an object is.

use pcgrl_game::{EMPTY, Game, Mark};
use wfc_core::Tile;

use super::parts::{Catalogue, Cell, Object, Traits};

/// The property of a tile that gives its character.
pub(crate) const CHARACTER: &str = "character";

/// A tile of the game, and the index of one of its marks.
pub(super) type Found = (Tile, usize);

fn is_same(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

pub(super) fn is_set(value: &str) -> bool {
    !["false", "0", "no", "", "[]"].iter().any(|unset| is_same(value, unset))
}

/// A member of a class is known by its own name, and as `outer.inner`.
fn has_property<'a>(mut all: impl Iterator<Item = &'a (String, String)>, wanted: &str) -> bool {
    let is_called = |name: &str, wanted: &str| {
        is_same(name, wanted) || name.rsplit_once('.').is_some_and(|(_, own)| is_same(own, wanted))
    };
    all.any(|(name, value)| match wanted.split_once('=') {
        Some((own, theirs)) => is_called(name, own) && is_same(value, theirs),
        None => is_called(name, wanted) && is_set(value),
    })
}

/// Whether a name is not given, or is one of some.
fn is_among(given: &Option<String>, names: &[String]) -> bool {
    given.as_ref().is_none_or(|given| names.iter().any(|name| is_same(name, given)))
}

impl Catalogue {
    pub(super) fn is_marked(&self, cell: Cell, mark: &Mark) -> bool {
        let (layer, sheet, usual) =
            (&self.layers[cell.layer], &self.sheets[cell.sheet], Traits::default());
        let traits = self.traits(cell).unwrap_or(&usual);
        mark.object.is_none()
            && !layer.is_scenery
            && (mark.ids.is_empty() || mark.ids.contains(&cell.id))
            && mark.shape.is_none_or(|shape| shape == traits.has_shape)
            && is_among(&mark.layer, &layer.names)
            && is_among(&mark.class, &traits.classes)
            && is_among(&mark.tileset, std::slice::from_ref(&sheet.name))
            && mark
                .property
                .as_ref()
                .is_none_or(|it| has_property(traits.all_properties().chain(&layer.properties), it))
    }

    pub(super) fn is_object_marked(&self, object: &Object, mark: &Mark) -> bool {
        let layer = &self.layers[object.layer];
        let of_tile =
            Mark { ids: mark.ids.clone(), tileset: mark.tileset.clone(), ..Mark::default() };
        mark.object
            .as_ref()
            .is_some_and(|name| name == "*" || is_among(&mark.object, &object.names))
            && !layer.is_scenery
            && is_among(&mark.layer, &layer.names)
            && is_among(&mark.class, &object.names)
            && mark.property.as_ref().is_none_or(|it| {
                has_property(object.properties.iter().chain(&layer.properties), it)
            })
            && (of_tile == Mark::default()
                || object.tile.is_some_and(|it| self.is_marked(it, &of_tile)))
    }

    /// The character that a tile stands for: by its property, its class or its word in a table.
    pub(super) fn character(&self, cell: Cell, game: Option<&Game>) -> Option<char> {
        let (traits, legend) = (self.traits(cell)?, game.map(Game::legend));
        let own = traits.all_properties().filter(|(name, _)| name == CHARACTER).map(|it| &it.1);
        let words = traits.classes.iter().filter(|_| !self.sheets[cell.sheet].is_art);
        let fits = |character: &char| match &legend {
            Some(legend) => legend.characters().contains(character),
            None => !"\r\n".contains(*character),
        };
        own.chain(words).filter_map(|it| it.parse().ok()).find(fits).or_else(|| {
            let is_named = |&tile: &Tile| {
                let name = game.and_then(|game| game.tile_name(tile));
                name.is_some_and(|name| traits.classes.iter().any(|it| is_same(it, name)))
            };
            Some(legend?.characters()[usize::from((0..=game?.player()).find(is_named)?)])
        })
    }

    /// The index of the topmost tile of a stack that can be seen, and is no scenery.
    pub(super) fn top(&self, stack: &[Cell]) -> Option<usize> {
        let mut layers = stack.iter().map(|cell| &self.layers[cell.layer]);
        layers.rposition(|it| it.opacity > 0.0 && !it.is_scenery)
    }

    /// A stack's tile, and the index of the cell that makes it so. In a game with no marks that is
    /// the topmost, and there is none if it stands for nothing. `see` is told of each mark that holds.
    pub(super) fn tile_of(
        &self,
        stack: &[Cell],
        game: &Game,
        mut see: impl FnMut(Found),
    ) -> Option<(Tile, Option<usize>)> {
        if !game.has_marks() {
            let Some(top) = self.top(stack) else { return Some((EMPTY, None)) };
            let character = self.character(stack[top], Some(game))?;
            let tile = game.legend().characters().iter().position(|&it| it == character)?;
            return Some((tile as Tile, Some(top)));
        }
        let is_here =
            |&(_, &cell): &(_, &Cell)| self.footprint(cell).is_none_or(|it| it.contains(&[0, 0]));
        Some(self.marked(stack.iter().enumerate().filter(is_here), game, &mut see))
    }

    /// The tile that some cells are by their marks, wherever they are drawn, and the index that goes
    /// with the cell that makes it so.
    pub(super) fn marked<'a>(
        &self,
        cells: impl DoubleEndedIterator<Item = (usize, &'a Cell)>,
        game: &Game,
        mut see: impl FnMut(Found),
    ) -> (Tile, Option<usize>) {
        let mut best = (EMPTY, None);
        for (at, &cell) in cells.rev() {
            let holds = |&((tile, _), mark): &(Found, &Mark)| {
                let outline = Some(game.outline(tile))
                    .filter(|it| mark.shape == Some(true) && *it != (None, None));
                self.is_marked(cell, mark)
                    && outline.is_none_or(|it| self.outline(cell) == Some(it))
            };
            let found: Vec<_> = all_marks(game).filter(holds).collect();
            found.iter().for_each(|&(found, _)| see(found));
            let named = found.iter().rfind(|(_, mark)| !mark.ids.is_empty());
            if let Some(&((tile, _), _)) = named.or(found.last()).filter(|it| it.0.0 > best.0) {
                best = (tile, Some(at));
            }
            // A tile that is named by its ID covers those under it, as a bridge does water.
            if named.is_some() {
                break;
            }
        }
        best
    }

    pub(super) fn tile_of_object(
        &self,
        object: &Object,
        game: &Game,
        see: impl FnMut(Found),
    ) -> Option<Tile> {
        let found = all_marks(game).filter(|(_, mark)| self.is_object_marked(object, mark));
        let found: Vec<_> = found.map(|(found, _)| found).collect();
        found.iter().copied().for_each(see);
        found.last().map(|&(tile, _)| tile)
    }
}

pub(super) fn all_marks(game: &Game) -> impl Iterator<Item = (Found, &Mark)> {
    let of_tile =
        |tile| game.marks(tile).iter().enumerate().map(move |(at, mark)| ((tile, at), mark));
    (0..=game.player()).flat_map(of_tile)
}
