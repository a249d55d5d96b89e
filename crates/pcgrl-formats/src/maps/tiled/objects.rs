//! Where an object lies, and what it is called.

use std::collections::HashMap;
use std::f64::consts::TAU;

use serde_json::Value;

use super::template::{class, properties};
use super::tilesets::{Numbering, linked};
use crate::Files;
use crate::maps::element::{self, Element};
use crate::maps::parts::{Catalogue, Object};

/// The corners that stand for an ellipse.
const CORNERS: u8 = 16;
/// The most corners of a polygon that are looked at.
const MAX_CORNERS: usize = 256;

/// Reads the objects of one map.
pub(super) struct ObjectReader<'a> {
    pub(super) numbering: &'a Numbering,
    pub(super) files: &'a dyn Files,
    /// The pixels of a tile, and the tile that is the level's top left.
    pub(super) units: [f64; 2],
    pub(super) origin: [i64; 2],
    /// The object in each template's file.
    pub(super) templates: HashMap<String, Element>,
}

impl ObjectReader<'_> {
    /// An object of a layer that is drawn at an `offset` in pixels.
    pub(super) fn read(
        &mut self,
        element: Element,
        (layer, offset): (usize, [f64; 2]),
        catalogue: &mut Catalogue,
    ) -> Object {
        let link = element.word("template").unwrap_or_default();
        let usual = &*self.templates.entry(link.into()).or_insert_with(|| {
            let file = linked(link, "template", &mut catalogue.links, self.files);
            let file = file.and_then(Result::ok).unwrap_or_default();
            let in_json = file.get("object").map(|it| Element::from_json("object", it.clone()));
            in_json.or(file.child("object").cloned()).unwrap_or_default()
        });
        let both = [&element, usual];
        let real = |name| both.iter().find_map(|it| it.real(name)).unwrap_or(0.0);
        let number = element.whole("gid").and_then(|number| u32::try_from(number).ok());
        let tile = number.and_then(|number| self.numbering.cell(layer, number));
        let traits = tile.and_then(|cell| catalogue.traits(cell)).cloned().unwrap_or_default();

        let (is_tile, size) = (real("gid") != 0.0, [real("width"), real("height")]);
        let (corners, is_filled) = corners(both, is_tile, size, self.units);
        let (sine, cosine) = real("rotation").to_radians().sin_cos();
        let in_tiles = |point: [f64; 2]| {
            [0, 1].map(|axis| point[axis] / self.units[axis] - self.origin[axis] as f64)
        };
        let (x, y) = (real("x"), real("y"));
        let placed = corners.iter().map(|[right, down]| {
            let turned = [right * cosine - down * sine, right * sine + down * cosine];
            in_tiles([x + offset[0] + turned[0], y + offset[1] + turned[1]])
        });
        // A number that is not finite could not be stored.
        let tame =
            |point: [f64; 2]| point.map(|it| if it.is_nan() { 0.0 } else { it.clamp(-1e9, 1e9) });
        let outline: Vec<_> = placed.map(tame).collect();
        let bounds = [0, 1, 2, 3].map(|side| {
            let along = outline.iter().map(|corner| corner[side % 2]);
            along.reduce(if side < 2 { f64::min } else { f64::max }).unwrap_or_default()
        });
        let name = both.iter().filter_map(|it| it.word("name")).find(|name| !name.is_empty());
        let names = name.map(String::from).into_iter().chain(both.into_iter().find_map(class));
        Object {
            layer,
            names: names.chain(traits.classes).collect(),
            properties: both.into_iter().flat_map(properties).chain(traits.properties).collect(),
            position: tame(in_tiles([x, y])),
            bounds,
            outline: if is_filled { outline } else { Vec::new() },
            tile,
            element,
        }
    }
}

/// An object's corners in pixels from its position, and whether they enclose it. A line stands for its start.
fn corners(
    both: [&Element; 2],
    is_tile: bool,
    [width, height]: [f64; 2],
    units: [f64; 2],
) -> (Vec<[f64; 2]>, bool) {
    let polygon = both.iter().find_map(|it| {
        let pair = |text: &str| {
            text.split_once(',').and_then(|(x, y)| Some([x.parse().ok()?, y.parse().ok()?]))
        };
        let point =
            |point: &Value| Some([element::real(&point["x"])?, element::real(&point["y"])?]);
        match it.child("polygon") {
            Some(own) => {
                own.word("points")?.split_whitespace().take(MAX_CORNERS).map(pair).collect()
            }
            None => it.get("polygon")?.as_array()?.iter().take(MAX_CORNERS).map(point).collect(),
        }
    });
    let has =
        |shape| both.iter().any(|it| it.child(shape).is_some() || it.real(shape) == Some(1.0));
    let rectangle =
        |[width, height]: [f64; 2]| vec![[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
    match polygon {
        Some(corners) => (corners, true),
        // A tile stands on its position, and old maps leave out its size.
        None if is_tile && width * height == 0.0 => (rectangle([units[0], -units[1]]), false),
        None if is_tile => (rectangle([width, -height]), false),
        None if has("ellipse") => {
            let turns =
                (0..CORNERS).map(|corner| (TAU * f64::from(corner) / f64::from(CORNERS)).sin_cos());
            (
                turns.map(|(a, b)| [width * (1.0 + a) / 2.0, height * (1.0 + b) / 2.0]).collect(),
                true,
            )
        }
        None => (rectangle([width, height]), width * height > 0.0),
    }
}
