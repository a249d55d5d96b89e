//! The states that a player can be in, and the moves between them.

use std::collections::VecDeque;

use super::jump::{Branch, Jump};
use super::terrain::{OPEN, Terrain};
use super::{Game, Move};

pub(super) const NONE: u32 = u32::MAX;
/// The distance when there is no way.
pub(super) const FAR: u16 = u16::MAX;
/// The most states that the jumps of one level may need.
const MAX_NODES: usize = 1 << 22;

/// The first nodes are the level's places, with the player in no jump and no hole open.
#[derive(Clone)]
pub(super) struct Graph {
    /// Where the player is in each node.
    places: Vec<u32>,
    /// Whether the player has taken any gold that is there.
    takes: Vec<bool>,
    /// Each node's last edge.
    last: Vec<u32>,
    /// An edge's move, the node that it leads to, and the same node's edge before it.
    edges: Vec<(Move, u32, u32)>,
}

/// The strongly connected components of what can be reached from the start.
pub(super) struct Components {
    /// Each node's component, or [`NONE`]. No edge leads to a higher number.
    pub(super) of: Vec<u32>,
    /// The nodes, by rising component.
    pub(super) nodes: Vec<u32>,
    pub(super) count: usize,
}

/// A graph with each edge turned round.
pub(super) struct Reversed(Graph);

impl Reversed {
    /// The moves other than waits from each node to the nearest of some.
    pub(super) fn distances(&self, to: impl Iterator<Item = usize>) -> Vec<u16> {
        let mut distances = vec![FAR; self.0.len()];
        let mut queue: VecDeque<_> = to.inspect(|&node| distances[node] = 0).collect();
        while let Some(node) = queue.pop_front() {
            for (step, from) in self.0.edges(node) {
                let distance = distances[node].saturating_add((step != Move::Wait).into());
                if distance < distances[from] {
                    distances[from] = distance;
                    if step == Move::Wait { queue.push_front(from) } else { queue.push_back(from) }
                }
            }
        }
        distances
    }
}

impl Components {
    /// The nodes of each, by rising number.
    pub(super) fn each(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        self.nodes.chunk_by(|&a, &b| self.of[a as usize] == self.of[b as usize])
    }
}

/// The states that the player can have at one place, with no regard to arcs.
fn phases(game: &Game) -> usize {
    game.jump().and_then(Jump::steered).map_or(1, |(height, length)| height + length)
}

impl Graph {
    /// The most tiles that a level of a game may have, for it to be searched.
    pub(super) fn max_area(game: &Game) -> usize {
        MAX_NODES / phases(game)
    }

    /// All the moves but digging, unless the level is too large for that.
    pub(super) fn new(terrain: &Terrain) -> Option<Self> {
        let area = terrain.flags.len();
        if area > Self::max_area(&terrain.game) {
            return None;
        }
        let steered = terrain.game.jump().and_then(Jump::steered);
        let nodes = area * phases(&terrain.game);
        let mut graph = Self {
            places: (0..nodes).map(|node| (node % area) as u32).collect(),
            takes: vec![true; nodes],
            last: vec![NONE; nodes],
            edges: Vec::with_capacity(2 * nodes),
        };
        for at in terrain.find(OPEN) {
            // A search takes the last edges first, and so walks where a jump would be no quicker.
            if steered.is_none() && terrain.has_footing(at) {
                graph.add_arcs(terrain, at, &terrain.game.jumps);
            }
            for &step in terrain.steering() {
                terrain.towards(at, step).into_iter().for_each(|to| graph.link(at, step, to));
            }
            for (step, to) in terrain.steps(at) {
                let node = if terrain.misses(step, to) { graph.add_miss(terrain, to) } else { to };
                graph.link(at, step, node);
            }
            steered.into_iter().for_each(|jump| graph.add_jumps(terrain, at, jump));
            if graph.len() > MAX_NODES + area {
                return None;
            }
        }
        Some(graph)
    }

    /// Adds a node in which the player falls past the gold at a place.
    fn add_miss(&mut self, terrain: &Terrain, at: usize) -> usize {
        let node = self.add(at, false);
        terrain.steps(at).for_each(|(step, to)| self.link(node, step, to));
        node
    }

    /// Adds the arcs that go on from a node. Each move can be the last, or go on in a node of its own.
    fn add_arcs(&mut self, terrain: &Terrain, from: usize, branches: &[Branch]) {
        for Branch { step, onward } in branches {
            let Some(to) = terrain.towards(self.place(from), *step) else { continue };
            if !onward.is_empty() {
                let node = self.add(to, true);
                self.link(from, *step, node);
                self.add_arcs(terrain, node, onward);
            }
            self.link(from, *step, to);
        }
    }

    /// In a steered jump, a place has a node for each tile risen, and then one for each tile gone
    /// sideways.
    fn add_jumps(&mut self, terrain: &Terrain, at: usize, (height, length): (usize, usize)) {
        let (area, footing) = (terrain.flags.len(), terrain.has_footing(at));
        let last = height + length;
        let mut link = |from: usize, step, phase: usize| {
            if let Some(to) = terrain.towards(at, step) {
                // When a jump is spent, the player is as one who never jumped.
                self.link(from * area + at, step, phase % last * area + to);
            }
        };
        for phase in 0..last {
            if footing || (1..height).contains(&phase) {
                link(phase, Move::Up, if footing { 1 } else { phase + 1 });
            }
            if phase > 0 {
                terrain.steering().iter().for_each(|&step| link(phase, step, 0));
                link(phase, Move::Down, 0);
                link(phase, Move::Left, phase.max(height) + 1);
                link(phase, Move::Right, phase.max(height) + 1);
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    pub(super) fn place(&self, node: usize) -> usize {
        self.places[node] as usize
    }

    /// The place of a node, if the player has taken any gold that is there.
    pub(super) fn taken(&self, node: usize) -> Option<usize> {
        self.takes[node].then(|| self.place(node))
    }

    /// Adds a node at a place, with no edges.
    pub(super) fn add(&mut self, place: usize, takes: bool) -> usize {
        self.takes.push(takes);
        self.places.push(place as u32);
        self.last.push(NONE);
        self.len() - 1
    }

    pub(super) fn link(&mut self, from: usize, step: Move, to: usize) {
        let before = std::mem::replace(&mut self.last[from], self.edges.len() as u32);
        self.edges.push((step, to as u32, before));
    }

    /// Links a place to those that its steps lead to.
    pub(super) fn link_steps(&mut self, terrain: &Terrain, at: usize) {
        terrain.steps(at).for_each(|(step, to)| self.link(at, step, to));
    }

    pub(super) fn edges(&self, node: usize) -> impl Iterator<Item = (Move, usize)> + '_ {
        let edge = |number: u32| self.edges.get(number as usize);
        std::iter::successors(edge(self.last[node]), move |&&(.., before)| edge(before))
            .map(|&(step, to, _)| (step, to as usize))
    }

    pub(super) fn reversed(&self) -> Reversed {
        let (places, takes) = (self.places.clone(), self.takes.clone());
        let mut new = Self { places, takes, last: vec![NONE; self.len()], edges: Vec::new() };
        for node in 0..self.len() {
            self.edges(node).for_each(|(step, to)| new.link(to, step, node));
        }
        Reversed(new)
    }

    /// Tarjan's algorithm, with a stack of its own: a path can be as long as the level is large.
    pub(super) fn components(&self, start: usize) -> Components {
        let mut found = Components { of: vec![NONE; self.len()], nodes: Vec::new(), count: 0 };
        // A node's height in `open` stands in for its time of discovery.
        let mut height = vec![NONE; self.len()];
        let mut open = vec![start as u32];
        height[start] = 0;
        // Each node on the way, its edges still to follow, and the lowest height that it reaches.
        let mut path = vec![(start, self.edges(start), 0)];
        while let Some((node, edges, lowest)) = path.last_mut() {
            match edges.next() {
                Some((_, to)) if height[to] == NONE => {
                    height[to] = open.len() as u32;
                    open.push(to as u32);
                    path.push((to, self.edges(to), height[to]));
                }
                Some((_, to)) if found.of[to] == NONE => *lowest = height[to].min(*lowest),
                Some(_) => {}
                None => {
                    let (own, lowest) = (height[*node], *lowest);
                    path.pop();
                    if lowest == own {
                        for member in open.drain(own as usize..) {
                            found.of[member as usize] = found.count as u32;
                            found.nodes.push(member);
                        }
                        found.count += 1;
                    } else if let Some((.., above)) = path.last_mut() {
                        *above = lowest.min(*above);
                    }
                }
            }
        }
        found
    }
}
