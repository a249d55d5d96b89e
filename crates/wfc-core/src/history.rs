//! What cells held before they changed.

/// The patterns that a cell lost from one word of its set.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Loss {
    pub(crate) cell: u32,
    pub(crate) word: u32,
    pub(crate) bits: u64,
}

/// An entry for each cell in each change. A moment is the number of entries made before it.
///
/// With few patterns, an entry has the cell's former set. With many, just the losses are kept.
#[derive(Clone, Debug)]
pub(crate) struct History {
    forgotten: usize,
    cells: Vec<u32>,
    former_sets: Vec<u64>,
    /// The losses, and then room for more.
    losses: Vec<Loss>,
    loss_count: usize,
    /// For each entry, the losses before it.
    starts: Vec<usize>,
    /// Whether a cell has an entry in the change under way.
    recorded: Vec<bool>,
}

impl History {
    pub(crate) fn new(cells: usize) -> Self {
        let (recorded, (cells, former_sets, losses, starts)) =
            (vec![false; cells], Default::default());
        Self { forgotten: 0, cells, former_sets, losses, loss_count: 0, starts, recorded }
    }

    #[inline]
    pub(crate) fn now(&self) -> usize {
        self.forgotten + self.cells.len()
    }

    /// The cells of the entries since `moment`.
    #[inline]
    pub(crate) fn since(&self, moment: usize) -> impl Iterator<Item = usize> + '_ {
        self.cells[self.index(moment)..].iter().map(|&cell| cell as usize)
    }

    /// Makes an entry, unless the cell has one in this change. That is hard to predict, so it is
    /// quicker to make the entry and drop it again.
    #[inline(always)]
    pub(crate) fn record(&mut self, cell: usize, former: &[u64]) {
        let kept =
            self.cells.len() + usize::from(!std::mem::replace(&mut self.recorded[cell], true));
        self.cells.push(cell as u32);
        self.former_sets.extend_from_slice(former);
        self.cells.truncate(kept);
        self.former_sets.truncate(kept * former.len());
    }

    /// Begins the record of a cell that has at `most` some losses. Returns the room for them, and
    /// [`Self::close_losses`] must follow.
    #[inline(always)]
    pub(crate) fn open_losses(&mut self, cell: usize, most: usize) -> &mut [Loss] {
        self.record(cell, &[]);
        self.starts.push(self.loss_count);
        self.starts.truncate(self.cells.len());
        if self.losses.len() < self.loss_count + most {
            self.losses.resize(self.loss_count + most, Loss::default());
        }
        &mut self.losses[self.loss_count..]
    }

    /// Keeps the first `count` losses that were written.
    #[inline(always)]
    pub(crate) fn close_losses(&mut self, count: usize) {
        self.loss_count += count;
    }

    #[inline(always)]
    pub(crate) fn loss_count(&self) -> usize {
        self.loss_count
    }

    /// The losses after some earlier [count](Self::loss_count).
    #[inline(always)]
    pub(crate) fn losses_from(&self, count: usize) -> &[Loss] {
        &self.losses[count..self.loss_count]
    }

    pub(crate) fn losses_since(&self, moment: usize) -> &[Loss] {
        self.losses_from(self.losses_before(self.index(moment)))
    }

    /// Ends the change that began at `moment`.
    pub(crate) fn end_change(&mut self, moment: usize) {
        let start = self.index(moment);
        self.cells[start..].iter().for_each(|&cell| self.recorded[cell as usize] = false);
    }

    /// Removes the entries since `moment`, latest first, and hands each to `restore` with its former
    /// set, which is empty if the losses are kept.
    pub(crate) fn rewind(&mut self, moment: usize, mut restore: impl FnMut(usize, &[u64])) {
        let (start, words) = (self.index(moment), self.words());
        for (at, &cell) in self.cells.iter().enumerate().skip(start).rev() {
            restore(cell as usize, &self.former_sets[at * words..][..words]);
        }
        self.loss_count = self.losses_before(start);
        self.cells.truncate(start);
        self.starts.truncate(start);
        self.former_sets.truncate(start * words);
    }

    pub(crate) fn forget_before(&mut self, moment: usize) {
        let end = moment.saturating_sub(self.forgotten);
        let lost = self.losses_before(end);
        self.former_sets.drain(..end * self.words());
        self.cells.drain(..end);
        self.losses.copy_within(lost..self.loss_count, 0);
        self.starts.drain(..end.min(self.starts.len()));
        self.starts.iter_mut().for_each(|start| *start -= lost);
        (self.forgotten, self.loss_count) = (self.forgotten + end, self.loss_count - lost);
    }

    /// The words in a former set.
    fn words(&self) -> usize {
        self.former_sets.len() / self.cells.len().max(1)
    }

    fn losses_before(&self, index: usize) -> usize {
        self.starts.get(index).copied().unwrap_or(self.loss_count)
    }

    #[inline]
    fn index(&self, moment: usize) -> usize {
        moment.checked_sub(self.forgotten).expect("the mark has lapsed")
    }
}
