//! All that the page shows of a project, but for its levels and its runs.

use pcgrl_game::Game;
use pcgrl_game::text::MAX_SIDE;
use pcgrl_project::Result;
use serde_json::{Value, json};

use crate::history::Change;
use crate::project::Project;
use crate::shelf::Shelf;
use crate::wire::Keys;
use crate::{art, game, guard, pins, samples};

pub(crate) fn of(project: &Project) -> Result<Value> {
    let (shelf, stored) = (Shelf::read(project)?, &project.stored);
    let (mut keys, mut examples) = (Keys::new(&shelf.tileset), Vec::new());
    for (place, levels) in &shelf.files {
        match levels {
            Ok(levels) => examples.extend(levels.iter().map(|(path, level)| {
                let is_whole = *path == place.shown();
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                json!({ "place": place, "picture": keys.picture(level), "name": name, "is_whole": is_whole })
            })),
            Err(error) => examples.push(json!({ "place": place, "name": place.name, "problem": error.to_string() })),
        }
    }
    let last = |changes: &[Change]| changes.last().map(|change| change.label.clone());
    // A blank page is painted as Lode Runner.
    let own =
        shelf.tileset.game().filter(|_| !shelf.files.is_empty()).unwrap_or(Game::lode_runner());
    let (atlas, pins) = (shelf.tileset.atlas(), pins::describe(project, &shelf.tileset, &mut keys));
    let notes = [shelf.skipped.clone(), atlas.map(|it| it.notes()).unwrap_or_default()].concat();
    Ok(json!({
        "folder": project.folder.root.to_string_lossy(),
        "settings": stored.settings,
        "tiles": keys.all,
        "extension": shelf.tileset.extension(),
        "examples": examples,
        "pins": pins,
        "undo": last(&stored.history.done),
        "redo": last(&stored.history.undone),
        "sketch": stored.sketch,
        "samples": samples::all().map(|(name, _)| name).collect::<Vec<_>>(),
        "games": game::names(&project.folder)?,
        "game": game::describe(own),
        "tints": game::tints(),
        "sprites": game::sprites(own),
        "art": art::stamp(&project.folder)?,
        "missing": atlas.iter().flat_map(|atlas| atlas.links().missing()).collect::<Vec<_>>(),
        "notes": notes,
        "limits": { "example": MAX_SIDE, "bytes": guard::MAX_REQUEST_BYTES },
    }))
}
