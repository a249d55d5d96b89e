//! Writing a map in the template of its examples.

use std::collections::HashMap;
use std::path::Path;

use pcgrl_game::Size;
use serde_json::{Value, json};

use super::data::Encoding;
use super::outlines;
use super::template::{INDEX, Template, change_paths, projection};
use crate::maps::element::{Element, integer};
use crate::maps::parts::{Catalogue, Cell, Map, Object};
use crate::maps::shapes::Point;

const SIDES: [&str; 2] = ["width", "height"];
/// The side of the chunks of an infinite map.
const CHUNK: i64 = 16;
/// The numbers that are kept free for a tileset whose size is not known.
const UNKNOWN_COUNT: i64 = 1 << 16;

impl Template {
    /// Each sheet's first number. It is the first map's own, unless that is too near the one before.
    pub(in crate::maps) fn firsts<'a>(
        catalogue: &Catalogue,
        cells: impl Iterator<Item = &'a Cell>,
        own: usize,
    ) -> Vec<i64> {
        let mut used = vec![0; catalogue.sheets.len()];
        cells.for_each(|cell| used[cell.sheet] = used[cell.sheet].max(cell.id + 1));
        let mut order: Vec<_> = (0..used.len()).collect();
        order.sort_by_key(|&at| (at >= own, catalogue.sheets[at].number));
        let (mut firsts, mut free) = (vec![0; used.len()], [1, 1]);
        for at in order {
            let sheet = &catalogue.sheets[at];
            firsts[at] = if at < own { sheet.number.max(free[0]) } else { free[1] };
            let described = sheet.tiles.keys().next_back().map_or(0, |last| last + 1);
            let count = if sheet.count > 0 { sheet.count } else { UNKNOWN_COUNT };
            free = [firsts[at] + used[at].max(1), firsts[at] + count.max(described).max(used[at])];
        }
        firsts
    }

    /// The file of a map in a `folder`. Its objects get new IDs, unless they are `as_read`.
    pub(in crate::maps) fn write(
        &self,
        level: &Map,
        (catalogue, firsts): (&Catalogue, &[i64]),
        folder: Option<&Path>,
        as_read: bool,
    ) -> Vec<u8> {
        let (mut map, classes) = (self.map.clone(), &catalogue.classes);
        let mut copies = HashMap::<_, Vec<_>>::new();
        for (object, id) in level.objects.iter().zip(1_usize..) {
            let original = (object.source, object.element.whole("id"));
            copies.entry(original).or_default().push((id, object.position));
        }
        // A reference leads to the nearest copy of what it led to, or else to nothing.
        let redirect = |element: &mut Element, source: Option<usize>, [x, y]: Point| {
            classes.change(element, "object", &mut |reference| {
                let all =
                    source.and(integer(reference)).and_then(|id| copies.get(&(source, Some(id))));
                let distance = |(_, [a, b]): &&(usize, Point)| (a - x).hypot(b - y);
                let nearest =
                    all.into_iter().flatten().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                *reference = nearest.map_or(0, |&(id, _)| id).into();
            });
        };
        if !as_read {
            redirect(&mut map, Some(0), [0.0; 2]);
        }
        let is_infinite = map.real("infinite") == Some(1.0);
        if !is_infinite {
            map.set("width", level.size.width);
            map.set("height", level.size.height);
        }
        let tilesets = map.children.iter_mut().filter(|child| child.tag == "tileset");
        tilesets.zip(firsts).for_each(|(tileset, &first)| tileset.set("firstgid", first));
        let mut objects = level
            .objects
            .iter()
            .zip(1_usize..)
            .map(|(object, id)| {
                let mut element = object.element.clone();
                renumber(&mut element, object, firsts);
                if !as_read {
                    element.set("id", id);
                    self.place(&mut element, object, catalogue);
                    redirect(&mut element, object.source, object.position);
                }
                (object.layer, element)
            })
            .collect::<Vec<_>>();
        map.walk(&mut |layer| {
            let Some(index) = layer.whole(INDEX).map(|index| index as usize) else { return };
            layer.remove(INDEX);
            if layer.tag == "objectgroup" {
                return layer
                    .children
                    .extend(objects.extract_if(.., |it| it.0 == index).map(|it| it.1));
            }
            let own = |stack: &Vec<Cell>| {
                stack.iter().rfind(|it| it.layer == index).map_or(0, |it| number(it, firsts))
            };
            let by_stack: Vec<_> = level.stacks.iter().map(own).collect();
            let numbers: Vec<_> =
                level.places.iter().map(|&it| by_stack[usize::from(it)]).collect();
            self.fill(layer, &numbers, level.size, is_infinite);
        });
        if !as_read {
            map.get("nextobjectid")
                .is_some()
                .then(|| map.set("nextobjectid", level.objects.len() + 1));
        }
        forget_export(&mut map);
        change_paths(&mut map, classes, &mut |link, _| catalogue.links.name_from(folder, link));
        if self.is_json {
            return format!("{}\n", map.into_json()).into();
        }
        map.to_xml()
    }

    /// Gives an object's element its position, and any new size.
    fn place(&self, element: &mut Element, object: &Object, catalogue: &Catalogue) {
        let (units, offset) =
            (projection(&self.map).units(), catalogue.layers[object.layer].offset);
        let mut position = object.position;
        match object.scale {
            Some(scale) if object.frame.is_some() => {
                SIDES.iter().zip(0..).for_each(|(side, axis)| {
                    element.set(side, pixels(object.size[axis] * scale[axis]))
                });
            }
            Some(_) => {
                let template =
                    element.word("template").and_then(|link| catalogue.templates.get(link));
                let size = [0, 1]
                    .map(|axis| (object.bounds[axis + 2] - object.bounds[axis]) * units[axis]);
                self.reshape(element, size, template.map(|template| &template.object));
                position = [object.bounds[0], object.bounds[1]];
            }
            None => {}
        }
        for (axis, name) in ["x", "y"].into_iter().enumerate() {
            let tiles = position[axis] - offset[axis] + self.origin[axis] as f64;
            element.set(name, pixels(tiles * units[axis]));
        }
    }

    /// Makes an object an upright rectangle of a size, or a line if a side of that is 0.
    fn reshape(&self, element: &mut Element, [width, height]: Point, template: Option<&Element>) {
        element.children.retain(|child| child.tag == "properties");
        outlines::KINDS.iter().for_each(|kind| element.remove(kind));
        if [Some(&*element), template].into_iter().flatten().any(|it| it.get("rotation").is_some())
        {
            element.set("rotation", 0);
        }
        let (kind, corners) = match template.and_then(outlines::kind) {
            _ if width * height == 0.0 => ("polyline", vec![[0.0, 0.0], [width, height]]),
            // Only another shape overrides a template's own.
            Some(_) => ("polygon", vec![[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]),
            None => {
                return SIDES
                    .iter()
                    .zip([width, height])
                    .for_each(|(side, it)| element.set(side, pixels(it)));
            }
        };
        for side in SIDES {
            element.get(side).is_some().then(|| element.set(side, 0));
        }
        let corners = corners.into_iter().map(|corner| corner.map(pixels));
        if self.is_json {
            return element
                .set(kind, corners.map(|[x, y]| json!({ "x": x, "y": y })).collect::<Value>());
        }
        let mut shape = Element::new(kind);
        shape.set("points", corners.map(|[x, y]| format!("{x},{y}")).collect::<Vec<_>>().join(" "));
        element.children.push(shape);
    }

    /// Gives a layer its numbers, encoded as the example's were.
    fn fill(&self, layer: &mut Element, numbers: &[u32], size: Size, is_infinite: bool) {
        let (as_read, is_json) = (layer.clone(), self.is_json);
        let encoding = Encoding::of(&as_read).unwrap_or(Encoding::Listed);
        for name in ["x", "y"] {
            layer.get(name).is_some().then(|| layer.set(name, 0));
        }
        let mut data = if is_json {
            Element::default()
        } else {
            as_read.child("data").cloned().unwrap_or(Element::new("data"))
        };
        if is_infinite {
            let chunks = self.chunks(numbers, size).map(|(mut chunk, numbers)| {
                encoding.fill(&mut chunk, &numbers, CHUNK as usize, is_json);
                chunk
            });
            match is_json {
                true => data.set("chunks", chunks.map(Element::into_json).collect::<Value>()),
                false => data.children.extend(chunks),
            }
        } else {
            encoding.fill(&mut data, numbers, size.width, is_json);
            layer.set("width", size.width);
            layer.set("height", size.height);
        }
        if !is_json {
            layer.children.retain(|child| child.tag != "data");
            return layer.children.push(data);
        }
        layer.attributes.extend(data.attributes);
        let extents = [("startx", "width", size.width), ("starty", "height", size.height)];
        for (axis, (start, side, tiles)) in extents.into_iter().enumerate().filter(|_| is_infinite)
        {
            let first = self.origin[axis].div_euclid(CHUNK) * CHUNK;
            let span = (self.origin[axis] - first) as usize + tiles;
            layer.set(start, first);
            layer.set(side, span.next_multiple_of(CHUNK as usize));
        }
    }

    /// The chunks that have a tile, each with its numbers.
    fn chunks(&self, numbers: &[u32], size: Size) -> impl Iterator<Item = (Element, Vec<u32>)> {
        let ([left, top], width, height) = (self.origin, size.width as i64, size.height as i64);
        let starts = |first: i64, tiles| {
            (first.div_euclid(CHUNK) * CHUNK..first + tiles).step_by(CHUNK as usize)
        };
        let corners =
            starts(top, height).flat_map(move |y| starts(left, width).map(move |x| (x, y)));
        corners.filter_map(move |(x, y)| {
            let number = |at: i64| {
                let (x, y) = (x + at % CHUNK - left, y + at / CHUNK - top);
                let is_inside = (0..width).contains(&x) && (0..height).contains(&y);
                if is_inside { numbers[(y * width + x) as usize] } else { 0 }
            };
            let (own, mut chunk): (Vec<_>, _) =
                ((0..CHUNK * CHUNK).map(number).collect(), Element::new("chunk"));
            [("x", x), ("y", y), ("width", CHUNK), ("height", CHUNK)]
                .iter()
                .for_each(|&(name, it)| chunk.set(name, it));
            own.iter().any(|&number| number != 0).then_some((chunk, own))
        })
    }
}

fn number(cell: &Cell, firsts: &[i64]) -> u32 {
    firsts[cell.sheet].saturating_add(cell.id) as u32 | u32::from(cell.flips) << 28
}

/// Gives an object's element the number that its tile has among some `firsts`, unless its template has the tile.
pub(super) fn renumber(element: &mut Element, object: &Object, firsts: &[i64]) {
    if let Some(cell) = object.tile.filter(|_| element.whole("gid").is_some_and(|it| it != 0)) {
        element.set("gid", number(&cell, firsts));
    }
}

/// A length to a thousandth of a pixel, with no point if it is whole.
fn pixels(length: f64) -> Value {
    let length = (length * 1000.0).round() / 1000.0;
    if length.fract() == 0.0 { (length as i64).into() } else { length.into() }
}

/// Or Tiled's Export command would replace the example's own export with a new map.
fn forget_export(map: &mut Element) {
    for settings in map.children.iter_mut().filter(|child| child.tag == "editorsettings") {
        settings.children.retain(|child| child.tag != "export");
    }
    for (_, settings) in map.attributes.iter_mut().filter(|(name, _)| name == "editorsettings") {
        settings.as_object_mut().map(|settings| settings.remove("export"));
    }
}
