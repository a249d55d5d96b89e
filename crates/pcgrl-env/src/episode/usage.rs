//! How closely the patterns placed so far follow an example's mix.

use wfc_core::{Cell, Wave};

use super::reference::Reference;

/// The patterns in a wave's decided cells, beside their shares in an example.
#[derive(Clone, Debug)]
pub(super) struct Usage {
    uses: Vec<u32>,
    /// For each pattern, the root of its share of the example divided by the number of cells.
    scales: Vec<f32>,
    resemblance: f32,
}

impl Usage {
    pub(super) fn new(wave: &Wave) -> Self {
        let patterns = wave.rules().patterns().count();
        Self { uses: vec![0; patterns], scales: vec![0.0; patterns], resemblance: 0.0 }
    }

    /// Compares with another example, from the next clear.
    pub(super) fn compare_with(&mut self, reference: &Reference, cells: usize) {
        let total =
            reference.uses.iter().map(|&(_, count)| count as f32).sum::<f32>() * cells as f32;
        self.scales.fill(0.0);
        for &(pattern, count) in &reference.uses {
            self.scales[pattern] = (count as f32 / total).sqrt();
        }
    }

    pub(super) fn clear(&mut self) {
        self.uses.fill(0);
        self.resemblance = 0.0;
    }

    /// Counts a cell, if it is decided. Note each cell once after a clear, and again when it
    /// changes: a decided cell never changes, so none is counted twice.
    pub(super) fn note(&mut self, wave: &Wave, cell: Cell) {
        if let Some(pattern) = wave.decided(cell) {
            let before = self.uses[pattern] as f32;
            self.uses[pattern] += 1;
            self.resemblance += self.scales[pattern] * ((before + 1.0).sqrt() - before.sqrt());
        }
    }

    /// In a finished level, the Bhattacharyya coefficient of its patterns and the example's: 1 for
    /// the same mix, and less the more of the example it leaves out. It grows as cells are decided.
    pub(super) fn resemblance(&self) -> f32 {
        self.resemblance
    }
}
