//! The sets that cells had before they changed.

/// An entry for each cell in each change. A moment is the number of entries made before it.
#[derive(Clone, Debug)]
pub(crate) struct History {
    forgotten: usize,
    cells: Vec<u32>,
    former_sets: Vec<u64>,
    /// Whether a cell has an entry in the change under way.
    recorded: Vec<bool>,
}

impl History {
    pub(crate) fn new(cells: usize) -> Self {
        Self {
            forgotten: 0,
            cells: Vec::new(),
            former_sets: Vec::new(),
            recorded: vec![false; cells],
        }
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

    /// Ends the change that began at `moment`.
    pub(crate) fn end_change(&mut self, moment: usize) {
        let start = self.index(moment);
        self.cells[start..].iter().for_each(|&cell| self.recorded[cell as usize] = false);
    }

    /// Removes the entries since `moment`, latest first, and hands each to `restore`.
    pub(crate) fn rewind(
        &mut self,
        moment: usize,
        words: usize,
        mut restore: impl FnMut(usize, &[u64]),
    ) {
        let start = self.index(moment);
        for (cell, former) in self
            .cells
            .drain(start..)
            .zip(self.former_sets[start * words..].chunks_exact(words))
            .rev()
        {
            restore(cell as usize, former);
        }
        self.former_sets.truncate(start * words);
    }

    pub(crate) fn forget_before(&mut self, moment: usize, words: usize) {
        let end = moment.saturating_sub(self.forgotten);
        self.cells.drain(..end);
        self.former_sets.drain(..end * words);
        self.forgotten += end;
    }

    #[inline]
    fn index(&self, moment: usize) -> usize {
        moment.checked_sub(self.forgotten).expect("the mark has lapsed")
    }
}
