//! The patterns still possible at each place of one output.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use rand::{Rng, RngExt};

use crate::ranking::Ranking;
use crate::support::SupportCache;
use crate::{Contradiction, Error, Grid, Rules, Tile, bits};

/// The most memory that a wave's sets may take.
const MAX_BYTES: usize = 1 << 28;

/// A window of the output, named by its top left tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The window's leftmost column, from 0.
    pub x: usize,
    /// The window's top row, from 0.
    pub y: usize,
}

/// A moment that [`Wave::undo`] can return to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark(usize);

/// The patterns still possible in each window of an output.
///
/// A wave is always consistent: every pattern left has a possible neighbour on each side. A change
/// that would empty a cell returns the [`Contradiction`] and leaves the wave as it was.
#[derive(Clone, Debug)]
pub struct Wave {
    rules: Arc<Rules>,
    columns: usize,
    rows: usize,
    /// A set of patterns for each cell, in reading order.
    sets: Vec<u64>,
    ranking: Ranking,
    /// The cells changed since the history began, once a change each, and their sets before it.
    changed: Vec<usize>,
    former_sets: Vec<u64>,
    /// Scratch space, kept so that a step does not allocate.
    queue: VecDeque<usize>,
    flags: Vec<Flags>,
    keep: Vec<u64>,
}

/// A cell's part in the change under way.
#[derive(Clone, Copy, Debug, Default)]
struct Flags {
    queued: bool,
    saved: bool,
}

impl Wave {
    /// The undecided wave for an output of `width` x `height` tiles.
    pub fn new(rules: Arc<Rules>, width: usize, height: usize) -> Result<Self, Error> {
        let (size, patterns) = (rules.patterns().size(), rules.patterns().count());
        if width < size || height < size {
            return Err(Error::SmallerThanPattern { width, height, size });
        }
        let (columns, rows) = (width - size + 1, height - size + 1);
        let cells = columns.saturating_mul(rows);
        if cells > Ranking::MAX_CELLS || cells.saturating_mul(rules.words() * 8) > MAX_BYTES {
            return Err(Error::TooLarge { width, height, patterns });
        }
        let mut all = vec![0; rules.words()];
        (0..patterns).for_each(|pattern| bits::insert(&mut all, pattern));
        let mut wave = Self {
            rules,
            columns,
            rows,
            sets: all.repeat(cells),
            ranking: Ranking::new(cells),
            changed: Vec::new(),
            former_sets: Vec::new(),
            queue: (0..cells).collect(),
            flags: vec![Flags { queued: true, saved: false }; cells],
            keep: all,
        };
        wave.break_ties_with(0);
        wave.change(|_, _| Ok(()))?;
        wave.changed = Vec::new();
        wave.former_sets = Vec::new();
        Ok(wave)
    }

    /// Becomes a copy of `prepared` with no history, without allocating. `seed` decides between
    /// cells that have equally few patterns.
    ///
    /// # Panics
    /// If `prepared` has other rules or another size.
    pub fn reset(&mut self, prepared: &Self, seed: u64) {
        assert!(Arc::ptr_eq(&self.rules, &prepared.rules) && self.columns == prepared.columns);
        self.sets.copy_from_slice(&prepared.sets);
        self.forget_history();
        self.break_ties_with(seed);
    }

    /// The rules that the wave obeys.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The output's width in tiles.
    pub fn width(&self) -> usize {
        self.columns + self.rules.patterns().size() - 1
    }

    /// The output's height in tiles.
    pub fn height(&self) -> usize {
        self.rows + self.rules.patterns().size() - 1
    }

    /// All cells, in reading order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + '_ {
        (0..self.columns * self.rows).map(|index| self.cell(index))
    }

    /// The number of cells with more than one pattern left.
    pub fn undecided(&self) -> usize {
        self.ranking.undecided()
    }

    /// The undecided cell with the fewest patterns left, or `None` when all are decided.
    pub fn next_cell(&self) -> Option<Cell> {
        self.ranking.first().map(|index| self.cell(index))
    }

    /// The patterns still possible in a cell, in ascending order. There is at least one.
    pub fn patterns_at(&self, cell: Cell) -> impl Iterator<Item = usize> + '_ {
        bits::members(self.set(self.index(cell)))
    }

    /// The tiles still possible at a place of the output, in ascending order.
    pub fn tiles_at(&self, x: usize, y: usize) -> impl Iterator<Item = Tile> + '_ {
        let (index, place) = self.source(x, y);
        let set = self.set(index);
        let showing = self.rules.showing(place).enumerate();
        showing.filter(|(_, patterns)| bits::intersect(set, patterns)).map(|(tile, _)| tile as Tile)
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
    pub fn collapse(&mut self, cell: Cell, pattern: usize) -> Result<(), Contradiction> {
        self.change(|wave, keep| {
            keep.fill(0);
            bits::insert(keep, pattern);
            wave.narrow(wave.index(cell), keep)
        })
    }

    /// Removes one pattern from a cell and propagates.
    pub fn ban(&mut self, cell: Cell, pattern: usize) -> Result<(), Contradiction> {
        self.change(|wave, keep| {
            keep.fill(u64::MAX);
            keep[pattern / 64] ^= 1 << (pattern % 64);
            wave.narrow(wave.index(cell), keep)
        })
    }

    /// Bans `tile` from every place `(x, y)` for which `banned` holds, and propagates.
    pub fn ban_tile(
        &mut self,
        tile: Tile,
        banned: impl Fn(usize, usize) -> bool,
    ) -> Result<(), Contradiction> {
        if usize::from(tile) >= self.rules.tile_kinds() {
            return Ok(());
        }
        let size = self.rules.patterns().size();
        self.change(|wave, keep| {
            for index in 0..wave.columns * wave.rows {
                let cell = wave.cell(index);
                keep.fill(u64::MAX);
                for (dx, dy) in (0..size).flat_map(|dy| (0..size).map(move |dx| (dx, dy))) {
                    if banned(cell.x + dx, cell.y + dy) {
                        let showing = wave.rules.showing(dy * size + dx).nth(tile.into());
                        for (keep, shown) in keep.iter_mut().zip(showing.unwrap_or_default()) {
                            *keep &= !shown;
                        }
                    }
                }
                wave.narrow(index, keep)?;
            }
            Ok(())
        })
    }

    /// The present moment.
    pub fn mark(&self) -> Mark {
        Mark(self.changed.len())
    }

    /// Takes back every change since `mark`.
    pub fn undo(&mut self, mark: Mark) {
        let words = self.rules.words();
        for entry in (mark.0..self.changed.len()).rev() {
            let index = self.changed[entry];
            let former = &self.former_sets[entry * words..][..words];
            self.sets[index * words..][..words].copy_from_slice(former);
            self.ranking.update(index, bits::count(former));
        }
        self.changed.truncate(mark.0);
        self.former_sets.truncate(mark.0 * words);
    }

    /// Makes all changes final, which saves the memory of their history. Earlier marks lapse.
    pub fn forget_history(&mut self) {
        self.changed.clear();
        self.former_sets.clear();
    }

    /// The places `(x, y)` whose possible tiles may have changed since `mark`, with repeats.
    pub fn changed_since(&self, mark: Mark) -> impl Iterator<Item = (usize, usize)> + '_ {
        // The inverse of `source`: the last cell of a row or column speaks for the tiles beyond.
        let span = |at: usize, cells: usize, tiles: usize| -> Range<usize> {
            at..if at + 1 == cells { tiles } else { at + 1 }
        };
        self.changed[mark.0..].iter().flat_map(move |&index| {
            let cell = self.cell(index);
            let xs = span(cell.x, self.columns, self.width());
            span(cell.y, self.rows, self.height())
                .flat_map(move |y| xs.clone().map(move |x| (x, y)))
        })
    }

    /// The output, once every cell is decided.
    pub fn to_grid(&self) -> Option<Grid> {
        (self.undecided() == 0).then(|| {
            Grid::from_fn(self.width(), self.height(), |x, y| {
                self.tiles_at(x, y).next().expect("no cell is ever empty")
            })
        })
    }

    fn cell(&self, index: usize) -> Cell {
        Cell { x: index % self.columns, y: index / self.columns }
    }

    fn index(&self, cell: Cell) -> usize {
        assert!(cell.x < self.columns && cell.y < self.rows, "{cell:?} is outside the wave");
        cell.y * self.columns + cell.x
    }

    fn set(&self, index: usize) -> &[u64] {
        &self.sets[index * self.rules.words()..][..self.rules.words()]
    }

    /// A cell that covers a tile, and the tile's place in its window. In a consistent wave, all
    /// the cells that cover a tile agree on what it can be.
    fn source(&self, x: usize, y: usize) -> (usize, usize) {
        let (left, top) = (x.min(self.columns - 1), y.min(self.rows - 1));
        (top * self.columns + left, (y - top) * self.rules.patterns().size() + x - left)
    }

    fn break_ties_with(&mut self, seed: u64) {
        let words = self.rules.words();
        self.ranking.rebuild(seed, |index| bits::count(&self.sets[index * words..][..words]));
    }

    /// Runs `edit`, which is lent a scratch set, and propagates; undoes both on a contradiction.
    fn change(
        &mut self,
        edit: impl FnOnce(&mut Self, &mut [u64]) -> Result<(), Contradiction>,
    ) -> Result<(), Contradiction> {
        let mark = self.mark();
        let mut keep = std::mem::take(&mut self.keep);
        let result = edit(self, &mut keep).and_then(|()| self.propagate());
        self.keep = keep;
        for index in self.queue.drain(..) {
            self.flags[index].queued = false;
        }
        for entry in mark.0..self.changed.len() {
            let index = self.changed[entry];
            self.flags[index].saved = false;
            self.ranking.update(index, bits::count(self.set(index)));
        }
        result.inspect_err(|_| self.undo(mark))
    }

    /// Narrows the neighbours of each queued cell to what it supports, until nothing changes.
    fn propagate(&mut self) -> Result<(), Contradiction> {
        // The rules are lent through a handle of their own, as `narrow` borrows the whole wave.
        let rules = Arc::clone(&self.rules);
        SupportCache::with(&rules, |cache| {
            while let Some(index) = self.queue.pop_front() {
                self.flags[index].queued = false;
                let Cell { x, y } = self.cell(index);
                let neighbours = [
                    (x > 0).then(|| index - 1),
                    (x + 1 < self.columns).then(|| index + 1),
                    (y > 0).then(|| index - self.columns),
                    (y + 1 < self.rows).then(|| index + self.columns),
                ];
                let support = cache.get(&rules, self.set(index)).chunks_exact(rules.words());
                for (neighbour, allowed) in neighbours.into_iter().zip(support) {
                    if let Some(neighbour) = neighbour {
                        self.narrow(neighbour, allowed)?;
                    }
                }
            }
            Ok(())
        })
    }

    /// Removes from a cell the patterns that are not in `keep`, and queues it if there were any.
    #[inline]
    fn narrow(&mut self, index: usize, keep: &[u64]) -> Result<(), Contradiction> {
        let set = &mut self.sets[index * keep.len()..][..keep.len()];
        if bits::is_subset(set, keep) {
            return Ok(());
        }
        if !bits::intersect(set, keep) {
            let Cell { x, y } = self.cell(index);
            return Err(Contradiction { x, y });
        }
        let flags = std::mem::replace(&mut self.flags[index], Flags { queued: true, saved: true });
        if !flags.saved {
            self.changed.push(index);
            self.former_sets.extend_from_slice(set);
        }
        if !flags.queued {
            self.queue.push_back(index);
        }
        set.iter_mut().zip(keep).for_each(|(word, keep)| *word &= keep);
        Ok(())
    }
}
