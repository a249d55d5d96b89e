//! The frames of an animation in which each place shows a tile, or a blend of them.

use std::collections::HashMap;

use gif::{Encoder, Frame, Repeat};
use pcgrl_game::Grid;
use wfc_core::{Blend, Tile};

use crate::{Palette, Pixel};

/// How long frames are shown, in hundredths of a second.
pub(super) const COLLAPSING: u16 = 5;
pub(super) const PLAYING: u16 = 7;
const HELD: u16 = 120;
/// What a place that is not decided, or a clear pixel, is tinged with.
const FOG: [u8; 3] = [0x3a, 0x3f, 0x52];

pub(super) struct Animation<'a> {
    palette: &'a Palette,
    width: usize,
    shown: Vec<Blend>,
    pub(super) encoder: Encoder<Vec<u8>>,
}

impl<'a> Animation<'a> {
    pub(super) fn new(palette: &'a Palette, level: &Grid) -> Result<Self, gif::EncodingError> {
        let [width, height] =
            [level.width(), level.height()].map(|tiles| (tiles * palette.side) as u16);
        let mut encoder = Encoder::new(Vec::new(), width, height, &[])?;
        encoder.set_repeat(Repeat::Infinite)?;
        let shown = vec![Blend::new(); level.tiles().len()];
        Ok(Self { palette, width: level.width(), shown, encoder })
    }

    /// Keeps what is shown for a while.
    pub(super) fn pause(&mut self) -> Result<(), gif::EncodingError> {
        let (palette, buffer) = (Some(vec![0; 6]), vec![0].into());
        let clear = Frame { width: 1, height: 1, palette, buffer, ..Frame::default() };
        self.encoder.write_frame(&Frame { delay: HELD, transparent: Some(0), ..clear })
    }

    pub(super) fn hold(&mut self, level: &Grid) -> Result<(), gif::EncodingError> {
        let whole = |tile: Tile| [(tile, u8::MAX)];
        let changed =
            level.tiles().iter().enumerate().filter(|&(at, &tile)| self.shown[at] != whole(tile));
        self.add(changed.map(|(at, &tile)| (at, whole(tile).into())).collect(), HELD)
    }

    /// Adds a frame that covers just the places that change.
    pub(super) fn add(
        &mut self,
        changes: Vec<(usize, Blend)>,
        delay: u16,
    ) -> Result<(), gif::EncodingError> {
        let (width, side) = (self.width, self.palette.side);
        let span = |along: &dyn Fn(usize) -> usize| {
            let all = changes.iter().map(|&(at, _)| along(at));
            all.clone().min().unwrap_or(0)..all.max().unwrap_or(0) + 1
        };
        let (columns, rows) = (span(&|at| at % width), span(&|at| at / width));
        changes.into_iter().for_each(|(at, blend)| self.shown[at] = blend);

        // Few places differ, so each kind is drawn once and its colours are numbered once.
        let places = rows.clone().flat_map(|y| columns.clone().map(move |x| y * width + x));
        let (blends, kinds) = numbered(places.map(|at| &self.shown[at]));
        let drawn: Vec<Vec<_>> = blends.iter().map(|blend| self.draw(blend).collect()).collect();
        // To fit in 256 colours, bits are dropped from the blends first, since those do not last.
        let rounded = |dropped: u32| {
            numbered(blends.iter().zip(&drawn).flat_map(|(blend, pixels)| {
                let bits = if blend.len() > 1 { dropped.min(7) } else { dropped.saturating_sub(7) };
                pixels.iter().map(move |pixel| pixel.map(|value| value >> bits << bits))
            }))
        };
        let fitting = (0..15).map(rounded).find(|(colours, _)| colours.len() <= 256);
        let (colours, indices) = fitting.expect("one bit of each channel gives eight colours");
        let line = |y: usize| {
            let row = kinds[y / side * columns.len()..][..columns.len()].iter();
            let indices = &indices;
            row.flat_map(move |kind| &indices[(kind * side + y % side) * side..][..side])
        };
        self.encoder.write_frame(&Frame {
            delay,
            left: (columns.start * side) as u16,
            top: (rows.start * side) as u16,
            width: (columns.len() * side) as u16,
            height: (rows.len() * side) as u16,
            palette: Some(colours.into_flattened()),
            buffer: (0..rows.len() * side).flat_map(line).map(|&index| index as u8).collect(),
            ..Frame::default()
        })
    }

    /// The mean of a place's tiles, by their shares.
    fn draw(&self, blend: &Blend) -> impl Iterator<Item = [u8; 3]> {
        let fog = if blend.len() > 1 { 96 * 255 } else { 1 };
        (0..self.palette.side.pow(2)).map(move |at| {
            let layers = blend.iter().map(|&(tile, share)| {
                let pixel: Pixel = self.palette.tiles[usize::from(tile)][at];
                (pixel, u32::from(share) * u32::from(pixel[3]))
            });
            let total = fog + layers.clone().map(|(_, weight)| weight).sum::<u32>();
            [0, 1, 2].map(|channel| {
                let sum: u32 =
                    layers.clone().map(|(pixel, weight)| u32::from(pixel[channel]) * weight).sum();
                ((sum + u32::from(FOG[channel]) * fog + total / 2) / total) as u8
            })
        })
    }
}

/// The different items in the order that they come, and each item's number among them.
pub(super) fn numbered<T: Copy + Eq + std::hash::Hash>(
    items: impl Iterator<Item = T>,
) -> (Vec<T>, Vec<usize>) {
    let (mut different, mut known) = (Vec::new(), HashMap::new());
    let number = |item| {
        *known.entry(item).or_insert_with(|| {
            different.push(item);
            different.len() - 1
        })
    };
    let numbers = items.map(number).collect();
    (different, numbers)
}
