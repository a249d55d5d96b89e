//! Backtracking within a budget.

use rand::Rng;

use crate::error::Narrowed;
use crate::repair::Repair;
use crate::{Cell, Mark, Skin, Tiles, Wave};

/// The decisions that a repairing search may take back between two reopenings.
const REPAIR_BUDGET: usize = 32;

/// A layout's trouble is mostly a piece that was placed long before, which no backtracking reaches.
fn budget_of(wave: &Wave) -> usize {
    if wave.rules().patterns().are_painted() { 0 } else { REPAIR_BUDGET }
}

#[derive(Clone, Copy, Debug)]
enum Decision {
    /// A cell has this pattern.
    Pattern(Cell, usize),
    /// A place has one of these tiles, and this skin if one is given.
    Tiles((usize, usize), Tiles, Option<Skin>),
}

impl Decision {
    /// Makes it hold in a wave, or if it does not `stand`, its opposite.
    fn apply(self, wave: &mut Wave, stands: bool) -> Narrowed {
        match self {
            Self::Pattern(cell, pattern) if stands => wave.collapse(cell, pattern),
            Self::Pattern(cell, pattern) => wave.ban(cell, pattern),
            Self::Tiles(place, tiles, None) => {
                wave.keep_tiles(place, |it| tiles.contains(it) == stands)
            }
            Self::Tiles(place, tiles, Some(skin)) => wave.keep_symbols([place], |_, it| {
                (tiles.contains(it.tile) && it.skin == skin) == stands
            }),
        }
    }
}

/// The decisions made on one wave, and how many may still be taken back.
///
/// Backtracking can take exponential time when the bad decision lies far back. When the budget is
/// spent, starting again is the better bet: from a fresh wave, or with [`Self::repairing`], in part.
///
/// # Panics
/// Where [`Wave`] does, and if it is given another wave than before, or one that has been reset.
#[derive(Clone, Debug)]
pub struct Search {
    decisions: Vec<(Mark, Decision)>,
    budget: usize,
    repair: Option<Repair>,
}

impl Search {
    /// A search that rules out at most `budget` decisions. With 0 it never backtracks.
    pub fn new(budget: usize) -> Self {
        Self { decisions: Vec::new(), budget, repair: None }
    }

    /// A search that backtracks a little, and then puts the cells round the trouble back as they
    /// are in `wave` now. It reopens more each time that the trouble returns, up to the whole wave.
    pub fn repairing(wave: &Wave) -> Self {
        Self { repair: Some(Repair::new(wave)), ..Self::new(budget_of(wave)) }
    }

    /// Collapses a cell. If that leads to a contradiction, bans the pattern there instead,
    /// taking back as many earlier decisions as it must.
    ///
    /// The wave forgets the history that the budget can no longer reach, so older marks lapse.
    /// Returns whether the decision stood, or its contradiction if the search cannot go on. Among
    /// [painted](crate::Patterns::painted) patterns, one that contradicts at once is banned, and that ban stands.
    pub fn decide(&mut self, wave: &mut Wave, cell: Cell, pattern: usize) -> Narrowed<bool> {
        self.make(wave, Decision::Pattern(cell, pattern), cell)
    }

    /// Decides to keep just some `tiles` at a place `(x, y)`, and with a `skin`, just that.
    pub fn decide_tiles(
        &mut self,
        wave: &mut Wave,
        (x, y): (usize, usize),
        (tiles, skin): (Tiles, Option<Skin>),
    ) -> Narrowed<bool> {
        let cell = wave.cell(wave.lattice().over(x, y).0);
        self.make(wave, Decision::Tiles((x, y), tiles, skin), cell)
    }

    fn make(&mut self, wave: &mut Wave, decision: Decision, cell: Cell) -> Narrowed<bool> {
        // Each decision taken back spends one of the budget, so older ones can never be reached.
        if self.decisions.len() > self.budget.saturating_mul(2) {
            self.decisions.drain(..self.decisions.len() - self.budget);
            wave.forget_before(self.decisions.first().map_or(wave.mark(), |&(mark, ..)| mark));
        }
        let (mark, decided) = (wave.mark(), decision.apply(wave, true));
        // Art that cannot go on is no fault of the chooser's, and nothing is taken back by ruling the choice out.
        if decided.is_err()
            && wave.rules().patterns().are_painted()
            && decision.apply(wave, false).is_ok()
        {
            return Ok(true);
        }
        self.decisions.push((mark, decision));
        match decided {
            Ok(()) => Ok(true),
            Err(_) if self.retreat(wave) || self.repair(wave, cell) => Ok(false),
            Err(contradiction) => Err(contradiction),
        }
    }

    /// Takes back the last decision and bans its pattern, going further back while that
    /// contradicts. Returns false when the budget or the decisions have run out.
    pub fn retreat(&mut self, wave: &mut Wave) -> bool {
        while self.budget > 0
            && let Some((mark, decision)) = self.decisions.pop()
        {
            self.budget -= 1;
            wave.undo(mark);
            if decision.apply(wave, false).is_ok() {
                return true;
            }
        }
        false
    }

    /// Whether a contradiction could change the wave, by backtracking or by repair.
    pub(crate) fn has_budget(&self) -> bool {
        self.budget > 0 || self.repair.is_some()
    }

    /// Whether there is a decision to take back, and the budget for it.
    pub fn can_retreat(&self) -> bool {
        self.budget > 0 && !self.decisions.is_empty()
    }

    /// Decides every cell, drawing patterns by their frequency.
    pub fn complete(&mut self, wave: &mut Wave, rng: &mut impl Rng) -> Narrowed {
        self.complete_watched(wave, rng, |_| true)
    }

    /// Completes a wave, which `watch` is shown at the start and after each decision. When it returns
    /// false, the search stops, with cells still undecided.
    pub fn complete_watched(
        &mut self,
        wave: &mut Wave,
        rng: &mut impl Rng,
        mut watch: impl FnMut(&Wave) -> bool,
    ) -> Narrowed {
        while watch(wave)
            && let Some(cell) = wave.next_cell()
        {
            let pattern = wave.draw(cell, rng);
            self.decide(wave, cell, pattern)?;
        }
        Ok(())
    }

    fn repair(&mut self, wave: &mut Wave, cell: Cell) -> bool {
        let reopened = self.repair.as_mut().is_some_and(|repair| repair.reopen(wave, cell));
        if reopened {
            self.decisions.clear();
            self.budget = budget_of(wave);
        }
        reopened
    }
}
