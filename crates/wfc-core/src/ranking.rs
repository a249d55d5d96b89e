//! Finds the undecided cell with the fewest patterns, without a pass over all cells.

/// Bits of a key that hold the cell. The count takes the top 16, and the tie-break the rest.
const CELL_BITS: u32 = 24;
const CELL_MASK: u64 = (1 << CELL_BITS) - 1;
const DECIDED: u64 = u64::MAX;

/// A tournament tree over the cells' keys.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    seed: u64,
    /// The second half holds the cells' keys; node `n` holds the least of `2n` and `2n + 1`.
    nodes: Vec<u64>,
    undecided: usize,
}

impl Ranking {
    pub(crate) const MAX_CELLS: usize = 1 << CELL_BITS;

    pub(crate) fn new(cells: usize) -> Self {
        Self { seed: 0, nodes: vec![DECIDED; 2 * cells], undecided: 0 }
    }

    /// Ranks all cells afresh, with ties broken by `seed`.
    pub(crate) fn rebuild(&mut self, seed: u64, count: impl Fn(usize) -> usize) {
        let cells = self.nodes.len() / 2;
        self.seed = seed;
        for cell in 0..cells {
            self.nodes[cells + cell] = self.key(cell, count(cell));
        }
        for node in (1..cells).rev() {
            self.nodes[node] = self.nodes[2 * node].min(self.nodes[2 * node + 1]);
        }
        self.undecided = self.nodes[cells..].iter().filter(|&&key| key != DECIDED).count();
    }

    /// Records that `cell` now has `count` patterns.
    pub(crate) fn update(&mut self, cell: usize, count: usize) {
        let mut node = self.nodes.len() / 2 + cell;
        let mut key = self.key(cell, count);
        self.undecided += usize::from(key != DECIDED);
        self.undecided -= usize::from(self.nodes[node] != DECIDED);
        while node > 0 && self.nodes[node] != key {
            self.nodes[node] = key;
            key = key.min(self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    pub(crate) fn first(&self) -> Option<usize> {
        (self.nodes[1] != DECIDED).then(|| (self.nodes[1] & CELL_MASK) as usize)
    }

    pub(crate) fn undecided(&self) -> usize {
        self.undecided
    }

    /// The tie-break is a hash and not a draw, so that undoing a change restores the order.
    fn key(&self, cell: usize, count: usize) -> u64 {
        if count <= 1 {
            return DECIDED;
        }
        let key = (count as u64) << 48 | cell as u64;
        let noise = (key ^ self.seed).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let noise = (noise ^ noise >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        key | (noise >> 40) << CELL_BITS
    }
}
