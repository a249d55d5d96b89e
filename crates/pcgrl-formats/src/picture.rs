//! A game's levels as a PNG: a sheet with what is out of reach in red, or one level with its roles.
//! And a level in the making, as pixels.

use pcgrl_game::art::{Colour, SIDE};
use pcgrl_game::{EMPTY, Game, Grid, Pins, Role, Size};
use wfc_core::Symbol;

use crate::raster::Raster;
use crate::{Palette, Pixel, Tileset};

pub(crate) const FRAME: Colour = [0x3a, 0x3f, 0x52];
const EXAMPLE_FRAME: Colour = [0x4a, 0x78, 0xc8];
pub(crate) const MISSED: Colour = [0xf0, 0x20, 0x30];
const REACHED: Colour = [0xff; 3];
/// The first that has one of a tile's roles gives its colour.
const TINTS: [(&[Role], Colour, &str); 8] = [
    (&[Role::Start], [0x30, 0xf0, 0x60], "green"),
    (&[Role::Goal], [0x20, 0xe0, 0xf0], "cyan"),
    (&[Role::Collected, Role::Bonus, Role::Key], [0xff, 0xe0, 0x20], "yellow"),
    (&[Role::Deadly], [0xf0, 0x30, 0xe0], "pink"),
    (&[Role::Enemy], [0x90, 0x40, 0xf0], "purple"),
    (&[Role::Solid], MISSED, "red"),
    (&[Role::Climbable, Role::Rope], [0x30, 0x70, 0xff], "blue"),
    (&[Role::Platform, Role::Door], [0xff, 0x90, 0x20], "orange"),
];
/// Pixels are doubled unless that makes the sheet wider or taller than this.
const LARGEST_DOUBLED: usize = 4096;

/// A level on a sheet.
pub struct Panel<'a> {
    pub level: &'a Grid,
    /// The places to mark.
    pub missed: Vec<(usize, usize)>,
    /// An example has a frame of its own colour.
    pub is_example: bool,
}

impl<'a> Panel<'a> {
    /// A level on which what cannot be reached without digging is marked.
    pub fn judged(tileset: &Tileset, level: &'a Grid) -> Self {
        let flaw = tileset.game().and_then(|game| game.verdict(level).flaw);
        let missed = flaw.map(|it| it.missed().to_vec()).unwrap_or_default();
        Self { level, missed, is_example: false }
    }

    /// An example, with no marks.
    pub fn example(level: &'a Grid) -> Self {
        Self { level, missed: Vec::new(), is_example: true }
    }
}

/// A level in a game's sprites, or in its maps' own art.
pub(crate) fn draw(tileset: &Tileset, level: &Grid, side: usize) -> Raster {
    match tileset.atlas() {
        Some(atlas) => atlas.draw(level, side),
        None => Palette::of_sprites(&tileset.sprites(), side / SIDE).draw(level),
    }
}

/// A level in the making as rows of red, green and blue, with a ring round each of some places.
pub fn frame(tileset: &Tileset, known: &Pins, ringed: &[(usize, usize)]) -> (Size, Vec<u8>) {
    let Size { width, height } = known.size();
    let side = SIDE * if width.max(height) * SIDE * 2 <= LARGEST_DOUBLED { 2 } else { 1 };
    let symbol = |x, y| known.symbol(x, y).unwrap_or(Symbol { tile: EMPTY, skin: 0 });
    let mut raster = Raster::blank(width * side, height * side, opaque(tileset.sprites()[0][0]));
    let drawn = draw(tileset, &Grid::from_symbols(width, height, symbol), side);
    raster.paste((0, 0), drawn.size.width, &drawn.pixels);
    for (at, _) in known.tiles().iter().enumerate().filter(|(_, tile)| tile.is_none()) {
        raster.tint((at % width * side, at / width * side), side, opaque(FRAME));
    }
    for &(x, y) in ringed {
        for (along, across) in (0..side).flat_map(|along| [(along, 0), (along, side - 1)]) {
            raster.tint((x * side + along, y * side + across), 1, opaque(MISSED));
            raster.tint((x * side + across, y * side + along), 1, opaque(MISSED));
        }
    }
    let colours = raster.pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]);
    (raster.size, colours.collect())
}

/// Draws rows of levels, with a frame of one tile round each. The tiles are a game's.
pub fn sheet(tileset: &Tileset, rows: &[Vec<Panel>]) -> Vec<u8> {
    let [width, height] = [Grid::width, Grid::height]
        .map(|side| 1 + rows.iter().flatten().map(|panel| side(panel.level)).max().unwrap_or(0));
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let (across, down) = (1 + width * columns, 1 + height * rows.len());
    let side = SIDE * if across.max(down) * SIDE * 2 <= LARGEST_DOUBLED { 2 } else { 1 };
    let background = opaque(tileset.sprites()[usize::from(EMPTY)][0]);

    let mut sheet = Raster::blank(across * side, down * side, opaque(FRAME));
    for (row, panels) in rows.iter().enumerate() {
        for (column, Panel { level, missed, is_example }) in panels.iter().enumerate() {
            let (left, top) = (width * column * side, height * row * side);
            if *is_example {
                let [across, down] = [level.width(), level.height()].map(|it| (it + 2) * side);
                sheet.paste((left, top), across, &vec![opaque(EXAMPLE_FRAME); across * down]);
            }
            let mut own = draw(tileset, level, side);
            for &(x, y) in missed {
                if tileset.atlas().is_some() {
                    own.tint((x * side, y * side), side, faint(MISSED));
                    continue;
                }
                for y in y * side..(y + 1) * side {
                    let row = own.pixels[y * own.size.width + x * side..][..side].iter_mut();
                    row.filter(|it| **it == background).for_each(|it| *it = opaque(MISSED));
                }
            }
            sheet.paste((left + side, top + side), own.size.width, &own.pixels);
        }
    }
    sheet.encode()
}

/// The colour that a tile which `has` some roles is shown in, over a designer's art, and its name.
pub fn tint(has: impl Fn(Role) -> bool) -> Option<(Colour, &'static str)> {
    let own = TINTS.iter().find(|(roles, ..)| roles.iter().any(|&role| has(role)));
    own.map(|&(_, colour, name)| (colour, name))
}

/// Draws a level twice: with its roles shaded, and with a dot wherever the player reaches.
pub fn roles(tileset: &Tileset, game: &Game, level: &Grid) -> Vec<u8> {
    let longest = level.width().max(level.height());
    let side = SIDE * (LARGEST_DOUBLED / 2 / longest / SIDE).clamp(1, 3);
    let mut shaded = draw(tileset, level, side);
    let mut dotted = shaded.clone();
    for (at, &tile) in level.tiles().iter().enumerate() {
        let corner = (at % level.width() * side, at / level.width() * side);
        tint(|role| game.is(tile, role))
            .into_iter()
            .for_each(|(colour, _)| shaded.tint(corner, side, faint(colour)));
    }
    let is_drawn = |tile| tile == game.player() || game.entities().contains(tile);
    let reached = game.start(level).map(|start| game.reachable(level, start)).unwrap_or_default();
    for (x, y) in reached.into_iter().filter(|&(x, y)| !is_drawn(level.get(x, y))) {
        for (inset, colour) in [(side / 4, FRAME), (side / 4 + 1, REACHED)] {
            dotted.tint((x * side + inset, y * side + inset), side - 2 * inset, opaque(colour));
        }
    }
    let Size { width, height } = shaded.size;
    let second = if width > 2 * height { (0, height + side) } else { (width + side, 0) };
    let mut both = Raster::blank(second.0 + width, second.1 + height, opaque(FRAME));
    both.paste((0, 0), width, &shaded.pixels);
    both.paste(second, width, &dotted.pixels);
    both.encode()
}

pub(crate) fn opaque([red, green, blue]: Colour) -> Pixel {
    [red, green, blue, 255]
}

fn faint([red, green, blue]: Colour) -> Pixel {
    [red, green, blue, 130]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_gold_out_of_reach_is_marked() {
        let tileset = Tileset::lode_runner();
        let level = tileset.legend().unwrap().parse("G.\nMG").unwrap();
        let bytes = sheet(&tileset, &[vec![Panel::judged(&tileset, &level)]]);
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!((frame.width, frame.height), (64, 64));
        let corner = |x: usize, y: usize| pixels.as_chunks::<3>().0[y * 16 * 64 + x * 16];
        assert_eq!([corner(0, 0), corner(1, 1), corner(2, 2)], [FRAME, MISSED, [0x10, 0x13, 0x1f]]);
    }
}
