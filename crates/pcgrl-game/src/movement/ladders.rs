//! As in Lode Runner, the player walks, climbs, hangs, falls and digs, and never jumps.

use super::rules::{Bounds, Movement, Stance, Traits};
use crate::graph::Graph;
use crate::terrain::Terrain;
use crate::{Move, Role};

#[derive(Debug)]
pub(super) struct Ladders;

impl Movement for Ladders {
    fn name(&self) -> &str {
        "ladders"
    }

    fn traits(&self) -> Traits {
        let roles = &[Role::Diggable, Role::FalseBrick, Role::HiddenLadder];
        Traits { falls_for_gold: true, is_stateless: true, roles, ..Traits::default() }
    }

    fn successors(&self, terrain: &Terrain, at: usize, graph: &mut Graph) {
        for (step, mut to) in terrain.steps(at) {
            // A player who falls past gold does so in a node of its own.
            if terrain.misses(step, to) {
                let passing = graph.add(to, false);
                terrain.steps(to).for_each(|(step, next)| graph.link(passing, step, next));
                to = passing;
            }
            graph.link(at, step, to);
        }
    }

    fn bounds(&self) -> Option<Bounds> {
        Some(Bounds::default())
    }

    fn allows(&self, chosen: Move, stance: Stance, _: &mut Vec<[usize; 2]>) -> bool {
        match chosen {
            Move::Down => true,
            Move::Up => (stance.is)((0, 0), Role::Climbable),
            Move::Left | Move::Right | Move::Wait | Move::DigLeft | Move::DigRight => {
                stance.has_footing
            }
            _ => false,
        }
    }
}
