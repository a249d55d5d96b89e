//! Making sure that a written map has the roles that its level was proved with.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use pcgrl_game::{Game, Grid, Role, Size, text};
use wfc_core::Tile;

use super::atlas::{Atlas, Form};
use super::document::{Syntax, Template};
use super::element::parse_json;
use super::links::Links;
use super::parts::Catalogue;
use crate::{Files, Source};

/// The files of a map that lies in a folder. None is read: all that they say is known already.
struct Known<'a> {
    folder: &'a Path,
    links: &'a Links,
}

impl Files for Known<'_> {
    fn home(&self, _: &Path) -> PathBuf {
        self.folder.into()
    }

    fn find(&self, path: &Path) -> Option<PathBuf> {
        let mut all = self.links.found.values().flatten();
        all.any(|found| path == Path::new(found)).then(|| path.into())
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        Err(format!("{} cannot be read; restore it", path.display()))
    }
}

impl Atlas {
    /// Works out its tiles and objects again, from their files as those now are. So a map that is read
    /// back is read as its editor would. What was known of a file that cannot be read is kept.
    pub fn refresh(&mut self, files: &dyn Files) {
        let firsts = self.firsts();
        let Self { template, catalogue, toppings, pieces, game: Some(game), .. } = self else {
            return;
        };
        let forms = toppings.iter_mut().map(|it| &mut it.form);
        let forms = forms.chain(pieces.iter_mut().flat_map(|it| &mut it.forms));
        let mut objects: Vec<_> = forms
            .filter_map(|form| {
                if let Form::Object(it, _) | Form::Area(it) = form { Some(&mut **it) } else { None }
            })
            .collect();
        let positions: Vec<_> = objects.iter().map(|object| object.position).collect();
        let again = objects.iter_mut().map(|object| &mut **object);
        match template {
            Some(Template::Tiled(own)) => own.refresh(catalogue, (&firsts, again), files),
            Some(Template::Ldtk(own)) => own.refresh(catalogue, again, files),
            _ => {}
        }
        // A piece's object lies at the piece's origin, and not where its element says.
        let of_toppings = toppings.iter().filter(|it| it.form.object().is_some()).count();
        let of_pieces = pieces
            .iter_mut()
            .flat_map(|it| &mut it.forms)
            .filter_map(|it| if let Form::Area(it) = it { Some(it) } else { None });
        for (object, [x, y]) in of_pieces.zip(positions.into_iter().skip(of_toppings)) {
            **object = object.shifted([x - object.position[0], y - object.position[1]]);
        }
        for topping in toppings {
            let Some(object) = topping.form.object().cloned() else { continue };
            topping.form = object.form(game, topping.tile);
        }
    }

    /// Whether a map can hold a level. It cannot if a piece is not whole, or a tile would be off its edge.
    pub fn can_hold(&self, level: &Grid) -> bool {
        let is_shifted = |form: &Form| matches!(form, Form::Shifted(..));
        self.pieces.is_empty() && !self.forms().any(is_shifted) || self.check(level).is_ok()
    }

    /// Writes a level, and refuses it if that map does not read back with the same roles.
    pub fn check(&self, level: &Grid) -> Result<(), String> {
        self.read_back(&self.alone(level), &[level], None)
    }

    /// Refuses a file in a `folder` whose last levels do not have the roles of some `levels`.
    pub(super) fn read_back(
        &self,
        file: &[u8],
        levels: &[&Grid],
        folder: Option<&Path>,
    ) -> Result<(), String> {
        let (Some(game), Some(template)) = (&self.game, &self.template) else { return Ok(()) };
        let Catalogue { links, sheets, classes, templates, .. } = &self.catalogue;
        let mut reader = Self::new(Some(game.clone()), None);
        reader.catalogue = Catalogue {
            sheets: sheets.iter().filter(|it| links.found.contains_key(&it.key)).cloned().collect(),
            links: links.clone(),
            classes: classes.clone(),
            templates: templates.clone(),
            ..Catalogue::default()
        };
        let files = &Known { folder: folder.unwrap_or(links.home.as_ref()), links };
        let (text, source) =
            (String::from_utf8_lossy(file), Source { path: "".as_ref(), bytes: file, files });
        let unread = |problem: String| format!("its map cannot be read back: {problem}");
        let maps = match template {
            Template::Tiled(own) => {
                reader.read((&text, if own.is_json { Syntax::Json } else { Syntax::Xml }), source)
            }
            Template::Table(own) => reader.read((&text, Syntax::Table(own.separator)), source),
            Template::Ldtk(own) => parse_json(&text)
                .and_then(|it| own.read_new(&it, levels.len(), &mut reader.catalogue)),
        };
        // An infinite map is read from its first tile, and not from the level's corner.
        let corner = match (template, &reader.template) {
            (Template::Tiled(own), Some(Template::Tiled(read))) => {
                [0, 1].map(|it| read.origin[it] - own.origin[it])
            }
            _ => [0; 2],
        };
        let (mut maps, mut known) = (maps.map_err(unread)?, HashMap::new());
        for (map, level) in maps.iter_mut().zip(levels) {
            map.widen(Size::of(level), corner);
            compare(game, level, &reader.level(map, 0, &mut known).map_err(unread)?)?;
        }
        (maps.len() == levels.len())
            .then_some(())
            .ok_or_else(|| unread("a level is missing".into()))
    }
}

fn compare(game: &Game, proved: &Grid, read: &Grid) -> Result<(), String> {
    if let [own, other] = [proved, read].map(Size::of)
        && own != other
    {
        return Err(format!("the level is {own}, and its map would be read as {other}"));
    }
    // Keys and doors differ by more than their roles.
    let is_plain = |tile| !game.is(tile, Role::Key) && !game.is(tile, Role::Door);
    let differ =
        |(&a, &b): (&Tile, &Tile)| a != b && !(game.roles(a) == game.roles(b) && is_plain(a));
    let Some(at) = proved.tiles().iter().zip(read.tiles()).position(differ) else { return Ok(()) };
    let legend = game.legend();
    let [own, other] = [proved, read].map(|level| {
        let tile = level.tiles()[at];
        let character = legend.characters()[usize::from(tile)];
        game.tile_name(tile)
            .map_or(format!("{character:?}"), |name| format!("{character:?} ({name})"))
    });
    Err(format!(
        "{}: the level has {own} there, and its map would have {other}. If a tileset, a template or \
         pcgrl's reading of them has changed since training, train again",
        text::place(&(at % proved.width(), at / proved.width()))
    ))
}
