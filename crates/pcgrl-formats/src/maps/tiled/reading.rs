//! Reading a map.

use std::path::Path;

use pcgrl_game::text::{self, MAX_SIDE};

use super::data::{Chunk, Encoding, take_chunks};
use super::layers::{self, Settings};
use super::objects::ObjectReader;
use super::template::{INDEX, Template, projection};
use super::tilesets::{self, Numbering, make_links};
use super::writing::renumber;
use crate::maps::element::Element;
use crate::maps::parts::{
    Budget, Catalogue, Layer, Map, Object, ObjectTemplate, Sheet, Stacker, colour,
};
use crate::maps::projection::Projection;
use crate::maps::properties::Classes;
use crate::maps::shapes::Point;
use crate::{Files, Source};

const MAX_LAYERS: usize = 256;
const MAX_OBJECTS: usize = 20_000;
/// The tiles by which an infinite map's chunks may reach past its largest size.
const SLACK: i64 = 256;

/// A layer of the map that is being read, with its tiles or objects taken out.
struct Found {
    index: usize,
    is_new: bool,
    element: Element,
    settings: Settings,
    /// In tiles.
    offset: Point,
    chunks: Vec<Chunk>,
    objects: Vec<Element>,
}

struct Finder<'a> {
    catalogue: &'a mut Catalogue,
    size: (i64, i64),
    projection: Projection,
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
    let folder = source.files.home(source.path);
    read_project(&folder, catalogue, source.files)?;
    make_links(&mut map, &folder, catalogue, source.files);
    let (numbering, tilesets) = Numbering::read(&map, catalogue, source.files)?;
    let (is_infinite, projection) = (map.real("infinite") == Some(1.0), projection(&map));
    catalogue.projection.get_or_insert(projection);
    let size = match is_infinite {
        true => (0, 0),
        false => (map.count("width")? as i64, map.count("height")? as i64),
    };
    let mut finder = Finder { catalogue, size, projection, found: Vec::new() };
    layers::each(&mut map, &mut |element, settings| finder.add(element, settings))?;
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

    let (origin, files) = ([left, top], source.files);
    let mut reader =
        ObjectReader { numbering: &numbering, files, projection, origin, unread: None };
    let (mut level, mut new_layers) = (stacker.finish()?, Vec::new());
    // Where chunks overlap, the later one's tile is the layer's.
    for stack in &mut level.stacks {
        stack.reverse();
        stack.dedup_by_key(|cell| cell.layer);
        stack.reverse();
    }
    for Found { index, is_new, element, settings, offset, objects, .. } in found {
        if level.objects.len() + objects.len() > MAX_OBJECTS {
            return Err(element.at(&format!("the map has over {MAX_OBJECTS} objects; crop it")));
        }
        level
            .objects
            .extend(objects.into_iter().map(|it| reader.read(it, (index, offset), catalogue)));
        new_layers.extend(is_new.then(|| settings.regrouped(element, is_json)));
    }
    catalogue.background = catalogue.background.or(map.word("backgroundcolor").and_then(colour));
    match template {
        Some(first) => first.extend(&map, is_json, tilesets, new_layers)?,
        None => *template = Some(Template { map, is_json, origin }),
    }
    Ok(level)
}

/// Takes in the classes of the project that the maps of a folder belong to, if they have one.
fn read_project(folder: &Path, catalogue: &mut Catalogue, files: &dyn Files) -> Result<(), String> {
    let Some(path) = files.project(folder) else { return Ok(()) };
    let text = crate::decode(&files.read(&path)?).map_err(|error| error.to_string());
    let classes = text.and_then(|text| Classes::read(&text));
    catalogue
        .classes
        .extend(classes.map_err(|it| format!("its project, {}: {it}", path.display()))?);
    catalogue.links.project = Some(path);
    Ok(())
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
    /// Takes the tiles or the objects out of a layer.
    fn add(&mut self, element: &mut Element, settings: &Settings) -> Result<(), String> {
        if self.found.len() == MAX_LAYERS {
            return Err(
                element.at(&format!("this is one layer too many; use at most {MAX_LAYERS}"))
            );
        }
        let mut layer = settings.layer(element, self.projection, &self.catalogue.classes);
        while self.found.iter().any(|other| self.catalogue.layers[other.index].key == layer.key) {
            layer.key.push('+');
        }
        let Layer { has_objects, offset, .. } = layer;
        let (index, is_new) = self.catalogue.add_layer(layer);
        let chunks = if has_objects { Vec::new() } else { take_chunks(element, self.size)? };
        let objects = element.children.extract_if(.., |child| child.tag == "object").collect();
        element.set(INDEX, index);
        let (element, settings) = (element.clone(), settings.clone());
        self.found.push(Found { index, is_new, element, settings, offset, chunks, objects });
        Ok(())
    }
}

impl Template {
    /// Adds the tilesets and the layers of a later map that it lacks.
    fn extend(
        &mut self,
        map: &Element,
        is_json: bool,
        tilesets: Vec<(usize, Element)>,
        layers: Vec<Element>,
    ) -> Result<(), String> {
        if let [theirs, own] = [map, &self.map].map(projection)
            && theirs != own
        {
            let spell = |Projection { tile: [width, height], is_isometric }| {
                format!(
                    "{}{width}x{height} pixels",
                    if is_isometric { "isometric, of " } else { "" }
                )
            };
            let [theirs, own] = [theirs, own].map(spell);
            return Err(format!(
                "its tiles are {theirs}, and the first map's are {own}; give maps of one game"
            ));
        }
        let children = &mut self.map.children;
        let mut own: Vec<_> = children.iter_mut().filter(|child| child.tag == "tileset").collect();
        let (known, new): (Vec<_>, Vec<_>) = tilesets.into_iter().partition(|it| it.0 < own.len());
        if is_json == self.is_json {
            known.iter().for_each(|(index, later)| tilesets::merge(own[*index], later));
        } else if !(new.is_empty() && layers.is_empty()) {
            return Err("it has layers or tilesets that the first map lacks; save both as XML, or both as JSON".into());
        }
        let last = children.iter().rposition(|child| child.tag == "tileset");
        let at = last.map_or(0, |last| last + 1);
        children.splice(at..at, new.into_iter().map(|(_, element)| element));
        children.extend(layers);
        Ok(())
    }

    /// Works out the layers, the tiles and some `objects` again, from the files as they now are. What was
    /// known of a file that cannot be read is kept. `firsts` has the first number of each sheet.
    pub(in crate::maps) fn refresh<'a>(
        &self,
        catalogue: &mut Catalogue,
        (firsts, objects): (&[i64], impl Iterator<Item = &'a mut Object>),
        files: &dyn Files,
    ) {
        let projection = *catalogue.projection.insert(projection(&self.map));
        _ = read_project(catalogue.links.home.clone().as_ref(), catalogue, files);
        for (index, element) in self.map.all("tileset").enumerate().take(catalogue.sheets.len()) {
            let fresh = match element.word("source") {
                Some(link) => Some(tilesets::from_file(element, link, catalogue, files)),
                None => tilesets::sheet(element, &catalogue.classes).ok(),
            };
            let Some(fresh) = fresh.filter(|sheet| sheet.problem.is_none()) else { continue };
            let known = &mut catalogue.sheets[index];
            *known = Sheet { key: known.key.clone(), number: known.number, ..fresh };
        }
        _ = layers::each(&mut self.map.clone(), &mut |element, settings| {
            let index = element.whole(INDEX).and_then(|index| usize::try_from(index).ok());
            let fresh = settings.layer(element, projection, &catalogue.classes);
            if let Some(known) = index.and_then(|index| catalogue.layers.get_mut(index)) {
                (known.properties, known.offset, known.is_scenery) =
                    (fresh.properties, fresh.offset, fresh.is_scenery);
            }
            Ok(())
        });
        for link in catalogue.templates.keys().cloned().collect::<Vec<_>>() {
            let fresh = ObjectTemplate::read(&link, catalogue, files);
            catalogue.templates.extend(fresh.ok().map(|fresh| (link, fresh)));
        }
        let (numbering, origin) = (&Numbering::of(firsts), self.origin);
        let mut reader = ObjectReader { numbering, files, projection, origin, unread: None };
        for object in objects {
            let (mut element, layer) = (object.element.clone(), object.layer);
            renumber(&mut element, object, firsts);
            let fresh = reader.read(element, (layer, catalogue.layers[layer].offset), catalogue);
            if fresh.problem.is_none() {
                *object = Object { source: object.source, ..fresh };
            }
        }
    }
}
