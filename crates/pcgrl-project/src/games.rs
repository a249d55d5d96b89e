//! Finding a game by its name, or reading it from a TOML file or a legend of the VGLC.

use std::path::Path;

use pcgrl_formats::names::ends_in;
use pcgrl_game::physics::Jumper;
use pcgrl_game::{Flaw, Game, Mark};
use serde::Serialize;
use toml_edit::ser::ValueSerializer;
use toml_edit::{DocumentMut, Item, Key, Value};

use crate::{Error, Result, files, legends, toml_errors};

pub fn shipped(name: &Path) -> Option<&'static Game> {
    Game::shipped().iter().find(|game| name.as_os_str() == game.name())
}

/// The shipped game of that name, or else the game in that file.
pub fn read(given: &Path) -> Result<Game> {
    if let Some(game) = shipped(given) {
        return Ok(game.clone());
    }
    if !given.exists() {
        let names: Vec<_> = Game::shipped().iter().map(Game::name).collect();
        let problem = match crate::shipped::config(given) {
            Some(_) => format!("it is a config, and no game; give --config {}", given.display()),
            None => format!("no such game or file; give {}, or a game's file", names.join(", ")),
        };
        return Err(Error::input(given.display(), problem));
    }
    let text = files::read_settings(given)?;
    if ends_in(given, "json") || text.trim_start().starts_with('{') {
        legends::read(&text, given).map_err(|problem| Error::input(given.display(), problem))
    } else {
        parse(&text, &given.display().to_string())
    }
}

/// Reads a game's TOML, which errors say came from `source`.
pub fn parse(text: &str, source: &str) -> Result<Game> {
    let refuse = |error| Error::input(source, toml_errors::in_other_file(&error, text));
    toml_errors::table(text, source, Game::VERSION)?;
    toml::from_str(text).map_err(refuse)
}

pub fn to_toml(game: &Game) -> String {
    toml::to_string(game).expect("a game is tables, strings and small numbers")
}

/// A game's file with a line for each tile, for a designer to read and change.
pub fn to_short_toml(game: &Game) -> String {
    rewrite("", game)
}

/// The `old` text of a game's file, made that of this `game`. Each key that stays keeps its comments.
pub fn rewrite(old: &str, game: &Game) -> String {
    let mut new =
        toml_edit::ser::to_document(game).expect("a game is tables, strings and small numbers");
    // Only a game that digs has a use for it.
    if !game.has_bricks() && new.get("refill").and_then(Item::as_integer) == Some(30) {
        new.remove("refill");
    }
    new.sort_values_by(|a, _, b, _| rank(a).cmp(&rank(b)));
    new.iter_mut().filter_map(|(_, item)| item.as_value_mut()).for_each(sort);
    let old: DocumentMut = old.parse().unwrap_or_default();
    let old_tiles = old.get("tiles").and_then(Item::as_array);
    if let Some(tiles) = new.get_mut("tiles").and_then(Item::as_array_mut) {
        let character =
            |tile: &Value| Some(tile.as_inline_table()?.get("character")?.as_str()?.to_owned());
        for tile in tiles.iter_mut() {
            let same = old_tiles.into_iter().flatten().find(|it| character(it) == character(tile));
            let prefix =
                same.and_then(|it| it.decor().prefix()?.as_str()).filter(|it| it.contains('#'));
            tile.decor_mut().set_prefix(prefix.unwrap_or("\n  "));
        }
        tiles.set_trailing_comma(true);
        let trailing = old_tiles.and_then(|it| it.trailing().as_str());
        tiles.set_trailing(trailing.filter(|it| it.contains('#')).unwrap_or("\n"));
    }
    for (mut key, item) in new.iter_mut() {
        if let (Some((known, Item::Value(before))), Some(value)) =
            (old.get_key_value(key.get()), item.as_value_mut())
        {
            (*key.leaf_decor_mut(), *value.decor_mut()) =
                (known.leaf_decor().clone(), before.decor().clone());
        }
    }
    // It is a table of its own, so that a designer can add a line to it.
    if let Some(Ok(mut player)) = new.remove("player").map(Item::into_table) {
        let known = old.get("player").and_then(Item::as_table);
        for (mut key, item) in player.iter_mut() {
            if let Some((own, before)) = known.and_then(|it| it.get_key_value(key.get())) {
                let is_same = |a: &Item, b: &Item| {
                    a.as_float().or(a.as_integer().map(|it| it as f64)) == b.as_float()
                        && b.is_float()
                };
                *key.leaf_decor_mut() = own.leaf_decor().clone();
                is_same(before, item).then(|| *item = before.clone());
            }
        }
        *player.decor_mut() = known.map(|it| it.decor().clone()).unwrap_or_default();
        new.insert("player", player.into());
    }
    new.set_trailing(old.trailing().clone());
    new.to_string()
}

/// A mark as a game's file has it.
pub fn spell_mark(mark: &Mark) -> String {
    let mut value = mark.serialize(ValueSerializer::new()).expect("a mark is strings and numbers");
    sort(&mut value);
    value.to_string()
}

/// Some players who have no numbers, as in "a player who jumps, in tiles, 3 high and 2.5 far".
pub fn spell_jumpers(all: &[Jumper]) -> String {
    let mut jumps: Vec<_> =
        all.iter().map(|it| format!("{} high and {} far", it.height.floor(), it.length)).collect();
    jumps.dedup();
    format!("a player who jumps, in tiles, {}", jumps.join(", or "))
}

/// A flaw, and if it asks for a start, what that is in a map.
pub fn explain(game: &Game, flaw: &Flaw) -> String {
    match (flaw, game.marks(game.player()).first()) {
        (Flaw::NoPlayer(_), Some(mark)) => {
            format!("{flaw}, which in a map is {}", spell_mark(mark))
        }
        _ => flaw.to_string(),
    }
}

/// The keys that come first in a short file, in their order.
const FIRST: &[&str] = &[
    "version",
    "character",
    "name",
    "movement",
    "is",
    "start",
    "goal",
    "explore",
    "weakest",
    "object",
    "tileset",
];

fn rank(key: &Key) -> (bool, usize, &str) {
    let known = FIRST.iter().position(|&first| first == key.get());
    (key.get() == "tiles", known.unwrap_or(usize::MAX), key.get())
}

/// Puts the keys of all the tables within a value in order.
fn sort(value: &mut Value) {
    match value {
        Value::InlineTable(table) => {
            table.sort_values_by(|a, _, b, _| rank(a).cmp(&rank(b)));
            table.iter_mut().for_each(|(_, inner)| sort(inner));
        }
        Value::Array(all) => all.iter_mut().for_each(sort),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rewritten_game_keeps_the_comments_of_its_keys_and_tiles() {
        let old = to_short_toml(shipped("dungeon".as_ref()).unwrap())
            .replace("version", "# Ours.\nversion")
            .replace("\"top-down\"", "\"top-down\" # for now")
            .replace("  { character = \"~\"", "  # It burns.\n  { character = \"~\"");
        let new = old.replace("\"deadly\"", "\"solid\"");
        assert!(new != old && new.matches("# ").count() == 3);
        assert_eq!(rewrite(&old, &parse(&new, "").unwrap()), new);
    }
}
