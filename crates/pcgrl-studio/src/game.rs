//! A project's game: a shipped one, or a file of its own.

use pcgrl_formats::{Palette, Tileset, picture};
use pcgrl_game::Guarantee::{Beatable, Completable, Connected, Explorable, Playable, Solvable};
use pcgrl_game::{Game, Guarantee, Role, Size};
use pcgrl_lode_runner::has_guards;
use pcgrl_project::init::ROLES;
use pcgrl_project::{Error, Result, files, games};
use pcgrl_runtime::check_guarantee;
use serde_json::{Map, Value, json};

use crate::folder::{Folder, name_of};
use crate::wire;

const GUARANTEES: [Guarantee; 6] =
    [Playable, Completable, Solvable, Beatable, Connected, Explorable];

/// The roles of what is gone from where the player stands.
const TAKEN: [Role; 7] =
    [Role::Start, Role::Collected, Role::Bonus, Role::Key, Role::Door, Role::Diggable, Role::Enemy];

/// The game of a `name` in the settings.
pub(crate) fn read(folder: &Folder, name: &str) -> Result<Game> {
    let path = || folder.path(&[name]);
    match games::shipped(name.as_ref()) {
        Some(game) => Ok(game.clone()),
        None if is_file(name) && path()?.exists() => games::read(&path()?),
        None => Err(Error::input(name, "the project has no such game; choose another")),
    }
}

fn is_file(name: &str) -> bool {
    name.starts_with("game") && name.ends_with(".toml")
}

/// The names that the settings can give.
pub(crate) fn names(folder: &Folder) -> Result<Vec<String>> {
    let own =
        files::entries(&folder.root)?.into_iter().map(|it| name_of(&it)).filter(|it| is_file(it));
    Ok(own.chain(Game::shipped().iter().map(|game| game.name().into())).collect())
}

/// The name of a game, which is written to a new file unless it is shipped or has one.
pub(crate) fn keep(folder: &Folder, game: &Game) -> Result<String> {
    let is_same = |name: &String| read(folder, name).is_ok_and(|it| it == *game);
    if let Some(name) = names(folder)?.into_iter().find(is_same) {
        return Ok(name);
    }
    let is_taken =
        |stem: &str| folder.root.join(stem).with_extension("toml").symlink_metadata().is_ok();
    let name = files::free_name("game", is_taken) + ".toml";
    files::replace(&folder.path(&[&name])?, games::to_short_toml(game)).map(|()| name)
}

/// Writes a game in place of the one of a `name`, if that is a file, and keeps its comments. A file that
/// could not be written again just as it is, is set aside.
pub(crate) fn replace(folder: &Folder, name: Option<&str>, game: &Game) -> Result<String> {
    let Some(name) = name.filter(|name| is_file(name)) else { return keep(folder, game) };
    let path = folder.path(&[name])?;
    let old = files::read_text(&path)?;
    let new = games::rewrite(&old, game);
    let comments = |text: &str| text.matches('#').count();
    if old != games::rewrite(&old, &games::read(&path)?) || comments(&new) < comments(&old) {
        folder.set_aside(name, old.as_bytes())?;
    }
    files::replace(&path, new).map(|()| name.into())
}

/// For each of a game's characters, the key of its picture.
pub(crate) fn sprites(game: &Game) -> Map<String, Value> {
    let pictures = wire::keys(&Tileset::Pixels(Palette::of_sprites(&game.sprites(), 1)));
    let characters = game.legend().characters().iter().map(char::to_string).collect::<Vec<_>>();
    characters.into_iter().zip(pictures.into_iter().map(Value::from)).collect()
}

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The colour that each role is shaded in.
pub(crate) fn tints() -> Map<String, Value> {
    let tint =
        |role| Some((json!(role).as_str()?.into(), hex(picture::tint(|it| it == role)?.0).into()));
    ROLES.iter().filter_map(|it| tint(it.0)).collect()
}

/// What the page shows of a game. The first of its tiles is empty space, and the last is the player.
pub(crate) fn describe(game: &Game) -> Value {
    let tile = |(tile, character): (u8, &char)| {
        let tint = picture::tint(|role| game.is(tile, role)).map(|it| hex(it.0));
        json!({ "character": character, "name": game.tile_name(tile), "tint": tint, "is_taken": TAKEN.iter().any(|&role| game.is(tile, role)) })
    };
    let (legend, keys) = (game.legend(), json!(game));
    let digs = game.has_bricks();
    let suits = |it: &&Guarantee| {
        check_guarantee(game, **it, Size::default()).is_ok() && (digs || !it.digs())
    };
    json!({
        "tiles": (0..).zip(legend.characters()).map(tile).collect::<Vec<_>>(),
        "marks_start": game.marks_start(),
        "movement": keys["movement"],
        "jump": keys["jump"],
        "has_physics": game.has_physics(),
        "digs": digs,
        "has_guards": has_guards(game),
        "is_only_explored": game.is_only_explored(),
        "guarantees": GUARANTEES.iter().filter(suits).collect::<Vec<_>>(),
    })
}
