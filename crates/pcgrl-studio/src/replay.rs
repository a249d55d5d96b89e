//! A level's solution with its guards left out, as a film.

use pcgrl_formats::Tileset;
use pcgrl_game::{Game, Solution};
use pcgrl_project::{Error, Result};
use serde_json::{Value, json};

use crate::wire::{self, Sheet};

/// The states that the search may look at. All else waits meanwhile.
const BUDGET: usize = 1_000_000;

pub(crate) fn of(game: &Game, sheet: &Sheet) -> Result<Value> {
    let (level, tileset) = (sheet.level(game)?, Tileset::Game(game.clone()));
    let moves = match game.solve(&level, BUDGET) {
        Solution::Found(moves) => moves,
        Solution::Impossible => {
            return Err(Error::Input("This level has no solution.".into()));
        }
        _ => {
            let problem = "A short search found no solution. `pcgrl check --dig` searches longer.";
            return Err(Error::Input(problem.into()));
        }
    };
    let frames: Vec<_> = pcgrl_formats::frames(game, &level, &moves).collect();
    Ok(json!({ "tiles": wire::keys(&tileset), "frames": frames, "moves": moves.len() }))
}
