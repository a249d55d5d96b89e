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

/// Takes back the last change, or makes the last again that was undone. That must have the `label` which
/// the designer was offered. One whose files were moved by hand is dropped, so that it blocks no other.
pub(crate) fn step(project: &mut Project, is_back: bool, label: Option<String>) -> Result<()> {
    let History { done, undone } = &mut project.stored.history;
    let (from, to) = if is_back { (done, undone) } else { (undone, done) };
    if let Some(label) = label.filter(|label| from.last().is_none_or(|last| last.label != *label)) {
        let problem = format!("the examples have changed again since {label}; try again");
        return Err(Error::Input(problem));
    }
    let turn = |change: Change| if is_back { change.reversed() } else { change };
    let Some(mut change) = from.pop().map(turn) else { return Ok(()) };
    let applied = change.apply(&project.folder, &mut project.stored.settings);
    to.extend(applied.is_ok().then(|| turn(change)));
    project.save()?;
    applied.map_err(|error| Error::Input(format!("{error}, so that step was left out")))
}
