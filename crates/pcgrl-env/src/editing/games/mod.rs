//! The games. A new one is a file like these, and its place in the list.

mod binary;
mod dungeon;
pub(super) mod lode_runner;
mod sokoban;
mod zelda;

use super::Game;

pub(super) const ALL: &[&Game] =
    &[&binary::GAME, &zelda::GAME, &sokoban::GAME, &dungeon::GAME, &lode_runner::GAME];
