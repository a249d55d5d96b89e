//! The seam between a game and the way that its player moves.

use std::fmt::Debug;
use std::sync::Arc;

use crate::graph::Graph;
use crate::terrain::Terrain;
use crate::{Move, Role};

/// A way to move. It states its rules twice, and the two must share no code: the searches follow its
/// [`successors`](Self::successors), and a solution counts only if it [`allows`](Self::allows) each move.
pub trait Movement: Debug + Send + Sync {
    /// What messages call it.
    fn name(&self) -> &str;

    /// What the rest of the rules must know of it.
    fn traits(&self) -> Traits;

    /// The states that the player can have at each place. State `s` of place `at` is the node
    /// `s * area + at`, and play starts in state 0.
    fn states(&self) -> usize {
        1
    }

    /// The places at which play could start, in reading order.
    fn starts(&self, terrain: &Terrain) -> Vec<usize> {
        terrain.standing().collect()
    }

    /// Adds the moves from an open place to a graph. They may pass through nodes of their own.
    fn successors(&self, terrain: &Terrain, at: usize, graph: &mut Graph);

    /// Its moves in the form that the fills over bitboards take. With none, a search of the graph
    /// stands in for those, which is many times slower.
    fn bounds(&self) -> Option<Bounds> {
        None
    }

    /// Whether the player may try a move. The replay then sees to walls, doors and holes. `memory` is
    /// kept from one move to the next, and starts empty.
    fn allows(&self, chosen: Move, stance: Stance, memory: &mut Vec<[usize; 2]>) -> bool;
}

/// What a movement is like. The default is a side view in which nothing is assumed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    /// Whether it is seen from above, so that every open place is a foothold.
    pub is_top_down: bool,
    /// Whether a level's bottom row is a pit, and not a floor.
    pub has_pit: bool,
    /// Whether gold that nothing holds up is taken only by falling onto it.
    pub falls_for_gold: bool,
    /// Whether the player's place is its whole state, so that a search which fails is a proof.
    pub is_stateless: bool,
    /// The roles that it knows, among platforms, diggable tiles, false bricks and hidden ladders.
    pub roles: &'static [Role],
}

/// What a player can do beside walking, climbing and falling.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    /// The first moves of each jump from a foothold.
    pub jumps: Arc<[Branch]>,
    /// The most steps from the start of a jump to a place that it passes.
    pub range: usize,
    /// Whether a fall can go diagonally.
    pub steers: bool,
}

/// A move of a jump, and those that can follow it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    pub step: Move,
    pub onward: Vec<Branch>,
}

/// The player's surroundings in a replay.
#[derive(Clone, Copy)]
pub struct Stance<'a> {
    /// Whether the player stands, climbs or hangs.
    pub has_footing: bool,
    /// Whether the tile that is so many places right and down of the player has a role.
    pub is: &'a dyn Fn((isize, isize), Role) -> bool,
}
