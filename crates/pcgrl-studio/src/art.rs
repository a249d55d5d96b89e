//! The tilesets and pictures of a project's maps, which lie in one folder under their own names.

use std::path::{Path, PathBuf};

use pcgrl_formats::names::{JSON, PNG, TILED_PROJECT, ends_in};
use pcgrl_formats::{Atlas, Files, MAX_BYTES, maps};
use pcgrl_project::disk::{ART, Disk};
use pcgrl_project::{Error, Result, files, platform};

use crate::folder::{Drawer, Folder, Place};

/// The ends of the names of files that only maps have a use for.
const NEVER_LEVELS: [&str; 6] = ["tsx", "tsj", "tx", "tj", "ldtkl", TILED_PROJECT];

/// All that a map from anywhere can lead to.
pub(crate) fn of(folder: &Folder) -> Result<Disk> {
    Ok(Disk::confined(&folder.path(&[ART])?, &folder.path(&[Drawer::Positives.name()])?))
}

/// Has the maps of a run from anywhere use a project's `art`, and no other file.
pub(crate) fn confine(atlas: &mut Atlas, art: &Disk) {
    let links = atlas.links_mut();
    links.home = art.home("".as_ref()).to_string_lossy().into();
    for (link, found) in &mut links.found {
        *found = art.find(link.as_ref()).map(|path| path.to_string_lossy().into());
    }
    atlas.refresh(art);
}

/// Whether a file is for maps to use, and no example. A picture is, if the examples are maps.
pub(crate) fn is_art(name: &Path, bytes: &[u8], among_maps: bool) -> bool {
    NEVER_LEVELS.iter().any(|end| ends_in(name, end))
        || ends_in(name, PNG) && among_maps
        || ends_in(name, JSON) && {
            let text = pcgrl_formats::decode(bytes).unwrap_or_default();
            text.contains("\"tilewidth\"") && !maps::is_map(&text)
        }
}

/// Keeps a file under its own name. One that had that name goes among the removed, and this says where.
pub(crate) fn keep(folder: &Folder, name: &str, bytes: &[u8]) -> Result<Option<Place>> {
    let path = folder.path(&[ART, name])?;
    if !platform::is_portable(name) {
        let fix = "rename it, in the maps that use it too";
        return Err(Error::input(name, format!("no file can have this name on Windows; {fix}")));
    }
    if bytes.len() as u64 > MAX_BYTES {
        return Err(files::too_large(name.as_ref(), MAX_BYTES));
    }
    let old = files::read(&path, MAX_BYTES).ok().filter(|old| old != bytes);
    let replaced = old.map(|old| folder.set_aside(name, &old)).transpose()?;
    files::create_folder(&folder.path(&[ART])?)?;
    files::replace(&path, bytes).map(|()| replaced)
}

/// A number that changes whenever the art does.
pub(crate) fn stamp(folder: &Folder) -> Result<u64> {
    let age = |path: &PathBuf| {
        path.metadata().ok()?.modified().ok()?.duration_since(std::time::UNIX_EPOCH).ok()
    };
    let all = files::entries(&folder.path(&[ART])?)?;
    Ok(all.iter().filter_map(age).fold(0, |sum, it| (sum + it.as_micros() as u64) % (1 << 48)))
}
