//! Finding the maps that the stacks on the page came from.

use pcgrl_formats::Atlas;
use pcgrl_project::{Error, Result, levels};

use crate::project::Project;
use crate::shelf::Shelf;
use crate::trained;

/// The project's maps if they have all the `keys`, or else those of its chosen run.
pub(crate) fn knowing(project: &Project, keys: &[String]) -> Result<Atlas> {
    let (knows, settings) =
        (|it: &Atlas| !it.symbols_of(keys).contains(&None), &project.stored.settings);
    let mut tileset = Shelf::read(project)?.tileset;
    if tileset.atlas().is_some_and(|atlas| !knows(atlas)) {
        levels::transforms(&mut tileset, settings.recipe.symmetry)?;
    }
    let of_run =
        || Some(Atlas::clone(&*trained::generator(project, settings.run.as_ref()?).ok()?.atlas?));
    let found = tileset.atlas().cloned().filter(knows).or_else(|| of_run().filter(knows));
    let problem = "it has a tile that no example has now; undo the last change, or start it again";
    found.ok_or(Error::input("the picture", problem))
}
