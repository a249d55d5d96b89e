//! A map's tilesets, within it or in files of their own.

use std::collections::HashSet;
use std::path::Path;

use serde_json::Value;

use super::outlines;
use super::template::change_paths;
use crate::Files;
use crate::maps::element::{Element, integer};
use crate::maps::parts::{Catalogue, Cell, Image, Sheet, Traits, colour};
use crate::maps::properties::{Classes, class, inherit};

const MAX_TILESETS: usize = 256;

/// Each tileset's first number in a map and its index in the catalogue, in the order of those numbers.
pub(super) struct Numbering(Vec<(u32, usize)>);

impl Numbering {
    /// Adds a map's tilesets to the catalogue, and gives the index and the element of each.
    pub(super) fn read(
        map: &Element,
        catalogue: &mut Catalogue,
        files: &dyn Files,
    ) -> Result<(Self, Vec<(usize, Element)>), String> {
        if let Some(extra) = map.all("tileset").nth(MAX_TILESETS) {
            return Err(
                extra.at(&format!("this is one tileset too many; use at most {MAX_TILESETS}"))
            );
        }
        let (mut firsts, mut elements) = (Vec::<(u32, usize)>::new(), Vec::new());
        for element in map.all("tileset") {
            let first = element.count("firstgid")?;
            let mut sheet = read_sheet(element, catalogue, files)?;
            sheet.number = first as i64;
            // One map can hold the same tileset twice, with other properties.
            while firsts.iter().any(|&(_, index)| catalogue.sheets[index].key == sheet.key) {
                sheet.key.push('+');
            }
            let (index, _) = catalogue.add_sheet(sheet);
            elements.push((index, element.clone()));
            firsts.push((first as u32, index));
        }
        firsts.sort_by_key(|&(first, _)| first);
        Ok((Self(firsts), elements))
    }

    /// The numbering of a map whose sheets have some first numbers, in the catalogue's order.
    pub(super) fn of(firsts: &[i64]) -> Self {
        let mut firsts: Vec<_> = firsts.iter().map(|&first| first as u32).zip(0..).collect();
        firsts.sort_unstable();
        Self(firsts)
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
    catalogue: &mut Catalogue,
    files: &dyn Files,
) -> Option<Result<Element, String>> {
    let (text, nominal) = (catalogue.links.text(link, files)?, catalogue.links.nominal(link));
    let parsed = text.and_then(|it| Element::parse(&it, tag).map_err(|it| format!("{link}: {it}")));
    Some(parsed.map(|mut element| {
        make_links(&mut element, nominal.parent().unwrap_or(Path::new("")), catalogue, files);
        element
    }))
}

/// Makes links of the paths in an element whose file is in a `folder`.
pub(super) fn make_links(
    element: &mut Element,
    folder: &Path,
    catalogue: &mut Catalogue,
    files: &dyn Files,
) {
    let Catalogue { links, classes, .. } = catalogue;
    change_paths(element, classes, &mut |path, is_art| links.adopt(folder, path, is_art, files));
}

/// The tileset that an element holds or names. A file that the catalogue has is not read again.
pub(super) fn read_sheet(
    element: &Element,
    catalogue: &mut Catalogue,
    files: &dyn Files,
) -> Result<Sheet, String> {
    let Some(link) = element.word("source") else { return sheet(element, &catalogue.classes) };
    let known = catalogue.sheets.iter().find(|it| it.key == link && it.problem.is_none()).cloned();
    Ok(known.unwrap_or_else(|| from_file(element, link, catalogue, files)))
}

/// One that cannot be read is a fault only if its tiles' roles are asked for. Tiled lists its own,
/// for automapping, as a file that does not exist.
pub(super) fn from_file(
    element: &Element,
    link: &str,
    catalogue: &mut Catalogue,
    files: &dyn Files,
) -> Sheet {
    let missing =
        format!("the tileset {link:?} cannot be found; put it there, or embed it in the map");
    let read =
        linked(link, "tileset", catalogue, files).unwrap_or_else(|| Err(element.at(&missing)));
    let read = read.and_then(|own| match own.tag.as_str() {
        "tileset" => {
            sheet(&own, &catalogue.classes).map_err(|problem| format!("{link}: {problem}"))
        }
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
    Some(Image { link: link.into(), clear: clear.and_then(colour), ..Image::default() })
}

fn pixels(element: &Element, name: &str) -> Option<usize> {
    element.whole(name).map(|pixels| pixels.clamp(0, 1 << 20) as usize)
}

/// The picture of a tile of a collection, which may be a part of its file.
fn own_image(tile: &Element) -> Option<Image> {
    let side = |name: &str| {
        let whole = tile.child("image").and_then(|image| pixels(image, name));
        pixels(tile, name).filter(|&it| it > 0).or(whole).or(pixels(tile, &format!("image{name}")))
    };
    let size = side("width").zip(side("height")).map(Into::into);
    let corner = ["x", "y"].map(|name| pixels(tile, name).unwrap_or(0));
    Some(Image { corner, size, ..image(tile)? })
}

/// The point of a tile that an `objectalignment` names, as shares of its sides.
fn alignment(name: &str) -> Option<[f64; 2]> {
    let names = "topleft top topright left center right bottomleft bottom bottomright";
    let at = names.split(' ').position(|known| known == name)?;
    Some([at % 3, at / 3].map(|halves| halves as f64 / 2.0))
}

pub(super) fn sheet(tileset: &Element, classes: &Classes) -> Result<Sheet, String> {
    let number = |name| pixels(tileset, name).unwrap_or(0);
    let offset = tileset.part("tileoffset").unwrap_or_default();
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
        offset: ["x", "y"].map(|name| offset.real(name).unwrap_or(0.0)),
        alignment: tileset.word("objectalignment").and_then(alignment),
        fits_grid: tileset.word("tilerendersize") == Some("grid"),
        keeps_aspect: tileset.word("fillmode") == Some("preserve-aspect-fit"),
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
        traits.properties.extend(classes.properties(tile));
        let mut all = traits.properties.clone();
        inherit(&mut all, classes.defaults(traits.classes.first()));
        traits.defaults = all.split_off(traits.properties.len());
        let collision = tile.part("objectgroup").unwrap_or_default();
        traits.has_shape |= collision.child("object").is_some();
        traits.shapes.extend(collision.all("object").filter_map(outlines::within_tile));
        traits.image = traits.image.take().or(own_image(tile));
    }
    sheet.read_terrains(tileset, tileset.all("tile").chain(&tiles));
    Ok(sheet)
}

/// Gives a tileset within a map what a later map's copy of it says of other tiles.
pub(super) fn merge(tileset: &mut Element, later: &Element) {
    let known: HashSet<_> = tileset.all("tile").map(|tile| tile.whole("id")).collect();
    tileset
        .children
        .extend(later.all("tile").filter(|it| !known.contains(&it.whole("id"))).cloned());
    let listed =
        |of: &Element| of.get("tiles").and_then(Value::as_array).cloned().unwrap_or_default();
    let (mut tiles, mut others) = (listed(tileset), listed(later));
    let known: HashSet<_> = tiles.iter().map(|tile| integer(&tile["id"])).collect();
    others.retain(|tile| !known.contains(&integer(&tile["id"])));
    if !others.is_empty() {
        tiles.append(&mut others);
        tileset.set("tiles", tiles);
    }
}
