//! Reopening the part of a wave round a contradiction that backtracking did not resolve.
//!
//! The chance of such a contradiction grows with the area, so starting again would make the time
//! for a large output grow exponentially.

use crate::{Cell, Wave};

/// The cells on each side of a contradiction that are reopened at first.
const FIRST_RADIUS: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Repair {
    /// The cells' sets before the search.
    start: Vec<u64>,
    /// The centre and the radius of each square that was reopened.
    squares: Vec<(Cell, usize)>,
}

impl Repair {
    pub(crate) fn new(wave: &Wave) -> Self {
        Self { start: wave.sets().to_vec(), squares: Vec::new() }
    }

    /// Reopens a square round `cell`, twice as wide as any earlier one that held it. Returns false
    /// if one of those was wide enough to cover the wave from any centre.
    pub(crate) fn reopen(&mut self, wave: &mut Wave, cell: Cell) -> bool {
        let holds =
            |&&(centre, radius): &&(Cell, usize)| wave.lattice().distance(centre, cell) <= radius;
        let widest = self.squares.iter().filter(holds).map(|&(_, radius)| radius).max();
        if widest.is_some_and(|radius| radius >= wave.width().max(wave.height())) {
            return false;
        }
        let radius = widest.map_or(FIRST_RADIUS, |radius| 2 * radius);
        self.squares.push((cell, radius));
        wave.reopen(&self.start, cell, radius);
        true
    }
}
