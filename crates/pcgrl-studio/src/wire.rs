//! Tiles and levels as the page has them.
//!
//! A tile's number depends on the order that the examples are read in, so each message lists its
//! tiles' *keys*, which do not. A key is the tile's character, or its RGBA pixels in hexadecimal.

use std::io::{Cursor, Write};

use pcgrl_env::text::Legend;
use pcgrl_env::{Grid, Size};
use pcgrl_formats::names::level_name;
use pcgrl_formats::{MAX_TILE_SIZE, Palette, Pixel, Tileset};
use pcgrl_train::{Error, Result, levels};
use serde::{Deserialize, Serialize};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// The longest side of an example, in tiles.
pub(crate) const MAX_SIDE: usize = 256;
/// The most levels in one download.
const MAX_PICTURES: usize = 64;

#[derive(Serialize, Deserialize)]
pub(crate) struct Picture {
    width: usize,
    height: usize,
    /// Tiles in reading order.
    cells: Vec<u8>,
}

impl Picture {
    pub(crate) fn of(level: &Grid) -> Self {
        Self { width: level.width(), height: level.height(), cells: level.tiles().to_vec() }
    }
}

/// Refuses a size that levels could not be written at.
pub(crate) fn check_size(tileset: &Tileset, size: Size) -> Result<()> {
    let checked = tileset.pixels().map_or(Ok(()), |pixels| pixels.check_size(size));
    checked.map_err(|fix| Error::input(format!("level size {size}"), fix))
}

pub(crate) fn keys(tileset: &Tileset) -> Vec<String> {
    match tileset {
        Tileset::Pixels(palette) => palette.tiles.iter().map(|pixels| key(pixels)).collect(),
        _ => tileset.characters().into_iter().map(String::from).collect(),
    }
}

fn key(pixels: &[Pixel]) -> String {
    pixels.iter().map(|&pixel| format!("{:08x}", u32::from_be_bytes(pixel))).collect()
}

/// Pictures from the page.
#[derive(Serialize, Deserialize)]
pub(crate) struct Sheet {
    tiles: Vec<String>,
    pictures: Vec<Picture>,
}

impl Sheet {
    /// The file of its first picture.
    pub(crate) fn file(&self) -> Result<Vec<u8>> {
        self.decode().map(|(tileset, levels)| tileset.encode(&levels[0]))
    }

    /// That picture as a level of Lode Runner.
    pub(crate) fn lode_runner_level(&self) -> Result<Grid> {
        levels::parse(&mut Tileset::lode_runner(), "the level".as_ref(), &self.file()?)
    }

    /// The end of that file's name.
    pub(crate) fn extension(&self) -> Result<&'static str> {
        self.decode().map(|(tileset, _)| tileset.extension())
    }

    /// That file, or for several pictures, a ZIP of them as `pcgrl wfc` would name them.
    pub(crate) fn download(&self) -> Result<Vec<u8>> {
        let (tileset, levels) = self.decode()?;
        if let [level] = &levels[..] {
            return Ok(tileset.encode(level));
        }
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        let written = levels.iter().enumerate().try_for_each(|(index, level)| {
            archive
                .start_file(level_name(index, tileset.extension()), SimpleFileOptions::default())?;
            Ok(archive.write_all(&tileset.encode(level))?)
        });
        let archive = written.and_then(|()| archive.finish());
        archive
            .map(Cursor::into_inner)
            .map_err(|error| Error::Failed(format!("cannot zip: {error}")))
    }

    fn decode(&self) -> Result<(Tileset, Vec<Grid>)> {
        let refuse = |problem: &str| Error::input("the picture", problem);
        let tileset = self.tileset().ok_or_else(|| {
            refuse("it needs 1 to 256 tiles, which are all characters or all squares of one size")
        })?;
        if !(1..=MAX_PICTURES).contains(&self.pictures.len()) {
            return Err(refuse(&format!("send 1 to {MAX_PICTURES} at a time")));
        }
        let level = |&Picture { width, height, ref cells }: &Picture| {
            let fits = [width, height].iter().all(|side| (1..=MAX_SIDE).contains(side))
                && cells.len() == width * height
                && cells.iter().all(|&cell| usize::from(cell) < self.tiles.len());
            if !fits {
                return Err(refuse(&format!(
                    "it needs sides of 1 to {MAX_SIDE}, and a tile in each cell"
                )));
            }
            check_size(&tileset, Size { width, height })?;
            Ok(Grid::from_fn(width, height, |x, y| cells[y * width + x]))
        };
        let levels = self.pictures.iter().map(level).collect::<Result<_>>()?;
        Ok((tileset, levels))
    }

    fn tileset(&self) -> Option<Tileset> {
        let first = self.tiles.first().filter(|_| self.tiles.len() <= 256)?;
        if first.parse::<char>().is_ok() {
            let mut characters = self.tiles.iter().map(|key| key.parse().ok());
            let legend = characters.try_fold(Legend::default(), |all, new| Some(all.with(new?)))?;
            return Some(Tileset::Text(legend));
        }
        let side = (1..=MAX_TILE_SIZE).find(|side| side * side * 8 == first.len())?;
        let pixels = |key: &String| -> Option<Vec<Pixel>> {
            let pixel = |at: usize| u32::from_str_radix(key.get(8 * at..8 * at + 8)?, 16).ok();
            (0..side * side).map(|at| pixel(at).map(u32::to_be_bytes)).collect()
        };
        let mut palette = Palette::new(side);
        palette.tiles = self.tiles.iter().map(pixels).collect::<Option<_>>()?;
        Some(Tileset::Pixels(palette))
    }
}
