//! The project's folder. Every path that the studio uses comes from here, and stays inside it.

use std::path::{Component, Path, PathBuf};

use pcgrl_project::platform::plain_stem;
use pcgrl_project::{Error, Result, files};
use serde::{Deserialize, Serialize};

pub(crate) const RUNS: &str = "runs";

/// A folder of examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Drawer {
    Positives,
    Negatives,
    /// What was removed, replaced or undone. The studio deletes no example.
    Removed,
}

impl Drawer {
    pub(crate) const fn name(self) -> &'static str {
        ["positives", "negatives", "removed"][self as usize]
    }
}

/// An example's file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Place {
    pub(crate) drawer: Drawer,
    pub(crate) name: String,
}

impl Place {
    /// Its path from the project's folder, for messages.
    pub(crate) fn shown(&self) -> PathBuf {
        format!("{}/{}", self.drawer.name(), self.name).into()
    }
}

pub(crate) struct Folder {
    pub(crate) root: PathBuf,
}

impl Folder {
    /// The path through these `names`, each of which must be a plain name and no link.
    pub(crate) fn path(&self, names: &[&str]) -> Result<PathBuf> {
        let mut path = self.root.clone();
        for name in names {
            let first = Path::new(name).components().next();
            if first != Some(Component::Normal(name.as_ref())) {
                return Err(Error::input(name, "that is no name of a file in the project"));
            }
            path.push(name);
            refuse_link(&path)?;
        }
        Ok(path)
    }

    pub(crate) fn file(&self, place: &Place) -> Result<PathBuf> {
        self.path(&[place.drawer.name(), &place.name])
    }

    /// Keeps what a file that is no example held, among the removed ones.
    pub(crate) fn set_aside(&self, name: &str, bytes: &[u8]) -> Result<Place> {
        let end = name.rsplit_once('.').map_or("", |(_, end)| end);
        let place = |stem: &str| Place { drawer: Drawer::Removed, name: format!("{stem}.{end}") };
        let is_taken = |stem: &str| self.file(&place(stem)).is_ok_and(|path| path.exists());
        let place = place(&files::free_name(&format!("old-{}", plain_stem(name)), is_taken));
        files::create_folder(&self.path(&[Drawer::Removed.name()])?)?;
        files::replace(&self.file(&place)?, bytes).map(|()| place)
    }
}

pub(crate) fn refuse_link(path: &Path) -> Result<()> {
    let problem = "it is a link, which could lead out of the project; put a copy in its place";
    if path.is_symlink() { Err(Error::input(path.display(), problem)) } else { Ok(()) }
}

pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_names_make_a_path() {
        let folder = Folder { root: "project".into() };
        assert_eq!(folder.path(&["runs", "a b..c"]).unwrap(), Path::new("project/runs/a b..c"));
        for name in ["..", ".", "", "/etc", "a/b", "a/", "../a"] {
            assert!(folder.path(&["runs", name]).is_err(), "{name}");
        }
    }
}
