//! A rectangle of tiles.

/// A kind of tile. What it stands for is the caller's business.
pub type Tile = u8;

/// A rectangle of tiles, with `x` growing rightward and `y` downward.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grid {
    width: usize,
    height: usize,
    tiles: Vec<Tile>,
}

impl Grid {
    /// The grid that has `tile(x, y)` at each place, asked in reading order.
    pub fn from_fn(
        width: usize,
        height: usize,
        mut tile: impl FnMut(usize, usize) -> Tile,
    ) -> Self {
        let tiles = (0..width * height).map(|index| tile(index % width, index / width)).collect();
        Self { width, height, tiles }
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

    /// Its mirror image, from left to right.
    pub fn mirrored(&self) -> Self {
        Self::from_fn(self.width, self.height, |x, y| self.get(self.width - 1 - x, y))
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
