//! Deciding a cell, judging the level that comes of it, and repairing that.

use std::time::Instant;

use wfc_core::{Contradiction, Grid, Search};

use super::Episode;
use super::repair::LocalRepair;
use crate::Outcome;

impl Episode {
    /// Decides the current cell, and backtracks as asked.
    pub(super) fn collapse(&mut self, pattern: usize, watched: bool) -> Result<(), Contradiction> {
        let mark = self.wave.mark();
        let stood = self.search.decide(&mut self.wave, self.cell, pattern)?;
        if self.growth.is_some() {
            // A baseline has no use for the prior, but gets the same choice of start.
            return if self.wave.undecided() == 0 { self.take_up() } else { Ok(()) };
        }
        if watched {
            let doomed = self.stats.gold.doomed;
            self.update(stood.then_some(mark));
            // What dooms gold may be a wall too long for any square to repair, so it is undone now.
            while self.local_repair.is_some()
                && self.stats.gold.doomed > doomed
                && self.search.can_retreat()
            {
                self.search.retreat(&mut self.wave);
                self.update(None);
            }
        }
        Ok(())
    }

    /// Gets ready for a step, after any change to the wave.
    pub(super) fn take_up(&mut self) -> Result<(), Contradiction> {
        if self.growth.is_none() {
            self.update(None);
            return Ok(());
        }
        self.follow(None);
        self.go_on()?;
        self.survey();
        self.take_stock(true);
        Ok(())
    }

    /// Judges the level after a decision, and repairs it as asked. Returns the outcome, if that ends
    /// the episode.
    pub(super) fn conclude(&mut self, decided: Result<(), Contradiction>) -> Option<Outcome> {
        let mut outcome = match (decided, self.whole()) {
            (Err(_), _) => Some(Outcome::DeadEnd),
            (_, Some(level)) => Some(self.finish(level)),
            _ => (self.reward.end_when_doomed && self.stats.gold.doomed > 0)
                .then_some(Outcome::Failure),
        };
        if let (Some(Outcome::Failure | Outcome::DeadEnd), Some(local_repair)) =
            (outcome, &mut self.local_repair)
        {
            if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
                local_repair.give_up();
            }
            if local_repair.reopen(self.spec.game(), &mut self.wave) {
                self.search = Search::repairing(&self.wave);
                // The next step meets any contradiction again.
                _ = self.take_up();
                outcome = None;
            } else if let Some((level, evaluation)) = local_repair.best() {
                // The wave is that level's again.
                outcome =
                    Some(if evaluation.is_met() { Outcome::Success } else { Outcome::Failure });
                self.evaluation = Some(evaluation.clone());
                let start = level.find(self.spec.game().player()).next().or(Some(self.player));
                self.growth.iter_mut().for_each(|growth| growth.start = start);
            }
        }
        if !self.holds_guards {
            outcome = outcome.map(|unguarded| self.let_guards_loose(unguarded, &mut || true));
        }
        if outcome == Some(Outcome::DeadEnd) {
            self.contradiction = decided.err();
        } else {
            self.cell = self.wave.next_cell().unwrap_or(self.cell);
            self.record();
        }
        outcome
    }

    /// A level succeeds if it has the guarantee. One that can be repaired must hit its targets too.
    fn finish(&mut self, level: Grid) -> Outcome {
        let (game, stretch) = (self.spec.game(), self.spec.stretch());
        let evaluation = match stretch {
            Some(stretch) => stretch.evaluate(self.requirements, game, &level),
            None => self.requirements.evaluate_unguarded(game, &level),
        };
        self.reach.count();
        self.stats = self.statistics(Some(&evaluation));
        if self.growth.is_some() && evaluation.digs() {
            self.stats.digging = self.digging(&level);
        } else if self.growth.is_some() && evaluation.is_sound() && evaluation.takes_keys {
            self.stats.digging = f32::from(self.playing().takes_keys);
        }
        self.evaluation = Some(evaluation.clone());
        let may_redraw = self.local_repair.as_ref().is_some_and(LocalRepair::may_redraw);
        let dullness = if may_redraw && evaluation.is_met() { self.dullness(&level) } else { 0.0 };
        match &mut self.local_repair {
            Some(local_repair) if !evaluation.is_met() || dullness > 0.0 => {
                local_repair.consider(&self.wave, level, evaluation, dullness);
                Outcome::Failure
            }
            _ if evaluation.is_sound() => Outcome::Success,
            _ => Outcome::Failure,
        }
    }
}
