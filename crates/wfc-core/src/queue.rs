//! The cells whose neighbours have yet to hear of a loss.

/// A first-in, first-out queue that holds each cell at most once.
#[derive(Clone, Debug)]
pub(crate) struct Queue {
    /// A ring, whose length is a power of two and leaves a place spare.
    ring: Vec<u32>,
    popped: usize,
    pushed: usize,
    queued: Vec<bool>,
}

impl Queue {
    pub(crate) fn new(cells: usize) -> Self {
        let ring = vec![0; (cells + 1).next_power_of_two()];
        Self { ring, popped: 0, pushed: 0, queued: vec![false; cells] }
    }

    /// Whether a cell is `wanted` is close to a coin toss, so this takes no branch on it.
    #[inline(always)]
    pub(crate) fn push_if(&mut self, wanted: bool, cell: usize) {
        let place = self.pushed & (self.ring.len() - 1);
        self.ring[place] = cell as u32;
        self.pushed += usize::from(wanted & !self.queued[cell]);
        self.queued[cell] |= wanted;
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<usize> {
        if self.popped == self.pushed {
            (self.popped, self.pushed) = (0, 0);
            return None;
        }
        let cell = self.ring[self.popped & (self.ring.len() - 1)] as usize;
        self.popped += 1;
        self.queued[cell] = false;
        Some(cell)
    }
}
