//! One route through a graph of states that collects all the gold that it can.
//!
//! It clears the component that it is in, and then goes for the nearest gold from which all the
//! rest can still be reached. Where a place has just one state, that finds a solution if there is one.

use std::collections::HashMap;

use foldhash::fast::FixedState;

use crate::graph::{Components, Graph, NONE};
use crate::terrain::{GOAL, GOLD, Terrain};
use crate::{Game, Move};

/// The most states times gold. Both time and memory grow with it.
const MAX_WORK: u64 = 1 << 33;

pub struct Route {
    pub moves: Vec<Move>,
    /// The nodes that it passes through, in no order.
    pub(crate) trail: Vec<u32>,
    /// The places of the gold that it leaves, and of the goals if it ends at none.
    pub missed: Vec<usize>,
    /// The place that it ends at.
    pub(crate) end: usize,
}

/// What a search does at a node.
enum Visit {
    Found,
    Continue,
    /// It goes on, but not through this one.
    Pass,
}

impl Visit {
    fn until(is_found: bool) -> Self {
        if is_found { Self::Found } else { Self::Continue }
    }
}

struct Planner<'a> {
    graph: &'a Graph,
    components: &'a Components,
    /// The prize at each place, or [`NONE`]. All goals are prize 0, and each gold has its own.
    prizes: Vec<u32>,
    /// Sets of prizes, and for each component, where the set of those that it can reach starts.
    /// Most components are places in a fall, which share the set of the next.
    ahead: Vec<u64>,
    starts: Vec<u32>,
    /// The set of the prizes that are still to be had.
    wanted: Vec<u64>,
    /// For each node, the last search that saw it, and the node and the move that it came by.
    seen: Vec<(u32, u32, Move)>,
    searches: u32,
}

impl Route {
    /// The route from the start, unless the level is too large to plan.
    pub(crate) fn plan(terrain: &Terrain, graph: &Graph, components: &Components) -> Option<Self> {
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
            let is_goal = |planner: &Planner, node| Visit::until(planner.prize(node) == Some(0));
            match planner.nearest(at, false, is_goal) {
                Some(goal) => planner.extend(&mut route, at, goal),
                None => route.missed.extend(terrain.find(GOAL)),
            }
        }
        Some(route)
    }
}

impl Game {
    /// The route through a terrain with no digging, unless the level is too large to plan.
    pub(crate) fn walk(&self, terrain: &Terrain) -> Option<Route> {
        let graph = self.graph(terrain)?;
        Route::plan(terrain, &graph, &graph.components(terrain.start))
    }
}

impl<'a> Planner<'a> {
    fn new(terrain: &Terrain, graph: &'a Graph, components: &'a Components) -> Option<Self> {
        let mut prizes = vec![NONE; terrain.flags.len()];
        terrain.find(GOAL).for_each(|goal| prizes[goal] = 0);
        let gold = terrain.find(GOLD).zip(1..).map(|(at, prize)| prizes[at] = prize).count();
        if gold as u64 * components.nodes.len() as u64 > MAX_WORK {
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
        let (mut ahead, mut starts, mut onward) = (vec![0; words], Vec::<u32>::new(), Vec::new());
        for nodes in components.each() {
            let nodes = nodes.iter().map(|&node| node as usize);
            let later = nodes.clone().flat_map(|node| graph.edges(node));
            onward.clear();
            onward.extend(later.filter_map(|(_, to)| starts.get(components.of[to] as usize)));
            onward.retain(|&start: &u32| start > 0);
            onward.sort_unstable();
            onward.dedup();
            let own = nodes.filter_map(|node| graph.taken(node)).map(|place| prizes[place]);
            if onward.len() <= 1 && own.clone().all(|prize| prize == NONE) {
                starts.push(onward.first().copied().unwrap_or(0));
                continue;
            }
            let start = ahead.len();
            starts.push(start as u32);
            ahead.resize(start + words, 0);
            let (later, set) = ahead.split_at_mut(start);
            own.for_each(|prize| add(set, prize));
            for &start in &onward {
                let pairs = set.iter_mut().zip(&later[start as usize..]);
                pairs.for_each(|(own, theirs)| *own |= theirs);
            }
        }
        let seen = vec![(0, 0, Move::Wait); graph.len()];
        Some(Self { graph, components, prizes, ahead, starts, wanted, seen, searches: 0 })
    }

    /// The prize at a node, if it is still to be had.
    fn prize(&self, node: usize) -> Option<u32> {
        let prize = self.prizes[self.graph.taken(node)?];
        (prize != NONE && self.wanted[prize as usize / 64] >> (prize % 64) & 1 != 0)
            .then_some(prize)
    }

    /// What can still be had from a node: whether the goal, and how many prizes in all.
    fn prospects(&self, node: usize) -> (bool, u32) {
        let ahead = &self.ahead[self.starts[self.components.of[node] as usize] as usize..];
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
        self.nearest(at, true, |planner, node| Visit::until(is_gold(planner, node))).or_else(|| {
            let (mut best, mut known) = (None, HashMap::<_, _, FixedState>::default());
            self.nearest(at, false, |planner, node| {
                let start = planner.starts[planner.components.of[node] as usize];
                let kept = *known.entry(start).or_insert_with(|| planner.prospects(node));
                // No node has better prospects than one that leads to it.
                if best.is_some_and(|(most, _)| kept <= most) {
                    return Visit::Pass;
                }
                let is_gold = is_gold(planner, node);
                best = is_gold.then_some((kept, node)).or(best);
                Visit::until(is_gold && kept == all)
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
        mut visit: impl FnMut(&Self, usize) -> Visit,
    ) -> Option<usize> {
        self.searches += 1;
        self.seen[from].0 = self.searches;
        let mut queue = std::collections::VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            match visit(self, node) {
                Visit::Found => return Some(node),
                Visit::Pass => continue,
                Visit::Continue => {}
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
