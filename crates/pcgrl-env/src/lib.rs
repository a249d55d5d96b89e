//! Games, level-generation environments and metrics, with no tensor library.
//!
//! An [`episode::Episode`] is an [`Environment`] in which each action is a pattern for Wave
//! Function Collapse. In `examples/plain_wfc.rs` it is played by plain WFC:
//!
#![doc = concat!("```\n", include_str!("../examples/plain_wfc.rs"), "```")]
//!
//! An [`editing::Editor`] is one in which each action writes a tile.

pub mod art;
mod bitboard;
pub mod editing;
pub mod episode;
pub mod game;
pub mod metrics;
mod pins;
mod request;
mod size;
pub mod text;

pub use pins::Pins;
pub use request::Request;
pub use rl_env::{Environment, Outcome, Spaces, Step, derive_seed};
pub use size::Size;
pub use wfc_core::Grid;
