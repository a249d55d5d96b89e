//! A movement of another program's own.

use pcgrl_game::graph::Graph;
use pcgrl_game::movement::{Movement, Stance, Traits};
use pcgrl_game::terrain::Terrain;
use pcgrl_game::{Move, Role};

/// Walks and falls, never jumps, and climbs wherever there is a wall to its left or right.
#[derive(Debug)]
pub(crate) struct Gecko;

impl Movement for Gecko {
    fn name(&self) -> &str {
        "gecko"
    }

    fn traits(&self) -> Traits {
        Traits::default()
    }

    fn successors(&self, terrain: &Terrain, at: usize, graph: &mut Graph) {
        let is_wall =
            |side| terrain.beside(at, side).is_some() && terrain.towards(at, side).is_none();
        let clings = is_wall(Move::Left) || is_wall(Move::Right);
        let holds = clings || terrain.has_footing(at);
        let steps = [
            (Move::Down, true),
            (Move::Left, holds),
            (Move::Right, holds),
            (Move::UpLeft, clings),
            (Move::UpRight, clings),
            (Move::Up, clings),
        ];
        for (step, _) in steps.into_iter().filter(|&(_, can)| can) {
            terrain.towards(at, step).into_iter().for_each(|to| graph.link(at, step, to));
        }
    }

    fn allows(&self, chosen: Move, stance: Stance, _: &mut Vec<[usize; 2]>) -> bool {
        let clings = [-1, 1].iter().any(|&side| (stance.is)((side, 0), Role::Solid));
        match chosen {
            Move::Down => true,
            Move::Left | Move::Right => clings || stance.has_footing,
            Move::Up | Move::UpLeft | Move::UpRight => clings,
            _ => false,
        }
    }
}
