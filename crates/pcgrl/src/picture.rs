//! A sheet of levels as a PNG. In Lode Runner, the gold that is out of reach is marked in red.

use pcgrl_env::Grid;
use pcgrl_env::art::{self, PALETTE, SIDE as SPRITE};
use pcgrl_env::editing::Game;
use pcgrl_env::lode_runner::{Flaw, Verdict};

const COLUMNS: usize = 3;
/// The frame round each level, in tiles.
const MARGIN: usize = 1;
/// Pixels are doubled unless that makes the sheet wider or taller than this.
const LARGEST_DOUBLED: usize = 4096;

/// Draws levels in reading order.
pub(crate) fn sheet(game: &Game, levels: &[&Grid]) -> Result<Vec<u8>, png::EncodingError> {
    let [width, height] = [Grid::width, Grid::height]
        .map(|side| levels.iter().map(|level| side(level)).max().unwrap_or(0));
    let across = MARGIN + (width + MARGIN) * levels.len().min(COLUMNS);
    let down = MARGIN + (height + MARGIN) * levels.len().div_ceil(COLUMNS);
    let side = if across.max(down) * SPRITE * 2 <= LARGEST_DOUBLED { SPRITE * 2 } else { SPRITE };

    let mut pixels = vec![0; across * side * down * side];
    for (index, level) in levels.iter().enumerate() {
        let left = MARGIN + (width + MARGIN) * (index % COLUMNS);
        let top = MARGIN + (height + MARGIN) * (index / COLUMNS);
        let mut draw = |x: usize, y: usize, background: u8| {
            let sprite = game.sprite(level.get(x, y)).as_bytes();
            for (row, column) in (0..side * side).map(|at| (at / side, at % side)) {
                let ink = sprite[row * SPRITE / side * (SPRITE + 1) + column * SPRITE / side];
                let ink = if ink == b'.' { background } else { ink };
                let colour = art::number_of(ink);
                pixels[((top + y) * side + row) * across * side + (left + x) * side + column] =
                    colour as u8;
            }
        };
        let columns = level.width();
        (0..columns * level.height()).for_each(|at| draw(at % columns, at / columns, b'.'));
        if game == Game::lode_runner()
            && let Some(Flaw::OutOfReach(missed)) = Verdict::of(level).flaw
        {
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
        let bytes = super::sheet(super::Game::lode_runner(), &[&level]).unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!((frame.width, frame.height), (64, 64));
        let corner =
            |x: usize, y: usize| super::PALETTE[usize::from(pixels[y * 16 * 64 + x * 16])].0;
        assert_eq!([corner(0, 0), corner(1, 1), corner(2, 2)], *b" x.");
    }
}
