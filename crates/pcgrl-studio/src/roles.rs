//! Giving tiles their roles by clicking on them.

use pcgrl_formats::Tileset;
use pcgrl_game::{EMPTY, Game, Grid, Mark, Role};
use pcgrl_project::init::{self, ROLES};
use pcgrl_project::{Error, Result};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::folder::Drawer;
use crate::game;
use crate::project::Project;
use crate::shelf::{self, Shelf};

/// What to change. With nothing, a project that has no game gets one that is guessed.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Revision {
    /// The key of a tile, and the role that it is to have, which for open ground is none.
    tile: Option<String>,
    role: Option<Role>,
    movement: Option<String>,
    jump: Option<Value>,
    /// A whole game to go back to.
    game: Option<Game>,
}

fn refuse(problem: impl std::fmt::Display) -> Error {
    Error::input("the game", problem)
}

/// Changes the project's game, if its examples are still levels of it. A run is of the old one.
pub(crate) fn revise(project: &mut Project, revision: &Revision) -> Result<()> {
    let read = |tileset: &mut _| shelf::positives(project, tileset);
    let places = shelf::places(project, Drawer::Positives)?;
    let first = places.first().ok_or(refuse("it is guessed from the examples; add one"))?;
    let before = project.game()?;
    let guess = || init::guess(first.name.rsplit_once('.').unwrap_or_default().0, &read, None);
    let old = before.clone().map_or_else(|| guess().map(|it| it.0), Ok)?;
    let mut keys = json!(old);
    if let Some(key) = &revision.tile {
        give_role(&mut keys, &old, (key, revision.role), &Shelf::read(project)?)?;
    }
    if let Some(movement) = &revision.movement {
        set_movement(&mut keys, movement);
    }
    revision.jump.iter().for_each(|jump| keys["jump"] = jump.clone());
    let new = if keys == json!(old) { old } else { settle(keys, &read)? };
    let new = revision.game.clone().unwrap_or(new);
    if before.as_ref() != Some(&new) {
        let settings = &mut project.stored.settings;
        settings.game = Some(game::replace(&project.folder, settings.game.as_deref(), &new)?);
        (settings.run, settings.guarantee) = (None, None);
    }
    project.save()
}

fn tiles(keys: &mut Value) -> &mut Vec<Value> {
    keys["tiles"].as_array_mut().expect("a game has a list of tiles")
}

fn give_role(
    keys: &mut Value,
    game: &Game,
    (key, role): (&str, Option<Role>),
    shelf: &Shelf,
) -> Result<()> {
    let atlas = shelf.tileset.atlas().filter(|_| game.has_marks());
    let mark = atlas.and_then(|it| it.mark_at(it.symbols_of(&[key.into()])[0]?));
    if let Some(mark) = mark {
        return match role {
            Some(Role::Start) => {
                Err(refuse("in a map, the start is an object; add one called Start in its editor"))
            }
            _ => move_mark(tiles(keys), mark, role),
        };
    }
    let own = json!(key.chars().next());
    if own == tiles(keys)[usize::from(EMPTY)]["character"] && role.is_some() {
        return Err(refuse("the background is always open; click another tile"));
    }
    for tile in tiles(keys) {
        if tile["character"] == own {
            tile["is"] = json!(role.as_slice());
            tile.as_object_mut().into_iter().for_each(|it| {
                it.retain(|key, _| {
                    !["key", "shape", "colour", "box", "slope", "optional"].contains(&&**key)
                })
            });
        } else if role == Some(Role::Start) && tile["is"] == json!([Role::Start]) {
            tile["is"] = json!([]);
        }
    }
    if role == Some(Role::Start) {
        keys["start"] = Value::Null;
    }
    Ok(())
}

/// Takes the tile that a mark names out of every `where`, and puts it in that of a role.
fn move_mark(tiles: &mut Vec<Value>, mark: Mark, role: Option<Role>) -> Result<()> {
    let is_alike = |other: &Mark| *other == Mark { ids: other.ids.clone(), ..mark.clone() };
    let marks_of = |tile: &Value| {
        serde_json::from_value::<Vec<Mark>>(tile["where"].clone()).unwrap_or_default()
    };
    let is_own = |tile: &Value| tile["is"] == json!(role.as_slice());
    if !tiles.iter().any(is_own) {
        let (_, name, usual, _) =
            ROLES.iter().find(|it| Some(it.0) == role).ok_or(refuse("it has no such role"))?;
        let is_free = |&it: &char| tiles.iter().all(|tile| tile["character"] != json!(it));
        let free = usual.chars().chain('a'..='z').find(is_free);
        tiles.push(json!({ "character": free, "name": name, "is": role.as_slice() }));
    }
    let own = tiles.iter().position(is_own);
    for (index, tile) in tiles.iter_mut().enumerate() {
        let mut marks = marks_of(tile);
        marks.retain_mut(|other| {
            let had_ids = !other.ids.is_empty();
            is_alike(other).then(|| other.ids.retain(|id| !mark.ids.contains(id)));
            *other != mark && !(had_ids && other.ids.is_empty())
        });
        match marks.iter_mut().find(|other| is_alike(other) && !other.ids.is_empty()) {
            _ if Some(index) != own => {}
            Some(other) => other.ids.extend(&mark.ids),
            None => marks.push(mark.clone()),
        }
        tile["where"] = json!(marks);
    }
    tiles.retain(|tile| tile["where"] != json!([]) || tile["is"] == json!([]));
    Ok(())
}

fn set_movement(keys: &mut Value, movement: &str) {
    let jumps = ["jumping", "physics"].contains(&movement);
    if keys["movement"] == movement {
        return;
    }
    (keys["movement"], keys["steer"], keys["jump"]) = (movement.into(), false.into(), Value::Null);
    if !["physics", "top-down"].contains(&movement) {
        keys["player"] = Value::Null;
    }
    for tile in
        tiles(keys).iter_mut().filter(|tile| !jumps && tile["is"] == json!([Role::Platform]))
    {
        tile["is"] = json!([Role::Solid]);
    }
}

/// The game of some keys. If it has nothing else to win by, it asks for as much as its examples reach.
fn settle(mut keys: Value, read: init::Read) -> Result<Game> {
    let has =
        |keys: &mut Value, role: Role| tiles(keys).iter().any(|tile| tile["is"][0] == json!(role));
    let has_goal = has(&mut keys, Role::Goal) || !keys["goal"].is_null();
    let explores = !has_goal && (!keys["explore"].is_null() || !has(&mut keys, Role::Collected));
    keys["explore"] = if explores { json!({}) } else { Value::Null };
    if let Some(shipped) = Game::shipped().iter().find(|game| keys["name"] == game.name()) {
        keys["name"] = format!("my-{}", shipped.name()).into();
    }
    let game: Game = serde_json::from_value(keys.clone()).map_err(refuse)?;
    let levels: Vec<Grid> = read(&mut Tileset::Game(game.clone()))?;
    if let Some(Err(flaw)) = levels.iter().map(|level| game.start(level)).reduce(|a, b| a.or(b)) {
        return Err(refuse(format!("with that change, {flaw}")));
    }
    explores.then(|| keys["explore"] = json!(init::exploration(&game, &levels)));
    serde_json::from_value(keys).map_err(refuse)
}
