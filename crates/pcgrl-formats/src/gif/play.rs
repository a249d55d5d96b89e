//! A play in real time, as frames in which the figures move between tiles.

use gif::{Encoder, EncodingError, Frame};
use pcgrl_game::physics::{Keys, Simulation};
use pcgrl_game::{EMPTY, Game, Grid, Recording, Role};
use pcgrl_lode_runner::simulator::Replay;
use pcgrl_lode_runner::{own_tile, real_tile};
use wfc_core::Tile;

use super::frames::{PLAYING, numbered};
use crate::Palette;
use crate::replay::MAX_SCENES;

/// Lode Runner's ticks in a frame, which makes play about twice as fast as the game's.
const TICKS: usize = 3;

type Written = Result<(), EncodingError>;

/// Draws in numbered colours. A game's tiles have few.
pub(super) struct Painter<'a> {
    game: &'a Game,
    level: &'a Grid,
    side: usize,
    /// The last is clear.
    colours: Vec<[u8; 3]>,
    /// The pixels of each tile.
    tiles: Vec<Vec<u8>>,
}

impl<'a> Painter<'a> {
    pub(super) fn new(game: &'a Game, level: &'a Grid, palette: &Palette) -> Self {
        let pixels =
            palette.tiles.iter().flatten().map(|&[red, green, blue, _]| [red, green, blue]);
        let ((mut colours, numbers), side) = (numbered(pixels), palette.side);
        colours.push([0; 3]);
        let tiles =
            numbers.chunks(side * side).map(|tile| tile.iter().map(|&it| it as u8).collect());
        Self { game, level, side, colours, tiles: tiles.collect() }
    }

    /// Writes a play of Lode Runner.
    pub(super) fn against_guards(
        &self,
        encoder: &mut Encoder<Vec<u8>>,
        recording: &Recording,
    ) -> Written {
        let Some((mut replay, keys)) = Replay::of(recording) else { return Ok(()) };
        let paint = |some: &[_]| {
            some.iter().for_each(|&key| _ = replay.tick(key));
            let scene = replay.simulation.scene();
            let mut picture = self.backdrop(|x, y| self.own(self.level.get(x, y), scene.get(x, y)));
            for (number, figure) in replay.simulation.figures().enumerate() {
                let body = if number == 0 { Role::Start } else { Role::Enemy };
                let roles = [Some(body), figure.has_gold.then_some(Role::Collected)];
                for tile in
                    roles.into_iter().flatten().filter_map(|role| self.game.tiles(role).next())
                {
                    self.stamp(&mut picture, tile, [figure.x, figure.y, 1.0, 1.0]);
                }
            }
            picture
        };
        self.write(encoder, keys.chunks(keys.len().div_ceil(MAX_SCENES).max(TICKS)).map(paint))
    }

    /// Writes a play of a game with physics, at about its own speed.
    pub(super) fn by_physics(&self, encoder: &mut Encoder<Vec<u8>>, keys: &[Keys]) -> Written {
        let start = self.game.start(self.level).ok();
        let Some(mut play) = start.and_then(|it| Simulation::new(self.game, self.level, it)) else {
            return Ok(());
        };
        let frames =
            keys.len().div_ceil(MAX_SCENES).max(play.frame_rate() * usize::from(PLAYING) / 100);
        let paint = |some: &[Keys]| {
            some.iter().for_each(|&each| _ = play.step(each));
            let mut picture = self.backdrop(|x, y| play.tile((x, y)));
            self.stamp(&mut picture, self.game.player(), play.body());
            picture
        };
        self.write(encoder, keys.chunks(frames.max(1)).map(paint))
    }

    fn write(
        &self,
        encoder: &mut Encoder<Vec<u8>>,
        pictures: impl Iterator<Item = Vec<u8>>,
    ) -> Written {
        let (clear, width) = ((self.colours.len() - 1) as u8, self.side * self.level.width());
        let mut shown = vec![clear; width * self.side * self.level.height()];
        for picture in pictures {
            // A frame covers the rows that change, and is clear where nothing does.
            let mut rows =
                picture.chunks(width).zip(shown.chunks(width)).map(|(new, old)| new != old);
            let top = rows.clone().position(|changes| changes).unwrap_or(0);
            let bottom = rows.rposition(|changes| changes).unwrap_or(0);
            let both = picture.iter().zip(&shown).take((bottom + 1) * width).skip(top * width);
            encoder.write_frame(&Frame {
                delay: PLAYING,
                top: top as u16,
                width: width as u16,
                height: (bottom + 1 - top) as u16,
                transparent: Some(clear),
                palette: Some(self.colours.as_flattened().into()),
                buffer: both.map(|(&new, &old)| if new == old { clear } else { new }).collect(),
                ..Frame::default()
            })?;
            shown = picture;
        }
        Ok(())
    }

    /// A picture of the level with the tile that it now has at each place.
    fn backdrop(&self, tile: impl Fn(usize, usize) -> Tile) -> Vec<u8> {
        let Self { level, side, tiles, .. } = self;
        let mut picture = Vec::with_capacity(level.tiles().len() * side * side);
        for y in 0..level.height() {
            let row: Vec<_> = (0..level.width()).map(|x| tile(x, y)).collect();
            for line in 0..*side {
                let lines =
                    row.iter().map(|&tile| &tiles[usize::from(tile)][line * side..][..*side]);
                lines.for_each(|pixels| picture.extend(pixels));
            }
        }
        picture
    }

    /// Draws a tile with no background, stretched over a left, a top, a width and a height in tiles.
    fn stamp(&self, picture: &mut [u8], tile: Tile, frame: [f32; 4]) {
        let (Self { side, tiles, .. }, row) = (self, self.side * self.level.width());
        let [left, top, width, height] = frame.map(|tiles| (tiles * *side as f32).round() as usize);
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let colour = tiles[usize::from(tile)][y * side / height * side + x * side / width];
            let pixel = picture.get_mut((top + y) * row + (left + x) % row);
            pixel
                .filter(|_| colour != tiles[usize::from(EMPTY)][0])
                .into_iter()
                .for_each(|it| *it = colour);
        }
    }

    /// The game's tile for one of the real Lode Runner, which is the level's own if that has not changed.
    fn own(&self, own: Tile, real: Tile) -> Tile {
        if real_tile(self.game, own) == real {
            own
        } else {
            own_tile(self.game, real).unwrap_or(EMPTY)
        }
    }
}
