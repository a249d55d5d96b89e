//! Sweeps, on this machine or through Slurm, and the reports of sweeps and runs.
//!
//! This crate is internal to pcgrl, and makes no promise to other programs. Use `pcgrl-runtime`.

#![allow(missing_docs, reason = "it is internal")]

mod assessment;
pub mod report;
mod scoring;
mod study;
pub mod sweep;

pub use study::Study;
