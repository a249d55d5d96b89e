//! The names of levels' files.

use std::path::Path;

/// The ends of the names of levels.
pub const TEXT: &str = "txt";
pub const TMX: &str = "tmx";
pub const TMJ: &str = "tmj";
pub const JSON: &str = "json";
pub const LDTK: &str = "ldtk";
pub const CSV: &str = "csv";
pub const PNG: &str = "png";
pub const LRWG: &str = "lrwg";
/// The end of the name of the file in which Tiled keeps a project's classes.
pub const TILED_PROJECT: &str = "tiled-project";

pub fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case(extension))
}

pub fn level_name(index: usize, extension: &str) -> String {
    format!("{index:04}.{extension}")
}
