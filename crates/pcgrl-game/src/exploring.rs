//! Levels that are there to be explored: the player must reach enough of them.

use std::collections::VecDeque;

use crate::Place;
use crate::bitboard::Bitboard;
use crate::exploration::Exploration;
use crate::reach::Reach;

/// The most places that are named as cut off.
pub(crate) const NAMED: usize = 32;

/// The places that are reached and all that there are: of those to stand, and of any.
fn counts(reach: &Reach, size: (usize, usize)) -> [(usize, usize); 2] {
    let all = Bitboard::from_fn(size, |_| true);
    let [reached, floor] = [reach.reached(), &all].map(|among| reach.footholds(among).len());
    [(reached, floor), (reach.reached().count(), all.count())]
}

impl Exploration {
    pub(crate) fn of(reach: &Reach, size: (usize, usize)) -> Self {
        let [floor, area] = counts(reach, size).map(|(own, all)| own as f64 / all.max(1) as f64);
        Self { floor, area }
    }

    /// How many more places must be reached.
    pub(crate) fn lacking(self, reach: &Reach, size: (usize, usize)) -> usize {
        let both = [self.floor, self.area].into_iter().zip(counts(reach, size));
        // A share that is written to two digits may come out a hair over a whole number.
        let least = |share: f64, all: usize| (share * all as f64 - 1e-6).ceil() as usize;
        both.map(|(share, (own, all))| least(share, all).saturating_sub(own)).max().unwrap_or(0)
    }
}

/// Some of the places to stand that are cut off and are nearest to what is reached, or if there are
/// none, some of those at its border.
pub(crate) fn border(reach: &Reach, start: Place, size: (usize, usize)) -> Vec<Place> {
    let mut seen = reach.reached().clone();
    seen.set(start.0, start.1, true);
    let mut floor = Bitboard::new(size.0, size.1);
    let standing = reach.footholds(&Bitboard::from_fn(size, |(x, y)| !seen.contains(x, y)));
    standing.iter().for_each(|&(x, y)| floor.set(x, y, true));
    let mut todo: VecDeque<_> = seen.places().map(|place| (place, 0)).collect();
    let (mut found, mut furthest) = (Vec::new(), usize::MAX);
    while let Some(((x, y), steps)) = todo.pop_front().filter(|&(_, steps)| steps <= furthest) {
        if steps > 0 && (standing.is_empty() || floor.contains(x, y)) {
            found.push((x, y));
            furthest = furthest.min(steps + 1);
        }
        for (x, y) in [(x + 1, y), (x.wrapping_sub(1), y), (x, y + 1), (x, y.wrapping_sub(1))] {
            if x < size.0 && y < size.1 && !seen.contains(x, y) {
                seen.set(x, y, true);
                todo.push_back(((x, y), steps + 1));
            }
        }
    }
    let stride = found.len().div_ceil(NAMED).max(1);
    found.into_iter().step_by(stride).collect()
}
