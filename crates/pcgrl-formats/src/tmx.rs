//! A level that came from no map, as a Tiled map with a tileset of our own.

use pcgrl_env::Grid;

use crate::maps::{CHARACTER, Syntax, escape};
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
pub(crate) fn write(level: &Grid, tileset: &Tileset, side: usize, count: usize) -> String {
    let (width, height) = (level.width(), level.height());
    let tile = |(id, character): (u8, char)| {
        let name = tileset.game().and_then(|game| game.tile_name(id));
        let class = name.map(|name| format!(r#" type="{}""#, escape(name))).unwrap_or_default();
        let property =
            format!(r#"<property name="{CHARACTER}" value="{}"/>"#, escape(&character.to_string()));
        format!("  <tile id=\"{id}\"{class}><properties>{property}</properties></tile>\n")
    };
    let tiles: String = (0..=u8::MAX).zip(tileset.characters()).map(tile).collect();
    let number = |&tile: &u8| (u32::from(tile) + 1).to_string();
    let row = |y| level.row(y).iter().map(number).collect::<Vec<_>>().join(",");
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
