//! Judging a level after each decision, and repairing it.

use std::collections::BTreeSet;

use pcgrl_game::Place;
use rl_env::Outcome;
use wfc_core::{Grid, Narrowed, Search};

use super::Episode;
use super::repair::LocalRepair;

impl Episode {
    /// Judges the level after a decision, and repairs it as asked. Returns the outcome, if that ends
    /// the episode.
    pub(super) fn conclude(&mut self, decided: Narrowed) -> Option<Outcome> {
        let is_doomed = self.state.setup.reward.end_when_doomed && self.state.stats.gold.doomed > 0;
        let mut outcome = match (decided, self.method.level(&self.state)) {
            (Err(_), _) => Some(Outcome::DeadEnd),
            (_, Some(level)) => Some(self.finish(level)),
            _ => is_doomed.then_some(Outcome::Failure),
        };
        let is_spoilt = matches!(outcome, Some(Outcome::Failure | Outcome::DeadEnd));
        if let Some(repair) = self.state.local_repair.as_mut().filter(|_| is_spoilt) {
            let painted = self.state.spec.painting().map(|it| (it, self.state.reference));
            if repair.reopen(&mut self.state.wave, painted) {
                self.restart();
                outcome = None;
            } else if let Some((level, evaluation)) = repair.best() {
                let (level, is_met) = (level.clone(), evaluation.is_met());
                outcome = Some(if is_met { Outcome::Success } else { Outcome::Failure });
                self.evaluation = Some(evaluation.clone());
                self.method.restore(&mut self.state, &level);
            }
        }
        if outcome == Some(Outcome::DeadEnd) {
            self.contradiction = decided.err();
        } else {
            self.state.cell = self.state.wave.next_cell().unwrap_or(self.state.cell);
            self.record();
        }
        outcome
    }

    /// Takes up a finished level again, to repair the `flaws` that a check found in it. Returns false if
    /// it cannot, or has tried often enough. A place outside the level stands for the nearest one in it.
    pub fn reject(&mut self, flaws: &[Place]) -> bool {
        let (Some(own), Some(whole)) = (self.level(), self.method.level(&self.state)) else {
            return false;
        };
        let Self { state, method, .. } = self;
        let inside = flaws.iter().map(|&(x, y)| (x.min(own.width() - 1), y.min(own.height() - 1)));
        let places: BTreeSet<_> =
            inside.map(|at| state.spec.stretch().map_or(at, |it| it.in_whole(at))).collect();
        let Some(repair) = state.local_repair.as_mut() else { return false };
        if !repair.reject(&mut state.wave, &whole, &places, state.spec.game().entities()) {
            return false;
        }
        if places.contains(&state.player) {
            method.move_start();
        }
        self.restart();
        self.state.cell = self.state.wave.next_cell().unwrap_or(self.state.cell);
        self.evaluation = None;
        true
    }

    /// Goes on from a wave that repair has reopened.
    fn restart(&mut self) {
        self.state.search = Search::repairing(&self.state.wave);
        // The next step meets any contradiction again.
        _ = self.method.resume(&mut self.state);
    }

    /// A level succeeds if it has the guarantee. One that can be repaired must hit its targets too.
    fn finish(&mut self, level: Grid) -> Outcome {
        let Self { state, method, .. } = self;
        let evaluation = match state.spec.stretch() {
            Some(stretch) => stretch.evaluate(&state.requirements, state.spec.game(), &level),
            None => state.requirements.evaluate(state.spec.game(), &level),
        };
        state.reach.count();
        state.stats = state.statistics(Some(&evaluation));
        state.stats.digging = method.digging(state, &level, &evaluation);
        self.evaluation = Some(evaluation.clone());
        let may_redraw = state.local_repair.as_ref().is_some_and(LocalRepair::may_redraw);
        let dullness =
            if may_redraw && evaluation.is_met() { method.dullness(state, &level) } else { 0.0 };
        match &mut state.local_repair {
            Some(repair) if !evaluation.is_met() || dullness > 0.0 => {
                repair.consider(&state.wave, level, evaluation, dullness);
                Outcome::Failure
            }
            _ if evaluation.found.passes => Outcome::Success,
            _ => Outcome::Failure,
        }
    }
}
