//! Maskable PPO for any [`rl_env::Environment`].
//!
//! A [`Trainer`] improves a [`Policy`] one update at a time. All randomness comes from one seed,
//! and work is cut into pieces of fixed size, so a run repeats at any number of threads.
//!
//! Only training needs burn, and the default feature `train`. An [`Actor`] plays a policy in plain
//! Rust. This is `examples/cue.rs`:
//!
#![doc = concat!("```\n", include_str!("../examples/cue.rs"), "```")]
#![cfg_attr(not(feature = "train"), allow(dead_code, reason = "the trainer reads those parts"))]

mod actor;
mod checkpoint;
pub mod envelope;
mod error;
mod layout;
mod policy;
mod sampling;
mod settings;
#[cfg(feature = "train")]
mod train;

pub use actor::Actor;
pub use checkpoint::Checkpoint;
pub use envelope::CheckpointError;
pub use error::Error;
pub use policy::Policy;
pub use settings::{Architecture, Convolution, Settings};
#[cfg(feature = "train")]
pub use train::{Backend, Finished, Gpu, Losses, NoGpu, Trainer, Update};
