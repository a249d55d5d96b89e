//! Which files of a folder are its levels.

use std::path::{Path, PathBuf};

use pcgrl_formats::names::{CSV, JSON, LDTK, LRWG, PNG, TEXT, TMJ, TMX, ends_in};
use pcgrl_formats::{MAX_BYTES, maps, tmx};

use crate::files::{self, entries};
use crate::{Error, Result};

/// The ends of the names of a game's levels, and of any. A folder's levels are those of the first
/// group that it has any of, since the others may be its art or its results.
pub const OF_GAMES: &[&[&str]] = &[&[TEXT, TMX], &[TMJ, JSON, LDTK], &[LRWG], &[CSV]];
pub const OF_ANY: &[&[&str]] = &[&[TEXT, TMX], &[TMJ, JSON, LDTK], &[PNG], &[LRWG], &[CSV]];
/// How the names start of texts that lie beside levels, and are none.
const DOCUMENTS: &[&str] = &[
    "readme",
    "read me",
    "license",
    "licence",
    "copying",
    "credits",
    "authors",
    "changelog",
    "attribution",
];

/// The paths, with each folder replaced by its levels.
pub fn expand(paths: &[PathBuf], groups: &[&[&str]]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let (documents, all): (Vec<_>, Vec<_>) =
            candidates(path)?.into_iter().partition(|it| is_document(it));
        for document in documents {
            tracing::info!("Skipping {}, which is no level", document.display());
        }
        let of_group = |ends: &&[&str]| {
            let own = all.iter().filter(|level| ends.iter().any(|end| ends_in(level, end)));
            Some(own.cloned().collect::<Vec<_>>()).filter(|own| !own.is_empty())
        };
        let problem = format!("the folder has no {} levels; give one that has", spell(groups));
        files
            .extend(groups.iter().find_map(of_group).ok_or(Error::input(path.display(), problem))?);
    }
    Ok(files)
}

/// The ends of some levels' names, for a message.
pub(crate) fn spell(groups: &[&[&str]]) -> String {
    let ends = groups.concat().into_iter().filter(|end| ![JSON, LRWG].contains(end));
    ends.map(|end| format!(".{end}")).collect::<Vec<_>>().join(" or ")
}

fn is_document(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    ends_in(path, TEXT) && DOCUMENTS.iter().any(|start| name.starts_with(start))
}

/// A folder's texts, maps and pictures, in the order of their names.
pub fn levels_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut levels = candidates(folder)?;
    levels.retain(|level| !is_document(level) && !ends_in(level, LRWG));
    Ok(levels)
}

fn candidates(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut levels = entries(folder)?;
    levels.retain(|entry| {
        // macOS leaves a hidden `._name.txt` beside each file that it copies to other disks.
        let hidden =
            entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        // A pipe would never be read to its end. A broken link stays, to be named as missing.
        let readable = entry.is_file() || !entry.exists();
        let is_map = || {
            let text =
                files::read(entry, MAX_BYTES).ok().and_then(|it| pcgrl_formats::decode(&it).ok());
            text.is_some_and(|text| maps::is_map(&text))
        };
        let has_end = OF_ANY.concat().iter().any(|end| ends_in(entry, end));
        !hidden && readable && has_end && (!ends_in(entry, JSON) || is_map())
    });
    if levels.iter().any(|level| ends_in(level, TMX)) {
        levels.retain(|level| !level.ends_with(tmx::TILESET));
    }
    Ok(levels)
}
