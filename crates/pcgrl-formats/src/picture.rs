//! A sheet of levels as a PNG. In a game, what is out of reach is marked in red.

use pcgrl_env::Grid;
use pcgrl_env::art::{Colour, SIDE, Sprite};
use pcgrl_env::game::EMPTY;

use crate::{Palette, Tileset};

const COLUMNS: usize = 3;
const FRAME: Colour = [0x3a, 0x3f, 0x52];
const MISSED: Colour = [0xf0, 0x20, 0x30];
/// Pixels are doubled unless that makes the sheet wider or taller than this.
const LARGEST_DOUBLED: usize = 4096;

/// Draws levels in reading order, with a frame of one tile round each. The tiles are a game's.
pub fn sheet(tileset: &Tileset, levels: &[&Grid]) -> Vec<u8> {
    let [width, height] = [Grid::width, Grid::height]
        .map(|side| 1 + levels.iter().map(|level| side(level)).max().unwrap_or(0));
    let (across, down) =
        (1 + width * levels.len().min(COLUMNS), 1 + height * levels.len().div_ceil(COLUMNS));

    // The tiles, then each of them marked, then the frame.
    let plain = tileset.sprites();
    let (kinds, background) = (plain.len() as u8, plain[usize::from(EMPTY)][0]);
    let mark =
        |sprite: &Sprite| sprite.map(|pixel| if pixel == background { MISSED } else { pixel });
    let sprites: Vec<_> =
        plain.iter().copied().chain(plain.iter().map(mark)).chain([[FRAME; _]]).collect();

    let mut tiles = vec![2 * kinds; across * down];
    for (index, level) in levels.iter().enumerate() {
        let corner = (1 + height * (index / COLUMNS)) * across + 1 + width * (index % COLUMNS);
        for y in 0..level.height() {
            tiles[corner + y * across..][..level.width()].copy_from_slice(level.row(y));
        }
        let flaw = tileset.game().and_then(|game| game.verdict(level).flaw);
        flaw.iter()
            .flat_map(|flaw| flaw.missed())
            .for_each(|(x, y)| tiles[corner + y * across + x] += kinds);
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
        let bytes = sheet(&tileset, &[&tileset.legend().unwrap().parse("G.\nMG").unwrap()]);
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!((frame.width, frame.height), (64, 64));
        let corner = |x: usize, y: usize| pixels.as_chunks::<3>().0[y * 16 * 64 + x * 16];
        assert_eq!([corner(0, 0), corner(1, 1), corner(2, 2)], [FRAME, MISSED, [0x10, 0x13, 0x1f]]);
    }
}
