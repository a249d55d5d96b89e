//! What to sweep, where, and who watches.

use std::path::PathBuf;

use pcgrl_train::Device;

/// The flags of `pcgrl sweep`.
#[derive(Debug)]
pub struct Options {
    pub config: PathBuf,
    pub out: PathBuf,
    pub jobs: Option<usize>,
    pub slurm: bool,
    pub set: Vec<String>,
    pub device: Device,
}

/// Shows the progress of all the runs together.
pub trait Meter {
    fn new(runs: usize, steps: u64) -> Self;
    /// Logs how a run has ended.
    fn end(&mut self, outcome: &str);
    /// Is called often. Finding the `steps` that were taken reads files.
    fn show(&mut self, steps: impl FnOnce() -> u64);
}
