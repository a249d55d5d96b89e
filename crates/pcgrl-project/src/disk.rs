//! Finding the tilesets and pictures that maps name.

use std::path::{Path, PathBuf};

use pcgrl_formats::maps::normalised;
use pcgrl_formats::names::{TILED_PROJECT, ends_in};
use pcgrl_formats::{Files, MAX_BYTES, Tileset};

use crate::files;

/// The folder in which a run or a project of the studio keeps its maps' art.
pub const ART: &str = "art";

/// A file is looked for where its map says, and then by the end of its path in some other folders.
pub struct Disk {
    folders: Vec<PathBuf>,
    /// Where a [confined](Self::confined) disk takes maps to be. It finds a file by its name alone, and follows no link.
    home: Option<PathBuf>,
}

/// A folder's whole path, with no link in it, whether or not it exists yet.
pub fn whole(folder: &Path) -> PathBuf {
    let folder = std::path::absolute(Path::new(".").join(folder)).unwrap_or_else(|_| folder.into());
    let real = folder
        .ancestors()
        .find_map(|part| Some(part.canonicalize().ok()?.join(folder.strip_prefix(part).ok()?)));
    normalised(&real.unwrap_or(folder))
}

/// The whole path of the folder that a file is in.
pub fn folder_of(path: &Path) -> PathBuf {
    whole(path.parent().unwrap_or(Path::new("")))
}

impl Disk {
    /// For a map, whose art may be beside it, or in that of the run or the project that it is in.
    pub fn round(path: &Path) -> Self {
        let folder = folder_of(path);
        Self { folders: vec![folder.with_file_name(ART), folder], home: None }
    }

    /// For the maps of a run's `folder`.
    pub fn of_run(folder: &Path) -> Self {
        Self { folders: vec![whole(&folder.join(ART))], home: None }
    }

    /// For maps from anywhere, which are taken to be in `home` and can lead to no file outside the `art` folder.
    pub fn confined(art: &Path, home: &Path) -> Self {
        Self { folders: vec![whole(art)], home: Some(whole(home)) }
    }

    fn is_confined(&self) -> bool {
        self.home.is_some()
    }

    fn may_use(&self, path: &Path) -> bool {
        path.is_file() && !(self.is_confined() && path.is_symlink())
    }
}

impl Files for Disk {
    fn home(&self, path: &Path) -> PathBuf {
        self.home.clone().unwrap_or_else(|| folder_of(path))
    }

    fn find(&self, path: &Path) -> Option<PathBuf> {
        let names: Vec<_> =
            path.iter().rev().take_while(|name| Path::new(name).file_name().is_some()).collect();
        let most = if self.is_confined() { names.len().min(1) } else { names.len() };
        let ends = (1..=most).rev().map(|count| names[..count].iter().rev().collect::<PathBuf>());
        let others = ends.flat_map(|end| self.folders.iter().map(move |folder| folder.join(&end)));
        let own = (!self.is_confined()).then(|| path.into());
        own.into_iter().chain(others).find(|it| self.may_use(it))
    }

    fn project(&self, folder: &Path) -> Option<PathBuf> {
        let above = folder.ancestors().filter(|_| !self.is_confined());
        let is_project = |it: &PathBuf| {
            let is_hidden =
                it.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            ends_in(it, TILED_PROJECT) && !is_hidden && self.may_use(it)
        };
        let mut folders = above.chain(self.folders.iter().map(PathBuf::as_path));
        folders.find_map(|folder| files::entries(folder).ok()?.into_iter().find(is_project))
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        files::read(path, MAX_BYTES).map_err(|error| error.to_string())
    }
}

/// Reads the pictures of any maps' tiles, and says which cannot be shown.
pub fn load_art(tileset: &mut Tileset) {
    if let Tileset::Maps(atlas) = tileset {
        let problems = atlas.load_art(&Disk::of_run(Path::new("")));
        problems.iter().for_each(|problem| tracing::warn!("{problem}"));
    }
}
