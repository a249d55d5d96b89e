//! Training, which is all that uses burn.

mod adam;
mod backend;
mod batch;
mod gae;
mod gpu;
mod grain;
mod learner;
mod loss;
mod network;
#[cfg(test)]
pub(crate) mod oracle;
mod rollout;
mod threads;
mod trainer;

pub use backend::Backend;
pub use gpu::{Gpu, NoGpu};
pub use loss::Losses;
pub use rollout::Finished;
pub use trainer::{Trainer, Update};
