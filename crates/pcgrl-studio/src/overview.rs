//! All that the page shows of a project, but for its levels and its runs.

use pcgrl_formats::{Palette, Tileset};
use pcgrl_train::Result;
use serde_json::{Map, Value, json};

use crate::history::Change;
use crate::project::Project;
use crate::shelf::Shelf;
use crate::wire::{self, Picture};
use crate::{guard, pins, samples};

pub(crate) fn of(project: &Project) -> Result<Value> {
    let (shelf, stored) = (Shelf::read(project)?, &project.stored);
    let examples = shelf.files.iter().map(|(place, level)| match level {
        Ok(level) => json!({ "place": place, "picture": Picture::of(level) }),
        Err(error) => json!({ "place": place, "problem": error.to_string() }),
    });
    let last = |changes: &[Change]| changes.last().map(|change| change.label.clone());
    Ok(json!({
        "folder": project.folder.root.to_string_lossy(),
        "settings": stored.settings,
        "tiles": wire::keys(&shelf.tileset),
        "examples": examples.collect::<Vec<_>>(),
        "pins": pins::describe(project, &shelf.tileset),
        "undo": last(&stored.history.done),
        "redo": last(&stored.history.undone),
        "sketch": stored.sketch,
        "samples": samples::all().map(|(name, _)| name).collect::<Vec<_>>(),
        "sprites": sprites(&Tileset::lode_runner()),
        "limits": { "example": wire::MAX_SIDE, "bytes": guard::MAX_REQUEST_BYTES },
    }))
}

/// For each of a game's characters, the key of its picture.
fn sprites(game: &Tileset) -> Map<String, Value> {
    let pictures = wire::keys(&Tileset::Pixels(Palette::of_sprites(&game.sprites(), 1)));
    wire::keys(game).into_iter().zip(pictures.into_iter().map(Value::from)).collect()
}
