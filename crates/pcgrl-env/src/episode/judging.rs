//! Judging a level after each decision, and repairing it.

use rl_env::Outcome;
use wfc_core::{Grid, Search};

use super::Episode;
use super::method::Decided;
use super::repair::LocalRepair;

impl Episode {
    /// Judges the level after a decision, and repairs it as asked. Returns the outcome, if that ends
    /// the episode.
    pub(super) fn conclude(&mut self, decided: Decided) -> Option<Outcome> {
        let is_doomed = self.state.setup.reward.end_when_doomed && self.state.stats.gold.doomed > 0;
        let mut outcome = match (decided, self.method.level(&self.state)) {
            (Err(_), _) => Some(Outcome::DeadEnd),
            (_, Some(level)) => Some(self.finish(level)),
            _ => is_doomed.then_some(Outcome::Failure),
        };
        let state = &mut self.state;
        if let (Some(Outcome::Failure | Outcome::DeadEnd), Some(repair)) =
            (outcome, &mut state.local_repair)
        {
            if repair.reopen(&mut state.wave) {
                state.search = Search::repairing(&state.wave);
                // The next step meets any contradiction again.
                _ = self.method.resume(state);
                outcome = None;
            } else if let Some((level, evaluation)) = repair.best() {
                outcome =
                    Some(if evaluation.is_met() { Outcome::Success } else { Outcome::Failure });
                self.evaluation = Some(evaluation.clone());
                let level = level.clone();
                self.method.restore(state, &level);
            }
        }
        if outcome == Some(Outcome::DeadEnd) {
            self.contradiction = decided.err();
        } else {
            state.cell = state.wave.next_cell().unwrap_or(state.cell);
            self.record();
        }
        outcome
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
