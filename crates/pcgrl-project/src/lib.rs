//! Configs, examples and run folders, and the files and messages that go with them. It needs no burn.
//!
//! This crate is internal to pcgrl, and makes no promise to other programs. Use `pcgrl-runtime`.

#![allow(missing_docs, reason = "it is internal")]

pub mod batch;
pub mod checking;
pub mod config;
pub mod console;
mod corpus;
pub mod disk;
mod environment;
mod error;
pub mod examples;
pub mod files;
pub mod fitness;
pub mod folders;
pub mod games;
mod generation;
pub mod generators;
pub mod init;
mod legends;
pub mod lessons;
pub mod levels;
mod loaded;
pub mod maps;
pub mod metrics;
pub mod migrate;
mod model;
mod names;
pub mod platform;
pub mod run;
pub mod shell;
pub mod shipped;
pub mod tables;
pub mod toml_errors;

pub use config::Config;
pub use environment::TrainingEnv;
pub use error::{Error, Result};
pub use examples::Examples;
pub use generation::Generation;
pub use loaded::Loaded;
pub use model::Model;
pub use names::{NO_WFC, Names};
