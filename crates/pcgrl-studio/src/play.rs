//! Playing a level. That has no state here, and need not wait for the project.

use pcgrl_game::{Game, Size};
use pcgrl_lode_runner::simulator::{TICKS_A_SECOND, write_level};
use pcgrl_lode_runner::{SEEDS, check_beatable, find_keys, real_level, with_exit};
use pcgrl_project::{Error, Result};
use serde_json::{Value, json};

use crate::wire::Sheet;

/// The ticks that the search for keys may play. All else waits meanwhile.
const BUDGET: usize = 4_000_000;

/// A level of Lode Runner with its exit, and if they are `sought`, keys that win it.
pub(crate) fn start(sheet: &Sheet, sought: bool) -> Result<Value> {
    let (game, level) = (Game::lode_runner(), sheet.level(Game::lode_runner())?);
    let refuse = |problem: String| Error::input("this level cannot be played", problem);
    check_beatable(game, Size::of(&level)).map_err(refuse)?;
    game.start(&level).map_err(|flaw| refuse(flaw.to_string()))?;
    let (rows, keys) = match sought.then(|| find_keys(game, &level, BUDGET)).flatten() {
        Some(play) => (play.level, Some(play.keys)),
        None => {
            let real = with_exit(game, &level).unwrap_or_else(|| real_level(game, &level));
            (write_level(&real), None)
        }
    };
    Ok(json!({ "level": rows, "keys": keys, "seed": SEEDS[0], "ticks_a_second": TICKS_A_SECOND }))
}

/// What is to be seen after one more tick or step.
pub(crate) fn turn(kind: &str, question: &[u8]) -> Result<Value> {
    pcgrl_play::answer(kind, question).map_err(|problem| Error::input("the play", problem))
}
