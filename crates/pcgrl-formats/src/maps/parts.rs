//! What maps are made of, whatever their format.

use std::collections::{BTreeMap, HashMap};

use foldhash::fast::FixedState;
use pcgrl_env::derive_seed;
use pcgrl_game::Size;
use pcgrl_game::text::MAX_SIDE;
use serde::{Deserialize, Serialize};

use super::element::Element;
use super::links::Links;
use super::projection::Projection;
use super::properties::{Classes, Properties};
use super::shapes::{Bounds, Point, Shape};
use crate::Pixel;

/// The most kinds of stack, in all the examples together.
pub const MAX_STACKS: usize = 8000;
/// The most places that one file's layers have together.
const MAX_PLACES: usize = 1 << 26;
/// The most tiles in one stack.
const MAX_TILES: u16 = 256;
/// The flips of a tile, as the top four bits of Tiled's numbers have them. The diagonal one is made first.
pub(super) const ACROSS: u8 = 8;
pub(super) const DOWN: u8 = 4;
pub(super) const DIAGONAL: u8 = 2;

/// One layer's tile at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Cell {
    pub(super) layer: usize,
    pub(super) sheet: usize,
    pub(super) id: i64,
    pub(super) flips: u8,
}

/// The tiles of a place, from the bottom layer up.
pub(super) type Stack = Vec<Cell>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Layer {
    /// It tells the layer from all others of a map, and is the same in the next map.
    pub(super) key: String,
    /// The names of the groups that it is in, and then its own.
    pub(super) names: Vec<String>,
    pub(super) has_objects: bool,
    pub(super) properties: Properties,
    /// It is 0 if the layer is hidden.
    pub(super) opacity: f64,
    /// If it is drawn half a tile or more from its place, the error for a game that reads it.
    pub(super) shifted: Option<String>,
    /// How far it is drawn from its place, in tiles.
    #[serde(default)]
    pub(super) offset: Point,
    /// Whether it scrolls at another speed than the level, so that nothing in it has a role.
    #[serde(default)]
    pub(super) is_scenery: bool,
}

impl Layer {
    pub(super) fn name(&self) -> &str {
        self.names.last().map_or("", String::as_str)
    }
}

/// A tileset, the values of an IntGrid layer, or those of a table.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Sheet {
    /// It is the same in each map that uses the sheet.
    pub(super) key: String,
    pub(super) name: String,
    /// The number that its format gives it: Tiled's first global ID, or LDtk's UID.
    pub(super) number: i64,
    /// Whether its tiles are pictures, which can be flipped.
    pub(super) is_art: bool,
    /// Why its tiles are not known, if its file could not be read.
    pub(super) problem: Option<String>,
    pub(super) image: Option<Image>,
    /// A tile's width and height, and the pixels round all the tiles and between two.
    pub(super) tile: [usize; 2],
    pub(super) margin: usize,
    pub(super) spacing: usize,
    /// With 0, as many as the picture holds.
    pub(super) columns: usize,
    pub(super) count: i64,
    /// The pixels by which its tiles are drawn away from their places.
    pub(super) offset: Point,
    /// The point of a tile that an object's position gives, as shares of its sides.
    pub(super) alignment: Option<Point>,
    /// Whether a layer draws its tiles at the size of a place, and whether a tile that is resized keeps its shape.
    pub(super) fits_grid: bool,
    pub(super) keeps_aspect: bool,
    /// The names of the terrains of its Wang sets.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) terrains: Vec<String>,
    /// The tiles that the designer has said anything of.
    pub(super) tiles: BTreeMap<i64, Traits>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Image {
    pub(super) link: String,
    /// The colour that stands for transparent.
    pub(super) clear: Option<Pixel>,
    /// In a collection of images, the top left and the size of the part that is the tile.
    pub(super) corner: [usize; 2],
    pub(super) size: Option<[usize; 2]>,
}

/// What the designer has said of a tile.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Traits {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) classes: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) properties: Properties,
    /// The properties that it has only from its class.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) defaults: Properties,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) has_shape: bool,
    /// Its collision shapes that are more than points, in pixels.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) shapes: Vec<Shape>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) colour: Option<Pixel>,
    /// In a collection of images, its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) image: Option<Image>,
    /// If it is in a Wang set, its terrains clockwise from the top: one more than an index of its sheet's, or 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) wang: Option<[u8; 8]>,
}

/// One of Tiled's objects, or of LDtk's entities, with all that it has from its template, its tile
/// and its class. Lengths are in tiles, from the level's top left, where the editor draws it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Object {
    pub(super) layer: usize,
    /// Its name and its classes, as far as it has them.
    pub(super) names: Vec<String>,
    pub(super) properties: Properties,
    /// The point that its file gives.
    pub(super) position: Point,
    pub(super) bounds: Bounds,
    /// What it takes up. A point has none.
    pub(super) shapes: Vec<Shape>,
    /// Whether it can be given another width, and another height, and still be what it is.
    pub(super) stretches: [bool; 2],
    /// Its width and its height in pixels.
    pub(super) size: Point,
    /// The tile that it is drawn as, if the map has that tileset.
    pub(super) tile: Option<Cell>,
    /// If it is drawn as a tile, the bounds of that picture.
    pub(super) frame: Option<Bounds>,
    /// The number of the example that it is from, within which its ID means it.
    pub(super) source: Option<usize>,
    pub(super) element: Element,
    /// If it is to be written at another size, the factor of each side.
    #[serde(skip)]
    pub(super) scale: Option<Point>,
    /// Why it is not wholly known, if its template could not be read.
    #[serde(skip)]
    pub(super) problem: Option<String>,
}

/// The object in the file of one of Tiled's templates.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct ObjectTemplate {
    pub(super) object: Element,
    /// If it is a tile: its tileset, with no other tile, and its ID and its flips.
    pub(super) tile: Option<(Sheet, i64, u8)>,
}

/// One level, as a file has it.
#[derive(Clone, Debug, Default)]
pub(super) struct Map {
    /// In a file that can hold several.
    pub(super) name: Option<String>,
    pub(super) size: Size,
    /// Each kind of stack, in the order of their first places.
    pub(super) stacks: Vec<Stack>,
    /// The index of each place's stack, in reading order.
    pub(super) places: Vec<u16>,
    pub(super) objects: Vec<Object>,
}

impl Map {
    /// Puts it at a `corner` of an empty map of a `size`, if it is smaller and fits there.
    pub(super) fn widen(&mut self, size: Size, corner: [i64; 2]) {
        let [Ok(left), Ok(top)] = corner.map(usize::try_from) else { return };
        let Size { width, height } = self.size;
        if self.size == size || left + width > size.width || top + height > size.height {
            return;
        }
        let mut places = vec![self.stacks.len() as u16; size.area()];
        for (y, row) in (top..).zip(self.places.chunks(width)) {
            places[y * size.width + left..][..width].copy_from_slice(row);
        }
        self.stacks.push(Stack::new());
        self.objects.iter_mut().for_each(|it| *it = it.shifted([left as f64, top as f64]));
        (self.size, self.places) = (size, places);
    }
}

impl Object {
    /// This object, moved by some tiles.
    pub(super) fn shifted(&self, by: Point) -> Self {
        let point = |[x, y]: Point| [x + by[0], y + by[1]];
        let bounds = |own: Bounds| std::array::from_fn(|side| own[side] + by[side % 2]);
        Self {
            position: point(self.position),
            bounds: bounds(self.bounds),
            frame: self.frame.map(bounds),
            shapes: self.shapes.iter().map(|shape| shape.map(point)).collect(),
            ..self.clone()
        }
    }
}

pub(super) fn too_many_stacks() -> String {
    format!(
        "it has over {MAX_STACKS} kinds of stack of tiles; crop it, or give fewer layers or examples"
    )
}

/// Bounds the work that one file can ask for.
#[derive(Default)]
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn spend(&mut self, places: usize) -> Result<(), String> {
        self.0 = self.0.saturating_add(places);
        let problem =
            format!("its layers have over {MAX_PLACES} places in all; crop it, or merge some");
        if self.0 > MAX_PLACES { Err(problem) } else { Ok(()) }
    }
}

/// A map whose stacks are built a tile at a time, from the bottom up.
pub(super) struct Stacker {
    size: Size,
    /// The node of each place. Node 0 is the empty stack.
    places: Vec<u32>,
    /// For each other node, the one under its top tile, that tile, and its height.
    nodes: Vec<(u32, Cell, u16)>,
    known: HashMap<(u32, Cell), u32, FixedState>,
}

impl Stacker {
    pub(super) fn new(width: i64, height: i64) -> Result<Self, String> {
        if ![width, height].iter().all(|side| (1..=MAX_SIDE as i64).contains(side)) {
            return Err(format!(
                "the map is {width}x{height}; give it 1 to {MAX_SIDE} tiles a side"
            ));
        }
        let size = Size::new(width as usize, height as usize);
        let (nodes, known) = Default::default();
        Ok(Self { size, places: vec![0; size.area()], nodes, known })
    }

    pub(super) fn size(&self) -> Size {
        self.size
    }

    /// Puts a tile on a place, and returns whether the map has that place.
    pub(super) fn push(&mut self, (x, y): (i64, i64), cell: Cell) -> Result<bool, String> {
        let Size { width, height } = self.size;
        if !(0..width as i64).contains(&x) || !(0..height as i64).contains(&y) {
            return Ok(false);
        }
        let (place, nodes) = (&mut self.places[y as usize * width + x as usize], &mut self.nodes);
        let under = *place;
        *place = *self.known.entry((under, cell)).or_insert_with(|| {
            let height = under.checked_sub(1).map_or(0, |it| nodes[it as usize].2);
            nodes.push((under, cell, height + 1));
            nodes.len() as u32
        });
        match nodes[*place as usize - 1].2 > MAX_TILES {
            true => Err(format!("a place has over {MAX_TILES} tiles; merge or remove some layers")),
            false if nodes.len() > 16 * MAX_STACKS => Err(too_many_stacks()),
            false => Ok(true),
        }
    }

    pub(super) fn finish(self) -> Result<Map, String> {
        let (mut indices, mut stacks) = (vec![None; self.nodes.len() + 1], Vec::new());
        let mut places = Vec::with_capacity(self.places.len());
        for &top in &self.places {
            places.push(*indices[top as usize].get_or_insert_with(|| {
                let node = |number: u32| number.checked_sub(1).map(|it| self.nodes[it as usize]);
                let mut stack: Stack =
                    std::iter::successors(node(top), |it| node(it.0)).map(|it| it.1).collect();
                stack.reverse();
                stacks.push(stack);
                stacks.len() as u16 - 1
            }));
            if stacks.len() > MAX_STACKS {
                return Err(too_many_stacks());
            }
        }
        Ok(Map { size: self.size, stacks, places, ..Map::default() })
    }
}

/// The layers and the sheets of some maps. Readers add to it what is new.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Catalogue {
    pub(super) layers: Vec<Layer>,
    pub(super) sheets: Vec<Sheet>,
    pub(super) links: Links,
    pub(super) background: Option<Pixel>,
    /// The projection of a Tiled map.
    #[serde(default)]
    pub(super) projection: Option<Projection>,
    #[serde(default)]
    pub(super) classes: Classes,
    #[serde(default)]
    pub(super) templates: BTreeMap<String, ObjectTemplate>,
    /// What new maps leave out, or need done to them.
    pub(super) notes: Vec<String>,
}

impl Catalogue {
    /// The index of a layer, and whether it is new.
    pub(super) fn add_layer(&mut self, layer: Layer) -> (usize, bool) {
        let is_same = |it: &Layer| (&it.key, it.has_objects) == (&layer.key, layer.has_objects);
        let known = self.layers.iter().position(is_same);
        self.layers.extend(known.is_none().then_some(layer));
        (known.unwrap_or(self.layers.len() - 1), known.is_none())
    }

    /// The index of a sheet, and whether it is new. Each map may know of other tiles in it.
    pub(super) fn add_sheet(&mut self, sheet: Sheet) -> (usize, bool) {
        let Some(known) = self.sheets.iter().position(|it| it.key == sheet.key) else {
            self.sheets.push(sheet);
            return (self.sheets.len() - 1, true);
        };
        for (id, traits) in sheet.tiles {
            self.sheets[known].tiles.entry(id).or_insert(traits);
        }
        (known, false)
    }

    pub(super) fn traits(&self, cell: Cell) -> Option<&Traits> {
        self.sheets[cell.sheet].tiles.get(&cell.id)
    }

    pub(super) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) && self.notes.len() < 100 {
            self.notes.push(note);
        }
    }
}

impl Traits {
    /// Its own properties, and then its class's.
    pub(super) fn all_properties(&self) -> impl Iterator<Item = &(String, String)> {
        self.properties.iter().chain(&self.defaults)
    }
}

/// A hash that is the same in every build.
pub(super) fn fingerprint(text: &str) -> u64 {
    text.bytes().fold(0, |hash, byte| derive_seed(hash, byte.into()))
}

/// A colour as `#rrggbb` or `#aarrggbb`, which is taken as opaque.
pub(super) fn colour(text: &str) -> Option<Pixel> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    [6, 8].contains(&digits.len()).then_some([red, green, blue, 255])
}
