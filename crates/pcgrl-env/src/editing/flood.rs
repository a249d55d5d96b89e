//! Breadth-first distances on a board.

use super::board::{Board, neighbours};

const BLOCKED: i16 = -1;
const UNSEEN: i16 = i16::MAX;

/// Distances from some starts. Its lists are kept from one search to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Flood {
    stride: usize,
    distances: Vec<i16>,
    /// The places seen since [`Self::clear`], in the order that they were reached.
    queue: Vec<u16>,
    seen: usize,
}

impl Flood {
    /// Forgets all distances. From now on only the `walkable` tiles can be entered.
    pub(super) fn clear(&mut self, board: &Board, walkable: u32) {
        let start = |cell: &u32| if cell & walkable == 0 { BLOCKED } else { UNSEEN };
        self.distances.clear();
        self.distances.extend(board.cells.iter().map(start));
        self.queue.resize(board.cells.len(), 0);
        (self.stride, self.seen) = (board.stride, 0);
    }

    /// Spreads from the `starts`, which need not be walkable, over what has not been seen.
    /// Returns the places reached, nearest first.
    pub(super) fn spread(&mut self, starts: impl IntoIterator<Item = usize>) -> &[u16] {
        self.spread_within(starts, UNSEEN)
    }

    /// Spreads the flood for at most `limit` steps.
    pub(super) fn spread_within(
        &mut self,
        starts: impl IntoIterator<Item = usize>,
        limit: i16,
    ) -> &[u16] {
        let (distances, queue) = (&mut self.distances[..], &mut self.queue[..]);
        let (first, mut end) = (self.seen, self.seen);
        for start in starts {
            (distances[start], queue[end]) = (0, start as u16);
            end += 1;
        }
        let mut next = first;
        while next < end && distances[usize::from(queue[next])] < limit {
            let place = usize::from(queue[next]);
            let further = distances[place] + 1;
            // There is no branch here, since on a random map none could be predicted.
            for neighbour in neighbours(place, self.stride) {
                let known = distances[neighbour];
                queue[end] = neighbour as u16;
                end += usize::from(known == UNSEEN);
                distances[neighbour] = known.min(further);
            }
            next += 1;
        }
        self.seen = end;
        &queue[first..end]
    }

    /// The first walkable place from `from` on that has not been seen.
    pub(super) fn next_unseen(&self, from: usize) -> Option<usize> {
        Some(from + self.distances[from..].iter().position(|&known| known == UNSEEN)?)
    }

    pub(super) fn seen(&self) -> &[u16] {
        &self.queue[..self.seen]
    }

    /// The place that the latest spread found farthest, the first in reading order among equals,
    /// and its distance.
    pub(super) fn farthest(&self) -> (usize, i32) {
        let places = self.seen().iter().rev().map(|&place| usize::from(place));
        let last = usize::from(self.queue[self.seen - 1]);
        let most = self.distances[last];
        // The spread's own start lies between these and any place of an earlier spread.
        let equals = places.take_while(|&place| most > 0 && self.distances[place] == most);
        (equals.fold(last, usize::min), most.into())
    }

    pub(super) fn distance(&self, place: usize) -> Option<i32> {
        Some(self.distances[place]).filter(|known| (0..UNSEEN).contains(known)).map(i32::from)
    }

    /// The distance to a place that blocks the way, but can be stepped onto at the last.
    pub(super) fn distance_onto(&self, place: usize) -> Option<i32> {
        let beside = neighbours(place, self.stride).into_iter();
        Some(beside.filter_map(|neighbour| self.distance(neighbour)).min()? + 1)
    }

    /// A shortest way from a place back to a start. It is the place alone if there is none.
    pub(super) fn way_back(&self, from: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(from), |&place| {
            let beside = neighbours(place, self.stride).into_iter();
            let nearest = beside.filter_map(|next| Some((self.distance(next)?, next))).min()?;
            (self.distance(place) != Some(0)).then_some(nearest.1)
        })
    }
}
