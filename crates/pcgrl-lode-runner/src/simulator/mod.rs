//! Lode Runner tick by tick, as LodeRunner_TotalRecall 2.30e plays it. docs/lode-runner.md has the rules.
//!
//! Levels are in the tiles of the game `total-recall`.

mod actor;
mod chance;
mod chase;
mod driver;
mod field;
mod guard;
mod recording;
mod runner;
mod senses;
mod simulation;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use chance::{COUNTERS, Chance, Dice};
pub(crate) use field::{Field, Kind};
pub use recording::{MAX_AREA, Replay, read_level, write_level};
pub use simulation::{End, Key, MAX_GUARDS, Simulation, TICKS_A_SECOND};
pub use view::{Figure, Hole};
