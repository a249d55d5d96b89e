//! The binary, driven as a user would, each test in a folder of its own.

mod ablations;
mod commands;
mod crossing;
mod dungeons;
mod editing;
mod formats;
mod games;
mod geometry;
mod guards;
mod installed;
mod legends;
mod limits;
#[cfg(unix)]
mod manual;
mod maps;
mod own_games;
mod painting;
mod physics;
mod pictures;
mod replacing;
mod report;
mod requests;
mod resembling;
mod scratch;
#[cfg(unix)]
mod slurm;
mod spellings;
mod stored;
mod studio;
#[cfg(unix)]
mod survival;
mod sweep;
mod teaching;
mod training;
mod user_check;
mod web;
mod winning;
