//! The run that wins a level, as a film.

use pcgrl_env::game::{Game, Solution};
use serde_json::{Value, json};

use super::wire::{self, Sheet};
use crate::error::{Error, Result};
use crate::formats;
use crate::tileset::Tileset;

/// The states that the search may look at. All else waits meanwhile.
const BUDGET: usize = 1_000_000;

pub(super) fn of(sheet: &Sheet) -> Result<Value> {
    let (game, mut tileset) = (Game::lode_runner(), Tileset::lode_runner());
    let level = tileset.parse("the level".as_ref(), &sheet.file()?)?;
    let moves = match game.solve(&level, BUDGET) {
        Solution::Found(moves) => moves,
        Solution::Impossible => {
            return Err(Error::Input("no run wins this level, even with digging".into()));
        }
        _ => {
            let problem = "no run was found in a short search; `pcgrl check --dig` searches longer";
            return Err(Error::Input(problem.into()));
        }
    };
    let frames: Vec<_> = formats::frames(game, &level, &moves).collect();
    Ok(json!({ "tiles": wire::keys(&tileset), "frames": frames, "moves": moves.len() }))
}
