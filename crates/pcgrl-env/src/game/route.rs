//! One route through a graph of states that collects all the gold that it can.
//!
//! It clears the component that it is in, and then goes for the nearest gold from which all the
//! rest can still be reached. Where a place has just one state, that finds a solution if there is one.

use super::Move;
use super::graph::{Components, Graph, NONE};
use super::terrain::{GOAL, GOLD, Terrain};

/// The most states times gold. Both time and memory grow with it.
const MAX_WORK: usize = 1 << 30;

pub(super) struct Route {
    pub(super) moves: Vec<Move>,
    /// The nodes that it passes through, in no order.
    pub(super) trail: Vec<u32>,
    /// The places of the gold that it leaves, and of the goals if it ends at none.
    pub(super) missed: Vec<usize>,
    /// The place that it ends at.
    pub(super) end: usize,
}

struct Planner<'a> {
    graph: &'a Graph,
    components: &'a Components,
    /// The prize at each place, or [`NONE`]. All goals are prize 0, and each gold has its own.
    prizes: Vec<u32>,
    /// For each component, the set of the prizes that can be reached from it.
    ahead: Vec<u64>,
    /// The set of the prizes that are still to be had.
    wanted: Vec<u64>,
    /// For each node, the last search that saw it, and the node and the move that it came by.
    seen: Vec<(u32, u32, Move)>,
    searches: u32,
}

impl Route {
    /// The same as [`plan`](Self::plan) for the moves of a terrain, with no digging.
    pub(super) fn walk(terrain: &Terrain) -> Option<Self> {
        let graph = Graph::new(terrain)?;
        Self::plan(terrain, &graph, &graph.components(terrain.start))
    }

    /// The route from the start, unless the level is too large to plan.
    pub(super) fn plan(terrain: &Terrain, graph: &Graph, components: &Components) -> Option<Self> {
        let mut planner = Planner::new(terrain, graph, components)?;
        let (trail, mut at) = (vec![terrain.start as u32], terrain.start);
        let mut route = Self { moves: Vec::new(), trail, missed: Vec::new(), end: at };
        let mut left: Vec<_> = terrain.flags.iter().map(|flags| flags & GOLD != 0).collect();
        while let Some(to) = planner.next_gold(at) {
            planner.extend(&mut route, at, to);
            let prize = planner.prizes[graph.place(to)] as usize;
            planner.wanted[prize / 64] &= !(1 << (prize % 64));
            left[graph.place(to)] = false;
            at = to;
        }
        route.missed = terrain.find(GOLD).filter(|&place| left[place]).collect();
        if planner.wanted[0] & 1 != 0 {
            match planner.nearest(at, false, |planner, node| planner.prize(node) == Some(0)) {
                Some(goal) => planner.extend(&mut route, at, goal),
                None => route.missed.extend(terrain.find(GOAL)),
            }
        }
        Some(route)
    }
}

impl<'a> Planner<'a> {
    fn new(terrain: &Terrain, graph: &'a Graph, components: &'a Components) -> Option<Self> {
        let mut prizes = vec![NONE; terrain.flags.len()];
        terrain.find(GOAL).for_each(|goal| prizes[goal] = 0);
        let gold = terrain.find(GOLD).zip(1..).map(|(at, prize)| prizes[at] = prize).count();
        if gold.saturating_mul(components.nodes.len()) > MAX_WORK {
            return None;
        }
        let words = (gold + 1).div_ceil(64);
        let mut wanted = vec![0; words];
        let add = |set: &mut [u64], prize: u32| {
            if prize != NONE {
                set[prize as usize / 64] |= 1 << (prize % 64);
            }
        };
        prizes.iter().for_each(|&prize| add(&mut wanted, prize));
        let mut ahead = vec![0; words * components.count];
        for node in components.nodes.iter().map(|&node| node as usize) {
            let (later, own) = ahead.split_at_mut(words * components.of[node] as usize);
            add(own, graph.taken(node).map_or(NONE, |place| prizes[place]));
            for (_, to) in graph.edges(node) {
                let theirs = later.iter().skip(words * components.of[to] as usize).take(words);
                own.iter_mut().zip(theirs).for_each(|(own, theirs)| *own |= theirs);
            }
        }
        let seen = vec![(0, 0, Move::Wait); graph.len()];
        Some(Self { graph, components, prizes, ahead, wanted, seen, searches: 0 })
    }

    /// The prize at a node, if it is still to be had.
    fn prize(&self, node: usize) -> Option<u32> {
        let prize = self.prizes[self.graph.taken(node)?];
        (prize != NONE && self.wanted[prize as usize / 64] >> (prize % 64) & 1 != 0)
            .then_some(prize)
    }

    /// What can still be had from a node: whether the goal, and how many prizes in all.
    fn prospects(&self, node: usize) -> (bool, u32) {
        let ahead = &self.ahead[self.wanted.len() * self.components.of[node] as usize..];
        let both = ahead.iter().zip(&self.wanted).map(|(ahead, wanted)| ahead & wanted);
        (ahead[0] & 1 != 0, both.map(u64::count_ones).sum())
    }

    /// The node of the gold to go for, which is the nearest of those that give up the least.
    fn next_gold(&mut self, at: usize) -> Option<usize> {
        let is_gold = |planner: &Self, node| planner.prize(node).is_some_and(|prize| prize > 0);
        let all = self.prospects(at);
        if all.1 == u32::from(all.0) {
            return None;
        }
        self.nearest(at, true, is_gold).or_else(|| {
            let mut best = None;
            self.nearest(at, false, |planner, node| {
                let kept = is_gold(planner, node).then(|| planner.prospects(node));
                if kept > best.map(|(kept, _)| kept) {
                    best = kept.zip(Some(node));
                }
                kept == Some(all)
            });
            // Gold that costs the goal is left.
            best.filter(|(kept, _)| kept.0 == all.0).map(|(_, node)| node)
        })
    }

    /// Searches breadth first, in all the graph or just `inside` the component.
    fn nearest(
        &mut self,
        from: usize,
        inside: bool,
        mut accepts: impl FnMut(&Self, usize) -> bool,
    ) -> Option<usize> {
        self.searches += 1;
        self.seen[from].0 = self.searches;
        let mut queue = std::collections::VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            if accepts(self, node) {
                return Some(node);
            }
            for (step, to) in self.graph.edges(node) {
                let allowed = !inside || self.components.of[to] == self.components.of[from];
                if allowed && self.seen[to].0 != self.searches {
                    self.seen[to] = (self.searches, node as u32, step);
                    queue.push_back(to);
                }
            }
        }
        None
    }

    /// Appends the way that the last search found.
    fn extend(&self, Route { moves, trail, end, .. }: &mut Route, from: usize, mut to: usize) {
        let first = moves.len();
        *end = self.graph.place(to);
        while to != from {
            let (_, before, step) = self.seen[to];
            moves.push(step);
            trail.push(to as u32);
            to = before as usize;
        }
        moves[first..].reverse();
    }
}
