//! The real Lode Runner: a simulator of it, and the search for keys that win against its guards.
#![allow(missing_docs, reason = "it is internal")]

mod beating;
mod checkers;
mod course;
mod exit;
mod guide;
mod proof;
mod rearranging;
mod search;
pub mod simulator;
mod stage;
#[cfg(test)]
mod tests;
mod tiles;

pub use beating::{Answer, SEEDS, beat, find_keys, has_way_out, with_exit, with_exit_after};
pub use checkers::{Guards, WayOut};
pub use rearranging::Rearranging;
pub use simulator::MAX_GUARDS;
pub use tiles::{
    check_beatable, draws_exits, has_guards, is_lode_runner, own_tile, real_level, real_tile,
};
