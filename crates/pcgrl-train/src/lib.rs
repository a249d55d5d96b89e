//! Configs, examples, run folders, training and scores, and the files and messages that go with them.
//!
//! This crate is internal to pcgrl, and makes no promise to other programs. Use `pcgrl-runtime`.

#![allow(missing_docs, reason = "it is internal")]

pub mod child;
pub mod config;
pub mod console;
mod corpus;
mod device;
pub mod disk;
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
pub mod run;
pub mod scores;
pub mod shipped;
pub mod stopping;
pub mod tables;
pub mod toml_errors;
pub mod training;

pub use config::Config;
pub use device::Device;
pub use error::{Error, Result};
pub use examples::Examples;
pub use generation::Generation;
pub use model::Model;
pub use names::Names;
