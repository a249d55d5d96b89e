//! Making a change to the examples, taking it back, and making it again.

use pcgrl_project::{Error, Result};

use crate::history::{Change, History};
use crate::project::Project;

/// The changes that can be undone.
const REMEMBERED: usize = 200;

pub(crate) fn make(project: &mut Project, mut change: Change) -> Result<()> {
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

pub(crate) fn undo(project: &mut Project, label: Option<String>) -> Result<()> {
    let History { done, undone } = &mut project.stored.history;
    check_label(done, label)?;
    let Some(mut change) = done.pop().map(Change::reversed) else { return Ok(()) };
    let applied = change
        .apply(&project.folder, &mut project.stored.settings)
        .map(|()| undone.push(change.reversed()));
    settle(project, applied)
}

pub(crate) fn redo(project: &mut Project, label: Option<String>) -> Result<()> {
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
