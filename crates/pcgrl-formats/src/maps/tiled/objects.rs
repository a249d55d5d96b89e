//! What an object is and where it lies, from all that Tiled takes that from: the object itself, and
//! then its template, its tile and its class.

use super::outlines;
use super::tilesets::{Numbering, linked, read_sheet};
use crate::Files;
use crate::maps::element::Element;
use crate::maps::parts::{Catalogue, Cell, DIAGONAL, Object, ObjectTemplate};
use crate::maps::projection::Projection;
use crate::maps::properties::{class, inherit};
use crate::maps::shapes::{self, Point, Shape};

/// A line that strays by less than this, in tiles, was meant to be straight, or to lie on the grid.
const SLIP: f64 = 0.125;

/// The number and the flips of the tile that an object's element itself names.
fn tile_number(object: &Element) -> Option<u32> {
    object.whole("gid").and_then(|it| u32::try_from(it).ok()).filter(|&it| it != 0)
}

impl ObjectTemplate {
    pub(super) fn read(
        link: &str,
        catalogue: &mut Catalogue,
        files: &dyn Files,
    ) -> Result<Self, String> {
        let missing =
            format!("the template {link:?} cannot be found; put it there, or detach its objects");
        let file = linked(link, "template", catalogue, files).ok_or(missing)??;
        let object = file
            .part("object")
            .ok_or(format!("{link}: this is no template of Tiled's; check the path"))?;
        let Some((number, tileset)) = tile_number(&object).zip(file.part("tileset")) else {
            return Ok(Self { object, tile: None });
        };
        let mut sheet = read_sheet(&tileset, catalogue, files)?;
        sheet.problem.clone().map_or(Ok(()), Err)?;
        let id = i64::from(number << 4 >> 4) - tileset.whole("firstgid").unwrap_or(1);
        sheet.tiles.retain(|&own, _| own == id);
        Ok(Self { object, tile: Some((sheet, id, (number >> 28) as u8)) })
    }
}

/// Reads the objects of one map.
pub(super) struct ObjectReader<'a> {
    pub(super) numbering: &'a Numbering,
    pub(super) files: &'a dyn Files,
    pub(super) projection: Projection,
    /// The tile that is the level's top left.
    pub(super) origin: [i64; 2],
    /// The link and the problem of the last template that could not be read.
    pub(super) unread: Option<(String, String)>,
}

impl ObjectReader<'_> {
    /// Puts a template in the catalogue, or says why it cannot be read.
    fn load(&mut self, link: &str, catalogue: &mut Catalogue) -> Option<String> {
        if catalogue.templates.contains_key(link) {
            return None;
        }
        if self.unread.as_ref().is_none_or(|(last, _)| last != link) {
            match ObjectTemplate::read(link, catalogue, self.files) {
                Ok(template) => return catalogue.templates.insert(link.into(), template).and(None),
                Err(problem) => self.unread = Some((link.into(), problem)),
            }
        }
        self.unread.as_ref().map(|(_, problem)| problem.clone())
    }

    /// An object of a layer that is drawn at an `offset` in tiles.
    pub(super) fn read(
        &mut self,
        element: Element,
        (layer, offset): (usize, Point),
        catalogue: &mut Catalogue,
    ) -> Object {
        let link = element.word("template").filter(|link| !link.is_empty());
        let problem = link.and_then(|link| self.load(link, catalogue)).map(|it| element.at(&it));
        let (none, Catalogue { sheets, classes, .. }) = (ObjectTemplate::default(), &*catalogue);
        let template = link.and_then(|link| catalogue.templates.get(link)).unwrap_or(&none);
        let both = [&element, &template.object];

        let own = tile_number(&element).and_then(|number| self.numbering.cell(layer, number));
        let drawn_as = own.map(|cell| (&sheets[cell.sheet], cell.id, cell.flips));
        let drawn_as =
            drawn_as.or(template.tile.as_ref().map(|(sheet, id, flips)| (sheet, *id, *flips)));
        let tile = own.or_else(|| {
            let (sheet, id, flips) = drawn_as.filter(|it| it.1 >= 0)?;
            let sheet = sheets.iter().position(|it| it.key == sheet.key)?;
            Some(Cell { layer, sheet, id, flips })
        });
        let traits = drawn_as.and_then(|(sheet, id, _)| sheet.tiles.get(&id));

        let name = both.iter().filter_map(|it| it.word("name")).find(|name| !name.is_empty());
        let class = both.into_iter().find_map(class).or_else(|| traits?.classes.first().cloned());
        let mut properties = classes.properties(&element);
        inherit(&mut properties, classes.properties(&template.object));
        inherit(&mut properties, traits.map(|it| it.properties.clone()).unwrap_or_default());
        inherit(&mut properties, classes.defaults(class.as_ref()));

        let (projection, units) = (self.projection, self.projection.units());
        let position = shapes::tamed([(0, "x"), (1, "y")].map(|(axis, name)| {
            element.real(name).unwrap_or(0.0) / units[axis] - self.origin[axis] as f64
                + offset[axis]
        }));
        let turn = outlines::turning(both.iter().find_map(|it| it.real("rotation")).unwrap_or(0.0));
        // From pixels on the screen, round its position.
        let placed = |point: Point| {
            let [x, y] = projection.in_tiles(turn(point));
            [position[0] + x, position[1] + y]
        };
        let size =
            both.map(outlines::size).into_iter().find(|size| *size != [0.0; 2]).unwrap_or_default();
        let mut object = Object {
            layer,
            names: name.map(String::from).into_iter().chain(class).collect(),
            properties,
            position,
            size,
            tile,
            problem: problem.or_else(|| drawn_as?.0.problem.clone()),
            ..Object::default()
        };
        if let Some((sheet, id, flips)) = drawn_as {
            let drawn = sheet.drawn((id, flips & !DIAGONAL), size, projection);
            let usual = [if projection.is_isometric { 0.5 } else { 0.0 }, 1.0];
            let [across, down] = sheet.alignment.unwrap_or(usual);
            let aligned =
                |[x, y]: Point| placed([x - across * drawn.size[0], y - down * drawn.size[1]]);
            (object.size, object.shapes) =
                (shapes::tamed(drawn.size), projection.ground(&drawn, aligned));
            let picture = [drawn.picture.map(aligned)];
            let outline = if projection.is_isometric { &object.shapes[..] } else { &picture };
            object.frame = Some(shapes::bounds(outline));
        } else {
            let shaped =
                both.into_iter().find(|it| outlines::kind(it).is_some()).unwrap_or(&element);
            if let Some(outline) = outlines::of(shaped, size) {
                let mut shape = outline.map(|point| placed(projection.on_screen(point)));
                object.stretches = straighten(&mut shape);
                object.shapes.push(shape);
            }
        }
        object.bounds = match &object.shapes[..] {
            [] => [position[0], position[1], position[0], position[1]],
            some => shapes::bounds(some),
        };
        Object { element, ..object }
    }
}

/// Makes level or upright a line that nearly is, and says along which axes a shape can be stretched.
fn straighten(shape: &mut Shape) -> [bool; 2] {
    let bounds = shapes::bounds([&*shape]);
    let extent = |axis: usize| bounds[axis + 2] - bounds[axis];
    let flat =
        [1, 0].into_iter().find(|&it| extent(it) < 2.0 * SLIP && extent(it) < extent(1 - it));
    let Some(axis) = flat.filter(|_| !shape.is_closed) else { return [true; 2] };
    let mean = shapes::middle(bounds)[axis];
    let at = if (mean - mean.round()).abs() <= SLIP { mean.round() } else { mean };
    shape.corners.iter_mut().for_each(|corner| corner[axis] = at);
    [axis == 1, axis == 0]
}
