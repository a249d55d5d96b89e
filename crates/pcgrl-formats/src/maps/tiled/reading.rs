//! Reading a map.

use std::collections::HashMap;

use pcgrl_env::text::{self, MAX_SIDE};

use super::data::{Chunk, Encoding, take_chunks};
use super::objects::ObjectReader;
use super::template::{INDEX, LAYERS, Template, properties, units};
use super::tilesets::{Numbering, make_links};
use crate::Source;
use crate::maps::element::Element;
use crate::maps::parts::{Budget, Catalogue, Layer, Map, Stacker, colour};

const MAX_LAYERS: usize = 256;
const MAX_OBJECTS: usize = 20_000;
/// The tiles by which an infinite map's chunks may reach past its largest size.
const SLACK: i64 = 256;

/// A layer of the map that is being read, with its tiles or objects taken out.
struct Found {
    index: usize,
    is_new: bool,
    element: Element,
    offset: [f64; 2],
    chunks: Vec<Chunk>,
    objects: Vec<Element>,
}

/// What a layer has from the groups that it is in.
#[derive(Clone)]
struct Within {
    names: Vec<String>,
    opacity: f64,
    offset: [f64; 2],
}

struct Finder<'a> {
    catalogue: &'a mut Catalogue,
    size: (i64, i64),
    units: [f64; 2],
    found: Vec<Found>,
}

/// Reads a map. Its `template` is made if there is none yet, and else gets the new layers and tilesets.
pub(in crate::maps) fn read(
    mut map: Element,
    is_json: bool,
    source: Source,
    catalogue: &mut Catalogue,
    template: &mut Option<Template>,
) -> Result<Map, String> {
    check(&map)?;
    make_links(&mut map, &source.files.home(source.path), &mut catalogue.links, source.files);
    let (numbering, new_tilesets) = Numbering::read(&map, catalogue, source.files)?;
    let (is_infinite, units) = (map.real("infinite") == Some(1.0), units(&map));
    let size = match is_infinite {
        true => (0, 0),
        false => (map.count("width")? as i64, map.count("height")? as i64),
    };
    let mut finder = Finder { catalogue, size, units, found: Vec::new() };
    finder.find(&mut map, &Within { names: Vec::new(), opacity: 1.0, offset: [0.0; 2] })?;
    let Finder { found, catalogue, .. } = finder;
    let tile_layers = || found.iter().filter(|layer| layer.element.tag == "layer");
    if tile_layers().next().is_none() {
        return Err(map.at("the map has no tile layer; add one"));
    }
    if let Some(empty) = tile_layers().find(|layer| layer.chunks.is_empty() && !is_infinite) {
        return Err(empty.element.at("the layer does not hold its tiles; save it again in Tiled"));
    }
    let whole = if is_infinite { bounds(&found) } else { Ok([0, 0, size.0, size.1]) };
    let [left, top, width, height] = whole?;
    let mut stacker = Stacker::new(width, height).map_err(|problem| map.at(&problem))?;
    check_work(&found).map_err(|problem| map.at(&problem))?;
    for layer in tile_layers() {
        stack(layer, [left, top], &numbering, &mut stacker, catalogue)?;
    }

    let (origin, templates) = ([left, top], HashMap::new());
    let mut reader =
        ObjectReader { numbering: &numbering, files: source.files, units, origin, templates };
    let (mut level, mut new_layers) = (stacker.finish()?, Vec::new());
    // Where chunks overlap, the later one's tile is the layer's.
    for stack in &mut level.stacks {
        stack.reverse();
        stack.dedup_by_key(|cell| cell.layer);
        stack.reverse();
    }
    for Found { index, is_new, element, offset, objects, .. } in found {
        if level.objects.len() + objects.len() > MAX_OBJECTS {
            return Err(element.at(&format!("the map has over {MAX_OBJECTS} objects; crop it")));
        }
        level
            .objects
            .extend(objects.into_iter().map(|it| reader.read(it, (index, offset), catalogue)));
        new_layers.extend(is_new.then_some(element));
    }
    catalogue.background = catalogue.background.or(map.word("backgroundcolor").and_then(colour));
    match template {
        Some(first) => first.extend(&map, is_json, new_tilesets, new_layers)?,
        None => *template = Some(Template { map, is_json, origin }),
    }
    Ok(level)
}

fn check(map: &Element) -> Result<(), String> {
    let kind = map.word("type").unwrap_or(&map.tag);
    let problem = match (kind, map.word("orientation")) {
        ("tileset" | "template", _) => format!("this is a {kind} of Tiled's, and no map; give a map that uses it"),
        _ if map.tag != "map" => "this is no map of Tiled's; give a .tmx file".into(),
        (_, Some("hexagonal")) => "the map is hexagonal, and hexagons cannot be read; give an orthogonal or isometric map".into(),
        (_, Some("staggered")) => "the map is staggered, and only plain rows and columns can be read; give an orthogonal or isometric map".into(),
        _ => return Ok(()),
    };
    Err(map.at(&problem))
}

fn check_work(layers: &[Found]) -> Result<(), String> {
    let mut budget = Budget::default();
    layers.iter().flat_map(|layer| &layer.chunks).try_for_each(|chunk| budget.spend(chunk.area()))
}

/// The left, top, width and height of the tiles of an infinite map.
fn bounds(layers: &[Found]) -> Result<[i64; 4], String> {
    let nothing = [i64::MAX, i64::MAX, i64::MIN, i64::MIN];
    let add = |[a, b, c, d]: [i64; 4], (x, y): (i64, i64)| [a.min(x), b.min(y), c.max(x), d.max(y)];
    let chunks = layers.iter().flat_map(|layer| &layer.chunks);
    let corners = chunks.flat_map(|&Chunk { corner: (x, y), size, .. }| {
        [(x, y), (x + size.0 as i64, y + size.1 as i64)]
    });
    let [left, top, right, bottom] = corners.fold(nothing, add);
    if left <= right && (right - left).max(bottom - top) > MAX_SIDE as i64 + SLACK {
        let (width, height) = (right - left, bottom - top);
        return Err(format!(
            "the map's chunks span {width}x{height}; crop it to {MAX_SIDE} tiles a side"
        ));
    }
    check_work(layers)?;
    let mut all = nothing;
    for Found { element, chunks, .. } in layers {
        for chunk in chunks {
            all = chunk.tiles(Encoding::of(element)?)?.map(|(place, _)| place).fold(all, add);
        }
    }
    let [left, top, right, bottom] = all;
    let found = (left <= right).then(|| [left, top, right - left + 1, bottom - top + 1]);
    found.ok_or("the map has no tiles; draw a level in it".into())
}

fn stack(
    Found { index, element, chunks, .. }: &Found,
    [left, top]: [i64; 2],
    numbering: &Numbering,
    stacker: &mut Stacker,
    catalogue: &mut Catalogue,
) -> Result<(), String> {
    let (encoding, mut is_cut) = (Encoding::of(element)?, false);
    for chunk in chunks {
        for ((x, y), number) in chunk.tiles(encoding)? {
            let cell = numbering.cell(*index, number).ok_or_else(|| {
                let place = text::place(&((x - left).max(0) as usize, (y - top).max(0) as usize));
                element
                    .at(&format!("{place}: tile {number} is in no tileset; save it again in Tiled"))
            })?;
            is_cut |= !stacker.push((x - left, y - top), cell)?;
        }
    }
    if is_cut {
        let name = catalogue.layers[*index].name();
        catalogue
            .note(format!("The tiles of layer {name:?} that lie outside the map are left out."));
    }
    Ok(())
}

impl Finder<'_> {
    /// Takes the tiles and the objects out of the layers of a map or a group.
    fn find(&mut self, group: &mut Element, outer: &Within) -> Result<(), String> {
        for element in &mut group.children {
            if !LAYERS.contains(&&*element.tag) && element.tag != "group" {
                continue;
            }
            let mut own = outer.clone();
            own.names.push(element.word("name").unwrap_or_default().into());
            own.opacity *= ["visible", "opacity"]
                .iter()
                .filter_map(|it| element.real(it))
                .map(|it| it.clamp(0.0, 1.0))
                .product::<f64>();
            for (offset, name) in own.offset.iter_mut().zip(["offsetx", "offsety"]) {
                *offset += element.real(name).unwrap_or(0.0);
            }
            if element.tag == "group" { self.find(element, &own)? } else { self.add(element, own)? }
        }
        Ok(())
    }

    fn add(&mut self, element: &mut Element, within: Within) -> Result<(), String> {
        let Within { names, opacity, offset } = within;
        if self.found.len() == MAX_LAYERS {
            return Err(
                element.at(&format!("this is one layer too many; use at most {MAX_LAYERS}"))
            );
        }
        let (has_objects, mut key) = (element.tag == "objectgroup", names.join("/"));
        while self.found.iter().any(|other| self.catalogue.layers[other.index].key == key) {
            key.push('+');
        }
        let is_shifted = (0..2).any(|axis| offset[axis].abs() >= self.units[axis] / 2.0);
        let problem = "the layer is drawn half a tile or more from its place; in its properties and \
                       its group's, set the offset to 0, or hide it";
        let shifted = is_shifted.then(|| element.at(problem));
        let layer =
            Layer { key, names, has_objects, properties: properties(element), opacity, shifted };
        let (index, is_new) = self.catalogue.add_layer(layer);
        let chunks = if has_objects { Vec::new() } else { take_chunks(element, self.size)? };
        let objects = element.children.extract_if(.., |child| child.tag == "object").collect();
        element.set(INDEX, index);
        self.found.push(Found { index, is_new, element: element.clone(), offset, chunks, objects });
        Ok(())
    }
}

impl Template {
    /// Adds the tilesets and the layers of a later map that it lacks.
    fn extend(
        &mut self,
        map: &Element,
        is_json: bool,
        tilesets: Vec<Element>,
        layers: Vec<Element>,
    ) -> Result<(), String> {
        if units(map) != units(&self.map) {
            let [[a, b], [c, d]] = [map, &self.map].map(units);
            return Err(format!(
                "its tiles are {a}x{b} pixels, and the first map's are {c}x{d}; give maps of one game"
            ));
        }
        if is_json != self.is_json && !(tilesets.is_empty() && layers.is_empty()) {
            return Err("it has layers or tilesets that the first map lacks; save both as XML, or both as JSON".into());
        }
        let children = &mut self.map.children;
        let last = children.iter().rposition(|child| child.tag == "tileset");
        let at = last.map_or(0, |last| last + 1);
        children.splice(at..at, tilesets);
        for mut layer in layers {
            // Tiled gives a layer with no ID a new one.
            layer.remove("id");
            children.push(layer);
        }
        Ok(())
    }
}
