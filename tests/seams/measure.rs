//! A measure of another program's own.

use pcgrl_runtime::{Finding, Grid, Measure, Move};

/// The moves of the solution that go up.
pub(crate) struct Ascent;

impl Measure for Ascent {
    fn name(&self) -> &str {
        "ascent"
    }

    fn value(&self, _: &Grid, found: &Finding) -> u32 {
        let moves = found.solution().into_iter().flatten();
        moves.filter(|it| matches!(it, Move::Up | Move::UpLeft | Move::UpRight)).count() as u32
    }

    fn needs_solution(&self) -> bool {
        true
    }
}
