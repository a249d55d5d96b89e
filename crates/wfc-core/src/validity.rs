//! Which of the patterns whose overlap agrees may be neighbours.

use std::collections::HashSet;

use foldhash::fast::FixedState;

/// Two patterns that are one step apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pair {
    /// The one to the left, or above.
    pub first: usize,
    /// The one to the right, or below.
    pub second: usize,
    /// Whether the step is down, and not across.
    pub vertical: bool,
}

/// The pairs that may be neighbours. A pair whose overlap disagrees never may.
#[derive(Clone, Debug, Default)]
pub struct Validity {
    pub(crate) listed: HashSet<Pair, FixedState>,
    /// Whether the list is of the valid pairs, and not of the forbidden ones.
    pub(crate) lists_valid: bool,
}

impl Validity {
    /// Every pair but these. With none, this is the default.
    pub fn all_but(forbidden: impl IntoIterator<Item = Pair>) -> Self {
        Self { listed: forbidden.into_iter().collect(), lists_valid: false }
    }

    /// These pairs and no others.
    pub fn only(valid: impl IntoIterator<Item = Pair>) -> Self {
        Self { listed: valid.into_iter().collect(), lists_valid: true }
    }

    pub(crate) fn allows(&self, pair: Pair) -> bool {
        self.listed.contains(&pair) == self.lists_valid
    }

    pub(crate) fn forbid(&mut self, pair: Pair) {
        if self.lists_valid {
            self.listed.remove(&pair);
        } else {
            self.listed.insert(pair);
        }
    }
}
