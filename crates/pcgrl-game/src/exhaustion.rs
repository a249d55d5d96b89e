//! Trying every state, to prove that none wins.

use std::collections::{HashSet, VecDeque};
use std::hash::Hash;

use foldhash::fast::FixedState;

/// The keys of the states that have been met, and the states that wait their turn.
pub struct Open<S, K> {
    pub seen: HashSet<K, FixedState>,
    pub waiting: VecDeque<S>,
}

impl<S, K: Eq + Hash> Open<S, K> {
    /// Has a state wait its turn, unless one with its key was met. Returns whether it is new.
    pub fn add(&mut self, key: K, state: S) -> bool {
        self.seen.insert(key).then(|| self.waiting.push_back(state)).is_some()
    }
}

/// Whether `expand` was given every state that follows from `start`, and returned true each time. It adds
/// a state's successors, and returns false for a win, or when its budget is spent.
pub fn exhausts<S, K>(start: S, mut expand: impl FnMut(S, &mut Open<S, K>) -> bool) -> bool {
    let mut open = Open { seen: HashSet::default(), waiting: VecDeque::from([start]) };
    while let Some(state) = open.waiting.pop_front() {
        if !expand(state, &mut open) {
            return false;
        }
    }
    true
}
