//! Turns the shipped games into JSON, so that a program which only generates has no TOML parser.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

/// In the order of `Game::shipped`.
const GAMES: [&str; 7] =
    ["lode-runner", "dungeon", "platformer", "total-recall", "mario", "kid-icarus", "keep"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=games");
    let mut games = Vec::<serde_json::Value>::new();
    for name in GAMES {
        let text = fs::read_to_string(format!("games/{name}.toml"))?;
        games.push(toml::from_str(&text).map_err(|error| format!("games/{name}.toml: {error}"))?);
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("games.json"), serde_json::to_vec(&games)?)?)
}
