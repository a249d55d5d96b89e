//! A play with the guards in it, as frames in which the actors glide between tiles.

use gif::{Encoder, EncodingError, Frame};
use pcgrl_game::{EMPTY, Game, Grid, Recording, Role};
use pcgrl_lode_runner::simulator::{Replay, Simulation};
use pcgrl_lode_runner::{own_tile, real_tile};
use wfc_core::Tile;

use super::frames::{PLAYING, numbered};
use crate::Palette;
use crate::replay::MAX_SCENES;

/// The ticks in a frame, which makes play about twice as fast as the game's.
const TICKS: usize = 3;

/// Draws in numbered colours. A game's tiles have few.
struct Painter<'a> {
    game: &'a Game,
    level: &'a Grid,
    side: usize,
    /// The pixels of each tile.
    tiles: Vec<Vec<u8>>,
}

pub(super) fn write(
    encoder: &mut Encoder<Vec<u8>>,
    palette: &Palette,
    (game, level): (&Game, &Grid),
    recording: &Recording,
) -> Result<(), EncodingError> {
    let Some((mut replay, keys)) = Replay::of(recording) else { return Ok(()) };
    let pixels = palette.tiles.iter().flatten().map(|&[red, green, blue, _]| [red, green, blue]);
    let (mut colours, numbers) = numbered(pixels);
    let clear = colours.len() as u8;
    colours.push([0; 3]);
    let (side, width) = (palette.side, palette.side * level.width());
    let tiles = numbers.chunks(side * side).map(|tile| tile.iter().map(|&it| it as u8).collect());
    let painter = Painter { game, level, side, tiles: tiles.collect() };

    let mut shown = vec![clear; width * side * level.height()];
    for some in keys.chunks(keys.len().div_ceil(MAX_SCENES).max(TICKS)) {
        some.iter().for_each(|&key| _ = replay.tick(key));
        let picture = painter.paint(&replay.simulation);
        // A frame covers the rows that change, and is clear where nothing does.
        let mut rows = picture.chunks(width).zip(shown.chunks(width)).map(|(new, old)| new != old);
        let top = rows.clone().position(|changes| changes).unwrap_or(0);
        let bottom = rows.rposition(|changes| changes).unwrap_or(0);
        let both = picture.iter().zip(&shown).take((bottom + 1) * width).skip(top * width);
        encoder.write_frame(&Frame {
            delay: PLAYING,
            top: top as u16,
            width: width as u16,
            height: (bottom + 1 - top) as u16,
            transparent: Some(clear),
            palette: Some(colours.as_flattened().into()),
            buffer: both.map(|(&new, &old)| if new == old { clear } else { new }).collect(),
            ..Frame::default()
        })?;
        shown = picture;
    }
    Ok(())
}

impl Painter<'_> {
    fn paint(&self, now: &Simulation) -> Vec<u8> {
        let (Self { game, level, side, tiles }, scene) = (self, now.scene());
        let width = side * level.width();
        let mut picture = Vec::with_capacity(width * side * level.height());
        for y in 0..level.height() {
            let row: Vec<_> =
                (0..level.width()).map(|x| self.own(level.get(x, y), scene.get(x, y))).collect();
            for line in 0..*side {
                let lines =
                    row.iter().map(|&tile| &tiles[usize::from(tile)][line * side..][..*side]);
                lines.for_each(|pixels| picture.extend(pixels));
            }
        }
        let background = tiles[usize::from(EMPTY)][0];
        for (number, figure) in now.figures().enumerate() {
            let body = if number == 0 { Role::Start } else { Role::Enemy };
            let roles = [Some(body), figure.has_gold.then_some(Role::Collected)];
            let [left, top] =
                [figure.x, figure.y].map(|tiles| (tiles * *side as f32).round() as usize);
            for tile in roles.into_iter().flatten().filter_map(|role| game.tiles(role).next()) {
                let inked = (0..).zip(&tiles[usize::from(tile)]).filter(|it| *it.1 != background);
                for (at, &colour) in inked {
                    let pixel = picture.get_mut((top + at / side) * width + left + at % side);
                    pixel.into_iter().for_each(|pixel| *pixel = colour);
                }
            }
        }
        picture
    }

    /// The game's tile for one of the real game, which is the level's own if that has not changed.
    fn own(&self, own: Tile, real: Tile) -> Tile {
        if real_tile(self.game, own) == real {
            own
        } else {
            own_tile(self.game, real).unwrap_or(EMPTY)
        }
    }
}
