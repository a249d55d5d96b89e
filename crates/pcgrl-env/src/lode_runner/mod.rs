//! Lode Runner: its tiles, how the player moves, and what makes a level playable.
//!
//! Bricks and solid blocks stop the player, who does not dig, and enemies do not move. The player
//! can always go down; can go up on a ladder; and can go sideways on a ladder or a rope, on the
//! bottom row, and above a brick, a solid block or a ladder.

mod movement;
mod survey;
mod verdict;

use wfc_core::{Grid, Tile};

use self::movement::{Reach, Reading};
use crate::bitboard::Bitboard;
use crate::text::Legend;

pub(crate) use survey::{Gold, Survey};
pub use verdict::{Flaw, Verdict};

/// Open air, `.` in text.
pub const EMPTY: Tile = 0;
/// A brick, `b` in text.
pub const BRICK: Tile = 1;
/// A solid block, `B` in text.
pub const SOLID: Tile = 2;
/// A ladder, `#` in text.
pub const LADDER: Tile = 3;
/// A rope, `-` in text.
pub const ROPE: Tile = 4;
/// Gold, `G` in text.
pub const GOLD: Tile = 5;
/// An enemy, `E` in text.
pub const ENEMY: Tile = 6;
/// The player's start, `M` in text.
pub const PLAYER: Tile = 7;

pub(crate) const TILE_KINDS: usize = 8;

/// The characters of the Video Game Level Corpus.
pub fn legend() -> Legend {
    Legend::new(".bB#-GEM")
}

/// The places that a player reaches from `start` in a finished level.
pub(crate) fn reached(level: &Grid, start: (usize, usize)) -> Bitboard {
    let mut reach = Reach::new(Reading::Sure, level.width(), level.height());
    for y in 0..level.height() {
        level.row(y).iter().enumerate().for_each(|(x, &tile)| reach.set(x, y, only(tile)));
    }
    reach.fill(start);
    reach.reached().clone()
}

/// The places `(x, y)` that the first player of a finished level reaches, in reading order.
pub fn reachable(level: &Grid) -> Vec<(usize, usize)> {
    let Some(player) = level.find(PLAYER).next() else { return Vec::new() };
    let reached = reached(level, player);
    let places = (0..level.height()).flat_map(|y| (0..level.width()).map(move |x| (x, y)));
    places.filter(|&(x, y)| reached.contains(x, y)).collect()
}

/// The tiles that a place may still hold, with tile `t` in bit `t`.
pub(crate) type TileSet = u8;

pub(crate) const fn only(tile: Tile) -> TileSet {
    1 << tile
}
