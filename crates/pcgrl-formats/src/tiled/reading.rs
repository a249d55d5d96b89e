//! A Tiled map as a text level.

use std::collections::{BTreeSet, HashMap};
use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::read::{GzDecoder, ZlibDecoder};
use pcgrl_env::game::Game;
use pcgrl_env::text::{self, MAX_SIDE};
use roxmltree::{Document, Node, ParsingOptions};

use crate::source::Open;

/// The property of a tile that gives its character.
pub(super) const CHARACTER: &str = "character";
/// The top four bits of a tile's number say how it is flipped.
const FLIPS: u32 = 0xf << 28;
const MAX_LAYERS: usize = 64;
const MAX_TILESETS: usize = 64;
/// The XML reader goes deeper into the stack for each element within another.
const MAX_DEPTH: usize = 64;

type Result<T> = std::result::Result<T, String>;

/// What a map is read with.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) open: Open<'a>,
    /// Its tiles' names stand for their characters.
    pub(crate) game: Option<&'a Game>,
    /// The character of a place that no layer fills.
    pub(crate) blank: Option<char>,
}

pub fn is_map(text: &str) -> bool {
    ["<?xml", "<map "].iter().any(|start| text.trim_start().starts_with(start))
}

/// At each place, the character of the tile in the topmost visible layer that has one.
pub(crate) fn to_text(xml: &str, surroundings: Surroundings) -> Result<String> {
    let document = parse(xml)?;
    let map = document.root_element();
    if !map.has_tag_name("map") {
        return Err(at(map, "this is no map of Tiled's; give a .tmx file"));
    }
    if map.attribute("infinite") == Some("1") {
        return Err(at(map, "the map is infinite; turn that off in its properties"));
    }
    if matches!(map.attribute("orientation"), Some("hexagonal" | "staggered")) {
        return Err(at(map, "its tiles are not in plain rows and columns; make it orthogonal"));
    }
    let (width, height) = (number(map, "width")? as usize, number(map, "height")? as usize);
    if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        let problem = format!("the map is {width}x{height}; give it 1 to {MAX_SIDE} tiles a side");
        return Err(at(map, &problem));
    }
    let is_hidden =
        |node: Node| ["visible", "opacity"].iter().any(|name| real(node, name) == Some(0.0));
    let visible = |node: &Node| !node.ancestors().any(is_hidden);
    let layers: Vec<_> =
        map.descendants().filter(|node| node.has_tag_name("layer")).filter(visible).collect();
    if !(1..=MAX_LAYERS).contains(&layers.len()) {
        let count = layers.len();
        return Err(at(map, &format!("the map shows {count} tile layers; show 1 to {MAX_LAYERS}")));
    }
    let mut top = vec![0; width * height];
    for layer in layers {
        let own = tiles(layer, top.len())?;
        if is_shifted(layer, map) && own.iter().any(|&tile| tile != 0) {
            let problem = "the layer is drawn half a tile or more from its place; in its properties \
                           and its group's, set the offset to 0, or hide it";
            return Err(at(layer, problem));
        }
        let own = own.into_iter().map(|tile| tile & !FLIPS);
        top.iter_mut().zip(own).filter(|(_, tile)| *tile != 0).for_each(|(top, tile)| *top = tile);
    }

    let characters = characters(map, &top.iter().copied().collect(), surroundings)?;
    let mut level = String::new();
    for (index, tile) in top.into_iter().enumerate() {
        let found = if tile == 0 { surroundings.blank } else { characters.get(&tile).copied() };
        level.push(found.ok_or_else(|| {
            let place = text::place(&(index % width, index / width));
            match tile {
                0 => format!("{place}: no layer has a tile here; fill it"),
                _ => format!(
                    "{place}: this tile stands for nothing{}; in its tileset, give it a string \
                     property \"{CHARACTER}\", or as its class the name of one of the game's tiles, \
                     or hide its layer",
                    surroundings.game.map(|game| format!(" in {}", game.name())).unwrap_or_default()
                ),
            }
        })?);
        level.extend(((index + 1) % width == 0).then_some('\n'));
    }
    Ok(level)
}

fn parse(xml: &str) -> Result<Document<'_>> {
    let mut depth = 0_usize;
    for tag in xml.split('<').skip(1) {
        let empty = tag.split_once('>').is_some_and(|(inside, _)| inside.ends_with('/'));
        match tag.chars().next() {
            Some('/') => depth = depth.saturating_sub(1),
            Some('?' | '!') => {}
            _ => depth += usize::from(!empty),
        }
        if depth > MAX_DEPTH {
            return Err(format!(
                "its elements are nested over {MAX_DEPTH} deep; save it again in Tiled"
            ));
        }
    }
    // Early versions of Tiled wrote a DTD.
    let options =
        ParsingOptions { allow_dtd: !xml.contains("<!ENTITY"), ..ParsingOptions::default() };
    Document::parse_with_options(xml.trim_start(), options)
        .map_err(|error| format!("the XML is broken: {error}; save it again in Tiled"))
}

fn at(node: Node, problem: &str) -> String {
    format!("line {}: {problem}", node.document().text_pos_at(node.range().start).row)
}

fn number(node: Node, name: &str) -> Result<u32> {
    let found = node.attribute(name).and_then(|text| text.trim().parse().ok());
    found.ok_or_else(|| at(node, &format!("`{name}` is no whole number; save it again in Tiled")))
}

fn real(node: Node, name: &str) -> Option<f64> {
    node.attribute(name)?.trim().parse().ok()
}

/// Whether Tiled shows a layer's tiles nearer to other places than to their own.
fn is_shifted(layer: Node, map: Node) -> bool {
    [("offsetx", "tilewidth"), ("offsety", "tileheight")].iter().any(|(offset, side)| {
        let offset: f64 = layer.ancestors().filter_map(|node| real(node, offset)).sum();
        offset.abs() >= real(map, side).unwrap_or(1.0).max(1.0) / 2.0
    })
}

fn children<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

/// The numbers of a layer's tiles, of which there must be `count`.
fn tiles(layer: Node, count: usize) -> Result<Vec<u32>> {
    let data = children(layer, "data").next().unwrap_or(layer);
    let text = data.text().unwrap_or_default();
    let tiles: Option<Vec<u32>> = match (data.attribute("encoding"), data.attribute("compression"))
    {
        (None, _) => children(data, "tile")
            .map(|tile| tile.attribute("gid").unwrap_or("0").parse().ok())
            .collect(),
        (Some("csv"), _) => text.split(',').map(|tile| tile.trim().parse().ok()).collect(),
        (Some("base64"), compression @ (None | Some("" | "zlib" | "gzip"))) => {
            let bytes = unpack(text, compression, 4 * count).unwrap_or_default();
            Some(bytes.as_chunks().0.iter().map(|&tile| u32::from_le_bytes(tile)).collect())
        }
        _ => {
            let problem = "this layer format cannot be read; choose CSV in the map's properties";
            return Err(at(data, problem));
        }
    };
    let problem =
        format!("the layer does not hold the map's {count} tiles; save it again in Tiled");
    tiles.filter(|tiles| tiles.len() == count).ok_or_else(|| at(data, &problem))
}

/// Decodes little more than `most` bytes, however many there are.
fn unpack(text: &str, compression: Option<&str>, most: usize) -> Option<Vec<u8>> {
    let packed = BASE64_STANDARD.decode(text.split_whitespace().collect::<String>()).ok()?;
    let reader: Box<dyn Read> = match compression {
        Some("zlib") => Box::new(ZlibDecoder::new(&packed[..])),
        Some("gzip") => Box::new(GzDecoder::new(&packed[..])),
        _ => Box::new(&packed[..]),
    };
    let mut bytes = Vec::new();
    reader.take(most as u64 + 4).read_to_end(&mut bytes).ok().map(|_| bytes)
}

/// The character of each tile that has one, by its number in the map. Only the tilesets that are
/// `used` are read: Tiled lists its own, for automapping, as a file that does not exist.
fn characters(
    map: Node,
    used: &BTreeSet<u32>,
    surroundings: Surroundings,
) -> Result<HashMap<u32, char>> {
    if let Some(extra) = children(map, "tileset").nth(MAX_TILESETS) {
        let problem = format!("this is one tileset too many; use at most {MAX_TILESETS}");
        return Err(at(extra, &problem));
    }
    let firsts = children(map, "tileset").map(|tileset| number(tileset, "firstgid"));
    let (firsts, mut found) = (firsts.collect::<Result<Vec<_>>>()?, HashMap::new());
    for (tileset, &first) in children(map, "tileset").zip(&firsts) {
        // One that has grown since the map was saved still ends where the next begins.
        let next = firsts.iter().copied().filter(|&other| other > first).min();
        let own = first.max(1)..next.unwrap_or(u32::MAX);
        if used.range(own.clone()).next().is_none() {
            continue;
        }
        let mut add = |tileset: Node| {
            children(tileset, "tile").try_for_each(|tile| {
                let number = first.saturating_add(number(tile, "id")?);
                let character =
                    character(tile, surroundings.game).filter(|_| own.contains(&number));
                found.extend(character.map(|character| (number, character)));
                Ok(())
            })
        };
        let Some(source) = tileset.attribute("source") else {
            add(tileset)?;
            continue;
        };
        let (path, xml) = (surroundings.open)(source).ok_or_else(|| {
            at(tileset, &format!("the tileset {source:?} cannot be found; embed it in the map"))
        })??;
        if xml.trim_start().starts_with('{') {
            let problem = format!("the tileset {source:?} is JSON; save it as .tsx, or embed it");
            return Err(at(tileset, &problem));
        }
        let added = parse(&xml).and_then(|document| add(document.root_element()));
        added.map_err(|problem| format!("{}: {problem}", path.display()))?;
    }
    Ok(found)
}

fn character(tile: Node, game: Option<&Game>) -> Option<char> {
    let mut properties = children(tile, "properties").flat_map(|all| children(all, "property"));
    let own = properties.find(|property| property.attribute("name") == Some(CHARACTER));
    let given = own.and_then(|property| property.attribute("value")?.parse().ok());
    let fits = |character: &char| match game {
        Some(game) => game.legend().characters().contains(character),
        None => !"\r\n".contains(*character),
    };
    given.filter(fits).or_else(|| {
        let (game, class) = (game?, tile.attribute("type").or(tile.attribute("class"))?);
        let named =
            |&tile: &u8| game.tile_name(tile).is_some_and(|it| it.eq_ignore_ascii_case(class));
        Some(game.legend().characters()[usize::from((0..=game.player()).find(named)?)])
    })
}
