//! The patterns still possible at each place of one output.

use std::sync::Arc;

use rand::{Rng, RngExt};

use crate::bits::{self, Trimmed};
use crate::error::Narrowed;
use crate::lattice::Lattice;
use crate::propagator::Propagator;
use crate::ranking::Ranking;
use crate::{Cell, Contradiction, Error, Grid, Patterns, Rules, Symbol, Tile, Wrap};

/// The most memory that a wave's sets may take.
const MAX_BYTES: usize = 1 << 28;

/// A moment that [`Wave::undo`] can return to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark(usize);

/// The patterns still possible in each window of an output.
///
/// A wave is always consistent: every pattern left has a possible neighbour on each side. A change
/// that would empty a cell returns the [`Contradiction`] and leaves the wave as it was.
///
/// # Panics
/// As a slice does, its methods may panic on a cell, a place or a pattern that it does not have, and
/// on a [`Mark`] that has lapsed or was undone.
#[derive(Clone, Debug)]
pub struct Wave {
    rules: Arc<Rules>,
    lattice: Lattice,
    propagator: Propagator,
    ranking: Ranking,
    /// A scratch set, kept so that a step does not allocate.
    keep: Vec<u64>,
}

impl Wave {
    /// The undecided wave for an output of `width` x `height` tiles.
    pub fn new(rules: Arc<Rules>, width: usize, height: usize) -> Result<Self, Error> {
        Self::wrapped(rules, width, height, Wrap::default())
    }

    /// The undecided wave of an output whose edges meet, so that copies of it fit side by side.
    pub fn wrapped(
        rules: Arc<Rules>,
        width: usize,
        height: usize,
        wrap: Wrap,
    ) -> Result<Self, Error> {
        let (size, patterns) = (rules.patterns().size(), rules.patterns().count());
        if width < size || height < size {
            return Err(Error::SmallerThanPattern { width, height, size });
        }
        let lattice = Lattice::new(width, height, size, wrap);
        let cells = lattice.count();
        if cells > Ranking::MAX_CELLS || cells.saturating_mul(rules.words() * 8) > MAX_BYTES {
            return Err(Error::TooLarge { width, height, patterns });
        }
        let propagator =
            Propagator::new(&rules, lattice).map_err(|cell| emptied(lattice.cell(cell)))?;
        let mut ranking = Ranking::new(cells);
        ranking.rebuild(0, |cell| propagator.count(cell));
        Ok(Self { keep: vec![0; rules.words()], rules, lattice, propagator, ranking })
    }

    /// Becomes a copy of `prepared` with no history, without allocating. `seed` decides between
    /// cells that have equally few patterns.
    ///
    /// # Panics
    /// If `prepared` has other rules or another size.
    pub fn reset(&mut self, prepared: &Self, seed: u64) {
        assert!(Arc::ptr_eq(&self.rules, &prepared.rules) && self.lattice == prepared.lattice);
        self.propagator.copy_from(&prepared.propagator);
        self.ranking.rebuild(seed, |cell| prepared.propagator.count(cell));
    }

    /// From now on, a cell that still has over 1,024 patterns narrows no neighbour.
    ///
    /// With thousands of patterns, nearly all of propagation is in such cells, which lie ahead of the
    /// decided ones. An output is as valid as before, but a few more decisions contradict, and what
    /// is said of undecided places may be too hopeful. A [`Context`](crate::Context) cannot use that.
    pub fn propagate_lazily(&mut self) {
        self.propagator.is_lazy = true;
    }

    /// If its patterns are single tiles, the times that a cell has lost some since it was last [reset](Self::reset).
    /// That is a measure of time which is the same on every machine.
    pub fn work(&self) -> usize {
        self.propagator.work
    }

    /// The rules that the wave obeys.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The output's width in tiles.
    #[inline]
    pub fn width(&self) -> usize {
        self.lattice.across.tiles
    }

    /// The output's height in tiles.
    #[inline]
    pub fn height(&self) -> usize {
        self.lattice.down.tiles
    }

    /// All cells, in reading order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + '_ {
        (0..self.lattice.count()).map(|index| self.lattice.cell(index))
    }

    /// All places `(x, y)` of the output, in reading order.
    pub fn places(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let width = self.width();
        (0..self.height()).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }

    /// The cell at `index` of [`Self::cells`].
    pub fn cell(&self, index: usize) -> Cell {
        self.lattice.cell(index)
    }

    /// The number of cells with more than one pattern left.
    pub fn undecided(&self) -> usize {
        self.ranking.undecided()
    }

    /// The patterns still possible, summed over all cells.
    pub fn patterns_left(&self) -> usize {
        (0..self.lattice.count()).map(|index| self.propagator.count(index)).sum()
    }

    /// The undecided cell with the fewest patterns left, or `None` when all are decided.
    pub fn next_cell(&self) -> Option<Cell> {
        self.ranking.first().map(|index| self.lattice.cell(index))
    }

    /// The patterns still possible in a cell, in ascending order. There is at least one.
    #[inline]
    pub fn patterns_at(&self, cell: Cell) -> impl Iterator<Item = usize> + '_ {
        bits::members(self.propagator.set(self.lattice.index(cell)).iter().copied())
    }

    /// The pattern of a cell that has only one left.
    #[inline]
    pub fn decided(&self, cell: Cell) -> Option<usize> {
        if self.propagator.count(self.lattice.index(cell)) == 1 {
            self.patterns_at(cell).next()
        } else {
            None
        }
    }

    /// The tiles still possible at a place of the output, in ascending order.
    #[inline]
    pub fn tiles_at(&self, x: usize, y: usize) -> impl Iterator<Item = Tile> + '_ {
        assert!(x < self.width() && y < self.height(), "the place is outside the output");
        // In a consistent wave, all the cells that cover a tile agree on what it can be.
        let (index, place) = self.lattice.over(x, y);
        let set = self.propagator.set(index);
        let showing = self.rules.showing(place).iter().enumerate();
        showing.filter(|(_, patterns)| patterns.intersects(set)).map(|(tile, _)| tile as Tile)
    }

    /// A bit for each tile that a place may hold. The tiles must all be below 32.
    #[inline]
    pub fn tile_bits(&self, x: usize, y: usize) -> u32 {
        let (index, place) = self.lattice.over(x, y);
        if place > 0 || self.rules.corners.is_empty() {
            return self.tiles_at(x, y).fold(0, |bits, tile| bits | 1 << tile);
        }
        // This takes no branch, since none could be predicted.
        let set = self.propagator.set(index);
        let bit = |&(patterns, word, bit): &(u64, u32, u32)| {
            bit * u32::from(set[word as usize] & patterns != 0)
        };
        self.rules.corners.iter().map(bit).fold(0, |bits, bit| bits | bit)
    }

    /// The tiles still possible at a place with their skins, in no order, and perhaps many times each.
    #[inline]
    pub fn symbols_at(&self, x: usize, y: usize) -> impl Iterator<Item = Symbol> + '_ {
        assert!(x < self.width() && y < self.height(), "the place is outside the output");
        let (index, place) = self.lattice.over(x, y);
        let patterns = bits::members(self.propagator.set(index).iter().copied());
        patterns.map(move |pattern| self.rules.patterns().symbol(pattern, place))
    }

    /// What the output may yet show at a place. That is its [symbols](Self::symbols_at), in the skins of any paint.
    pub(crate) fn shown_at(&self, x: usize, y: usize) -> impl Iterator<Item = Symbol> + '_ {
        let (index, place) = self.lattice.over(x, y);
        let patterns = bits::members(self.propagator.set(index).iter().copied());
        patterns.map(move |pattern| self.rules.patterns().shown(pattern, place))
    }

    /// Draws one of a cell's patterns, each as often as the examples show it.
    pub fn draw(&self, cell: Cell, rng: &mut impl Rng) -> usize {
        let frequency = |pattern| u64::from(self.rules.patterns().frequency(pattern));
        let mut rest = rng.random_range(0..self.patterns_at(cell).map(frequency).sum::<u64>());
        let drawn = self.patterns_at(cell).find(|&pattern| {
            let found = rest < frequency(pattern);
            rest = rest.saturating_sub(frequency(pattern));
            found
        });
        drawn.expect("the draw is below the sum of the frequencies")
    }

    /// Decides a cell and propagates.
    pub fn collapse(&mut self, cell: Cell, pattern: usize) -> Narrowed {
        let index = self.lattice.index(cell);
        self.keep.fill(0);
        bits::insert(&mut self.keep, pattern);
        self.propagator.narrow(index, &self.keep);
        self.propagate()
    }

    /// Removes one pattern from a cell and propagates.
    pub fn ban(&mut self, cell: Cell, pattern: usize) -> Narrowed {
        let index = self.lattice.index(cell);
        self.keep.fill(u64::MAX);
        self.keep[pattern / 64] ^= 1 << (pattern % 64);
        self.propagator.narrow(index, &self.keep);
        self.propagate()
    }

    /// Bans from a place `(x, y)` the tiles that `keep` refuses, and propagates.
    pub fn keep_tiles(&mut self, (x, y): (usize, usize), keep: impl Fn(Tile) -> bool) -> Narrowed {
        let (index, place) = self.lattice.over(x, y);
        self.keep.fill(u64::MAX);
        for (tile, showing) in (0..=Tile::MAX).zip(self.rules.showing(place)) {
            if !keep(tile) {
                showing.remove_from(&mut self.keep);
            }
        }
        self.propagator.narrow(index, &self.keep);
        self.propagate()
    }

    /// Bans from some `places` the tiles and skins that `keep` refuses at each, and propagates.
    pub fn keep_symbols(
        &mut self,
        places: impl IntoIterator<Item = (usize, usize)>,
        keep: impl Fn((usize, usize), Symbol) -> bool,
    ) -> Narrowed {
        for (x, y) in places {
            let (index, place) = self.lattice.over(x, y);
            self.sift(index, |patterns, pattern| keep((x, y), patterns.symbol(pattern, place)));
        }
        self.propagate()
    }

    /// Keeps at some `cells` just the patterns that `keep` accepts at each, and propagates.
    pub fn keep_patterns_at(
        &mut self,
        cells: impl IntoIterator<Item = Cell>,
        keep: impl Fn(Cell, usize) -> bool,
    ) -> Narrowed {
        for cell in cells {
            self.sift(self.lattice.index(cell), |_, pattern| keep(cell, pattern));
        }
        self.propagate()
    }

    /// Bans from the cell of an `index` the patterns that `keep` refuses, and does not propagate.
    fn sift(&mut self, index: usize, keep: impl Fn(&Patterns, usize) -> bool) {
        self.keep.fill(0);
        bits::members(self.propagator.set(index).iter().copied())
            .filter(|&pattern| keep(self.rules.patterns(), pattern))
            .for_each(|pattern| bits::insert(&mut self.keep, pattern));
        self.propagator.narrow(index, &self.keep);
    }

    /// Bans `tile` from every place `(x, y)` for which `banned` holds, and propagates.
    pub fn ban_tile(&mut self, tile: Tile, banned: impl Fn(usize, usize) -> bool) -> Narrowed {
        self.narrow_by_place(|(x, y), showing, keep| {
            if banned(x, y)
                && let Some(showing) = showing.get(usize::from(tile))
            {
                showing.remove_from(keep);
            }
        })
    }

    /// Fixes each place `(x, y)` for which `fixed` gives a tile, and propagates.
    pub fn fix_tiles(&mut self, fixed: impl Fn(usize, usize) -> Option<Tile>) -> Narrowed {
        self.narrow_by_place(|(x, y), showing, keep| {
            match fixed(x, y).map(|tile| showing.get(usize::from(tile))) {
                Some(Some(showing)) => showing.keep_only_in(keep),
                Some(None) => keep.fill(0),
                None => {}
            }
        })
    }

    /// Fixes the tile and the skin that a function gives for each place. A tile that has no skin may
    /// get any.
    pub fn fix_symbols(&mut self, fixed: impl Fn(usize, usize) -> Option<Symbol>) -> Narrowed {
        if !self.rules.patterns().have_skins() {
            return self.fix_tiles(|x, y| fixed(x, y).map(|it| it.tile));
        }
        for (x, y) in self.places() {
            let (Some(fixed), (index, place)) = (fixed(x, y), self.lattice.over(x, y)) else {
                continue;
            };
            let fits = |own: Symbol| fixed.tile == own.tile && [0, own.skin].contains(&fixed.skin);
            self.sift(index, |patterns, pattern| fits(patterns.shown(pattern, place)));
        }
        self.propagate()
    }

    /// Keeps at each cell just the patterns of a set, and propagates.
    pub(crate) fn keep_patterns<'a>(&mut self, kept: impl Fn(Cell) -> &'a [u64]) -> Narrowed {
        for index in 0..self.lattice.count() {
            self.propagator.narrow(index, kept(self.lattice.cell(index)));
        }
        self.propagate()
    }

    /// Has `narrow` go through each cell's places, given the patterns that show each tile there and
    /// the set that the cell is to keep.
    fn narrow_by_place(
        &mut self,
        narrow: impl Fn((usize, usize), &[Trimmed], &mut [u64]),
    ) -> Narrowed {
        let size = self.rules.patterns().size();
        for index in 0..self.lattice.count() {
            let cell = self.lattice.cell(index);
            self.keep.fill(u64::MAX);
            for (dx, dy) in (0..size).flat_map(|dy| (0..size).map(move |dx| (dx, dy))) {
                let place = self.lattice.under(cell, (dx, dy));
                narrow(place, self.rules.showing(dy * size + dx), &mut self.keep);
            }
            self.propagator.narrow(index, &self.keep);
        }
        self.propagate()
    }

    /// The present moment.
    pub fn mark(&self) -> Mark {
        Mark(self.propagator.history().now())
    }

    /// Takes back every change since `mark`.
    pub fn undo(&mut self, mark: Mark) {
        self.propagator.undo(mark.0, |cell, count| self.ranking.update(cell, count));
    }

    /// Makes the changes before `mark` final, which saves the memory of their history. Earlier
    /// marks lapse.
    pub fn forget_before(&mut self, mark: Mark) {
        self.propagator.forget_before(mark.0);
    }

    /// The cells that have lost patterns since `mark`, once for each change.
    pub fn changed_since(&self, mark: Mark) -> impl Iterator<Item = Cell> + '_ {
        self.propagator.history().since(mark.0).map(|index| self.lattice.cell(index))
    }

    /// The places `(x, y)` whose possible tiles change only when `cell` does. Each place belongs
    /// to one cell: its top left tile, and for the last of a row or column, the tiles beyond.
    #[inline]
    pub fn places_of(&self, cell: Cell) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.lattice.places_of(cell)
    }

    /// The place `(x, y)` of the output that lies at `place` of a cell's window, in reading order.
    pub fn place_in(&self, cell: Cell, place: usize) -> (usize, usize) {
        let size = self.rules.patterns().size();
        self.lattice.under(cell, (place % size, place / size))
    }

    /// The output, once every cell is decided.
    pub fn to_grid(&self) -> Option<Grid> {
        (self.undecided() == 0).then(|| {
            Grid::from_symbols(self.width(), self.height(), |x, y| {
                self.shown_at(x, y).next().expect("no cell is ever empty")
            })
        })
    }

    /// Gives the cells within `radius` of a place `(x, y)` the patterns that they have in `earlier`,
    /// as far as the cells round them allow. All marks lapse.
    ///
    /// # Panics
    /// If this wave did not come from `earlier` by losing patterns.
    pub fn reopen_round(&mut self, earlier: &Self, (x, y): (usize, usize), radius: usize) {
        let middle = self.rules.patterns().size() / 2;
        let (index, _) = self.lattice.over(x.saturating_sub(middle), y.saturating_sub(middle));
        self.reopen(earlier.sets(), self.lattice.cell(index), radius);
    }

    pub(crate) fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    pub(crate) fn sets(&self) -> &[u64] {
        self.propagator.sets()
    }

    /// Gives the cells within `radius` of `centre` their `earlier` sets, as far as the cells round
    /// them allow. All marks lapse.
    pub(crate) fn reopen(&mut self, earlier: &[u64], centre: Cell, radius: usize) {
        // Whatever follows the wave must now look at each cell again, which is quicker than changing it.
        self.propagator.work += self.lattice.count() / 4;
        for cell in self.lattice.square(centre, radius + 1) {
            let inside = self.lattice.distance(centre, cell) <= radius;
            self.propagator.recall(earlier, self.lattice.index(cell), inside);
        }
        self.propagate()
            .expect("the sets that the cells had are consistent, and are still allowed");
        self.forget_before(self.mark());
    }

    /// Propagates from the narrowed cells, and ranks all that changed.
    fn propagate(&mut self) -> Narrowed {
        let mark = self.mark();
        self.propagator.propagate(&self.rules).map_err(|cell| emptied(self.lattice.cell(cell)))?;
        for cell in self.propagator.history().since(mark.0) {
            self.ranking.update(cell, self.propagator.count(cell));
        }
        Ok(())
    }
}

fn emptied(Cell { x, y }: Cell) -> Contradiction {
    Contradiction { x, y }
}
