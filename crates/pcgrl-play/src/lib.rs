//! Playing a level with a keyboard, in the studio and in an exported page. This crate is internal to
//! pcgrl, and makes no promise to other programs.
//!
//! A page keeps the level and all that was pressed, and asks in JSON what is to be seen after one
//! more turn. Each answer plays it all again from the start, or with physics goes on from the last
//! answer, so nothing here has a state.

#![allow(missing_docs, reason = "it is internal")]

mod frame;
mod guards;
mod keys;
pub mod puzzles;
mod run;
mod sokoban;
#[cfg(test)]
mod tests;
mod walk;

use serde::de::DeserializeOwned;
use serde_json::Value;

pub use crate::frame::MAX_AREA;

/// What a WebAssembly module holds if it suits this release's page. Raise its number when a
/// question, an answer or an export of the module changes.
pub const MODULE_MARK: &str = concat!("pcgrl ", env!("CARGO_PKG_VERSION"), ", module 3\0");

/// Answers a question of a kind, or says what is wrong with it.
pub fn answer(kind: &str, question: &[u8]) -> Result<Value, String> {
    fn read<T: DeserializeOwned>(question: &[u8]) -> Result<T, String> {
        serde_json::from_slice(question).map_err(|error| error.to_string())
    }
    match kind {
        "tick" => guards::tick(&read(question)?),
        "step" => walk::step(&read(question)?),
        "run" => read::<run::Run>(question)?.play(),
        "keys" => read::<run::Run>(question)?.solve(),
        "push" => sokoban::push(&read(question)?),
        "puzzle" => puzzles::set_out(&read(question)?),
        _ => Err(format!("there is no question {kind:?}")),
    }
}
