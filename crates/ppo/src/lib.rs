//! Maskable PPO on burn, for any [`rl_env::Environment`].
//!
//! A [`Trainer`] improves a [`Policy`] one update at a time. All randomness comes from one seed,
//! and work is cut into pieces of fixed size, so a run repeats at any number of threads.
//! This is `examples/cue.rs`:
//!
#![doc = concat!("```\n", include_str!("../examples/cue.rs"), "```")]

mod adam;
mod backend;
mod batch;
mod checkpoint;
mod error;
mod gae;
mod gpu;
mod grain;
mod layout;
mod learner;
mod loss;
mod network;
#[cfg(test)]
mod oracle;
mod policy;
mod rollout;
mod settings;
mod threads;
mod trainer;

pub use backend::Backend;
pub use checkpoint::{Checkpoint, CheckpointError};
pub use error::Error;
pub use gpu::{Gpu, NoGpu};
pub use loss::Losses;
pub use policy::Policy;
pub use rollout::Finished;
pub use settings::{Architecture, Convolution, Settings};
pub use trainer::{Trainer, Update};
