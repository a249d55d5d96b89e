//! The outline of an object that is no tile.

use std::f64::consts::TAU;

use serde_json::Value;

use crate::maps::element::{Element, real};
use crate::maps::shapes::{Point, Shape};

/// The corners that stand for an ellipse, or for both ends of a capsule.
const CORNERS: u8 = 64;
/// The tags of the shapes that an object has in place of a rectangle.
pub(super) const KINDS: [&str; 6] = ["point", "ellipse", "capsule", "polygon", "polyline", "text"];

/// Which of the [`KINDS`] an object itself says that it is.
pub(super) fn kind(object: &Element) -> Option<&'static str> {
    let is_given =
        |value: &Value| value.is_array() || value.is_object() || real(value) == Some(1.0);
    KINDS
        .into_iter()
        .find(|kind| object.child(kind).is_some() || object.get(kind).is_some_and(is_given))
}

pub(super) fn size(object: &Element) -> Point {
    ["width", "height"].map(|name| object.real(name).unwrap_or(0.0))
}

fn points(object: &Element, kind: &str) -> Vec<Point> {
    let pair = |text: &str| {
        text.split_once(',').and_then(|(x, y)| Some([x.parse().ok()?, y.parse().ok()?]))
    };
    let point = |point: &Value| Some([real(&point["x"])?, real(&point["y"])?]);
    let spelt = object.child(kind).and_then(|own| own.word("points")).unwrap_or_default();
    let listed = object.get(kind).and_then(Value::as_array).into_iter().flatten();
    spelt.split_whitespace().filter_map(pair).chain(listed.filter_map(point)).collect()
}

/// An object's shape at a `size`, in pixels from its position, before it is turned. A point has none.
pub(super) fn of(object: &Element, size @ [width, height]: Point) -> Option<Shape> {
    let rounded = |radii: Point| {
        let corner = |number: u8| {
            let (sine, cosine) = (TAU * (f64::from(number) + 0.5) / f64::from(CORNERS)).sin_cos();
            [(0, cosine), (1, sine)].map(|(axis, along)| {
                size[axis] / 2.0
                    + along.signum() * (size[axis] / 2.0 - radii[axis])
                    + along * radii[axis]
            })
        };
        Shape { corners: (0..CORNERS).map(corner).collect(), is_closed: true }
    };
    let shape = match kind(object) {
        Some(kind @ ("polygon" | "polyline")) => {
            Shape { corners: points(object, kind), is_closed: kind == "polygon" }
        }
        Some("point") => return None,
        _ if width * height == 0.0 => Shape { corners: vec![[0.0; 2], size], is_closed: false },
        Some("ellipse") => rounded([width / 2.0, height / 2.0]),
        Some("capsule") => rounded([width.min(height) / 2.0; 2]),
        _ => Shape::rectangle([0.0, 0.0, width, height]),
    };
    shape.corners.iter().any(|corner| *corner != shape.corners[0]).then_some(shape)
}

/// What turns a point clockwise about the origin by some `degrees`.
pub(super) fn turning(degrees: f64) -> impl Fn(Point) -> Point + Copy {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    move |[x, y]| [x * cosine - y * sine, x * sine + y * cosine]
}

/// A collision shape, in pixels from its tile's top left.
pub(super) fn within_tile(object: &Element) -> Option<Shape> {
    let [x, y, rotation] = ["x", "y", "rotation"].map(|name| object.real(name).unwrap_or(0.0));
    let turned = of(object, size(object))?.map(turning(rotation));
    Some(turned.map(|[right, down]| [x + right, y + down]))
}
