//! A file to read, as its bytes.

use std::path::{Path, PathBuf};

/// The largest example in any form.
pub const MAX_BYTES: u64 = 16 << 20;
/// The largest level or map. The largest level allowed takes just over 2 MB in UTF-16.
pub const MAX_TEXT_BYTES: u64 = 4 << 20;

/// The path and the text of the file that another one names, if it exists, or what is wrong with it.
pub(crate) type Open<'a> = &'a dyn Fn(&str) -> Option<Result<(PathBuf, String), String>>;

#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// It tells the kind of file, and names it in warnings. Errors leave the name to the caller.
    pub path: &'a Path,
    pub bytes: &'a [u8],
    /// Gives a map its external tilesets.
    pub open: Open<'a>,
}

impl<'a> Source<'a> {
    /// A file from anywhere, which can lead to no other.
    pub fn alone(path: &'a Path, bytes: &'a [u8]) -> Self {
        Self { path, bytes, open: &|_| None }
    }
}

/// What is wrong with a file of over `limit` bytes.
pub fn too_large(limit: u64) -> String {
    let limit =
        if limit < 1 << 20 { format!("{} KB", limit >> 10) } else { format!("{} MB", limit >> 20) };
    format!("the file is over the limit of {limit}; check that it is the right one")
}
