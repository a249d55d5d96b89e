//! The states that a player can be in, and the moves between them.

use std::collections::VecDeque;

use crate::Move;
use crate::terrain::{OPEN, Terrain};

pub(crate) const NONE: u32 = u32::MAX;
/// The distance when there is no way.
pub const FAR: u16 = u16::MAX;

/// The first nodes are the level's places, with the player in no jump and no hole open.
#[derive(Clone)]
pub struct Graph {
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
pub struct Components {
    /// Each node's component, or [`NONE`]. No edge leads to a higher number.
    pub(crate) of: Vec<u32>,
    /// The nodes, by rising component.
    pub(crate) nodes: Vec<u32>,
    pub(crate) count: usize,
}

/// A graph with each edge turned round.
pub struct Reversed(Graph);

impl Reversed {
    /// The moves other than waits from each node to the nearest of some.
    pub fn distances(&self, to: impl Iterator<Item = usize>) -> Vec<u16> {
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
    pub(crate) fn each(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        self.nodes.chunk_by(|&a, &b| self.of[a as usize] == self.of[b as usize])
    }
}

impl Graph {
    /// The most states that the moves of one level may need.
    pub(crate) const MAX_NODES: usize = 1 << 22;

    /// A graph with so many `states` at each place, whose moves from each open one are added by `link`.
    /// There is none if the level is too large.
    pub(crate) fn new(
        terrain: &Terrain,
        states: usize,
        link: impl Fn(usize, &mut Self),
    ) -> Option<Self> {
        let area = terrain.flags.len();
        let nodes = Some(area * states).filter(|&nodes| nodes <= Self::MAX_NODES)?;
        let mut graph = Self {
            places: (0..nodes).map(|node| (node % area) as u32).collect(),
            takes: vec![true; nodes],
            last: vec![NONE; nodes],
            edges: Vec::with_capacity(2 * nodes),
        };
        for at in terrain.find(OPEN) {
            link(at, &mut graph);
            if graph.len() > Self::MAX_NODES + area {
                return None;
            }
        }
        Some(graph)
    }

    #[allow(clippy::len_without_is_empty, reason = "a level has a place")]
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn place(&self, node: usize) -> usize {
        self.places[node] as usize
    }

    /// The place of a node, if the player has taken any gold that is there.
    pub fn taken(&self, node: usize) -> Option<usize> {
        self.takes[node].then(|| self.place(node))
    }

    /// Adds a node at a place, with no edges.
    pub fn add(&mut self, place: usize, takes: bool) -> usize {
        self.takes.push(takes);
        self.places.push(place as u32);
        self.last.push(NONE);
        self.len() - 1
    }

    /// Adds a move between two nodes. A search tries the moves of a node from the last to the first.
    pub fn link(&mut self, from: usize, step: Move, to: usize) {
        let before = std::mem::replace(&mut self.last[from], self.edges.len() as u32);
        self.edges.push((step, to as u32, before));
    }

    /// Links a place to those that its steps lead to.
    pub fn link_steps(&mut self, terrain: &Terrain, at: usize) {
        terrain.steps(at).for_each(|(step, to)| self.link(at, step, to));
    }

    pub fn edges(&self, node: usize) -> impl Iterator<Item = (Move, usize)> + '_ {
        let edge = |number: u32| self.edges.get(number as usize);
        std::iter::successors(edge(self.last[node]), move |&&(.., before)| edge(before))
            .map(|&(step, to, _)| (step, to as usize))
    }

    pub fn reversed(&self) -> Reversed {
        let (places, takes) = (self.places.clone(), self.takes.clone());
        let mut new = Self { places, takes, last: vec![NONE; self.len()], edges: Vec::new() };
        for node in 0..self.len() {
            self.edges(node).for_each(|(step, to)| new.link(to, step, node));
        }
        Reversed(new)
    }

    /// Tarjan's algorithm, with a stack of its own: a path can be as long as the level is large.
    pub(crate) fn components(&self, start: usize) -> Components {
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
