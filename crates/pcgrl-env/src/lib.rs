//! Games, level-generation environments and metrics, with no tensor library.
//!
//! An [`episode::Episode`] is an [`Environment`] in which each action is a pattern for Wave
//! Function Collapse. Here it is played by plain WFC:
//!
//! ```
//! use pcgrl_env::episode::{Baseline, Blueprint, Episode, Observation, Reward};
//! use pcgrl_env::game::Game;
//!
//! let game = Game::lode_runner();
//! let example = game.legend().parse(
//!     "........\n\
//!      ........\n\
//!      ...M..G.\n\
//!      bbbbbbbb",
//! )?;
//! assert!(game.verdict(&example).playable());
//!
//! let blueprint = Blueprint::new(game, &[example], 3, 12, 4)?;
//! let mut episode = Episode::new(&blueprint, Observation::default(), Reward::default());
//! episode.play(Baseline::PlainWfc, 7);
//! let level = episode.level().expect("these patterns never contradict");
//! assert_eq!(level.find(game.player()).count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An [`editing::Editor`] is one in which each action writes a tile.

pub mod art;
mod bitboard;
pub mod editing;
pub mod episode;
pub mod game;
pub mod metrics;
pub mod text;

pub use rl_env::{Environment, Outcome, Spaces, Step, derive_seed};
pub use wfc_core::Grid;
