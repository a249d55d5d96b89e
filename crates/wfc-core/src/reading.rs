//! How an example is cut into windows, and how those are turned and mirrored.

use std::collections::HashMap;
use std::ops::Deref;

use foldhash::fast::FixedState;

use crate::tiles::BARE;
use crate::{Grid, Rooms, Skin, Symbol, Tile, Tiles, Transforms};

/// The most entities in one window. Each doubles the ways of leaving some out.
const MAX_ENTITIES: usize = 14;

/// The edges of a grid that meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wrap {
    /// The right edge meets the left.
    pub x: bool,
    /// The bottom edge meets the top.
    pub y: bool,
}

/// How examples are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The side of a pattern.
    pub size: usize,
    /// How many variants of each example count, from 1 to 8. They are the example, its mirror
    /// image from left to right, and then the same two after each quarter turn anticlockwise.
    pub symmetry: usize,
    /// The edges that a positive example's windows run on over.
    pub wrap: Wrap,
    /// The tiles that stand on tile 0 and are no part of the terrain, such as gold. A window counts
    /// with any of them left out too, so that the terrain never calls for one.
    pub entities: Tiles,
    /// The grid that the examples repeat on, which a [`Prior`](crate::Prior) keeps to.
    pub rooms: Rooms,
}

impl Reading {
    /// The variants of a square.
    pub const MAX_SYMMETRY: usize = 8;

    /// Patterns of this side, from the examples just as they are.
    pub fn new(size: usize) -> Self {
        let (wrap, entities) = Default::default();
        Self { size, symmetry: 1, wrap, entities, rooms: Rooms::NONE }
    }

    /// A reader for tiles that change when they are mirrored or turned.
    pub fn with(self, transforms: Transforms) -> Reader {
        Reader { reading: self, transforms, grounds: Vec::new() }
    }

    /// What a tile is with no entity on it.
    #[inline]
    pub(crate) fn terrain(&self, tile: Tile) -> Tile {
        if self.entities.contains(tile) { BARE } else { tile }
    }

    /// A window with each choice of its entities left out, the first being none. It is `None` if
    /// there are too many.
    pub fn thinned(&self, window: Grid) -> Option<impl Iterator<Item = Grid> + use<>> {
        let entities = self.entities;
        let count = window.tiles().iter().filter(|&&tile| entities.contains(tile)).count();
        let without = move |mut left_out: u32| {
            window.with_tiles(|x, y| {
                let (tile, is_next) = (window.get(x, y), left_out & 1 != 0);
                left_out >>= u32::from(entities.contains(tile));
                if is_next && entities.contains(tile) { BARE } else { tile }
            })
        };
        (count <= MAX_ENTITIES).then(|| (0..1 << count).map(without))
    }
}

/// A reading, and what tiles become in the variants that it makes. A [`Reading`] alone stands for
/// one in which they only change places.
#[derive(Clone, Debug)]
pub struct Reader {
    reading: Reading,
    transforms: Transforms,
    /// If the skins are swatches, the skin that stands for the material of each.
    pub(crate) grounds: Vec<Skin>,
}

impl From<Reading> for Reader {
    fn from(reading: Reading) -> Self {
        reading.with(Transforms::default())
    }
}

impl Deref for Reader {
    type Target = Reading;

    fn deref(&self) -> &Reading {
        &self.reading
    }
}

impl Reader {
    /// What tiles become in its variants.
    pub fn transforms(&self) -> &Transforms {
        &self.transforms
    }

    /// The ground that an entity stands on, with its skin, or the material of a swatch. Any other tile is
    /// its own ground.
    #[inline]
    pub fn ground(&self, Symbol { tile, skin }: Symbol) -> Symbol {
        let skin = self.grounds.get(usize::from(skin)).copied().unwrap_or(skin);
        Symbol { tile: self.terrain(tile), skin }
    }

    /// A grid as it is, and then as each symmetry has it.
    pub fn variants(&self, window: Grid) -> impl Iterator<Item = Grid> {
        let (transforms, mut upright) = (&self.transforms, window);
        (0..self.symmetry).map(move |number| {
            if number % 2 == 1 {
                return transforms.mirrored(&upright);
            }
            if number > 0 {
                upright = transforms.turned(&upright);
            }
            upright.clone()
        })
    }
}

/// A rectangle of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Patch {
    /// Its top row, from 0.
    pub y: usize,
    /// Its leftmost column, from 0.
    pub x: usize,
    /// Its columns.
    pub width: usize,
    /// Its rows.
    pub height: usize,
}

impl Patch {
    /// Its tiles in a grid, which goes on at its opposite edge.
    pub fn cut(self, grid: &Grid) -> Grid {
        Grid::from_symbols(self.width, self.height, |x, y| self.symbol(grid, x, y))
    }

    #[inline]
    fn symbol(self, grid: &Grid, x: usize, y: usize) -> Symbol {
        grid.symbol((self.x + x) % grid.width(), (self.y + y) % grid.height())
    }

    /// Every patch of a shape `(width, height)` in a grid, in reading order.
    pub fn all(
        grid: &Grid,
        (width, height): (usize, usize),
        wrap: Wrap,
    ) -> impl Iterator<Item = Self> + use<> {
        let fitting = |wraps: bool, side: usize, own: usize| {
            if wraps { side } else { (side + 1).saturating_sub(own) }
        };
        let columns = fitting(wrap.x, grid.width(), width);
        (0..fitting(wrap.y, grid.height(), height))
            .flat_map(move |y| (0..columns).map(move |x| Self { x, y, width, height }))
    }
}

/// The distinct windows of a shape in a grid, in reading order: the first place of each, and how
/// often it is seen. It stops at the first one beyond `most`.
pub(crate) fn distinct_windows(
    grid: &Grid,
    shape: (usize, usize),
    wrap: Wrap,
    most: usize,
) -> Vec<(Patch, u32)> {
    let mut found = Vec::<(Patch, u32)>::new();
    let mut numbers = HashMap::<Vec<u8>, usize, FixedState>::default();
    let mut key = Vec::new();
    for patch in Patch::all(grid, shape, wrap) {
        key.clear();
        for y in 0..patch.height {
            let row = (0..patch.width).map(|x| patch.symbol(grid, x, y));
            key.extend(row.clone().map(|symbol| symbol.tile));
            if !grid.skins().is_empty() {
                key.extend(row.flat_map(|symbol| symbol.skin.to_le_bytes()));
            }
        }
        if let Some(&number) = numbers.get(&key) {
            found[number].1 += 1;
            continue;
        }
        numbers.insert(key.clone(), found.len());
        found.push((patch, 1));
        if found.len() > most {
            break;
        }
    }
    found
}
