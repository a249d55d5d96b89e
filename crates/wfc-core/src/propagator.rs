//! The cells' sets of patterns, kept consistent, with the history of their changes.
//!
//! A cell that lost patterns is queued once, however many it lost. Its neighbours are then narrowed
//! from the patterns that it lost or from those that it has left, whichever are fewer. So the work
//! is bounded as it is with support counters, but a cell is only a few words to copy or restore.

use std::collections::VecDeque;

use crate::{Rules, bits};

/// Cells are numbered in reading order. An error is the number of a cell that would be left empty.
#[derive(Clone, Debug)]
pub(crate) struct Propagator {
    columns: usize,
    words: usize,
    sets: Vec<u64>,
    counts: Vec<u32>,
    /// For each cell, the patterns that it has lost and its neighbours have not yet heard of.
    lost: Vec<u64>,
    lost_counts: Vec<u32>,
    queue: VecDeque<usize>,
    /// The cells changed since the history began, once a change each, and their sets before it.
    changed: Vec<usize>,
    former_sets: Vec<u64>,
    /// Whether a cell is in the history of the change under way.
    saved: Vec<bool>,
    /// Scratch space for a set in each direction.
    allowed: Vec<u64>,
}

impl Propagator {
    /// Cells that hold every pattern that can have neighbours on the sides where the cell has them.
    pub(crate) fn new(rules: &Rules, columns: usize, rows: usize) -> Result<Self, usize> {
        let (cells, words, patterns) = (columns * rows, rules.words(), rules.patterns().count());
        let mut all = vec![0; words];
        (0..patterns).for_each(|pattern| bits::insert(&mut all, pattern));
        let mut allowed = vec![0; 4 * words];
        rules.support(&all, &mut allowed);
        let mut propagator = Self {
            columns,
            words,
            sets: all.repeat(cells),
            counts: vec![patterns as u32; cells],
            lost: vec![0; cells * words],
            lost_counts: vec![0; cells],
            queue: VecDeque::new(),
            changed: Vec::new(),
            former_sets: Vec::new(),
            // The first state needs no history.
            saved: vec![true; cells],
            allowed: allowed.clone(),
        };
        (0..cells).try_for_each(|cell| propagator.narrow_around(cell, &allowed))?;
        propagator.propagate(rules)?;
        propagator.saved.fill(false);
        propagator.queue = VecDeque::new();
        Ok(propagator)
    }

    /// Takes the sets of `other`, with no history.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.sets.copy_from_slice(&other.sets);
        self.counts.copy_from_slice(&other.counts);
        self.forget_history();
    }

    pub(crate) fn set(&self, cell: usize) -> &[u64] {
        &self.sets[cell * self.words..][..self.words]
    }

    pub(crate) fn count(&self, cell: usize) -> usize {
        self.counts[cell] as usize
    }

    /// The cells changed since the history began.
    pub(crate) fn history(&self) -> &[usize] {
        &self.changed
    }

    pub(crate) fn forget_history(&mut self) {
        self.changed.clear();
        self.former_sets.clear();
    }

    /// Takes back all but the first `length` entries of the history, telling `restored` of each
    /// cell and its count.
    pub(crate) fn undo(&mut self, length: usize, mut restored: impl FnMut(usize, usize)) {
        let words = self.words;
        for (entry, &cell) in self.changed.iter().enumerate().skip(length).rev() {
            let former = &self.former_sets[entry * words..][..words];
            self.sets[cell * words..][..words].copy_from_slice(former);
            self.counts[cell] = bits::count(former) as u32;
            restored(cell, self.counts[cell] as usize);
        }
        self.changed.truncate(length);
        self.former_sets.truncate(length * words);
    }

    /// Runs `edit`, which narrows cells, and propagates. On an error, both are taken back.
    pub(crate) fn change(
        &mut self,
        rules: &Rules,
        edit: impl FnOnce(&mut Self) -> Result<(), usize>,
    ) -> Result<(), usize> {
        let start = self.changed.len();
        let result = edit(self).and_then(|()| self.propagate(rules));
        self.changed[start..].iter().for_each(|&cell| self.saved[cell] = false);
        if result.is_err() {
            while let Some(cell) = self.queue.pop_front() {
                self.clear_lost(cell);
            }
            self.undo(start, |_, _| ());
        }
        result
    }

    /// Removes from a cell the patterns that are not in `keep`, and queues it if there were any.
    #[inline]
    pub(crate) fn narrow(&mut self, cell: usize, keep: &[u64]) -> Result<(), usize> {
        let set = &mut self.sets[cell * keep.len()..][..keep.len()];
        if bits::is_subset(set, keep) {
            return Ok(());
        }
        if !std::mem::replace(&mut self.saved[cell], true) {
            self.changed.push(cell);
            self.former_sets.extend_from_slice(set);
        }
        if self.lost_counts[cell] == 0 {
            self.queue.push_back(cell);
        }
        let mut removed = 0;
        for ((word, lost), keep) in
            set.iter_mut().zip(&mut self.lost[cell * keep.len()..]).zip(keep)
        {
            removed += (*word & !keep).count_ones();
            *lost |= *word & !keep;
            *word &= keep;
        }
        self.lost_counts[cell] += removed;
        self.counts[cell] -= removed;
        if self.counts[cell] == 0 { Err(cell) } else { Ok(()) }
    }

    fn propagate(&mut self, rules: &Rules) -> Result<(), usize> {
        let mut allowed = std::mem::take(&mut self.allowed);
        let mut result = Ok(());
        while result.is_ok()
            && let Some(cell) = self.queue.pop_front()
        {
            if self.lost_counts[cell] < self.counts[cell] {
                let lost = &self.lost[cell * self.words..][..self.words];
                rules.support_after(lost, self.set(cell), &mut allowed);
            } else {
                rules.support(self.set(cell), &mut allowed);
            }
            self.clear_lost(cell);
            result = self.narrow_around(cell, &allowed);
        }
        self.allowed = allowed;
        result
    }

    /// Narrows a cell's neighbours to the four sets of `allowed`.
    fn narrow_around(&mut self, cell: usize, allowed: &[u64]) -> Result<(), usize> {
        let (columns, words) = (self.columns, self.words);
        let neighbours = [
            (!cell.is_multiple_of(columns)).then(|| cell - 1),
            (cell % columns + 1 < columns).then_some(cell + 1),
            cell.checked_sub(columns),
            (cell + columns < self.counts.len()).then_some(cell + columns),
        ];
        for (direction, neighbour) in neighbours.into_iter().enumerate() {
            if let Some(neighbour) = neighbour {
                self.narrow(neighbour, &allowed[direction * words..][..words])?;
            }
        }
        Ok(())
    }

    fn clear_lost(&mut self, cell: usize) {
        self.lost[cell * self.words..][..self.words].fill(0);
        self.lost_counts[cell] = 0;
    }
}
