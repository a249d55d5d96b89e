//! A map's tilesets, within it or in files of their own.

use std::path::Path;

use serde_json::Value;

use super::template::{change_paths, class, properties};
use crate::Files;
use crate::maps::element::Element;
use crate::maps::links::Links;
use crate::maps::parts::{Catalogue, Cell, Image, Sheet, Traits, colour};

const MAX_TILESETS: usize = 256;

/// Each tileset's first number in a map and its index in the catalogue, in the order of those numbers.
pub(super) struct Numbering(Vec<(u32, usize)>);

impl Numbering {
    /// Adds a map's tilesets to the catalogue, and gives the elements of those that are new.
    pub(super) fn read(
        map: &Element,
        catalogue: &mut Catalogue,
        files: &dyn Files,
    ) -> Result<(Self, Vec<Element>), String> {
        if let Some(extra) = map.all("tileset").nth(MAX_TILESETS) {
            return Err(
                extra.at(&format!("this is one tileset too many; use at most {MAX_TILESETS}"))
            );
        }
        let (mut firsts, mut new) = (Vec::<(u32, usize)>::new(), Vec::new());
        for element in map.all("tileset") {
            let first = element.count("firstgid")?;
            let mut sheet = match element.word("source") {
                Some(link) => from_file(element, link, &mut catalogue.links, files),
                None => sheet(element)?,
            };
            sheet.number = first as i64;
            // One map can hold the same tileset twice, with other properties.
            while firsts.iter().any(|&(_, index)| catalogue.sheets[index].key == sheet.key) {
                sheet.key.push('+');
            }
            let (index, is_new) = catalogue.add_sheet(sheet);
            new.extend(is_new.then(|| element.clone()));
            firsts.push((first as u32, index));
        }
        firsts.sort_by_key(|&(first, _)| first);
        Ok((Self(firsts), new))
    }

    /// The tile that a number stands for in a layer. A tileset that has grown since the map was
    /// saved still ends where the next begins.
    #[inline]
    pub(super) fn cell(&self, layer: usize, number: u32) -> Option<Cell> {
        let (flips, number) = ((number >> 28) as u8, number << 4 >> 4);
        let (first, sheet) = self.0[self.0.partition_point(|it| it.0 <= number).checked_sub(1)?];
        Some(Cell { layer, sheet, id: (number - first).into(), flips })
    }
}

/// Reads a file that a map links to, and makes the paths in it links too.
pub(super) fn linked(
    link: &str,
    tag: &str,
    links: &mut Links,
    files: &dyn Files,
) -> Option<Result<Element, String>> {
    let (text, nominal) = (links.text(link, files)?, links.nominal(link));
    let parsed = text.and_then(|it| Element::parse(&it, tag).map_err(|it| format!("{link}: {it}")));
    Some(parsed.map(|mut element| {
        make_links(&mut element, nominal.parent().unwrap_or(Path::new("")), links, files);
        element
    }))
}

/// Makes links of the paths in an element whose file is in a `folder`.
pub(super) fn make_links(
    element: &mut Element,
    folder: &Path,
    links: &mut Links,
    files: &dyn Files,
) {
    change_paths(element, &mut |path, is_art| links.adopt(folder, path, is_art, files));
}

/// One that cannot be read is a fault only if its tiles' roles are asked for. Tiled lists its own,
/// for automapping, as a file that does not exist.
fn from_file(element: &Element, link: &str, links: &mut Links, files: &dyn Files) -> Sheet {
    let missing =
        format!("the tileset {link:?} cannot be found; put it there, or embed it in the map");
    let read = linked(link, "tileset", links, files).unwrap_or_else(|| Err(element.at(&missing)));
    let read = read.and_then(|own| match own.tag.as_str() {
        "tileset" => sheet(&own).map_err(|problem| format!("{link}: {problem}")),
        _ => Err(format!("{link}: this is no tileset of Tiled's; check the path")),
    });
    let name = Path::new(link).file_stem().unwrap_or_default().to_string_lossy().into();
    let unread = |problem| Sheet { name, is_art: true, problem: Some(problem), ..Sheet::default() };
    Sheet { key: link.into(), ..read.unwrap_or_else(unread) }
}

fn image(element: &Element) -> Option<Image> {
    let (link, clear) = match element.child("image") {
        Some(image) => (image.word("source")?, image.word("trans")),
        None => (element.word("image")?, element.word("transparentcolor")),
    };
    Some(Image { link: link.into(), clear: clear.and_then(colour) })
}

fn sheet(tileset: &Element) -> Result<Sheet, String> {
    let number = |name| tileset.whole(name).unwrap_or(0).clamp(0, 1 << 20) as usize;
    let (name, own) = (tileset.word("name").unwrap_or_default(), image(tileset));
    let mut sheet = Sheet {
        key: format!("{name} {}", own.as_ref().map_or("", |image| &image.link)),
        name: name.into(),
        is_art: true,
        image: own,
        tile: [number("tilewidth"), number("tileheight")],
        margin: number("margin"),
        spacing: number("spacing"),
        columns: number("columns"),
        count: number("tilecount") as i64,
        ..Sheet::default()
    };
    let listed = tileset.get("tiles").and_then(Value::as_array).into_iter().flatten().cloned();
    let mut tiles: Vec<_> = listed.map(|tile| Element::from_json("tile", tile)).collect();
    // Before Tiled 1.2, JSON had them by their IDs, and their properties apart.
    for key in ["tiles", "tileproperties"] {
        for (id, value) in tileset.get(key).and_then(Value::as_object).into_iter().flatten() {
            let mut tile = Element::from_json("tile", value.clone());
            if key == "tileproperties" {
                tile.attributes = vec![("properties".into(), value.clone())];
            }
            tile.set("id", id.as_str());
            tiles.push(tile);
        }
    }
    for tile in tileset.all("tile").chain(&tiles) {
        let traits: &mut Traits = sheet.tiles.entry(tile.count("id")? as i64).or_default();
        traits.classes.extend(class(tile));
        traits.properties.extend(properties(tile));
        traits.has_shape |=
            tile.child("objectgroup").is_some_and(|it| it.child("object").is_some())
                || tile.get("objectgroup").is_some_and(|it| !it["objects"][0].is_null());
        traits.image = traits.image.take().or(image(tile));
    }
    Ok(sheet)
}
