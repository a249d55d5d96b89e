//! Configs, examples, run folders, training and scores, and the files and messages that go with them.
//!
//! This crate is internal to pcgrl, and makes no promise to other programs. Use `pcgrl-runtime`.

#![allow(missing_docs, reason = "it is internal")]
#![cfg_attr(
    not(feature = "train"),
    allow(dead_code, reason = "the training loop uses those parts")
)]

pub mod batch;
pub mod checking;
pub mod child;
pub mod config;
pub mod console;
mod corpus;
#[cfg(feature = "train")]
mod device;
pub mod disk;
mod environment;
mod error;
pub mod examples;
pub mod files;
pub mod folders;
pub mod games;
mod generation;
pub mod generators;
pub mod init;
mod legends;
pub mod lessons;
pub mod levels;
pub mod maps;
pub mod metrics;
mod model;
mod names;
pub mod platform;
pub mod run;
pub mod scores;
pub mod shell;
pub mod shipped;
pub mod stopping;
pub mod tables;
pub mod toml_errors;
#[cfg(feature = "train")]
pub mod training;

pub use config::Config;
#[cfg(feature = "train")]
pub use device::Device;
pub use environment::TrainingEnv;
pub use error::{Error, Result};
pub use examples::Examples;
pub use generation::Generation;
pub use model::Model;
pub use names::Names;
