//! Which files of a folder are its levels.

use std::path::{Path, PathBuf};

use pcgrl_formats::names::{LRWG, PNG, TEXT, TMX, ends_in};
use pcgrl_formats::tiled;

use crate::files::entries;
use crate::{Error, Result};

/// The ends of the names of a game's levels, and of any.
pub const OF_GAMES: &[&str] = &[TEXT, TMX];
pub(crate) const OF_ANY: &[&str] = &[TEXT, TMX, PNG];

/// The paths, with each folder replaced by its files that have one of `ends`. Pictures and
/// backups count only in a folder that has no other levels.
pub fn expand(paths: &[PathBuf], ends: &[&str]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let mut levels = levels_in(path)?;
        let pictures = ends.contains(&PNG) && levels.iter().all(|level| ends_in(level, PNG));
        levels.retain(|level| ends_in(level, PNG) == pictures);
        if levels.is_empty() {
            levels = entries(path)?.into_iter().filter(|entry| ends_in(entry, LRWG)).collect();
        }
        if levels.is_empty() {
            let problem =
                format!("the folder has no .{} levels; give one that has", ends.join(" or ."));
            return Err(Error::input(path.display(), problem));
        }
        files.extend(levels);
    }
    Ok(files)
}

/// A folder's texts, maps and pictures, in the order of their names.
pub fn levels_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut levels = entries(folder)?;
    levels.retain(|entry| {
        // macOS leaves a hidden `._name.txt` beside each file that it copies to other disks.
        let hidden =
            entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        // A pipe would never be read to its end. A broken link stays, to be named as missing.
        let readable = entry.is_file() || !entry.exists();
        !hidden && readable && OF_ANY.iter().any(|end| ends_in(entry, end))
    });
    if levels.iter().any(|level| ends_in(level, TMX)) {
        levels.retain(|level| !level.ends_with(tiled::TILESET));
    }
    Ok(levels)
}
