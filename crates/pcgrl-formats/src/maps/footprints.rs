//! Where Tiled draws a tile's picture, and which places that takes up.

use super::parts::{ACROSS, Catalogue, Cell, DIAGONAL, DOWN, Sheet};
use super::projection::Projection;
use super::shapes::{self, Bounds, Place, Point, Shape};

/// The furthest that a tile of a layer reaches from its own place, in tiles.
pub(super) const REACH: i64 = 64;
/// The bounds of a picture that fills just its own place.
pub(super) const WHOLE: Bounds = [0.0, 0.0, 1.0, 1.0];
/// In an isometric map, a picture that is under this many tiles wide stands on one place.
const WIDE: f64 = 1.5;

/// A tile as it is drawn, in pixels from the top left of its box.
pub(super) struct Drawn {
    pub(super) size: Point,
    pub(super) picture: Shape,
    pub(super) collision: Vec<Shape>,
}

impl Projection {
    /// What a tile takes up, once it is `placed` in tiles. That is its picture, or if that is larger
    /// than a place, any collision shapes. An isometric picture rises from the diamond at its foot.
    pub(super) fn ground(
        self,
        drawn: &Drawn,
        placed: impl Fn(Point) -> Point + Copy,
    ) -> Vec<Shape> {
        let [left, top, right, bottom] = shapes::bounds([&drawn.picture]);
        if self.is_isometric {
            let (x, rise) = (left.midpoint(right), (right - left) * self.tile[1] / self.tile[0]);
            let y = bottom - rise / 2.0;
            let corners = vec![[x, bottom], [left, y], [x, bottom - rise], [right, y]];
            return vec![Shape { corners, is_closed: true }.map(placed)];
        }
        let is_large = right - left > self.tile[0] || bottom - top > self.tile[1];
        match &drawn.collision[..] {
            some @ [_, ..] if is_large => some.iter().map(|shape| shape.map(placed)).collect(),
            _ => vec![drawn.picture.map(placed)],
        }
    }
}

impl Sheet {
    /// The pixels across and down a tile's picture. One that is not known is as large as a place.
    fn natural_size(&self, id: i64, projection: Projection) -> Point {
        let own = self.tiles.get(&id).and_then(|traits| traits.image.as_ref()?.size);
        let size = own.unwrap_or(self.tile);
        if size.contains(&0) { projection.tile } else { size.map(|side| side as f64) }
    }

    /// A tile with some `flips` in a box of a `size`. A side of 0 is the tile's own.
    pub(super) fn drawn(
        &self,
        (id, flips): (i64, u8),
        size: Point,
        projection: Projection,
    ) -> Drawn {
        let own = self.natural_size(id, projection);
        let turned = |[x, y]: Point| if flips & DIAGONAL != 0 { [y, x] } else { [x, y] };
        let size = [0, 1].map(|axis| if size[axis] == 0.0 { own[axis] } else { size[axis] });
        let mut scale = [0, 1].map(|axis| size[axis] / own[axis]);
        if self.keeps_aspect {
            scale = [scale[0].min(scale[1]); 2];
        }
        let place = |point: Point| {
            let from_middle =
                turned([0, 1].map(|axis| (point[axis] - own[axis] / 2.0) * scale[axis]));
            [(0, ACROSS), (1, DOWN)].map(|(axis, flip)| {
                let along = if flips & flip != 0 { -from_middle[axis] } else { from_middle[axis] };
                turned(size)[axis] / 2.0 + along + self.offset[axis] * scale[axis]
            })
        };
        let collision = self.tiles.get(&id).into_iter().flat_map(|traits| &traits.shapes);
        Drawn {
            size: turned(size),
            picture: Shape::rectangle([0.0, 0.0, own[0], own[1]]).map(place),
            collision: collision.map(|shape| shape.map(place)).collect(),
        }
    }
}

impl Catalogue {
    /// The bounds of a layer's tile and what it takes up, in tiles from its place's top left. One
    /// that just fills its place has neither.
    fn spread(&self, cell: Cell) -> Option<(Bounds, Vec<Shape>)> {
        let (sheet, projection) = (&self.sheets[cell.sheet], self.projection?);
        let ([width, height], own) = (projection.tile, sheet.natural_size(cell.id, projection));
        let size = if sheet.fits_grid { projection.tile } else { own };
        let is_square = width == height || cell.flips & DIAGONAL == 0;
        let is_plain = match projection.is_isometric {
            // An offset of less than a place only lines up its art.
            true => {
                size[0] < WIDE * width
                    && projection.in_tiles(sheet.offset).iter().all(|it| it.abs() < 1.0)
            }
            false => size == projection.tile && sheet.offset == [0.0; 2] && is_square,
        };
        if is_plain {
            return None;
        }
        // A tile's box stands at the bottom left of its place's.
        let drawn = sheet.drawn((cell.id, cell.flips), size, projection);
        let corner =
            [if projection.is_isometric { -width / 2.0 } else { 0.0 }, height - drawn.size[1]];
        let shift = self.layers[cell.layer].offset;
        let placed = |[x, y]: Point| {
            let [x, y] = projection.in_tiles([x + corner[0], y + corner[1]]);
            [x + shift[0], y + shift[1]]
        };
        Some((shapes::bounds([&drawn.picture.map(placed)]), projection.ground(&drawn, placed)))
    }

    /// The bounds of a layer's tile in a picture of square places, unless it just fills its own.
    pub(super) fn frame(&self, cell: Cell) -> Option<Bounds> {
        self.projection.filter(|it| !it.is_isometric).and(self.spread(cell)).map(|it| it.0)
    }

    /// The places that a layer's tile covers, as offsets from its own, unless that is the only one.
    pub(super) fn footprint(&self, cell: Cell) -> Option<Vec<Place>> {
        let places = shapes::covered(&self.spread(cell)?.1, [-REACH, -REACH, REACH, REACH]);
        (places != [[0, 0]]).then_some(places)
    }
}
