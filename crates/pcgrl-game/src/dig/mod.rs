//! The search for a solution that digs.
//!
//! With no guards, a player can wait for the holes to close. So a solution is a row of *excursions*,
//! each from a place with no hole open to another. The search adds those that it finds to the graph
//! of plain moves, the simplest first, until a route through that graph collects all the gold.

mod excursion;
mod proof;
mod trench;

use std::collections::HashSet;

use foldhash::fast::FixedState;

use self::excursion::{Explorer, Scope, Sight};
use crate::graph::{Components, Graph};
use crate::route::Route;
use crate::terrain::{BRICK, GOLD, Terrain};

pub(crate) use self::proof::exhausts;
pub use self::proof::is_hopeless;
pub(super) use self::trench::add_trenches;

/// The kinds of excursion, in the order that they are tried.
const SCOPES: &[Scope] = &[
    Scope { digs: 1, sites: 1, roam: 8, sight: Sight::All, states: 1 << 13 },
    Scope { digs: 3, sites: 1, roam: 3, sight: Sight::All, states: 1 << 15 },
    Scope { digs: 250, sites: 1, roam: 1, sight: Sight::Below, states: 1 << 17 },
    Scope { digs: 2, sites: 2, roam: 250, sight: Sight::All, states: 1 << 18 },
    Scope { digs: 6, sites: 2, roam: 4, sight: Sight::All, states: 1 << 19 },
    Scope { digs: 250, sites: 1, roam: 3, sight: Sight::Below, states: 1 << 22 },
    Scope { digs: 250, sites: 2, roam: 3, sight: Sight::Below, states: 1 << 20 },
    Scope { digs: 250, sites: 2, roam: 1, sight: Sight::Timed, states: 1 << 22 },
    Scope { digs: 4, sites: 3, roam: 250, sight: Sight::All, states: 1 << 21 },
    Scope { digs: 12, sites: 2, roam: 6, sight: Sight::All, states: 1 << 21 },
];

/// A route, and the graph with excursions that it goes through.
pub struct Found {
    pub route: Route,
    pub graph: Graph,
    pub(super) components: Components,
}

/// The best route that `budget` states give, unless the level is too large to plan.
pub fn search(terrain: &Terrain, mut graph: Graph, mut budget: usize) -> Option<Found> {
    let mut explored = HashSet::<_, FixedState>::default();
    loop {
        let components = graph.components(terrain.start);
        let is_last = budget == 0 || terrain.find(BRICK).next().is_none();
        // Planning is most of the work, and gives nothing while some gold is out of all reach.
        let mut route = None;
        if is_last || reaches_all_gold(terrain, &graph, &components) {
            route = Some(Route::plan(terrain, &graph, &components)?);
        }
        if let Some(route) = route.take_if(|route| is_last || route.missed.is_empty()) {
            return Some(Found { route, graph, components });
        }
        // Within a component, any place is as good as any other, so its places are searched together.
        let sites = |nodes: &[u32]| -> Vec<usize> {
            let places =
                nodes.iter().map(|&node| node as usize).filter(|&node| node < terrain.flags.len());
            places.filter(|&at| terrain.digs(at).next().is_some()).collect()
        };
        let homes: Vec<_> =
            components.each().rev().map(sites).filter(|home| !home.is_empty()).collect();
        // In a large level, going over the graph is most of the work.
        let before = graph.len();
        budget = budget.saturating_sub(before / 4);
        let mut explorer = Explorer::new(terrain, &components);
        for (number, &scope) in SCOPES.iter().enumerate() {
            for home in &homes {
                if budget > 0 && explored.insert((number, home.iter().min().copied(), home.len())) {
                    let scope = Scope { states: scope.states.min(budget), ..scope };
                    budget = budget.saturating_sub(explorer.explore(home, scope, &mut graph));
                }
            }
            if graph.len() > before {
                break;
            }
        }
        if graph.len() == before {
            let route = route.or_else(|| Route::plan(terrain, &graph, &components))?;
            return Some(Found { route, graph, components });
        }
    }
}

fn reaches_all_gold(terrain: &Terrain, graph: &Graph, components: &Components) -> bool {
    let mut is_taken = vec![false; terrain.flags.len()];
    let places = components.nodes.iter().filter_map(|&node| graph.taken(node as usize));
    places.for_each(|at| is_taken[at] = true);
    terrain.find(GOLD).all(|at| is_taken[at])
}
