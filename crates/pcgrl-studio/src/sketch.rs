//! The unfinished painting.

use pcgrl_project::Result;
use serde::{Deserialize, Serialize};

use crate::folder::Place;
use crate::wire::Sheet;

#[derive(Serialize, Deserialize)]
pub(crate) struct Sketch {
    /// Tells this version from every other.
    pub(crate) id: String,
    pub(crate) sheet: Sheet,
    /// The example that it is a new version of.
    replaces: Option<Place>,

    #[serde(default)]
    lode_runner: bool,
}

impl Sketch {
    pub(crate) fn check(&self) -> Result<()> {
        match self.sheet.has_stacks() {
            true => self.sheet.checked().map(drop),
            false => self.sheet.decode(&|_| unreachable!("it has no stacks")).map(drop),
        }
    }
}
