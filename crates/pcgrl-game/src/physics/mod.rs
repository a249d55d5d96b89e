//! A player who moves frame by frame, by the numbers of a real game's script.
//!
//! The rules are stated twice. The `search` finds [`Keys`] by its own stepping, and they count only if
//! the [`Simulation`] wins with them. The two share the player's numbers, and no code. Both reckon in
//! whole numbers, so every processor agrees.
//!
//! Frames are too slow for a level that is still growing. That is followed a tile at a time, along
//! `arcs` which are worked out from the same numbers.

mod abilities;
mod arcs;
mod collider;
mod jumper;
mod keys;
mod player;
mod proof;
mod search;
mod simulation;
#[cfg(test)]
mod tests;
mod weakest;

pub(crate) use self::abilities::Physics;
pub use self::abilities::TILE;
pub(crate) use self::collider::Collider;
pub use self::jumper::Jumper;
pub use self::keys::Keys;
pub use self::player::{Margin, Player};
pub use self::proof::Route;
pub use self::simulation::{End, Motion, Simulation};
