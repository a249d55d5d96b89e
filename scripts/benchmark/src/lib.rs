//! What the benchmark's programs share.

use std::error::Error;

use pcgrl_game::{Game, Grid};

/// Any failure. The programs only report it.
pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Reads Lode Runner levels.
pub fn read_levels(paths: &[String]) -> Result<Vec<Grid>> {
    let read = |path: &String| -> Result<Grid> {
        Ok(Game::lode_runner().legend().parse(&std::fs::read_to_string(path)?)?)
    };
    paths.iter().map(|path| read(path).map_err(|error| format!("{path}: {error}").into())).collect()
}
