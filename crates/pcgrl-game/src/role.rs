//! What a tile is to the player.

use serde::{Deserialize, Serialize};

/// What a tile is to the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// It cannot be entered, and can be stood on.
    Solid,
    /// A solid tile that can be dug through.
    Diggable,
    /// A ladder: it is climbed, hung from and stood on.
    Climbable,
    /// It is hung from.
    Rope,
    /// It can be neither entered nor stood on.
    Deadly,
    /// The game's gold: a solution must visit each.
    Collected,
    /// A solution ends at one, after all the gold.
    Goal,
    /// It is counted. By itself that hinders nobody.
    Enemy,
    /// The player.
    Start,
    /// It looks like a brick. It is fallen through, and cannot be entered from the side or below.
    FalseBrick,
    /// Empty space, which in Lode Runner becomes the way out once all the gold is collected.
    HiddenLadder,
    /// It is stood on, and is entered from below and from the sides.
    Platform,
    /// It may be picked up, and a solution can do without it.
    Bonus,
    /// It is picked up, and opens doors.
    Key,
    /// It can be entered only with its key, and is never stood on.
    Door,
}
