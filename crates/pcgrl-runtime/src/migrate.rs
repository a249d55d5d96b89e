//! Bringing a stored generator up to date as it is loaded.
//!
//! A game loads generator files with this crate alone, so their part is here. `pcgrl-project` has the
//! migrations of all else that is stored, and calls on these.

use std::borrow::Cow;

use pcgrl_game::Game;
use serde_json::{Value, json};

/// The shipped games that jumped in turns in version 1: their names, their characters, and their jumps as JSON.
const JUMPERS: [(&str, &str, &str); 3] = [
    ("platformer", ".#=^oeDP", r#"{"height":4,"length":3}"#),
    (
        "mario",
        "-XS?Q<>[]BboE",
        r#"{"arcs":[[[0,-1],[0,-2],[1,-3],[1,-4],[0,-4]],[[0,-1],[0,-2],[0,-3],[0,-4],[1,-4]],
        [[1,-1],[1,-2],[1,-3],[1,-4],[2,-4]],
        [[1,-1],[1,-2],[2,-2],[2,-3],[3,-3],[3,-4],[4,-4],[5,-3],[6,-3],[7,-3],[8,-2],[8,-1]],
        [[1,-1],[1,-2],[2,-2],[2,-3],[3,-3],[3,-4],[4,-4],[5,-4],[6,-3],[7,-3],[8,-2],[8,-1]]]}"#,
    ),
    (
        "kid-icarus",
        "-#DHTM",
        r#"{"arcs":[[[0,-1],[0,-2],[0,-3],[1,-3],[2,-3],[3,-3],[4,-3],[4,-2],[5,-2],[5,-1],[6,-1],[6,0]],
        [[0,-1],[1,-1],[1,-2],[1,-3],[2,-3],[3,-3],[4,-3],[5,-3],[6,-3],[6,-2],[7,-2],[7,-1],[8,-1],[8,0]],
        [[0,-1],[1,-1],[1,-2],[2,-2],[2,-3],[3,-3],[4,-3],[5,-3],[6,-3],[7,-3],[8,-3],[8,-2],[9,-2],[9,-1],[10,-1],[10,0]],
        [[0,-1],[1,-1],[2,-1],[2,-2],[3,-2],[4,-2],[5,-2],[6,-2],[6,-1],[7,-1],[7,0],[8,0],[8,1]]]}"#,
    ),
];

/// Updates a game that a run or a generator stored. In version 1, the shipped Lode Runner was stored
/// with no `digging`, and with holes that last for 30 turns. The shipped platform games jumped in turns.
pub fn game(stored: &mut Value) {
    if stored["version"].as_i64().is_some_and(|it| it != 1) {
        return;
    }
    give_physics(stored);
    let is_shipped = stored["name"] == "lode-runner" && stored["movement"] == "ladders";
    if is_shipped
        && stored["digging"].is_null()
        && stored["refill"].as_i64().is_none_or(|turns| turns == 30)
    {
        (stored["digging"], stored["refill"]) = ("lode-runner".into(), Value::Null);
    }
}

/// Gives a shipped game that jumped in turns its physics. Its tiles stay, since a policy has an action for each.
fn give_physics(stored: &mut Value) {
    let tiles = stored["tiles"].as_array().into_iter().flatten();
    let characters: String = tiles.filter_map(|tile| tile["character"].as_str()).collect();
    let was_stored = |&&(name, own, jump): &&(&str, &str, &str)| {
        stored["name"] == name
            && characters == own
            && stored["steer"].as_bool().unwrap_or(false) == (name != "platformer")
            && jump.parse::<Value>().is_ok_and(|jump| stored["jump"] == jump)
    };
    let name = JUMPERS.iter().find(was_stored).map(|it| it.0);
    if let Some(today) = Game::shipped().iter().find(|game| Some(game.name()) == name) {
        (stored["movement"], stored["player"]) = ("physics".into(), json!(today.player_numbers()));
        (stored["jump"], stored["steer"]) = (Value::Null, false.into());
    }
}

/// The JSON at the head of a generator file of some `version`, as the newest has it.
pub(crate) fn description(version: u32, json: &[u8]) -> Cow<'_, [u8]> {
    let old = (version == 1).then(|| serde_json::from_slice::<Value>(json).ok()).flatten();
    let Some(mut old) = old else { return json.into() };
    old.pointer_mut("/method/wfc/game").into_iter().for_each(game);
    old.to_string().into_bytes().into()
}
