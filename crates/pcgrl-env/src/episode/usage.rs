//! How closely the patterns placed so far follow the examples' mix.

use wfc_core::{Cell, Wave};

/// The patterns in a wave's decided cells, beside their shares in the examples.
#[derive(Clone, Debug)]
pub(super) struct Usage {
    uses: Vec<u32>,
    /// For each pattern, the root of its share of the examples divided by the number of cells.
    scales: Vec<f32>,
    resemblance: f32,
}

impl Usage {
    pub(super) fn new(wave: &Wave) -> Self {
        let (patterns, cells) = (wave.rules().patterns(), wave.cells().len());
        let frequencies =
            || (0..patterns.count()).map(|pattern| patterns.frequency(pattern) as f32);
        let total = frequencies().sum::<f32>() * cells as f32;
        Self {
            uses: vec![0; patterns.count()],
            scales: frequencies().map(|frequency| (frequency / total).sqrt()).collect(),
            resemblance: 0.0,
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

    /// In a finished level, the Bhattacharyya coefficient of its patterns and the examples': 1 for
    /// the same mix, and less the more of the examples it leaves out. It grows as cells are decided.
    pub(super) fn resemblance(&self) -> f32 {
        self.resemblance
    }
}
