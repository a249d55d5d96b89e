//! The cells' sets of patterns, kept consistent, with the history of their changes.
//!
//! A cell that lost patterns is queued once, however many it lost. Its neighbours are then narrowed
//! from the patterns that it lost or from those that it has left, whichever are fewer. So the work
//! is bounded as it is with support counters, but a cell is only a few words to copy or restore.

mod few;
mod losses;
mod many;
mod pairs;

use self::losses::Losses;
use crate::history::{History, Loss};
use crate::lattice::Lattice;
use crate::queue::Queue;
use crate::support::{Sides, Table};
use crate::{Rules, bits};

/// Cells are numbered in reading order. An error is the number of a cell that would be left empty.
#[derive(Clone, Debug)]
pub(crate) struct Propagator {
    lattice: Lattice,
    words: usize,
    /// Each cell's set, and then an empty one that stands for all that is beyond the edges.
    sets: Vec<u64>,
    /// Each cell's set, and its size, as its neighbours last heard of it. Between changes, that is
    /// as it is.
    heard: Vec<u64>,
    counts: Vec<u32>,
    /// Whether cells with many patterns left leave their neighbours as they are.
    pub(crate) is_lazy: bool,
    /// The times that a cell of single tiles has told its neighbours of a loss.
    pub(crate) work: usize,
    queue: Queue,
    history: History,
    /// Scratch space for what a cell allows its neighbours.
    allowed: Vec<Sides>,
    /// With few patterns, it is empty.
    losses: Losses,
}

impl Propagator {
    /// Cells that hold every pattern that can have neighbours on the sides where the cell has them.
    pub(crate) fn new(rules: &Rules, lattice: Lattice) -> Result<Self, usize> {
        let (cells, words, patterns) = (lattice.count(), rules.words(), rules.patterns().count());
        let mut all = vec![0; words];
        (0..patterns).for_each(|pattern| bits::insert(&mut all, pattern));
        let mut allowed = vec![[0; 4]; words];
        rules.links.of_all(&mut allowed);
        let mut propagator = Self {
            lattice,
            words,
            sets: all.iter().copied().cycle().take(cells * words).chain(vec![0; words]).collect(),
            heard: all.repeat(cells),
            counts: vec![patterns as u32; cells],
            is_lazy: false,
            work: 0,
            queue: Queue::new(cells + 1),
            history: History::new(cells),
            allowed,
            losses: Losses::new(if matches!(rules.table, Table::Classes(_)) {
                cells + 1
            } else {
                0
            }),
        };
        for cell in 0..cells {
            propagator.narrow_around(cell, words);
            propagator.losses.note_any(cell);
        }
        propagator.propagate(rules)?;
        propagator.history = History::new(cells);
        Ok(propagator)
    }

    /// Takes the sets of `other`, with no history.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.sets.copy_from_slice(&other.sets);
        self.heard.copy_from_slice(&other.sets[..other.heard.len()]);
        self.counts.copy_from_slice(&other.counts);
        (self.is_lazy, self.work) = (other.is_lazy, 0);
        self.forget_before(self.history.now());
    }

    #[inline]
    pub(crate) fn set(&self, cell: usize) -> &[u64] {
        &self.sets[cell * self.words..][..self.words]
    }

    pub(crate) fn sets(&self) -> &[u64] {
        &self.sets
    }

    #[inline]
    pub(crate) fn count(&self, cell: usize) -> usize {
        self.counts[cell] as usize
    }

    #[inline]
    pub(crate) fn history(&self) -> &History {
        &self.history
    }

    pub(crate) fn forget_before(&mut self, moment: usize) {
        self.history.forget_before(moment);
    }

    /// Takes back all changes since `moment`, telling `restored` of each cell and its count.
    pub(crate) fn undo(&mut self, moment: usize, mut restored: impl FnMut(usize, usize)) {
        let words = self.words;
        for &Loss { cell, word, bits } in self.history.losses_since(moment) {
            let at = cell as usize * words + word as usize;
            self.heard[at] |= bits;
            self.sets[at] = self.heard[at];
            self.counts[cell as usize] += bits.count_ones();
        }
        self.history.rewind(moment, |cell, former| {
            if !former.is_empty() {
                self.sets[cell * words..][..words].copy_from_slice(former);
                self.heard[cell * words..][..words].copy_from_slice(former);
                self.counts[cell] = bits::count(former) as u32;
            }
            restored(cell, self.counts[cell] as usize);
        });
    }

    /// Removes from a cell the patterns that are not in `keep`. [`Self::propagate`] must follow.
    pub(crate) fn narrow(&mut self, cell: usize, keep: &[u64]) {
        let set = &mut self.sets[cell * self.words..][..self.words];
        self.queue.push_if(bits::retain(set, |word| keep[word]), cell);
        self.losses.note_any(cell);
    }

    /// Has a cell's neighbours hear of all that it has lost since it was in `earlier`, which are
    /// [`Self::sets`]. If it is to be `restored`, it has lost nothing. [`Self::propagate`] must follow.
    pub(crate) fn recall(&mut self, earlier: &[u64], cell: usize, restored: bool) {
        let words = cell * self.words..(cell + 1) * self.words;
        let earlier = &earlier[words.clone()];
        self.heard[words.clone()].copy_from_slice(earlier);
        self.counts[cell] = bits::count(earlier) as u32;
        if restored {
            self.sets[words].copy_from_slice(earlier);
        }
        self.queue.push_if(true, cell);
        self.losses.note_any(cell);
    }

    /// Makes the narrowed cells consistent with the rest. On an error, the narrowing is taken back.
    pub(crate) fn propagate(&mut self, rules: &Rules) -> Result<(), usize> {
        let start = self.history.now();
        let result = match &rules.table {
            Table::Dense(dense) => self.drain_few(dense, &rules.links),
            Table::Pairs(pairs) => self.drain_pairs(pairs),
            Table::Classes(classes) => self.drain_many(classes, &rules.links),
        };
        self.history.end_change(start);
        if result.is_err() {
            while let Some(cell) = self.queue.pop() {
                let words = cell * self.words..(cell + 1) * self.words;
                self.sets[words.clone()].copy_from_slice(&self.heard[words]);
            }
            self.undo(start, |_, _| ());
        }
        result
    }

    /// Narrows a cell's neighbours to what it allows them.
    #[inline(always)]
    fn narrow_around(&mut self, cell: usize, words: usize) {
        let neighbours = self.lattice.neighbours(cell, self.counts.len());
        let allowed = &self.allowed[..words];
        for (side, neighbour) in neighbours.into_iter().enumerate() {
            let set = &mut self.sets[neighbour * words..][..words];
            self.queue.push_if(bits::retain(set, |word| allowed[word][side]), neighbour);
        }
    }
}
