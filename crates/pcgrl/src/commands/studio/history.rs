//! Undo and redo. Each change to the examples moves files between drawers, and deletes none.

use std::fs;

use serde::{Deserialize, Serialize};

use super::folder::{Folder, Place};
use super::project::Project;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::files;

/// The changes that can be undone.
const REMEMBERED: usize = 200;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct History {
    pub(super) done: Vec<Change>,
    pub(super) undone: Vec<Change>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Change {
    /// As in "adding negatives/flaw.png".
    pub(super) label: String,
    /// From where each file goes, and to where.
    pub(super) moves: Vec<[Place; 2]>,
    /// If it changes the settings too, those that are not in force.
    pub(super) settings: Option<Settings>,
}

impl History {
    /// Whether undoing or redoing could put a file there.
    pub(super) fn mentions(&self, is_it: impl Fn(&Place) -> bool) -> bool {
        self.done.iter().chain(&self.undone).flat_map(|change| &change.moves).flatten().any(is_it)
    }
}

impl Change {
    fn reversed(self) -> Self {
        let moves = self.moves.into_iter().rev().map(|[from, to]| [to, from]).collect();
        Self { moves, ..self }
    }

    /// Makes all of it, or none.
    fn apply(&mut self, folder: &Folder, settings: &mut Settings) -> Result<()> {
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
    fs::rename(source, &target).map_err(|error| Error::cannot_write(&target, error))
}

pub(super) fn make(project: &mut Project, mut change: Change) -> Result<()> {
    change.apply(&project.folder, &mut project.stored.settings)?;
    let History { done, undone } = &mut project.stored.history;
    undone.clear();
    done.push(change);
    done.drain(..done.len().saturating_sub(REMEMBERED));
    project.save()
}

/// Refuses to take a change other than the one that the designer was offered.
fn check_label(changes: &[Change], expected: Option<String>) -> Result<()> {
    match expected {
        Some(label) if changes.last().is_none_or(|last| last.label != label) => {
            Err(Error::Input(format!("the examples have changed again since {label}; try again")))
        }
        _ => Ok(()),
    }
}

pub(super) fn undo(project: &mut Project, label: Option<String>) -> Result<()> {
    let History { done, undone } = &mut project.stored.history;
    check_label(done, label)?;
    let Some(mut change) = done.pop().map(Change::reversed) else { return Ok(()) };
    let applied = change
        .apply(&project.folder, &mut project.stored.settings)
        .map(|()| undone.push(change.reversed()));
    settle(project, applied)
}

pub(super) fn redo(project: &mut Project, label: Option<String>) -> Result<()> {
    let History { done, undone } = &mut project.stored.history;
    check_label(undone, label)?;
    let Some(mut change) = undone.pop() else { return Ok(()) };
    let applied =
        change.apply(&project.folder, &mut project.stored.settings).map(|()| done.push(change));
    settle(project, applied)
}

/// A change whose files were moved by hand is dropped, so that it does not block those behind it.
fn settle(project: &Project, applied: Result<()>) -> Result<()> {
    project.save()?;
    applied.map_err(|error| Error::Input(format!("{error}, so that step was left out")))
}
