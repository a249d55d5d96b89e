//! Tiles that are squares of pixels.

use std::collections::HashMap;

use pcgrl_env::metrics::tally;
use pcgrl_game::art::{SIDE, Sprite};
use pcgrl_game::{Grid, Pins, Size};
use wfc_core::{Error, Patterns, Tile, Transforms};

use crate::Pixel;
use crate::raster::{self, CLEAR, Raster};

/// With more kinds of tile than this, a picture in which little repeats is a photograph.
const MANY_KINDS: usize = 64;
/// A picture of at least these few colours is a photograph if it has many 3x3 windows, mostly unique.
const FEW_COLOURS: usize = 12;
const MANY_WINDOWS: usize = 2000;

#[derive(Clone, Debug)]
pub struct Palette {
    /// The side of a tile in pixels.
    pub side: usize,
    /// Each tile's pixels, in reading order.
    pub tiles: Vec<Vec<Pixel>>,
}

impl Palette {
    pub fn new(side: usize) -> Self {
        Self { side, tiles: Vec::new() }
    }

    /// Sprites, with each pixel made `scale` times as wide and tall.
    pub fn of_sprites(sprites: &[Sprite], scale: usize) -> Self {
        let side = SIDE * scale;
        let enlarge = |sprite: &Sprite| {
            let colours =
                (0..side * side).map(|at| sprite[at / side / scale * SIDE + at % side / scale]);
            colours.map(|[red, green, blue]| [red, green, blue, 255]).collect()
        };
        Self { side, tiles: sprites.iter().map(enlarge).collect() }
    }

    /// Reads a PNG, and adds its new tiles, even those that come before an error.
    pub(super) fn learn(&mut self, bytes: &[u8]) -> Result<Grid, String> {
        let (tiles, side) = (&mut self.tiles, self.side);
        let (size, found) = Self::cut(bytes, side, |pixels, place| {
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
        Ok(Grid::from_fn(size.width, size.height, |x, y| found[y * size.width + x]))
    }

    /// Reads a PNG of known tiles, in which a clear one is free.
    pub(super) fn pins(&self, bytes: &[u8]) -> Result<Pins, String> {
        let (size, tiles) = Self::cut(bytes, self.side, |pixels, place| {
            if pixels.iter().all(|&pixel| pixel == CLEAR) {
                return Ok(None);
            }
            let known = self.tiles.iter().position(|known| known == pixels);
            known.map(|number| Some(number as Tile)).ok_or_else(|| {
                let colour = u32::from_be_bytes(pixels[0]);
                format!(
                    "{place}: no example has this tile, of RGBA colour #{colour:08x}; \
                     copy one from an example, or make it transparent to leave it free"
                )
            })
        })?;
        Ok(Pins::from_fn(size, |x, y| tiles[y * size.width + x]))
    }

    /// What each tile becomes under a `symmetry`, which adds those that are new, and whether there was
    /// room for all. One that there is no room for only changes its place.
    pub fn transforms(&mut self, symmetry: usize) -> (Transforms, bool) {
        let (side, mut transforms, mut has_room) = (self.side, Transforms::default(), true);
        let mut next = 0;
        while let Some(pixels) = self.tiles.get(next).cloned() {
            let from: [&dyn Fn(usize, usize) -> usize; 2] =
                [&|x, y| y * side + side - 1 - x, &|x, y| x * side + side - 1 - y];
            let ways = [&mut transforms.mirror, &mut transforms.turn].into_iter().zip(from);
            for (transform, from) in ways.take(symmetry - 1) {
                let moved: Vec<_> =
                    (0..side * side).map(|at| pixels[from(at % side, at / side)]).collect();
                let number =
                    self.tiles.iter().position(|it| *it == moved).unwrap_or(self.tiles.len());
                let tile = Tile::try_from(number).ok();
                self.tiles.extend((tile.is_some() && number == self.tiles.len()).then_some(moved));
                has_room &= tile.is_some();
                transform.tiles.push(tile.unwrap_or(next as Tile));
            }
            next += 1;
        }
        (transforms, has_room)
    }

    /// Refuses a picture in which nothing repeats, so that WFC could only copy it.
    pub fn refuse_photograph(&self, picture: &Grid) -> Result<(), String> {
        let kinds = tally(picture.tiles()).iter().filter(|&&count| count > 0).count();
        let places = picture.tiles().len();
        let grainy = |patterns: Patterns| {
            let count = patterns.count();
            let unique = (0..count).filter(|&pattern| patterns.frequency(pattern) == 1).count();
            (kinds > MANY_KINDS && 2 * count > places)
                || (count > MANY_WINDOWS && 2 * unique > count)
        };
        let is_photograph = if self.side > 1 {
            kinds > MANY_KINDS && 10 * kinds > 9 * places
        } else {
            let patterns = || Patterns::from_examples(std::slice::from_ref(picture), 3);
            kinds >= FEW_COLOURS
                && patterns().map_or_else(|error| error == Error::TooManyPatterns, grainy)
        };
        let problem = format!(
            "it looks like a photograph, with {kinds} kinds of tile and little that repeats; give \
             pixel art, with the tile size if a tile is several pixels"
        );
        if is_photograph { Err(problem) } else { Ok(()) }
    }

    /// Refuses a size whose picture could not be read again.
    pub fn check_size(&self, size: Size) -> Result<(), String> {
        let most = raster::max_side(self.side) / self.side;
        let problem =
            format!("as a picture of these tiles, a side has at most {most}; give a smaller size");
        if size.width.max(size.height) > most { Err(problem) } else { Ok(()) }
    }

    pub fn encode(&self, level: &Grid) -> Vec<u8> {
        self.draw(level).encode()
    }

    pub(super) fn draw(&self, level: &Grid) -> Raster {
        let side = self.side;
        let size = Size { width: level.width() * side, height: level.height() * side };
        let row = |y: usize| {
            let tiles = level.row(y / side).iter().map(|&tile| &self.tiles[usize::from(tile)]);
            tiles.flat_map(move |pixels| &pixels[y % side * side..][..side])
        };
        Raster { size, pixels: (0..size.height).flat_map(row).copied().collect() }
    }

    /// What `meaning` makes of each tile of a PNG. It is asked once for each kind, with its place.
    fn cut<T: Copy>(
        bytes: &[u8],
        side: usize,
        mut meaning: impl FnMut(&[Pixel], String) -> Result<T, String>,
    ) -> Result<(Size, Vec<T>), String> {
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
                let place = format!("pixel {}", pcgrl_game::text::place(&(left, top)));
                known.insert(tile.clone(), meaning(&tile, place)?);
            }
            found.push(known[&tile]);
        }
        Ok((size, found))
    }
}
