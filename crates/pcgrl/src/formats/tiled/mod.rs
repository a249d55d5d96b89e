//! The maps of the Tiled editor.

mod reading;

use pcgrl_env::Grid;

pub(crate) use self::reading::{Surroundings, is_map, to_text};
use crate::tileset::{Palette, Tileset};

/// The picture of the tiles, in one row, which lies beside the maps.
pub(crate) const TILESET: &str = "tileset.png";
/// The property of a tile that gives its character.
const CHARACTER: &str = "character";

pub(super) fn tileset_picture(palette: &Palette) -> Vec<u8> {
    palette.encode(&Grid::from_fn(palette.tiles.len(), 1, |x, _| x as u8))
}

/// A map with one layer and its tileset within it.
pub(super) fn write(level: &Grid, tileset: &Tileset, palette: &Palette) -> String {
    let (width, height, side, count) =
        (level.width(), level.height(), palette.side, palette.tiles.len());
    let tile = |(id, character): (u8, char)| {
        let name = tileset.game().and_then(|game| game.tile_name(id));
        let class = name.map(|name| format!(r#" type="{}""#, escape(name))).unwrap_or_default();
        let property =
            format!(r#"<property name="{CHARACTER}" value="{}"/>"#, escape(&character.to_string()));
        format!("  <tile id=\"{id}\"{class}><properties>{property}</properties></tile>\n")
    };
    let tiles: String = (0..=u8::MAX).zip(tileset.characters()).map(tile).collect();
    let row = |y| {
        level
            .row(y)
            .iter()
            .map(|&tile| (u32::from(tile) + 1).to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    let rows = (0..height).map(row).collect::<Vec<_>>().join(",\n");
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<map version="1.10" orientation="orthogonal" renderorder="right-down" width="{width}" height="{height}" tilewidth="{side}" tileheight="{side}" infinite="0" nextlayerid="2" nextobjectid="1">
 <tileset firstgid="1" name="tiles" tilewidth="{side}" tileheight="{side}" tilecount="{count}" columns="{count}">
  <image source="{TILESET}" width="{}" height="{side}"/>
{tiles} </tileset>
 <layer id="1" name="level" width="{width}" height="{height}">
  <data encoding="csv">
{rows}
</data>
 </layer>
</map>
"#,
        count * side
    )
}

/// Text as the value of an attribute. XML has no way to write most control characters.
fn escape(text: &str) -> String {
    let escape = |character: char| match character {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        '\t' => "&#9;".into(),
        ..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.to_string(),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}
