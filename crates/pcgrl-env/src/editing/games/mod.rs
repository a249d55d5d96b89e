//! The games. A new one is a file like these, and its place in the list.

mod binary;
mod dungeon;
mod lode_runner;
mod sokoban;
mod zelda;

pub use self::sokoban::solve_sokoban;
use super::Game;

pub use binary::maze_ends;

impl Game {
    pub(super) fn all() -> [&'static Self; 5] {
        [&binary::GAME, &zelda::GAME, &sokoban::GAME, &dungeon::GAME, Self::lode_runner()]
    }

    /// The game with this name in a config.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().into_iter().find(|game| game.name == name)
    }

    /// Lode Runner, with the tiles of [`game::Game::lode_runner`](crate::game::Game::lode_runner).
    pub fn lode_runner() -> &'static Self {
        &lode_runner::GAME
    }
}
