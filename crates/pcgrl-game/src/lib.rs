//! A game: its tiles, how its player moves, and whether a level of it can be won.
//!
//! A [`Game`] is data, which serde reads from any format. The crate's `games/` has those that are shipped.
//! A [`Movement`] says where the player can go, and a [`Checker`] judges a level.
//!
//! ```
//! use pcgrl_game::{Game, Play, Solution};
//!
//! let game = Game::lode_runner();
//! let level = game.legend().parse("M.\nbb\n.G")?;
//! assert!(!game.verdict(&level).playable());
//! let Solution::Found(moves) = game.solve(&level, 1000) else { panic!("one hole is enough") };
//! assert!(Play::wins(game, &level, &moves));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![allow(missing_docs, reason = "the searches are public only for pcgrl's other crates")]

pub mod art;
mod bitboard;
mod checker;
mod definition;
pub mod dig;
mod exhaustion;
mod exploration;
mod exploring;
mod frontier;
mod game;
pub mod graph;
mod guarantee;
mod kind;
mod limit;
mod locks;
mod mark;
pub mod movement;
mod moves;
pub mod physics;
mod pins;
mod play;
mod reach;
mod reachability;
mod region;
mod role;
mod room;
mod route;
mod size;
mod solution;
mod survey;
mod tally;
pub mod terrain;
#[cfg(test)]
mod tests;
pub mod text;
mod verdict;

pub use bitboard::Bitboard;
pub use checker::{Checker, Finding, Recording};
pub use exhaustion::exhausts;
pub use exploration::Exploration;
pub use frontier::ARRIVED;
pub use game::{EMPTY, Game};
pub use guarantee::{Guarantee, Solver};
pub use limit::within;
pub use mark::Mark;
pub use movement::{Movement, MovementName};
pub use moves::Move;
pub use pins::Pins;
pub use play::Play;
pub use reachability::{Gold, Reachability};
pub use region::Region;
pub use role::Role;
pub use size::{Place, Size};
pub use solution::{Solution, short_budget};
pub use survey::{Land, StartArea, Survey, is_too_near};
pub use terrain::{TileSet, only};
pub use text::Legend;
pub use verdict::{Flaw, Verdict};
pub use wfc_core::Grid;
