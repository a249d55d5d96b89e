//! Pictures of stacks, from the maps' own tilesets. Each tile is fitted to one square.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use pcgrl_env::art::SIDE;
use pcgrl_env::game::EMPTY;
use pcgrl_env::{Grid, derive_seed};
use wfc_core::Symbol;

use super::atlas::{Atlas, Form};
use super::parts::{ACROSS, Cell, DIAGONAL, DOWN, Image};
use crate::raster::{CLEAR, Raster, over};
use crate::{Files, Pixel};

const BACKGROUND: Pixel = [0x10, 0x13, 0x1f, 255];
/// The most pixels that are held, in all the pictures together.
const MAX_PIXELS: usize = 1 << 26;
/// The side of a tile in pixels if the maps have no art, and the most that it has if they do.
const SIDES: (usize, usize) = (16, 32);
/// The most samples along a side of one pixel, where a tile is made smaller.
const SAMPLES: usize = 4;

impl Atlas {
    fn image(&self, cell: Cell) -> Option<(&Image, bool)> {
        let own = self.catalogue.traits(cell).and_then(|traits| traits.image.as_ref());
        own.map(|image| (image, true))
            .or(self.catalogue.sheets[cell.sheet].image.as_ref().zip(Some(false)))
    }

    /// Reads the pictures that its tiles are in, and gives a sentence for each that cannot be shown.
    pub fn load_art(&mut self, files: &dyn Files) -> Vec<String> {
        let mut links: Vec<_> =
            self.cells().filter_map(|&it| Some(self.image(it)?.0.link.clone())).collect();
        links.sort();
        links.dedup();
        let (mut images, mut problems, mut pixels) = (HashMap::new(), Vec::new(), 0);
        for link in links {
            let path = self.catalogue.links.found.get(&link).cloned().flatten();
            let path = path.filter(|_| pixels < MAX_PIXELS).ok_or("it cannot be found".to_owned());
            match path
                .and_then(|it| files.read(Path::new(&it)))
                .and_then(|it| Raster::decode_art(&it))
            {
                Ok(image) => {
                    pixels += image.pixels.len();
                    images.insert(link, image);
                }
                Err(problem) => {
                    problems.push(format!("The tiles of {link} are shown as colours: {problem}."))
                }
            }
        }
        self.images = Arc::new(images);
        problems
    }

    /// Whether any of those pictures has been read.
    pub fn has_images(&self) -> bool {
        !self.images.is_empty()
    }

    /// The side in pixels that suits its tiles.
    pub fn side(&self) -> usize {
        let sheets = self.stacks.iter().flatten().map(|cell| &self.catalogue.sheets[cell.sheet]);
        let own = sheets.map(|sheet| sheet.tile[0]).filter(|&side| side > 0).min();
        own.map_or(SIDES.0, |side| side.clamp(SIDE, SIDES.1))
    }

    /// A tile of a layer, if its art is at hand.
    pub(super) fn art(&self, cell: Cell, side: usize) -> Option<Vec<Pixel>> {
        let (sheet, (image, is_own)) = (&self.catalogue.sheets[cell.sheet], self.image(cell)?);
        let Raster { size, pixels } = self.images.get(&image.link)?;
        let [width, height] = if is_own { [size.width, size.height] } else { sheet.tile };
        let fitting = (size.width + sheet.spacing).saturating_sub(sheet.margin)
            / (width + sheet.spacing).max(1);
        let (columns, id) = (
            if sheet.columns > 0 { sheet.columns } else { fitting.max(1) },
            u32::try_from(cell.id).ok()? as usize,
        );
        let start = |index: usize, side: usize| {
            index.saturating_mul(side + sheet.spacing).saturating_add(sheet.margin)
        };
        let (left, top) =
            if is_own { (0, 0) } else { (start(id % columns, width), start(id / columns, height)) };
        if width * height == 0
            || left.saturating_add(width) > size.width
            || top.saturating_add(height) > size.height
        {
            return None;
        }
        let samples = (width.max(height) / side).clamp(1, SAMPLES);
        let fine = side * samples;
        let sample = |x: usize, y: usize| {
            let flipped =
                |at: usize, flip: u8| if cell.flips & flip != 0 { fine - 1 - at } else { at };
            let (x, y) = (flipped(x, ACROSS), flipped(y, DOWN));
            let (x, y) = if cell.flips & DIAGONAL != 0 { (y, x) } else { (x, y) };
            let pixel = pixels[(top + y * height / fine) * size.width + left + x * width / fine];
            if Some(pixel) == image.clear { CLEAR } else { pixel }
        };
        let mean = |at: usize| {
            let mut sums = [0; 4];
            for within in 0..samples * samples {
                let pixel = sample(
                    at % side * samples + within % samples,
                    at / side * samples + within / samples,
                );
                let alpha = usize::from(pixel[3]);
                (0..3).for_each(|channel| sums[channel] += usize::from(pixel[channel]) * alpha);
                sums[3] += alpha;
            }
            [0, 1, 2, 3].map(|it| {
                (sums[it] / if it < 3 { sums[3].max(1) } else { samples * samples }) as u8
            })
        };
        Some((0..side * side).map(mean).collect())
    }

    fn colour(&self, cell: Cell) -> Pixel {
        let own = self.catalogue.traits(cell).and_then(|traits| traits.colour);
        let channel =
            |it| 64 + (derive_seed(derive_seed(cell.id as u64, cell.sheet as u64), it) % 160) as u8;
        own.unwrap_or([channel(0), channel(1), channel(2), 255])
    }

    /// A place's pixels, in reading order. An object that has no art is drawn as its tile in the game.
    fn picture(&self, symbol: Symbol, side: usize) -> Vec<Pixel> {
        let (stack, form) = self.contents(symbol, 0);
        let mut pixels = vec![self.catalogue.background.unwrap_or(BACKGROUND); side * side];
        let object = if let Some(Form::Object(object, _)) = form { Some(object) } else { None };
        let drawn = object.and_then(|object| self.art(object.tile?, side));
        for &cell in &stack {
            let opacity = self.catalogue.layers[cell.layer].opacity;
            let own = self.art(cell, side).unwrap_or_else(|| vec![self.colour(cell); side * side]);
            pixels
                .iter_mut()
                .zip(own)
                .for_each(|(under, pixel)| *under = over(*under, pixel, opacity));
        }
        let is_unseen =
            object.is_some() || form.is_none() && symbol.tile != EMPTY && stack.is_empty();
        let sprite = || self.sprite(symbol, side).filter(|_| is_unseen);
        for (under, pixel) in pixels.iter_mut().zip(drawn.or_else(sprite).unwrap_or_default()) {
            *under = over(*under, pixel, 1.0);
        }
        pixels
    }

    /// The game's own picture of a tile, with its background left clear.
    fn sprite(&self, symbol: Symbol, side: usize) -> Option<Vec<Pixel>> {
        let sprites = self.game.as_ref()?.sprites();
        let (own, background) =
            (sprites.get(usize::from(symbol.tile))?, sprites[usize::from(EMPTY)][0]);
        let pixel = |at: usize| match own[at / side * SIDE / side * SIDE + at % side * SIDE / side]
        {
            colour if colour == background => CLEAR,
            [red, green, blue] => [red, green, blue, 255],
        };
        Some((0..side * side).map(pixel).collect())
    }

    /// The pictures of some places as a PNG, in rows of some `columns`.
    pub fn sheet(&self, symbols: &[Symbol], columns: usize) -> Vec<u8> {
        let (side, rows) = (self.side(), symbols.len().div_ceil(columns).max(1));
        let mut raster = Raster::blank(columns * side, rows * side, CLEAR);
        for (at, &symbol) in symbols.iter().enumerate() {
            raster.paste(
                (at % columns * side, at / columns * side),
                side,
                &self.picture(symbol, side),
            );
        }
        raster.encode()
    }

    /// A level's pixels, with tiles of a `side`.
    pub(crate) fn draw(&self, level: &Grid, side: usize) -> Raster {
        let (level, mut known) = (self.dressed(level), HashMap::new());
        let mut raster = Raster::blank(level.width() * side, level.height() * side, CLEAR);
        for (at, symbol) in level.symbols().enumerate() {
            let pixels = known.entry(symbol).or_insert_with(|| self.picture(symbol, side));
            raster.paste((at % level.width() * side, at / level.width() * side), side, pixels);
        }
        raster
    }
}
