//! A level that came from no map, as a Tiled map with a tileset of our own.

use pcgrl_game::Grid;

use crate::maps::{CHARACTER, Element, Syntax};
use crate::{Atlas, Palette, Source, Tileset};

/// The picture of the tiles, in one row, which lies beside the maps.
pub const TILESET: &str = "tileset.png";

pub(crate) fn tileset_picture(palette: &Palette) -> Vec<u8> {
    palette.encode(&Grid::from_fn(palette.tiles.len(), 1, |x, _| x as u8))
}

/// Refuses a map of a game's level that does not read as that level.
pub(crate) fn read_back(map: &[u8], level: &Grid, tileset: &Tileset) -> Result<(), String> {
    let Some(game) = tileset.game() else { return Ok(()) };
    let (text, source) = (String::from_utf8_lossy(map), Source::alone("".as_ref(), map));
    let spelt = Atlas::spell((&text, Syntax::Xml), source, Some(game), None)?;
    let is_same = spelt == game.legend().format(level);
    is_same.then_some(()).ok_or("its map does not read back as the level; use --format txt".into())
}

/// A map with one layer, and within it a tileset of a `count` of tiles that have a `side` in pixels.
pub(crate) fn write(level: &Grid, tileset: &Tileset, side: usize, count: usize) -> Vec<u8> {
    let tile = |(id, character): (u8, char)| {
        let property = [("name", CHARACTER.into()), ("value", character.to_string().into())];
        let properties =
            Element::of("properties", &[], vec![Element::of("property", &property, vec![])]);
        let class =
            tileset.game().and_then(|game| game.tile_name(id)).map(|name| ("type", name.into()));
        let attributes = Vec::from_iter([("id", id.into())].into_iter().chain(class));
        Element::of("tile", &attributes, vec![properties])
    };
    let image =
        [("source", TILESET.into()), ("width", (count * side).into()), ("height", side.into())];
    let mut parts = vec![Element::of("image", &image, vec![])];
    parts.extend((0..=u8::MAX).zip(tileset.characters()).map(tile));
    let number = |&tile: &u8| (u32::from(tile) + 1).to_string();
    let row = |y| level.row(y).iter().map(number).collect::<Vec<_>>().join(",");
    let mut data = Element::of("data", &[("encoding", "csv".into())], vec![]);
    data.text = format!("\n{}\n", (0..level.height()).map(row).collect::<Vec<_>>().join(",\n"));

    let size = [("width", level.width().into()), ("height", level.height().into())];
    let sides = [("tilewidth", side.into()), ("tileheight", side.into())];
    let counts = [("tilecount", count.into()), ("columns", count.into())];
    let tiles =
        [[("firstgid", 1.into()), ("name", "tiles".into())], sides.clone(), counts].concat();
    let layer = [[("id", 1.into()), ("name", "level".into())], size.clone()].concat();
    let kind = [("version", "1.10"), ("orientation", "orthogonal"), ("renderorder", "right-down")];
    let ids = [("infinite", 0), ("nextlayerid", 2), ("nextobjectid", 1)]
        .map(|(key, it)| (key, it.into()));
    let map = [&kind.map(|(key, it)| (key, it.into()))[..], &size, &sides, &ids].concat();
    let children =
        vec![Element::of("tileset", &tiles, parts), Element::of("layer", &layer, vec![data])];
    Element::of("map", &map, children).to_xml()
}
