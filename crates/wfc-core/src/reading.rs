//! How an example is cut into windows, and how those are turned and mirrored.

use std::collections::HashMap;

use foldhash::fast::FixedState;

use crate::tiles::BARE;
use crate::{Grid, Rooms, Tile, Tiles};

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

/// What each tile becomes in a mirror. By default that is itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mirror([Tile; 256]);

impl Default for Mirror {
    fn default() -> Self {
        Self(std::array::from_fn(|tile| tile as Tile))
    }
}

impl Mirror {
    /// Swaps the tiles of each pair, such as the halves of a pipe.
    pub fn swapping(pairs: impl IntoIterator<Item = (Tile, Tile)>) -> Self {
        let mut mirror = Self::default();
        pairs.into_iter().for_each(|(left, right)| mirror.0.swap(left.into(), right.into()));
        mirror
    }

    /// A grid's mirror image, from left to right.
    pub fn image(&self, grid: &Grid) -> Grid {
        let tile = |x, y| self.0[usize::from(grid.get(grid.width() - 1 - x, y))];
        Grid::from_fn(grid.width(), grid.height(), tile)
    }
}

/// How examples are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
    /// What the tiles become in a mirror image.
    pub mirror: Mirror,
    /// The grid that the examples repeat on, which a [`Prior`](crate::Prior) keeps to.
    pub rooms: Rooms,
}

impl Reading {
    /// The variants of a square.
    pub const MAX_SYMMETRY: usize = 8;

    /// Patterns of this side, from the examples just as they are.
    pub fn new(size: usize) -> Self {
        let (wrap, entities, mirror) = Default::default();
        Self { size, symmetry: 1, wrap, entities, mirror, rooms: Rooms::NONE }
    }

    /// What a tile is with no entity on it.
    #[inline]
    pub(crate) fn terrain(&self, tile: Tile) -> Tile {
        if self.entities.contains(tile) { BARE } else { tile }
    }

    /// A window with each choice of its entities left out, the first being none. It is `None` if
    /// there are too many.
    pub(crate) fn thinned(&self, window: Grid) -> Option<impl Iterator<Item = Grid> + use<>> {
        let (entities, width) = (self.entities, window.width());
        let count = window.tiles().iter().filter(|&&tile| entities.contains(tile)).count();
        let without = move |mut left_out: u32| {
            Grid::from_fn(width, window.height(), |x, y| {
                let (tile, is_next) = (window.get(x, y), left_out & 1 != 0);
                left_out >>= u32::from(entities.contains(tile));
                if is_next && entities.contains(tile) { BARE } else { tile }
            })
        };
        (count <= MAX_ENTITIES).then(|| (0..1 << count).map(without))
    }

    pub(crate) fn variants(&self, window: Grid) -> impl Iterator<Item = Grid> {
        let turns = std::iter::successors(Some(window), |grid| Some(turned(grid)));
        turns.flat_map(|grid| [grid.clone(), self.mirror.image(&grid)]).take(self.symmetry)
    }
}

fn turned(grid: &Grid) -> Grid {
    Grid::from_fn(grid.height(), grid.width(), |x, y| grid.get(grid.width() - 1 - y, x))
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
        Grid::from_fn(self.width, self.height, |x, y| self.tile(grid, x, y))
    }

    fn tile(self, grid: &Grid, x: usize, y: usize) -> Tile {
        grid.get((self.x + x) % grid.width(), (self.y + y) % grid.height())
    }

    /// Every patch of a shape in a grid, in reading order.
    pub(crate) fn all(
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
    let mut numbers = HashMap::<Vec<Tile>, usize, FixedState>::default();
    let mut tiles = Vec::new();
    for patch in Patch::all(grid, shape, wrap) {
        tiles.clear();
        for y in 0..patch.height {
            tiles.extend((0..patch.width).map(|x| patch.tile(grid, x, y)));
        }
        if let Some(&number) = numbers.get(&tiles) {
            found[number].1 += 1;
            continue;
        }
        numbers.insert(tiles.clone(), found.len());
        found.push((patch, 1));
        if found.len() > most {
            break;
        }
    }
    found
}
