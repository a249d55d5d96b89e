//! What to train, and where.

use std::path::PathBuf;

use crate::Device;

/// The seconds between checkpoints, unless others are asked for.
pub const CHECKPOINT_SECONDS: f64 = 5.0;

/// The flags of `pcgrl train`.
#[derive(Debug, Default)]
pub struct Options {
    pub config: Option<PathBuf>,
    pub game: Option<PathBuf>,
    pub examples: Vec<PathBuf>,
    pub negative: Vec<PathBuf>,
    pub out: Option<PathBuf>,
    pub seed: Option<u64>,
    pub steps: Option<u64>,
    pub set: Vec<String>,
    pub device: Device,
    pub checkpoint_every: f64,
    pub resume: bool,
    pub force: bool,
}
