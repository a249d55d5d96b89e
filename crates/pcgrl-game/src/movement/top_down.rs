//! Seen from above, the player steps to any open neighbour.

use super::rules::{Bounds, Movement, Stance, Traits};
use crate::Move;
use crate::graph::Graph;
use crate::terrain::Terrain;

#[derive(Debug)]
pub(super) struct TopDown;

impl Movement for TopDown {
    fn name(&self) -> &str {
        "top-down"
    }

    fn traits(&self) -> Traits {
        Traits { is_top_down: true, is_stateless: true, ..Traits::default() }
    }

    fn successors(&self, terrain: &Terrain, at: usize, graph: &mut Graph) {
        graph.link_steps(terrain, at);
    }

    fn bounds(&self) -> Option<Bounds> {
        Some(Bounds::default())
    }

    fn allows(&self, chosen: Move, _: Stance, _: &mut Vec<[usize; 2]>) -> bool {
        matches!(chosen, Move::Left | Move::Right | Move::Up | Move::Down | Move::Wait)
    }
}
