//! Playing a level of Lode Runner against its guards, a tick at a time.

use pcgrl_game::{EMPTY, Game};
use pcgrl_lode_runner::own_tile;
use pcgrl_lode_runner::simulator::{Key, Replay, TICKS_A_SECOND, read_level};
use serde::Deserialize;
use serde_json::{Value, json};

/// An hour of play.
const MAX_KEYS: usize = 3600 * TICKS_A_SECOND;

#[derive(Deserialize)]
pub(crate) struct Tick {
    /// The game whose characters are shown, if not the shipped Lode Runner.
    game: Option<Game>,
    level: Vec<String>,
    seed: u64,
    /// The keys of the ticks so far.
    keys: String,
    /// For one more tick, the keys that are down. The first that does anything is pressed.
    held: Option<String>,
}

/// What is to be seen after some keys.
pub(crate) fn tick(Tick { game, level, seed, keys, held }: &Tick) -> Result<Value, String> {
    if keys.len() + held.as_ref().map_or(0, String::len) > MAX_KEYS {
        return Err("it has lasted an hour; start again".into());
    }
    let mut replay = Replay::seeded(&read_level(level)?, *seed).ok_or("it has no runner")?;
    Key::read_all(keys)?.into_iter().for_each(|key| _ = replay.tick(key));
    let held = held.as_deref().map(Key::read_all).transpose()?;
    let pressed =
        held.map(|held| held.into_iter().find(|&key| replay.obeys(key)).unwrap_or(Key::Stop));
    pressed.into_iter().for_each(|key| _ = replay.tick(key));

    let (game, now) = (game.as_ref().unwrap_or(Game::lode_runner()), &replay.simulation);
    let (legend, scene) = (game.legend(), now.scene());
    let character = |real| legend.characters()[usize::from(own_tile(game, real).unwrap_or(EMPTY))];
    Ok(json!({
        "pressed": pressed.map(Key::letter),
        "tiles": (0..=Game::total_recall().player()).map(character).collect::<Vec<_>>(),
        "picture": { "width": scene.width(), "height": scene.height(), "cells": scene.tiles() },
        "figures": now.figures().collect::<Vec<_>>(),
        "holes": now.holes().collect::<Vec<_>>(),
        "gold": now.gold_left(),
        "end": now.end(),
    }))
}
