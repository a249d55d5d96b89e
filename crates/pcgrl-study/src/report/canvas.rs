//! What all figures share: their size, type, colours and legend.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::subject::Side;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn<T> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

pub(super) const WIDTH: u32 = 1080;
/// About the width of a character of [`font`].
pub(super) const CHARACTER: u32 = 8;
pub(super) const GRID: RGBColor = RGBColor(0xe3, 0xe5, 0xea);
const INK: RGBColor = RGBColor(0x22, 0x26, 0x30);
const HEADER: u32 = 40;

/// The two differ in lightness as well as hue, for print and for colour-blind readers.
pub(super) fn colour(side: Side) -> RGBColor {
    match side {
        Side::Policy => RGBColor(0x00, 0x66, 0xb3),
        Side::PlainWfc | Side::Random => RGBColor(0xe8, 0xa3, 0x3d),
    }
}

pub(super) fn font() -> TextStyle<'static> {
    ("sans-serif", 16).into_font().color(&INK)
}

/// Writes a line of text whose middle is at the height of `place`.
pub(super) fn write(area: &Area, text: &str, place: (i32, i32), from: HPos) -> Drawn<()> {
    area.draw_text(text, &font().pos(Pos::new(from, VPos::Center)), place)
}

/// A name of at most `room` characters. Names of one grid differ most at their ends.
pub(super) fn shorten(name: &str, room: u32) -> String {
    let letters: Vec<_> = name.chars().collect();
    if letters.len() <= room as usize {
        return name.into();
    }
    let (head, tail) = (room as usize / 3, letters.len() - room as usize * 2 / 3 + 1);
    letters[..head].iter().chain(&['…']).chain(&letters[tail..]).collect()
}

/// An SVG with a title and a legend of the `sides`, over a body that `draw` fills.
pub(super) fn figure(
    title: &str,
    sides: &[Side],
    height: u32,
    draw: impl FnOnce(&Area) -> Drawn<()>,
) -> Drawn<String> {
    let mut svg = String::new();
    let whole = SVGBackend::with_string(&mut svg, (WIDTH, HEADER + height)).into_drawing_area();
    whole.fill(&WHITE)?;
    let (header, body) = whole.split_vertically(HEADER);
    let bold = ("sans-serif", 20, FontStyle::Bold).into_font().color(&INK);
    header.draw_text(title, &bold, (8, 10))?;
    for (place, &side) in sides.iter().rev().enumerate() {
        let left = WIDTH as i32 - 110 * (place as i32 + 1);
        header.draw(&Rectangle::new([(left, 11), (left + 14, 25)], colour(side).filled()))?;
        write(&header, side.name(), (left + 20, 18), HPos::Left)?;
    }
    draw(&body)?;
    whole.present()?;
    drop((whole, header, body));
    Ok(svg)
}

/// A number on an axis, in few characters.
pub(super) fn tick(&value: &f64) -> String {
    let (value, unit) = match value.abs() {
        1e6.. => (value / 1e6, "M"),
        1e4.. => (value / 1e3, "k"),
        _ => (value, ""),
    };
    // Adding zero turns -0 into 0.
    format!("{}{unit}", (value * 1e4).round() / 1e4 + 0.0)
}
