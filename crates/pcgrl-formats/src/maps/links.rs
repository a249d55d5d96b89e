//! The files that a map names, and naming them again from another folder.

use std::collections::BTreeMap;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::Files;

/// A *link* is a path from the folder of the first map, with forward slashes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Links {
    /// That folder.
    pub home: String,
    /// The tilesets, templates and pictures, each with where it was found, if it was.
    pub found: BTreeMap<String, Option<String>>,
    /// The `.tiled-project` that was read, which no map names.
    #[serde(skip)]
    pub project: Option<PathBuf>,
}

/// A path with no `.`, and no `..` but at its start.
pub fn normalised(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components().filter(|&part| part != Component::CurDir) {
        match (part, parts.last()) {
            (Component::ParentDir, Some(Component::Normal(_))) => drop(parts.pop()),
            (Component::ParentDir, Some(Component::RootDir)) => {}
            _ => parts.push(part),
        }
    }
    parts.iter().collect()
}

/// The way `from` a folder `to` a file. Between two drives there is none, and it is the whole path.
pub fn relative(from: &Path, to: &Path) -> String {
    let [from, to] = [from, to].map(normalised);
    let shares_a_root = from.components().next() == to.components().next() || !to.has_root();
    let way = pathdiff::diff_paths(&to, from).filter(|_| shares_a_root).unwrap_or(to);
    let way = way.to_string_lossy().trim_start_matches(r"\\?\").replace(MAIN_SEPARATOR, "/");
    if way.is_empty() { ".".into() } else { way }
}

/// Whether a name does not depend on the folder that it is given in, as Tiled's own `:/` files, an
/// address and a whole path do not.
fn is_fixed(name: &str) -> bool {
    name.is_empty() || name.starts_with('/') || name.contains(':')
}

impl Links {
    /// The link for a `name` that is given in a `folder`.
    pub(super) fn link(&self, folder: &Path, name: &str) -> String {
        let name = name.replace('\\', "/");
        if is_fixed(&name) { name } else { relative(self.home.as_ref(), &folder.join(name)) }
    }

    /// Where a link ought to lead.
    pub fn nominal(&self, link: &str) -> PathBuf {
        normalised(&Path::new(&self.home).join(link))
    }

    /// Looks for a file that the maps are drawn with, and keeps note of it.
    pub(super) fn need(&mut self, link: &str, files: &dyn Files) -> Option<PathBuf> {
        if link.is_empty() || link.starts_with(':') {
            return None;
        }
        let known = self.found.get(link).cloned().flatten().map(PathBuf::from);
        let found = known.or_else(|| files.find(&self.nominal(link)));
        self.found.insert(link.into(), found.as_ref().map(|it| it.to_string_lossy().into()));
        found
    }

    /// The link that is to be written for a `name` in a `folder`. If it `is_art`, its file is looked for
    /// too, and an earlier link to the same file takes its place.
    pub(super) fn adopt(
        &mut self,
        folder: &Path,
        name: &str,
        is_art: bool,
        files: &dyn Files,
    ) -> String {
        let link = self.link(folder, name);
        if !is_art {
            return link;
        }
        let found = files.find(&self.nominal(&link)).map(|it| it.to_string_lossy().into_owned());
        let earlier = self.found.iter().find(|(_, other)| found.is_some() && **other == found);
        let link = earlier.map_or(link, |(earlier, _)| earlier.clone());
        self.need(&link, files);
        link
    }

    /// The text of such a file, if it is found.
    pub(super) fn text(&mut self, link: &str, files: &dyn Files) -> Option<Result<String, String>> {
        let path = self.need(link, files)?;
        let decode = |bytes: Vec<u8>| crate::decode(&bytes).map_err(|it| format!("{link}: {it}"));
        Some(files.read(&path).and_then(decode))
    }

    /// What a map in a `folder` must call a link's file. With none, it is the first map's folder.
    pub(super) fn name_from(&self, folder: Option<&Path>, link: &str) -> String {
        let found = self.found.get(link).and_then(Option::as_ref).map(PathBuf::from);
        let is_moved = found.as_ref().is_some_and(|found| *found != self.nominal(link));
        match folder.filter(|_| is_moved || !is_fixed(link)) {
            Some(folder) => relative(folder, &found.unwrap_or_else(|| self.nominal(link))),
            None => link.into(),
        }
    }

    /// The names of the files that were not found.
    pub fn missing(&self) -> impl Iterator<Item = &str> {
        self.found.iter().filter(|(_, found)| found.is_none()).map(|(link, _)| link.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_named_from_any_folder() {
        let way = |from: &str, to: &str| relative(from.as_ref(), to.as_ref());
        assert_eq!(way("/game/out", "/game/maps/../art/a.png"), "../art/a.png");
        assert_eq!(way("/game", "/game/./a.png"), "a.png");
        assert_eq!(way("", "../a.png"), "../a.png");
        let links = Links { home: "/game/maps".into(), ..Links::default() };
        assert_eq!(links.link("/game/art".as_ref(), r"big\a.png"), "../art/big/a.png");
        assert_eq!(links.name_from(Some("/tmp".as_ref()), ":/automap.tsx"), ":/automap.tsx");
        assert_eq!(links.name_from(Some("/tmp".as_ref()), "a.ogg"), "../game/maps/a.ogg");
    }
}
