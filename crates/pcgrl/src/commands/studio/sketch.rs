//! The unfinished painting.

use serde::{Deserialize, Serialize};

use super::edits;
use super::folder::Place;
use super::project::Project;
use super::wire::Sheet;
use crate::error::Result;

#[derive(Serialize, Deserialize)]
pub(super) struct Sketch {
    /// Tells this version from every other.
    id: String,
    sheet: Sheet,
    /// The example that it is a new version of.
    replaces: Option<Place>,
    #[serde(default)]
    lode_runner: bool,
}

impl Sketch {
    pub(super) fn check(&self) -> Result<()> {
        self.sheet.extension().map(drop)
    }
}

/// A page's next version of the sketch, or none once it is saved or discarded.
#[derive(Deserialize)]
pub(super) struct Revision {
    /// The version that the page had before.
    after: Option<String>,
    sketch: Option<Sketch>,
}

/// Stores a revision. A sketch that another page has made meanwhile is not lost to it.
pub(super) fn keep(project: &mut Project, Revision { after, sketch }: Revision) -> Result<()> {
    sketch.iter().try_for_each(Sketch::check)?;
    if let Some(other) = &project.stored.sketch
        && after.as_ref() != Some(&other.id)
    {
        if sketch.is_none() {
            return Ok(());
        }
        edits::set_aside(project, "unfinished", other.sheet.extension()?, &other.sheet.file()?)?;
    }
    project.stored.sketch = sketch;
    project.save()
}
