//! Tiles that are squares of pixels.

use std::collections::HashMap;

use pcgrl_env::Grid;
use wfc_core::Tile;

use super::raster::{self, CLEAR, Pixel, Raster};
use crate::cli::Size;

/// A picture of at least this many colours and pixels is a photograph if most of its windows
/// differ from all the others.
const PHOTOGRAPH_COLOURS: usize = 33;
const PHOTOGRAPH_PIXELS: usize = 32 * 32;

#[derive(Clone, Debug)]
pub(crate) struct Palette {
    /// The side of a tile in pixels.
    side: usize,
    /// Each tile's pixels, in reading order.
    pub(crate) tiles: Vec<Vec<Pixel>>,
}

impl Palette {
    pub(crate) fn new(side: usize) -> Self {
        Self { side, tiles: Vec::new() }
    }

    /// Reads a PNG, and adds its new tiles.
    pub(super) fn learn(&mut self, bytes: &[u8]) -> Result<Grid, String> {
        let (mut tiles, side) = (self.tiles.clone(), self.side);
        let (size, found) = self.cut(bytes, |pixels, place| {
            let number = tiles.iter().position(|known| known == pixels).unwrap_or(tiles.len());
            if number == tiles.len() {
                tiles.push(pixels.to_vec());
            }
            Tile::try_from(number).map_err(|_| match side {
                1 => format!(
                    "{place}: this is the 257th colour, and each is a kind of tile; give pixel \
                     art with no smoothing, and no photograph"
                ),
                _ => format!(
                    "{place}: this is the 257th kind of tile; check that the tiles are \
                     {side}x{side} pixels, and use at most 256"
                ),
            })
        })?;
        self.tiles = tiles;
        Ok(Grid::from_fn(size.width, size.height, |x, y| found[y * size.width + x]))
    }

    /// Reads a PNG of known tiles, in which a clear one is free.
    pub(super) fn pins(&self, bytes: &[u8]) -> Result<(Size, Vec<Option<Tile>>), String> {
        self.cut(bytes, |pixels, place| {
            if pixels.iter().all(|&pixel| pixel == CLEAR) {
                return Ok(None);
            }
            let known = self.tiles.iter().position(|known| known == pixels);
            known.map(|number| Some(number as Tile)).ok_or_else(|| {
                let [red, green, blue, _] = pixels[0];
                format!(
                    "{place}: no example has this tile, of colour #{red:02x}{green:02x}{blue:02x}; \
                     copy one from an example, or make it transparent to leave it free"
                )
            })
        })
    }

    /// Refuses a picture in which nothing repeats, so that WFC could only copy it.
    pub(super) fn refuse_photograph(&self, picture: &Grid) -> Result<(), String> {
        let mut used = [false; 256];
        picture.tiles().iter().for_each(|&tile| used[usize::from(tile)] = true);
        let colours = used.iter().filter(|&&used| used).count();
        let pixels = picture.tiles().len();
        if self.side > 1 || colours < PHOTOGRAPH_COLOURS || pixels < PHOTOGRAPH_PIXELS {
            return Ok(());
        }
        let varied = match wfc_core::Patterns::from_examples(std::slice::from_ref(picture), 3) {
            Ok(patterns) => 2 * patterns.count() > pixels,
            Err(error) => error == wfc_core::Error::TooManyPatterns,
        };
        let problem = format!(
            "it looks like a photograph, with {colours} colours and little that repeats; give \
             pixel art, in which each pixel is a tile"
        );
        if varied { Err(problem) } else { Ok(()) }
    }

    /// Refuses a size whose picture could not be read again.
    pub(super) fn check_size(&self, size: Size) -> Result<(), String> {
        let most = raster::max_side(self.side) / self.side;
        let problem = format!("with these tiles a side has at most {most}; give a smaller size");
        if size.width.max(size.height) > most { Err(problem) } else { Ok(()) }
    }

    pub(super) fn encode(&self, level: &Grid) -> Vec<u8> {
        let side = self.side;
        let size = Size { width: level.width() * side, height: level.height() * side };
        let row = |y: usize| {
            let tiles = level.row(y / side).iter().map(|&tile| &self.tiles[usize::from(tile)]);
            tiles.flat_map(move |pixels| &pixels[y % side * side..][..side])
        };
        Raster { size, pixels: (0..size.height).flat_map(row).copied().collect() }.encode()
    }

    /// What `meaning` makes of each tile of a PNG. It is asked once for each kind, with its place.
    fn cut<T: Copy>(
        &self,
        bytes: &[u8],
        mut meaning: impl FnMut(&[Pixel], String) -> Result<T, String>,
    ) -> Result<(Size, Vec<T>), String> {
        let side = self.side;
        let Raster { size: whole, pixels } = Raster::decode(bytes, raster::max_side(side))?;
        if whole.width % side != 0 || whole.height % side != 0 {
            return Err(format!(
                "{whole} pixels is no whole number of {side}x{side} tiles; crop it, or give \
                 another tile size"
            ));
        }
        let size = Size { width: whole.width / side, height: whole.height / side };
        let (mut known, mut tile, mut found) = (HashMap::new(), Vec::new(), Vec::new());
        for index in 0..size.width * size.height {
            let (left, top) = (index % size.width * side, index / size.width * side);
            tile.clear();
            (top..top + side).for_each(|y| tile.extend(&pixels[y * whole.width + left..][..side]));
            if !known.contains_key(&tile) {
                let place = format!("pixel row {}, column {}", top + 1, left + 1);
                known.insert(tile.clone(), meaning(&tile, place)?);
            }
            found.push(known[&tile]);
        }
        Ok((size, found))
    }
}
