//! The games that only the tile editors know, as games that can be played.

use pcgrl_env::editing::{maze_ends, solve_sokoban};
use pcgrl_game::{Game, Grid, Move};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::frame::read_level;
use crate::keys;

/// A crate that is on a target.
const PLACED: &str = "........ .######. .#d##d#. .##dd##. .##dd##. .#d##d#. .######. ........";

#[derive(Deserialize)]
pub(crate) struct Puzzle {
    name: String,
    /// As text.
    level: String,
}

/// The rules of an edited game. Sokoban's say only what its tiles are, since crates are pushed.
pub fn game(name: &str) -> Option<Game> {
    let zelda = |enemy: &[&str]| {
        let tile = |character, name, roles: &[&str]| json!({ "character": character, "name": name, "is": roles });
        json!([
            tile('.', "floor", &[]),
            tile('w', "wall", &["solid"]),
            tile('+', "key", &["collected"]),
            tile('g', "door", &["goal"]),
            tile('1', "bat", enemy),
            tile('2', "scorpion", enemy),
            tile('3', "spider", enemy),
            tile('A', "player", &["start"]),
        ])
    };
    let tiles = match name {
        "zelda" => zelda(&["enemy"]),
        "dungeon" => zelda(&["enemy", "deadly"]),
        "binary" => json!([
            { "character": '.' },
            { "character": '#', "is": ["solid"] },
            { "character": 'D', "name": "door", "is": ["goal"] },
            { "character": '@', "is": ["start"] },
        ]),
        "sokoban" => json!([
            { "character": ' ' },
            { "character": '#', "is": ["solid"] },
            { "character": '$', "is": ["solid"] },
            { "character": '*', "is": ["solid"], "colour": "#ffc82e", "shape": PLACED },
            { "character": '.', "is": ["goal"] },
            { "character": '@', "is": ["start"] },
        ]),
        _ => return None,
    };
    let rules = json!({ "name": name, "movement": "top-down", "tiles": tiles }).to_string();
    Some(serde_json::from_slice(rules.as_bytes()).expect("these rules are sound"))
}

/// A level as it is played, and the letters of any moves that are found to win it.
pub(crate) fn set_out(Puzzle { name, level: text }: &Puzzle) -> Result<Value, String> {
    let game = game(name).ok_or_else(|| format!("{name} is no edited game"))?;
    let mut level = read_level(text, &game.legend())?;
    if name == "binary" {
        level = with_ends(&level, &game).ok_or("the maze has no floor")?;
    }
    let moves = if name == "sokoban" { solve_sokoban(text) } else { game.complete(&level).moves() };
    let letters = |moves: Vec<Move>| moves.into_iter().map(keys::letter).collect::<String>();
    Ok(json!({ "level": game.legend().format(&level), "moves": moves.map(letters) }))
}

/// A maze with the player and the door at the ends of the path that the editor measured.
fn with_ends(maze: &Grid, game: &Game) -> Option<Grid> {
    let [start, end] = maze_ends(maze)?;
    Some(maze.with_tiles(|x, y| match (x, y) {
        place if place == start => game.player(),
        place if place == end => game.player() - 1,
        _ => maze.get(x, y),
    }))
}
