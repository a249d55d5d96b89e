//! A rectangle of tiles.

use std::collections::BTreeMap;

/// A kind of tile. What it stands for is the caller's business.
pub type Tile = u8;

/// One of the looks that a tile can have, such as a stack of a map's layers. Skins play no part in a
/// game, and 0 is a tile with none.
pub type Skin = u16;

/// All that a place holds. Patterns are made of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol {
    /// What it is.
    pub tile: Tile,
    /// How it looks.
    pub skin: Skin,
}

impl From<Tile> for Symbol {
    fn from(tile: Tile) -> Self {
        Self { tile, skin: 0 }
    }
}

/// Places in a straight line that all have one tile in one skin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// What each place holds.
    pub symbol: Symbol,
    /// Its first place `(x, y)`.
    pub start: (usize, usize),
    /// Whether it goes down, and not across.
    pub is_down: bool,
    /// Its places.
    pub length: usize,
}

impl Run {
    /// Its place `(x, y)` that is some `steps` from the first.
    pub fn place(&self, steps: usize) -> (usize, usize) {
        let (x, y) = self.start;
        if self.is_down { (x, y + steps) } else { (x + steps, y) }
    }
}

/// A rectangle of tiles, with `x` growing rightward and `y` downward.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grid {
    width: usize,
    height: usize,
    tiles: Vec<Tile>,
    /// It is empty if all are 0.
    skins: Vec<Skin>,
}

impl Grid {
    /// The grid that has `tile(x, y)` at each place, asked in reading order.
    pub fn from_fn(
        width: usize,
        height: usize,
        mut tile: impl FnMut(usize, usize) -> Tile,
    ) -> Self {
        let tiles = (0..width * height).map(|index| tile(index % width, index / width)).collect();
        Self { width, height, tiles, skins: Vec::new() }
    }

    /// A grid with the tile and the skin that a function gives for each place.
    pub fn from_symbols(
        width: usize,
        height: usize,
        mut symbol: impl FnMut(usize, usize) -> Symbol,
    ) -> Self {
        let mut skins = Vec::new();
        let grid = Self::from_fn(width, height, |x, y| {
            let Symbol { tile, skin } = symbol(x, y);
            if skin != 0 {
                skins.resize(width * height, 0);
                skins[y * width + x] = skin;
            }
            tile
        });
        Self { skins, ..grid }
    }

    /// This grid's skins on the tiles that `tile(x, y)` gives.
    pub fn with_tiles(&self, tile: impl FnMut(usize, usize) -> Tile) -> Self {
        Self { skins: self.skins.clone(), ..Self::from_fn(self.width, self.height, tile) }
    }

    /// This grid with another tile at a place `(x, y)`. The skins stay.
    pub fn with_tile(&self, place: (usize, usize), tile: Tile) -> Self {
        self.with_tiles(|x, y| if (x, y) == place { tile } else { self.get(x, y) })
    }

    /// This grid's tiles with no skins.
    pub fn without_skins(self) -> Self {
        Self { skins: Vec::new(), ..self }
    }

    /// The skin of each place in reading order, or nothing if no tile has one.
    pub fn skins(&self) -> &[Skin] {
        &self.skins
    }

    /// The tile at a place, and its skin.
    ///
    /// # Panics
    /// If the place is outside the grid.
    #[inline]
    pub fn symbol(&self, x: usize, y: usize) -> Symbol {
        let skin = self.skins.get(y * self.width + x).copied().unwrap_or(0);
        Symbol { tile: self.get(x, y), skin }
    }

    /// All the tiles with their skins, in reading order.
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = Symbol> + Clone + '_ {
        let skin = |at: usize| self.skins.get(at).copied().unwrap_or(0);
        self.tiles.iter().enumerate().map(move |(at, &tile)| Symbol { tile, skin: skin(at) })
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The tile at a place.
    ///
    /// # Panics
    /// If the place is outside the grid.
    pub fn get(&self, x: usize, y: usize) -> Tile {
        self.row(y)[x]
    }

    /// The tiles of row `y`.
    pub fn row(&self, y: usize) -> &[Tile] {
        &self.tiles[y * self.width..][..self.width]
    }

    /// All the tiles, in reading order.
    pub fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    /// The places `(x, y)` that hold `tile`, in reading order.
    pub fn find(&self, tile: Tile) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.tiles.len())
            .filter(move |&index| self.tiles[index] == tile)
            .map(|index| (index % self.width, index / self.width))
    }

    /// The runs that its rows are made of, and then those of its columns.
    pub fn runs(&self) -> impl Iterator<Item = Run> + '_ {
        let lines = (0..self.height).map(|y| (false, y)).chain((0..self.width).map(|x| (true, x)));
        lines.flat_map(move |(is_down, line)| {
            let place = move |at| if is_down { (line, at) } else { (at, line) };
            let own = move |at| self.symbol(place(at).0, place(at).1);
            let (mut next, end) = (0, if is_down { self.height } else { self.width });
            std::iter::from_fn(move || {
                let (first, symbol) = (next, (next < end).then(|| own(next))?);
                next = (first + 1..end).find(|&at| own(at) != symbol).unwrap_or(end);
                Some(Run { symbol, start: place(first), is_down, length: next - first })
            })
        })
    }

    /// The commonest tile in its commonest skin, or the lowest of those that tie.
    pub fn background(&self) -> Symbol {
        let mut counts = BTreeMap::<Symbol, usize>::new();
        self.symbols().for_each(|symbol| *counts.entry(symbol).or_default() += 1);
        counts.into_iter().rev().max_by_key(|it| it.1).map(|it| it.0).unwrap_or_default()
    }

    /// Its mirror image, from left to right.
    pub fn mirrored(&self) -> Self {
        Self::from_symbols(self.width, self.height, |x, y| self.symbol(self.width - 1 - x, y))
    }

    /// Calls `visit` with the tiles of each `size` x `size` window, in reading order. Windows do
    /// not wrap round the edges.
    pub fn for_each_window(&self, size: usize, mut visit: impl FnMut(&[Tile])) {
        let mut window = Vec::with_capacity(size * size);
        for top in 0..(self.height + 1).saturating_sub(size) {
            for left in 0..(self.width + 1).saturating_sub(size) {
                window.clear();
                for y in top..top + size {
                    window.extend_from_slice(&self.row(y)[left..left + size]);
                }
                visit(&window);
            }
        }
    }
}
