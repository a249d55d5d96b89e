//! Lode Runner tick by tick, as LodeRunner_TotalRecall 2.30e plays it. docs/lode-runner.md has the rules.
//!
//! Levels are in the tiles of [`Game::total_recall`](super::Game::total_recall). This module is internal to pcgrl, and makes no
//! promise to other programs.

#![allow(missing_docs, reason = "it is internal")]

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

pub(super) use chance::{COUNTERS, Chance, Dice};
pub(super) use field::{Field, Kind};
pub use recording::{MAX_AREA, Recording, Replay, read_level, write_level};
pub use simulation::{End, Key, MAX_GUARDS, Simulation, TICKS_A_SECOND};
pub use view::{Figure, Hole};
