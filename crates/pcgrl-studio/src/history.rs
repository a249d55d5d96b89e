//! The changes to the examples. Each moves files between drawers, and deletes none.

use pcgrl_project::{Error, Result, files};
use serde::{Deserialize, Serialize};

use crate::folder::{Folder, Place};
use crate::settings::Settings;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct History {
    pub(crate) done: Vec<Change>,
    pub(crate) undone: Vec<Change>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Change {
    /// As in "adding negatives/flaw.png".
    pub(crate) label: String,
    /// From where each file goes, and to where.
    pub(crate) moves: Vec<[Place; 2]>,
    /// If it changes the settings too, those that are not in force.
    pub(crate) settings: Option<Settings>,
}

impl History {
    /// Whether undoing or redoing could put a file there.
    pub(crate) fn mentions(&self, is_it: impl Fn(&Place) -> bool) -> bool {
        self.done.iter().chain(&self.undone).flat_map(|change| &change.moves).flatten().any(is_it)
    }
}

impl Change {
    pub(crate) fn reversed(self) -> Self {
        let moves = self.moves.into_iter().rev().map(|[from, to]| [to, from]).collect();
        Self { moves, ..self }
    }

    /// Makes all of it, or none.
    pub(crate) fn apply(&mut self, folder: &Folder, settings: &mut Settings) -> Result<()> {
        for (made, [from, to]) in self.moves.iter().enumerate() {
            if let Err(error) = move_file(folder, from, to) {
                self.moves[..made].iter().rev().try_for_each(|[a, b]| move_file(folder, b, a))?;
                return Err(error);
            }
        }
        self.settings.iter_mut().for_each(|other| std::mem::swap(other, settings));
        Ok(())
    }
}

fn move_file(folder: &Folder, from: &Place, to: &Place) -> Result<()> {
    let (source, target) = (folder.file(from)?, folder.file(to)?);
    if !source.exists() {
        return Err(Error::input(from.shown().display(), "it is no longer there"));
    }
    if target.exists() {
        return Err(Error::input(to.shown().display(), "another file has taken its place"));
    }
    files::create_folder(&folder.path(&[to.drawer.name()])?)?;
    files::rename(&source, &target)
}
