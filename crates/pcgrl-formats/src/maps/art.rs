//! Pictures of stacks, from the maps' own tilesets. A place is a square.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use pcgrl_env::derive_seed;
use pcgrl_game::art::SIDE;
use pcgrl_game::{EMPTY, Grid, Role, Size};
use wfc_core::Symbol;

use super::atlas::{Atlas, Form, Kind};
use super::draft::{index, place_of};
use super::footprints::{REACH, WHOLE};
use super::parts::{ACROSS, Cell, DIAGONAL, DOWN, Image};
use super::shapes::{Bounds, Place};
use crate::raster::{CLEAR, Raster, over};
use crate::{Files, Pixel};

const BACKGROUND: Pixel = [0x10, 0x13, 0x1f, 255];
/// The most pixels that are held, in all the pictures together.
const MAX_PIXELS: usize = 1 << 26;
/// The side of a tile in pixels if the maps have no art, and the most that it has if they do.
const SIDES: (usize, usize) = (16, 32);
/// The most samples along a side of one pixel, where a tile is made smaller.
const SAMPLES: usize = 4;
/// The most squares that a level's large tiles are drawn on. Any after that are fitted to their own.
const MAX_SPILL: usize = 1 << 20;

/// A tile that is drawn on a place, and the bounds of its whole picture, in tiles from that place.
type Slice = (Cell, Bounds);

/// Some bounds, as they are from a place at an offset.
fn seen_from(bounds: Bounds, offset: Place) -> Bounds {
    std::array::from_fn(|side| bounds[side] - offset[side % 2] as f64)
}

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

    /// What a place shows of a tile, if its art is at hand.
    pub(super) fn art(&self, (cell, frame): Slice, side: usize) -> Option<Vec<Pixel>> {
        let (sheet, (image, is_own)) = (&self.catalogue.sheets[cell.sheet], self.image(cell)?);
        let Raster { size, pixels } = self.images.get(&image.link)?;
        let [width, height] =
            if is_own { image.size.unwrap_or([size.width, size.height]) } else { sheet.tile };
        let fitting = (size.width + sheet.spacing).saturating_sub(sheet.margin)
            / (width + sheet.spacing).max(1);
        let columns = if sheet.columns > 0 { sheet.columns } else { fitting.max(1) };
        let id = u32::try_from(cell.id).ok()? as usize;
        let start = |index: usize, side: usize| {
            index.saturating_mul(side + sheet.spacing).saturating_add(sheet.margin)
        };
        let (left, top) = if is_own {
            image.corner.into()
        } else {
            (start(id % columns, width), start(id / columns, height))
        };
        if width.min(height) == 0
            || left.saturating_add(width) > size.width
            || top.saturating_add(height) > size.height
        {
            return None;
        }
        let longest = (frame[2] - frame[0]).max(frame[3] - frame[1]);
        let samples = ((width.max(height) as f64 / longest) as usize / side).clamp(1, SAMPLES);
        let fine = (side * samples) as f64;
        let sample = |x: usize, y: usize| {
            let [x, y] = [(0, x, ACROSS), (1, y, DOWN)].map(|(axis, at, flip)| {
                let share =
                    ((at as f64 + 0.5) / fine - frame[axis]) / (frame[axis + 2] - frame[axis]);
                if cell.flips & flip != 0 { 1.0 - share } else { share }
            });
            let (x, y) = if cell.flips & DIAGONAL != 0 { (y, x) } else { (x, y) };
            if !(0.0..1.0).contains(&x) || !(0.0..1.0).contains(&y) {
                return CLEAR;
            }
            let [x, y] = [(x, width), (y, height)]
                .map(|(share, all)| ((share * all as f64) as usize).min(all - 1));
            let pixel = pixels[(top + y) * size.width + left + x];
            if Some(pixel) == image.clear { CLEAR } else { pixel }
        };
        let mean = |at: usize| {
            let mut sums = [0; 4];
            for within in 0..samples * samples {
                let (x, y) = (at % side * samples, at / side * samples);
                let pixel = sample(x + within % samples, y + within / samples);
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

    /// What a place shows by itself: its tiles, each fitted to it, and its parts of any pieces.
    fn slices(&self, symbol: Symbol) -> Vec<Slice> {
        let (stack, form) = self.contents(symbol, 0);
        let mut slices: Vec<_> = stack.into_iter().map(|cell| (cell, WHOLE)).collect();
        for part in self.parts(symbol.skin) {
            let (cell, frame) = match &self.pieces[part.piece].forms[0] {
                Form::Cell(cell, _) => (Some(*cell), self.catalogue.frame(*cell)),
                form => form.object().map_or((None, None), |object| (object.tile, object.frame)),
            };
            let Some((cell, frame)) = cell.zip(frame) else { continue };
            slices.retain(|slice| part.offset != [0, 0] || *slice != (cell, WHOLE));
            slices.push((cell, seen_from(frame, part.offset)));
        }
        slices.sort_by_key(|(cell, _)| cell.layer);
        let topping = match form {
            Some(Form::Shifted(cell, _)) => Some(*cell),
            form => form
                .and_then(|form| form.object()?.tile)
                .filter(|&it| self.art((it, WHOLE), 1).is_some()),
        };
        slices.extend(topping.map(|cell| (cell, WHOLE)));
        slices
    }

    /// A place's pixels, in reading order. An object that has no art is drawn as its tile in the game,
    /// unless it is a shape that only says where the art is solid.
    fn picture(&self, symbol: Symbol, slices: &[Slice], side: usize) -> Vec<Pixel> {
        let mut pixels = vec![self.catalogue.background.unwrap_or(BACKGROUND); side * side];
        let mut lay = |own: Vec<Pixel>, opacity: f64| {
            let pairs = pixels.iter_mut().zip(own);
            pairs.for_each(|(under, pixel)| *under = over(*under, pixel, opacity));
        };
        for &slice @ (cell, _) in slices {
            let layer = &self.catalogue.layers[cell.layer];
            let own = self.art(slice, side).unwrap_or_else(|| vec![self.colour(cell); side * side]);
            lay(own, if layer.has_objects { 1.0 } else { layer.opacity });
        }
        let (stack, form) = self.contents(symbol, 0);
        let has_picture =
            slices.iter().any(|(cell, _)| self.catalogue.layers[cell.layer].has_objects);
        let is_deadly = self.game.as_ref().is_some_and(|game| game.is(symbol.tile, Role::Deadly));
        let is_ldtk = self.kind() == Some(Kind::Ldtk);
        let is_unseen = match form {
            Some(Form::Object(..)) => !has_picture,
            Some(Form::Area(_)) => !has_picture && (is_deadly || is_ldtk),
            None if self.is_of_piece(symbol) => is_ldtk,
            None => symbol.tile != EMPTY && stack.is_empty(),
            Some(_) => false,
        };
        self.sprite(symbol, side).filter(|_| is_unseen).into_iter().for_each(|own| lay(own, 1.0));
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
            let picture = self.picture(symbol, &self.slices(symbol), side);
            raster.paste((at % columns * side, at / columns * side), side, &picture);
        }
        raster.encode()
    }

    /// The slices of a level's large and shifted tiles, by the index of the place that each is drawn on.
    fn spill(&self, level: &Grid) -> HashMap<usize, Vec<Slice>> {
        let (size, mut spill, mut count) = (Size::of(level), HashMap::<_, Vec<_>>::new(), 0);
        for (at, symbol) in level.symbols().enumerate() {
            let [x, y] = place_of(size, at);
            for &cell in self.stack(symbol.skin) {
                let Some(frame) = self.catalogue.frame(cell) else { continue };
                let span = |axis: usize| {
                    let (from, to) = (frame[axis].floor() as i64, frame[axis + 2].ceil() as i64);
                    if count < MAX_SPILL { from.max(-REACH)..to.min(REACH) } else { 0..1 }
                };
                let (columns, rows) = (span(0), span(1));
                for offset in rows.flat_map(|y| columns.clone().map(move |x| [x, y])) {
                    count += 1;
                    let Some(on) = index(size, [x + offset[0], y + offset[1]]) else { continue };
                    spill.entry(on).or_default().push((cell, seen_from(frame, offset)));
                }
            }
        }
        spill
    }

    /// A level's pixels, with tiles of a `side`. Each tile of a layer is where its editor draws it.
    pub(crate) fn draw(&self, level: &Grid, side: usize) -> Raster {
        let (level, mut known) = (self.dressed(level), HashMap::new());
        let mut raster = Raster::blank(level.width() * side, level.height() * side, CLEAR);
        let mut spill = self.spill(&level);
        for (at, symbol) in level.symbols().enumerate() {
            let spilt = spill.remove(&at).unwrap_or_default();
            let key: Vec<_> =
                spilt.iter().map(|(cell, frame)| (*cell, frame.map(f64::to_bits))).collect();
            let pixels = known.entry((symbol, key)).or_insert_with(|| {
                let stack = self.stack(symbol.skin);
                let is_spilt = |&(cell, frame): &Slice| {
                    let is_of_layer = !self.catalogue.layers[cell.layer].has_objects;
                    is_of_layer
                        && (frame != WHOLE || stack.contains(&cell))
                        && self.catalogue.frame(cell).is_some()
                };
                let mut slices = self.slices(symbol);
                slices.retain(|slice| !is_spilt(slice));
                for slice in spilt {
                    let above = slices.iter().position(|(cell, _)| cell.layer > slice.0.layer);
                    slices.insert(above.unwrap_or(slices.len()), slice);
                }
                self.picture(symbol, &slices, side)
            });
            raster.paste((at % level.width() * side, at / level.width() * side), side, pixels);
        }
        raster
    }
}
