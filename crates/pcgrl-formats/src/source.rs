//! A file to read, as its bytes, and the way to the files that it names.

use std::path::{Path, PathBuf};

use pcgrl_game::text;

/// The largest example in any form.
pub const MAX_BYTES: u64 = 16 << 20;
/// The largest level as text. The largest level allowed takes just over 2 MB in UTF-16.
pub const MAX_TEXT_BYTES: u64 = 4 << 20;

/// The text in a file's bytes, which are UTF-8 unless they start with the byte-order mark of UTF-16.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let (decoded, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
    let text = text::tidy(&decoded);
    let is_bad = |found| found == '\0' || is_malformed && found == char::REPLACEMENT_CHARACTER;
    let Some((before, _)) = text.split_once(is_bad) else { return Ok(text) };
    let line = before.matches('\n').count() + 1;
    Err(format!("line {line}: this is not UTF-8 or UTF-16 text; save it as plain text in UTF-8"))
}

/// Where a map's tilesets and pictures come from.
pub trait Files {
    /// The folder of a file, as a path with no link and no `..` in it.
    fn home(&self, path: &Path) -> PathBuf;

    /// Where the file is that ought to be at a path.
    fn find(&self, path: &Path) -> Option<PathBuf>;

    /// The `.tiled-project` that the maps of a folder belong to, if they have one.
    fn project(&self, _folder: &Path) -> Option<PathBuf> {
        None
    }

    /// The bytes of a file that was found, or what is wrong with it.
    fn read(&self, path: &Path) -> Result<Vec<u8>, String>;
}

/// No file is found in it.
pub struct NoFiles;

impl Files for NoFiles {
    fn home(&self, _: &Path) -> PathBuf {
        PathBuf::new()
    }

    fn find(&self, _: &Path) -> Option<PathBuf> {
        None
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        Err(format!("{} is not at hand", path.display()))
    }
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// It tells the kind of file, and names it in warnings. Errors leave the name to the caller.
    pub path: &'a Path,
    pub bytes: &'a [u8],
    pub files: &'a dyn Files,
}

impl<'a> Source<'a> {
    /// A file from anywhere, which can lead to no other.
    pub fn alone(path: &'a Path, bytes: &'a [u8]) -> Self {
        Self { path, bytes, files: &NoFiles }
    }
}

/// What is wrong with a file of over `limit` bytes.
pub fn too_large(limit: u64) -> String {
    let limit =
        if limit < 1 << 20 { format!("{} KB", limit >> 10) } else { format!("{} MB", limit >> 20) };
    format!("the file is over the limit of {limit}; check that it is the right one")
}
