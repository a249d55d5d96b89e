//! Training and scores.
//!
//! This crate is internal to pcgrl, and makes no promise to other programs. Use `pcgrl-runtime`.
#![allow(missing_docs, reason = "it is internal")]

pub mod child;
mod device;
pub mod scores;
pub mod stopping;
pub mod training;

pub use device::Device;
