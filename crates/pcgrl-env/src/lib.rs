//! Level-generation environments and measures, with no tensor library.
//!
//! An [`episode::Episode`] is an [`Environment`] in which each action is a pattern for Wave
//! Function Collapse. In `examples/plain_wfc.rs` it is played by plain WFC:
//!
#![doc = concat!("```\n", include_str!("../examples/plain_wfc.rs"), "```")]
//!
//! An [`editing::Editor`] is one in which each action writes a tile.

pub mod editing;
pub mod episode;
mod measure;
pub mod metrics;

pub use measure::{Count, Measure};
pub use rl_env::{Environment, Outcome, Spaces, Step, derive_seed};
