//! Finding a game by its name, or reading it from a TOML file or a legend of the VGLC.

use std::path::Path;

use pcgrl_env::game::{Flaw, Game, Mark, Role};
use pcgrl_formats::names::ends_in;
use toml::{Table, Value};

use crate::{Error, Result, files, legends, toml_errors};

/// The version of a game's file.
const VERSION: u32 = 1;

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
    toml_errors::table(text, source, VERSION)?;
    toml::from_str(text).map_err(refuse)
}

/// Reads the TOML of the copy of a game that a run stores.
pub(crate) fn parse_stored(text: &str, source: &str) -> Result<Game> {
    let table = toml_errors::table(text, source, VERSION)?;
    Game::deserialize_stored(table).map_err(|error| Error::input(source, error))
}

pub fn to_toml(game: &Game) -> String {
    toml::to_string(game).expect("a game is tables, strings and small numbers")
}

/// The same with a line for each tile, for a designer to read and change.
pub fn to_short_toml(game: &Game) -> String {
    let mut keys: Table = to_toml(game).parse().expect("what the writer wrote is TOML");
    let tiles = keys.remove("tiles");
    let tiles = tiles.iter().filter_map(Value::as_array).flatten();
    let tiles: String = tiles.map(|tile| format!("  {},\n", inline(tile))).collect();
    // Only a game that digs has a use for it.
    if game.tiles(Role::Diggable).next().is_none() && keys.get("refill") == Some(&30.into()) {
        keys.remove("refill");
    }
    format!("{}\ntiles = [\n{tiles}]\n", pairs(&keys).join("\n"))
}

/// A mark as a game's file has it.
pub fn spell_mark(mark: &Mark) -> String {
    inline(&Value::try_from(mark).expect("a mark is strings and numbers"))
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
const FIRST: [&str; 10] = [
    "version",
    "character",
    "name",
    "movement",
    "is",
    "start",
    "goal",
    "explore",
    "object",
    "tileset",
];

fn pairs(table: &Table) -> Vec<String> {
    let mut keys: Vec<_> = table.keys().collect();
    keys.sort_by_key(|key| FIRST.iter().position(|first| first == key).unwrap_or(FIRST.len()));
    keys.into_iter().map(|key| format!("{key} = {}", inline(&table[key]))).collect()
}

fn inline(value: &Value) -> String {
    match value {
        Value::Table(table) => format!("{{ {} }}", pairs(table).join(", ")),
        Value::Array(all) => format!("[{}]", all.iter().map(inline).collect::<Vec<_>>().join(", ")),
        other => other.to_string(),
    }
}
