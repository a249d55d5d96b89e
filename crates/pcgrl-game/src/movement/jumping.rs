//! The player jumps a tile at a time, along arcs or by steering.

use super::jump::{Arc, Jump};
use super::rules::{Bounds, Branch, Movement, Stance, Traits};
use crate::graph::Graph;
use crate::terrain::Terrain;
use crate::{Move, Role};

#[derive(Debug)]
pub(super) struct Jumping {
    name: &'static str,
    jump: Jump,
    bounds: Bounds,
}

impl Movement for Jumping {
    fn name(&self) -> &str {
        self.name
    }

    fn traits(&self) -> Traits {
        Traits { has_pit: true, roles: &[Role::Platform], ..Traits::default() }
    }

    /// A steered jump has a state for each tile risen, and then one for each tile gone sideways.
    fn states(&self) -> usize {
        self.jump.steered().map_or(1, |(height, length)| height + length)
    }

    fn successors(&self, terrain: &Terrain, at: usize, graph: &mut Graph) {
        // A search takes the last edges first, and so walks where an arc would be no quicker.
        if self.jump.steered().is_none() && terrain.has_footing(at) {
            add_arcs(terrain, at, &self.bounds.jumps, graph);
        }
        for &step in self.steering() {
            terrain.towards(at, step).into_iter().for_each(|to| graph.link(at, step, to));
        }
        graph.link_steps(terrain, at);
        let Some((height, length)) = self.jump.steered() else { return };
        let (area, footing, last) = (terrain.flags.len(), terrain.has_footing(at), height + length);
        let mut link = |from: usize, step, phase: usize| {
            if let Some(to) = terrain.towards(at, step) {
                // When a jump is spent, the player is as one who never jumped.
                graph.link(from * area + at, step, phase % last * area + to);
            }
        };
        for phase in 0..last {
            if footing || (1..height).contains(&phase) {
                link(phase, Move::Up, if footing { 1 } else { phase + 1 });
            }
            if phase > 0 {
                self.steering().iter().for_each(|&step| link(phase, step, 0));
                link(phase, Move::Down, 0);
                link(phase, Move::Left, phase.max(height) + 1);
                link(phase, Move::Right, phase.max(height) + 1);
            }
        }
    }

    fn bounds(&self) -> Option<Bounds> {
        Some(self.bounds.clone())
    }

    fn allows(&self, chosen: Move, stance: Stance, memory: &mut Vec<[usize; 2]>) -> bool {
        let is_jumping = match self.jump.steered() {
            Some(limits) => steers(limits, chosen, stance.has_footing, memory),
            None => self.flies(chosen, stance.has_footing, memory),
        };
        is_jumping
            || match chosen {
                Move::Down => true,
                Move::DownLeft | Move::DownRight => self.bounds.steers,
                Move::Up => (stance.is)((0, 0), Role::Climbable),
                Move::Left | Move::Right | Move::Wait => stance.has_footing,
                _ => false,
            }
    }
}

impl Jumping {
    /// Checks a game's `jump`, and fills in what it leaves out.
    pub(super) fn new(jump: &mut Jump, steers: bool) -> Result<Self, String> {
        jump.check()?;
        let bounds = Bounds { jumps: jump.tree().into(), range: jump.range(), steers };
        Ok(Self { name: "jumping", jump: jump.clone(), bounds })
    }

    /// The movement that stands in for physics while a level grows.
    pub(super) fn standing_in(arcs: Vec<Arc>) -> Self {
        let jump = Jump::along(arcs);
        let bounds = Bounds { jumps: jump.tree().into(), range: jump.range(), steers: false };
        Self { name: "physics", jump, bounds }
    }

    /// The moves that steer a fall, if the game has them.
    fn steering(&self) -> &'static [Move] {
        if self.bounds.steers { &[Move::DownLeft, Move::DownRight] } else { &[] }
    }

    /// In a replay, whether a move goes on with an arc, or starts one. Each of the `flights` that may be
    /// under way is twice its arc's index, plus one if it goes left, and the moves made along it.
    fn flies(&self, chosen: Move, footing: bool, flights: &mut Vec<[usize; 2]>) -> bool {
        flights.extend((0..2 * self.jump.arcs.len()).filter(|_| footing).map(|arc| [arc, 0]));
        flights.retain_mut(|[number, made]| {
            let (arc, way) = (&self.jump.arcs[*number / 2], [1, -1][*number % 2]);
            let (from, to) = (made.checked_sub(1).map_or((0, 0), |it| arc[it]), arc.get(*made));
            *made += 1;
            to.is_some_and(|to| chosen.offset() == (way * (to.0 - from.0), to.1 - from.1))
        });
        !flights.is_empty()
    }
}

/// Adds the arcs that go on from a node. Each move can be the last, or go on in a node of its own.
fn add_arcs(terrain: &Terrain, from: usize, branches: &[Branch], graph: &mut Graph) {
    for Branch { step, onward } in branches {
        let Some(to) = terrain.towards(graph.place(from), *step) else { continue };
        if !onward.is_empty() {
            let node = graph.add(to, true);
            graph.link(from, *step, node);
            add_arcs(terrain, node, onward, graph);
        }
        graph.link(from, *step, to);
    }
}

/// In a replay, whether a move is part of a steered jump. The `memory` has the tiles risen and the tiles
/// gone sideways. A jump goes on over a floor that it skims, and a new one can start from there.
fn steers(
    (height, length): (usize, usize),
    chosen: Move,
    footing: bool,
    memory: &mut Vec<[usize; 2]>,
) -> bool {
    let [risen, gone] = memory.pop().unwrap_or_default();
    let (is_jumping, after) = match chosen {
        Move::Up if footing => (true, [1, 0]),
        Move::Up => (gone == 0 && (1..height).contains(&risen), [risen + 1, 0]),
        Move::Left | Move::Right if risen > 0 && gone < length => (true, [risen, gone + 1]),
        Move::Wait => (false, [risen, gone]),
        _ => (false, [0, 0]),
    };
    memory.push(after);
    is_jumping
}
