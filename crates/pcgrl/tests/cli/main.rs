//! The binary, driven as a user would, each test in a folder of its own.

mod ablations;
mod commands;
mod editing;
mod formats;
mod games;
mod orders;
mod pictures;
mod report;
mod scratch;
mod studio;
mod sweep;
mod teaching;
