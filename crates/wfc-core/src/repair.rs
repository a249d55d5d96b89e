//! Reopening the part of a wave round a contradiction that backtracking did not resolve.
//!
//! The chance of such a contradiction grows with the area, so starting again would make the time
//! for a large output grow exponentially.

use crate::{Cell, Wave};

/// The cells on each side of a contradiction that are reopened at first.
const FIRST_RADIUS: usize = 4;
/// A square of this radius is likely to meet troubles of its own. They start from the first radius
/// again, or each would double it until it was the whole wave.
const LARGE: usize = 32;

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
        let distance = |centre| wave.lattice().distance(centre, cell);
        let holding = self.squares.iter().filter(|&&(centre, radius)| distance(centre) <= radius);
        let radii = holding.map(|&(_, radius)| radius);
        let (widest, small) = (radii.clone().max(), radii.filter(|&it| it < LARGE).max());
        let is_large = small.is_some_and(|radius| 2 * radius >= LARGE);
        let last = if is_large { widest } else { small };
        if last.is_some_and(|radius| radius >= wave.width().max(wave.height())) {
            return false;
        }
        let radius = last.map_or(FIRST_RADIUS, |radius| 2 * radius);
        if is_large {
            self.squares.retain(|&(centre, own)| own >= LARGE || distance(centre) > radius);
        }
        self.squares.push((cell, radius));
        wave.reopen(&self.start, cell, radius);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Grid, Patterns, Rules};

    #[test]
    fn a_new_trouble_in_a_large_square_starts_small_and_one_that_stays_is_given_up() {
        let patterns = Patterns::from_examples(&[Grid::from_fn(2, 1, |x, _| x as u8)], 1).unwrap();
        let wave = &mut Wave::new(Rules::new(patterns).into(), 60, 60).unwrap();
        let mut repair = Repair::new(wave);
        let mut radius = || {
            let reopened = repair.reopen(wave, Cell { x: 30, y: 30 });
            reopened.then(|| repair.squares.last().unwrap().1)
        };
        let radii = Vec::from_iter(std::iter::from_fn(&mut radius));
        assert_eq!(radii, [4, 8, 16, 32, 4, 8, 16, 64, 4, 8, 16]);
    }
}
