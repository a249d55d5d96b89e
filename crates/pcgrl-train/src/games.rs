//! Finding a game by its name, or reading it from a TOML file or a legend of the VGLC.

use std::path::Path;

use pcgrl_env::game::Game;
use pcgrl_formats::names::ends_in;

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

pub fn to_toml(game: &Game) -> String {
    toml::to_string(game).expect("a game is tables, strings and small numbers")
}
