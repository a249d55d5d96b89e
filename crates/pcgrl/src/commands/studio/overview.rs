//! All that the page shows of a project, but for its levels and its runs.

use pcgrl_env::art;
use pcgrl_env::editing::Game;
use serde_json::{Map, Value, json};

use super::history::Change;
use super::project::Project;
use super::shelf::{self, Shelf};
use super::wire::{self, Picture};
use super::{guard, samples};
use crate::error::Result;

pub(super) fn of(project: &Project) -> Result<Value> {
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
        "undo": last(&stored.history.done),
        "redo": last(&stored.history.undone),
        "sketch": stored.sketch,
        "samples": samples::all().map(|(name, _)| name).collect::<Vec<_>>(),
        "sprites": sprites(Game::lode_runner()),
        "limits": { "example": shelf::MAX_SIDE, "bytes": guard::MAX_REQUEST_BYTES },
    }))
}

/// For each of a game's characters, the key of its picture.
fn sprites(game: &Game) -> Map<String, Value> {
    let sprite = |(tile, character): (u8, char)| {
        let inks = game.sprite(tile).bytes().filter(|&ink| ink != b' ');
        let colours = inks.map(|ink| art::PALETTE[art::number_of(ink)].1);
        let pixels: Vec<_> = colours.map(|[red, green, blue]| [red, green, blue, 255]).collect();
        (character.into(), wire::key(&pixels).into())
    };
    (0..).zip(game.legend().characters().chars()).map(sprite).collect()
}
