//! A sheet of levels as a PNG. In a game, what is out of reach is marked in red.

use pcgrl_env::Grid;
use pcgrl_env::art::{Colour, SIDE, Sprite};
use pcgrl_env::game::EMPTY;

use crate::{Palette, Tileset};

const FRAME: Colour = [0x3a, 0x3f, 0x52];
const EXAMPLE_FRAME: Colour = [0x4a, 0x78, 0xc8];
const MISSED: Colour = [0xf0, 0x20, 0x30];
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
        Self {
            level,
            missed: flaw.map(|it| it.missed().to_vec()).unwrap_or_default(),
            is_example: false,
        }
    }

    /// An example, with no marks.
    pub fn example(level: &'a Grid) -> Self {
        Self { level, missed: Vec::new(), is_example: true }
    }
}

/// Draws rows of levels, with a frame of one tile round each. The tiles are a game's.
pub fn sheet(tileset: &Tileset, rows: &[Vec<Panel>]) -> Vec<u8> {
    let [width, height] = [Grid::width, Grid::height]
        .map(|side| 1 + rows.iter().flatten().map(|panel| side(panel.level)).max().unwrap_or(0));
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let (across, down) = (1 + width * columns, 1 + height * rows.len());

    // The tiles, then each of them marked, then the two frames.
    let plain = tileset.sprites();
    let (kinds, background) = (plain.len() as u8, plain[usize::from(EMPTY)][0]);
    let mark =
        |sprite: &Sprite| sprite.map(|pixel| if pixel == background { MISSED } else { pixel });
    let frames = [[FRAME; _], [EXAMPLE_FRAME; _]];
    let sprites: Vec<_> =
        plain.iter().copied().chain(plain.iter().map(mark)).chain(frames).collect();

    let mut tiles = vec![2 * kinds; across * down];
    for (row, panels) in rows.iter().enumerate() {
        for (column, Panel { level, missed, is_example }) in panels.iter().enumerate() {
            let corner = (1 + height * row) * across + 1 + width * column;
            for y in (0..level.height() + 2).filter(|_| *is_example) {
                tiles[corner + y * across - across - 1..][..level.width() + 2].fill(2 * kinds + 1);
            }
            for y in 0..level.height() {
                tiles[corner + y * across..][..level.width()].copy_from_slice(level.row(y));
            }
            missed.iter().for_each(|(x, y)| tiles[corner + y * across + x] += kinds);
        }
    }
    let scale = if across.max(down) * SIDE * 2 <= LARGEST_DOUBLED { 2 } else { 1 };
    Palette::of_sprites(&sprites, scale)
        .encode(&Grid::from_fn(across, down, |x, y| tiles[y * across + x]))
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
