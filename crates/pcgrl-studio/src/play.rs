//! Playing a level of Lode Runner against its guards.
//!
//! The page keeps the keys so far, and each tick is played again from the start. So play has no
//! state here, and need not wait for the project.

use pcgrl_env::Size;
use pcgrl_env::game::beat::SEEDS;
use pcgrl_env::game::simulator::{Key, Replay, TICKS_A_SECOND, read_level, write_level};
use pcgrl_env::game::{EMPTY, Game};
use pcgrl_train::{Error, Result};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::wire::{Picture, Sheet};

/// The ticks that the search for keys may play. All else waits meanwhile.
const BUDGET: usize = 4_000_000;
/// An hour of play.
const MAX_KEYS: usize = 3600 * TICKS_A_SECOND;

#[derive(Deserialize)]
pub(crate) struct Tick {
    level: Vec<String>,
    seed: u64,
    /// Those of the ticks so far.
    keys: String,
    /// For one more tick, the keys that are down. The first that does anything is pressed.
    held: Option<String>,
}

/// A level with its exit, and if they are `sought`, keys that win it.
pub(crate) fn start(sheet: &Sheet, sought: bool) -> Result<Value> {
    let (game, level) = (Game::lode_runner(), sheet.level(Game::lode_runner())?);
    let refuse = |problem: String| Error::input("this level cannot be played", problem);
    game.check_beatable(Size::of(&level)).map_err(refuse)?;
    game.start(&level).map_err(|flaw| refuse(flaw.to_string()))?;
    let (rows, keys) = match sought.then(|| game.find_keys(&level, BUDGET)).flatten() {
        Some(play) => (play.level, Some(play.keys)),
        None => {
            let real = game.with_exit(&level).unwrap_or_else(|| game.real_level(&level));
            (write_level(&real), None)
        }
    };
    Ok(json!({ "level": rows, "keys": keys, "seed": SEEDS[0], "ticks_a_second": TICKS_A_SECOND }))
}

/// What is to be seen after some keys.
pub(crate) fn tick(Tick { level, seed, keys, held }: &Tick) -> Result<Value> {
    let refuse = |problem: &str| Error::input("the play", problem);
    if keys.len() + held.as_ref().map_or(0, String::len) > MAX_KEYS {
        return Err(refuse("it has lasted an hour; start again"));
    }
    let read = |letters| Key::read_all(letters).map_err(|problem| refuse(&problem));
    let level = read_level(level).map_err(|problem| refuse(&problem))?;
    let mut replay = Replay::seeded(&level, *seed).ok_or(refuse("it has no runner"))?;
    read(keys)?.into_iter().for_each(|key| _ = replay.tick(key));
    let held = held.as_deref().map(read).transpose()?;
    let pressed =
        held.map(|held| held.into_iter().find(|&key| replay.obeys(key)).unwrap_or(Key::Stop));
    pressed.into_iter().for_each(|key| _ = replay.tick(key));

    let (game, now) = (Game::lode_runner(), &replay.simulation);
    let character =
        |real| game.legend().characters()[usize::from(game.own_tile(real).unwrap_or(EMPTY))];
    Ok(json!({
        "pressed": pressed.map(Key::letter),
        "tiles": (0..=Game::total_recall().player()).map(character).collect::<Vec<_>>(),
        "picture": Picture::of(&now.scene()),
        "figures": now.figures().collect::<Vec<_>>(),
        "holes": now.holes().collect::<Vec<_>>(),
        "gold": now.gold_left(),
        "end": now.end(),
    }))
}
