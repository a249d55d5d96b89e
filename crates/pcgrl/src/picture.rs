//! A sheet of Lode Runner levels as a PNG, with the gold that is out of reach marked in red.

use pcgrl_env::Grid;
use pcgrl_env::lode_runner::{Flaw, Verdict};

const SPRITE: usize = 8;
const COLUMNS: usize = 3;
/// The frame round each level, in tiles.
const MARGIN: usize = 1;
/// Pixels are doubled unless that makes the sheet wider or taller than this.
const LARGEST_DOUBLED: usize = 4096;

/// Each colour, and the character that stands for it in a sprite. The first is the frame's.
const PALETTE: [(u8, [u8; 3]); 13] = [
    (b' ', [0x3a, 0x3f, 0x52]),
    (b'.', [0x10, 0x13, 0x1f]),
    (b'b', [0xb8, 0x55, 0x3a]),
    (b'm', [0x5c, 0x2a, 0x22]),
    (b's', [0x7f, 0x8a, 0x9e]),
    (b'd', [0x4d, 0x55, 0x68]),
    (b'l', [0xd9, 0xde, 0xe8]),
    (b'r', [0xc9, 0xa8, 0x77]),
    (b'g', [0xff, 0xc8, 0x2e]),
    (b'w', [0xff, 0xf4, 0xc2]),
    (b'e', [0xd8, 0x6b, 0xf2]),
    (b'p', [0x4f, 0xe3, 0x9a]),
    (b'x', [0xf0, 0x20, 0x30]),
];

/// The rows of each tile's sprite, in the order of the tiles.
const SPRITES: [&str; 8] = [
    "........ ........ ........ ........ ........ ........ ........ ........",
    "bbbbbmbb bbbbbmbb bbbbbmbb mmmmmmmm bmbbbbbb bmbbbbbb bmbbbbbb mmmmmmmm",
    "sssssssd sssssssd sssssssd sssssssd sssssssd sssssssd sssssssd dddddddd",
    ".l....l. .llllll. .l....l. .l....l. .l....l. .llllll. .l....l. .l....l.",
    "........ rrrrrrrr ........ ........ ........ ........ ........ ........",
    "........ ........ ........ ...wg... ..wggg.. .wggggg. .gggggg. .gggggg.",
    "..eeee.. .e.ee.e. .eeeeee. ..eeee.. .eeeeee. e.eeee.e ..e..e.. .ee..ee.",
    "...pp... ...pp... .pppppp. p..pp..p ...pp... ..pppp.. ..p..p.. .pp..pp.",
];

/// Draws levels of one size, in reading order.
pub(crate) fn sheet(levels: &[&Grid]) -> Result<Vec<u8>, png::EncodingError> {
    let (width, height) = levels.first().map_or((0, 0), |level| (level.width(), level.height()));
    let across = MARGIN + (width + MARGIN) * levels.len().min(COLUMNS);
    let down = MARGIN + (height + MARGIN) * levels.len().div_ceil(COLUMNS);
    let side = if across.max(down) * SPRITE * 2 <= LARGEST_DOUBLED { SPRITE * 2 } else { SPRITE };

    let mut pixels = vec![0; across * side * down * side];
    for (index, level) in levels.iter().enumerate() {
        let left = MARGIN + (width + MARGIN) * (index % COLUMNS);
        let top = MARGIN + (height + MARGIN) * (index / COLUMNS);
        let mut draw = |x: usize, y: usize, background: u8| {
            let sprite = SPRITES[usize::from(level.get(x, y))].as_bytes();
            for (row, column) in (0..side * side).map(|at| (at / side, at % side)) {
                let ink = sprite[row * SPRITE / side * (SPRITE + 1) + column * SPRITE / side];
                let ink = if ink == b'.' { background } else { ink };
                let colour = PALETTE.iter().position(|&(name, _)| name == ink).unwrap_or_default();
                pixels[((top + y) * side + row) * across * side + (left + x) * side + column] =
                    colour as u8;
            }
        };
        (0..width * height).for_each(|at| draw(at % width, at / width, b'.'));
        if let Some(Flaw::OutOfReach(missed)) = Verdict::of(level).flaw {
            missed.into_iter().for_each(|(x, y)| draw(x, y, b'x'));
        }
    }

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, (across * side) as u32, (down * side) as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(PALETTE.iter().flat_map(|(_, colour)| *colour).collect::<Vec<_>>());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_gold_out_of_reach_is_marked() {
        let level = pcgrl_env::lode_runner::legend().parse("G.\nMG").unwrap();
        let bytes = super::sheet(&[&level]).unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!((frame.width, frame.height), (64, 64));
        let corner =
            |x: usize, y: usize| super::PALETTE[usize::from(pixels[y * 16 * 64 + x * 16])].0;
        assert_eq!([corner(0, 0), corner(1, 1), corner(2, 2)], *b" x.");
    }
}
