//! Finding a game by its name, or reading it from a TOML file or a legend of the VGLC.

use std::collections::BTreeMap;
use std::path::Path;

use pcgrl_env::game::Game;
use pcgrl_formats::names::ends_in;
use serde::Deserialize;
use serde_json::json;

use crate::{Error, Result, files, toml_errors};

/// The version of a game's file.
const VERSION: u32 = 1;
/// For each role, the words of a legend that mean it.
const TAGS: &[(&str, &[&str])] = &[
    ("solid", &["solid", "wall", "block", "void"]),
    ("diggable", &["diggable"]),
    ("rope", &["rope"]),
    ("climbable", &["climbable", "ladder"]),
    ("collected", &["collected", "pickupable", "collectable", "collectible"]),
    ("goal", &["goal", "exit"]),
    ("start", &["start", "spawn", "player"]),
    ("enemy", &["enemy", "monster"]),
    ("deadly", &["deadly", "damaging", "hazard"]),
];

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
        from_legend(&text, given).map_err(|problem| Error::input(given.display(), problem))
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

pub fn to_toml(game: &Game) -> String {
    toml::to_string(game).expect("a game is tables, strings and small numbers")
}

/// A legend gives each character some words. It may also have the other keys of a game.
#[derive(Deserialize)]
struct Legend {
    tiles: BTreeMap<char, Vec<String>>,
    name: Option<String>,
    movement: Option<String>,
    refill: Option<usize>,
    jump: Option<serde_json::Value>,
    #[serde(flatten)]
    others: BTreeMap<String, serde::de::IgnoredAny>,
}

fn from_legend(text: &str, path: &Path) -> std::result::Result<Game, String> {
    let legend: Legend = serde_json::from_str(text).map_err(|error| {
        format!(r#"{error}; write a legend as {{"tiles": {{"B": ["solid"], ".": ["empty"]}}}}"#)
    })?;
    if !legend.others.is_empty() {
        let keys: Vec<_> = legend.others.keys().take(10).collect();
        tracing::warn!(
            "{}: ignoring {keys:?}; the keys are tiles, name, movement, jump and refill",
            path.display()
        );
    }
    let says =
        |tag: &str| legend.tiles.values().flatten().any(|word| word.eq_ignore_ascii_case(tag));
    let movement = legend.movement.as_deref().unwrap_or_else(|| {
        let guess = match () {
            _ if legend.jump.is_some() => "jumping",
            _ if ["diggable", "climbable", "ladder"].into_iter().any(says) => "ladders",
            _ if ["ground", "platform"].into_iter().any(says) => "jumping",
            _ => "top-down",
        };
        tracing::info!("{} gives no \"movement\"; its tiles suggest {guess}", path.display());
        guess
    });
    let tile = |(character, words): (&char, &Vec<String>)| json!({ "character": character, "name": words.last(), "is": roles(words) });
    let mut game = json!({
        "name": legend.name.as_deref().unwrap_or(&path.file_stem().unwrap_or_default().to_string_lossy()),
        "movement": movement,
        "jump": legend.jump,
        "tiles": legend.tiles.iter().map(tile).collect::<Vec<_>>(),
    });
    match legend.refill {
        Some(refill) => game["refill"] = refill.into(),
        None if says("diggable") => game["digging"] = "lode-runner".into(),
        None => {}
    }
    serde_json::from_value(game)
        .map_err(|error| format!("{error}. In a legend, a role is one of a tile's words"))
}

fn roles(words: &[String]) -> Vec<&'static str> {
    let said =
        |tags: &[&str]| words.iter().any(|word| tags.contains(&word.to_lowercase().as_str()));
    let mut roles: Vec<_> =
        TAGS.iter().filter(|(_, tags)| said(tags)).map(|&(role, _)| role).collect();
    // The corpus calls ropes climbable and enemies damaging.
    for (role, implied) in [("rope", "climbable"), ("enemy", "deadly")] {
        if roles.contains(&role) {
            roles.retain(|&other| other != implied);
        }
    }
    roles
}
