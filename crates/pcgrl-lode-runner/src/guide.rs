//! How far the runner is from the next gold, or from the exit, by the rules with no guards.

use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::FixedState;
use pcgrl_game::graph::{FAR, Graph, Reversed};
use pcgrl_game::terrain::{BRICK, Terrain};
use pcgrl_game::{Grid, Move, Place};
use rl_env::derive_seed;

use crate::exit;
use crate::simulator::Simulation;

/// The most steps that noise adds to the way to a gold.
const NOISE: u64 = 100;
/// The steps that are counted for gold that a guard has, when there is no other.
const CARRIED: u32 = 40;

/// The looks at a distance that take as long as a tick.
const LOOKS: usize = 16;

/// From each node.
type Distances = Rc<[u16]>;

pub(crate) struct Guide {
    width: usize,
    /// The moves before the last gold, with the excursions that the level needs.
    graph: Graph,
    reversed: Reversed,
    /// To the top row, with the hidden ladders out.
    to_exit: Distances,
    /// For each place, the nodes that take its gold. If some lead to the exit, just those.
    takers: Vec<Vec<usize>>,
    /// To those, for each place that has had gold.
    to_gold: Vec<Option<Distances>>,
    targets: HashMap<(Vec<usize>, bool), Rc<Targets>, FixedState>,
}

/// The gold to go for next.
pub(crate) struct Targets {
    /// The place of each, and the distances to it.
    each: Vec<(usize, Distances)>,
    /// How many of the others, and the exit, are out of reach after any of them.
    forgone: usize,
    /// Whether all the gold is collected.
    is_done: bool,
}

/// The less, the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Estimate {
    /// The gold, and the exit, that seem to be out of reach.
    pub(crate) losses: usize,
    /// To the next gold or the exit.
    pub(crate) steps: u32,
    pub(crate) node: usize,
}

impl Targets {
    /// The ticks that take as long as an estimate does.
    pub(crate) fn cost(&self) -> usize {
        self.each.len() / LOOKS
    }
}

impl Guide {
    pub(crate) fn new(level: &Grid, terrain: &Terrain, mut graph: Graph) -> Self {
        // Any one brick can be dug through, whether or not a solution needs that.
        for at in terrain.standing() {
            for (dig, brick) in terrain.digs(at) {
                let (dug, over) = (graph.add(at, true), graph.add(brick - terrain.width, false));
                graph.link(at, dig, dug);
                graph.link(dug, if dig == Move::DigLeft { Move::Left } else { Move::Right }, over);
                graph.link(over, Move::Down, brick);
            }
        }
        terrain.find(BRICK).for_each(|hole| graph.link_steps(terrain, hole));

        let (mut later, after) = (graph.clone(), exit::terrain_after_gold(level));
        after.standing().for_each(|at| later.link_steps(&after, at));
        let top = (0..later.len()).filter(|&node| later.place(node) < terrain.width);
        let to_exit: Distances = later.reversed().distances(top).into();

        let mut takers = vec![Vec::new(); terrain.flags.len()];
        for (node, at) in (0..graph.len()).filter_map(|node| Some((node, graph.taken(node)?))) {
            takers[at].push(node);
        }
        let leads_out = |&node: &usize| to_exit[node] != FAR;
        for nodes in takers.iter_mut().filter(|nodes| nodes.iter().any(leads_out)) {
            nodes.retain(leads_out);
        }
        let (width, reversed, targets) = (terrain.width, graph.reversed(), HashMap::default());
        Self { width, graph, reversed, to_exit, to_gold: vec![None; takers.len()], takers, targets }
    }

    /// The node of a place, with no hole open.
    pub(crate) fn node(&self, (x, y): Place) -> usize {
        y * self.width + x
    }

    /// The nodes of the excursions that a move has gone on along from some `nodes`, or begun.
    pub(crate) fn follow(
        &self,
        nodes: &[usize],
        from: Place,
        chosen: Move,
        to: Place,
    ) -> Vec<usize> {
        let (graph, from, to) = (&self.graph, self.node(from), self.node(to));
        let edges = nodes.iter().chain([&from]).flat_map(|&node| graph.edges(node));
        let onward = edges.filter(|&(step, next)| step == chosen && graph.place(next) == to);
        let pauses =
            |&node: &usize| chosen == Move::Wait && graph.edges(node).all(|it| it.0 != chosen);
        let all = onward.map(|edge| edge.1).chain(nodes.iter().copied().filter(pauses));
        all.filter(|&node| node != to).collect()
    }

    /// The gold on the map from which the most of the rest can be reached. With much gold that
    /// takes long, and is paid for from a `budget` of ticks.
    pub(crate) fn targets(&mut self, now: &Simulation, budget: &mut usize) -> Rc<Targets> {
        let key =
            (now.gold().map(|place| self.node(place)).collect::<Vec<_>>(), now.gold_left() == 0);
        if let Some(known) = self.targets.get(&key) {
            return known.clone();
        }
        let Self { reversed, takers, to_gold, to_exit, .. } = self;
        let mut way_to = |at: usize| {
            let find = || reversed.distances(takers[at].iter().copied()).into();
            to_gold[at].get_or_insert_with(find).clone()
        };
        let each: Vec<_> = key.0.iter().map(|&at| (at, way_to(at))).collect();
        let ways: Vec<_> = each.iter().map(|it| it.1.clone()).chain([to_exit.clone()]).collect();
        let from = |&node: &usize| ways.iter().filter(|way| way[node] == FAR).count();
        let after = |at: usize| takers[at].iter().map(from).min().unwrap_or(ways.len());
        let costs: Vec<_> = key.0.iter().map(|&at| after(at)).collect();
        let forgone = costs.iter().copied().min().unwrap_or(0);
        let best = each.into_iter().zip(costs).filter(|&(_, cost)| cost == forgone);
        let each = best.map(|(target, _)| target).collect();
        *budget = budget.saturating_sub(key.0.len().pow(2) / LOOKS);
        let new = Rc::new(Targets { each, forgone, is_done: key.1 });
        self.targets.insert(key, new.clone());
        new
    }

    pub(crate) fn estimate(&self, targets: &Targets, node: usize, noise: Option<u64>) -> Estimate {
        let Targets { each, forgone, is_done } = targets;
        let reached = each.iter().filter(|(_, distances)| distances[node] != FAR);
        let steps = reached.map(|(at, distances)| {
            let detour = noise.map_or(0, |seed| derive_seed(seed, *at as u64) % NOISE);
            u32::from(distances[node]) + detour as u32
        });
        let (losses, steps) = match (steps.min(), self.to_exit[node]) {
            (Some(steps), _) => (*forgone, steps),
            (None, steps) if steps != FAR && *is_done => (0, steps.into()),
            (None, steps) if steps != FAR && each.is_empty() => (0, CARRIED),
            _ => (forgone + 1, 0),
        };
        Estimate { losses, steps, node }
    }
}
