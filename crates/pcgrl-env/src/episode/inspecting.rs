//! An episode as a learner in another language needs it: its numbers by name, and its level so far.

use pcgrl_game::{Pins, Size};
use rl_env::{Outcome, Step};
use wfc_core::Symbol;

use super::Episode;
use super::state::State;
use super::statistics::Statistics;

type Reading = (&'static str, fn(&Statistics) -> f32);

const READINGS: [Reading; 10] = [
    ("secured", |it| it.gold.secured as f32),
    ("pending", |it| it.gold.pending as f32),
    ("doomed", |it| it.gold.doomed as f32),
    ("gold-share", Statistics::gold_share),
    ("breaks", |it| it.breaks as f32),
    ("style", |it| it.style),
    ("miss", Statistics::miss),
    ("waste", |it| it.waste),
    ("digging", |it| it.digging),
    ("undecided", |it| it.undecided),
];

impl Episode {
    /// The numbers that the reward is made of.
    pub fn named_statistics(&self) -> impl Iterator<Item = (&'static str, f32)> {
        READINGS.iter().map(|(name, read)| (*name, read(&self.state.stats)))
    }

    /// This episode's target for each quantity that can have one, or -1.
    pub fn targets(&self) -> impl Iterator<Item = (&'static str, f32)> {
        let State { stats, setup, .. } = &self.state;
        let drawn = |quantity| stats.targets[quantity].map_or(-1.0, |aim| aim.value as f32);
        let targeted = setup.conditioning.ranges.iter();
        targeted.map(move |(quantity, _)| (quantity.name(), drawn(quantity)))
    }

    /// The tiles that are certain.
    pub fn so_far(&self) -> Pins {
        if let Some(level) = self.level() {
            return Pins::from_symbols(Size::of(&level), |x, y| Some(level.symbol(x, y)));
        }
        let State { wave, spec, start, .. } = &self.state;
        Pins::from_symbols(Size::new(wave.width(), wave.height()), |x, y| {
            wave.tiles_at(x, y).nth(1).is_none().then_some(())?;
            let symbol = wave.symbols_at(x, y).next()?;
            let is_start = *start == Some((x, y)) && spec.marks_start();
            Some(if is_start { Symbol { tile: spec.game().player(), ..symbol } } else { symbol })
        })
    }

    /// What an action that is not legal comes to: it contradicts the wave. Only a reset may follow.
    pub fn illegal_step(&self) -> Step {
        Step::new(self.state.setup.reward.contradiction, Some(Outcome::DeadEnd))
    }
}
