//! Which part of a terrain is *in play*, before it has a player or gold.
//!
//! Within a strongly connected component the player can go anywhere and come back, and between them
//! only one way. So one solution passes through a chain of components, and the survey finds the best.

use rand::Rng;
use rand::seq::IndexedRandom;
use wfc_core::Grid;

use crate::bitboard::Bitboard;
use crate::graph::{Components, FAR, Graph, NONE};
use crate::solution::short_budget;
use crate::terrain::{GOAL, GOLD, HOLD, Terrain};
use crate::{Checker, EMPTY, Game, Move, Place, TileSet, dig, locks, only};

/// The chance of gold from which a place is searched for.
const SOUGHT: f32 = 0.1;
/// What a place to stand is worth, beside one gold.
const STANDING: f32 = 0.02;
/// The worth that may be given up so as to start further along a chain, where there is more room.
const SPARED: f32 = 0.5;
/// The length of floor that a start needs, unless a ladder or a rope leads off it.
const ROOM: usize = 5;

/// Whether an enemy at one of two places would leave a player who starts at the other no time to act.
pub fn is_too_near(one: Place, other: Place) -> bool {
    one.0.abs_diff(other.0) + one.1.abs_diff(other.1) <= 4
}

/// A level whose terrain is decided in part or in full.
pub struct Land<'a> {
    pub game: &'a Game,
    pub width: usize,
    /// The tiles that each place may still hold.
    pub tiles: &'a [TileSet],
    pub digs: bool,
    pub starts: &'a StartArea,
}

/// The places at which pins and a game's regions let the player start.
#[derive(Debug, Default)]
pub struct StartArea {
    pub pinned: Option<Place>,
    /// For each place in reading order, whether the player may be put there.
    pub free: Vec<bool>,
}

#[derive(Clone, Debug)]
pub struct Survey {
    pub in_play: Bitboard,
    /// What can be reached from the places in play. Once there is a start, with no digging.
    pub reached: Bitboard,
    /// What leads to them.
    pub leading: Bitboard,
    /// The places to stand, and those of them that are not in play.
    pub standing: usize,
    pub stranded: usize,
}

/// A terrain's moves, with the simplest digs, and a last node that leads to each possible start.
struct Rough {
    terrain: Terrain,
    graph: Graph,
    components: Components,
    starts: Vec<usize>,
}

impl Land<'_> {
    /// A quick estimate, in which every place to stand is worth the same. There is none if the level
    /// is too large to search.
    pub fn survey(&self) -> Option<Survey> {
        let rough = self.rough()?;
        Some(rough.survey(&rough.chain(|at| f32::from(rough.terrain.can_stand(at)))))
    }

    /// For a whole terrain: a start from which the most gold can be won, given the chance of gold at
    /// some `sites`. The places in play are then those whose gold a real search would collect.
    /// The `checker` may say where play must end.
    pub fn plan(
        &self,
        sites: &[(Place, f32)],
        checker: &dyn Checker,
        rng: &mut impl Rng,
    ) -> Option<(Place, Survey)> {
        let mut rough = self.rough()?;
        checker.mark_ends(&mut rough.terrain);
        let mut terrain =
            Terrain { falls_for_gold: self.game.traits.falls_for_gold, ..rough.terrain.clone() };
        let standing = if sites.is_empty() { 1.0 } else { STANDING };
        // Gold that is there already cannot be left out.
        let worth = |at| match terrain.has(at, GOLD) {
            true => 10.0,
            false => standing * f32::from(rough.terrain.can_stand(at)),
        };
        let mut worths: Vec<_> = (0..self.tiles.len()).map(worth).collect();
        for &((x, y), chance) in sites {
            worths[y * self.width + x] += chance;
            terrain.flags[y * self.width + x] |= if chance >= SOUGHT { GOLD } else { 0 };
        }
        let chain = rough.chain(|at| worths[at]);
        terrain.start = *self.best_starts(&rough, &chain, &worths).choose(rng)?;

        let (start, mut survey) = (terrain.position(terrain.start), rough.survey(&chain));
        let budget = if self.digs { short_budget(self.tiles.len()) } else { 0 };
        let graph = self.game.graph(&terrain)?;
        let walked = graph.components(terrain.start);
        survey.reached =
            board(&terrain, walked.nodes.iter().map(|&node| graph.place(node as usize)));
        if let Some(found) = dig::search(&terrain, graph, budget) {
            survey.in_play = collected(&terrain, &found);
        }
        Some((start, survey))
    }

    /// What is reached from a `start` with the keys that are laid so far.
    pub fn unlocked(&self, start: Place) -> Option<Bitboard> {
        let terrain = self.game.sure_terrain(self.width, self.tiles.iter().copied(), start);
        Some(locks::unlock(self.game, &terrain, self.tiles, false)?.reached)
    }

    /// The places at which the player may start. If it can be helped, none is in a cramped pocket.
    fn starts(&self, terrain: &Terrain) -> Vec<usize> {
        if let Some((x, y)) = self.starts.pinned {
            return vec![y * self.width + x];
        }
        let (mut roomy, mut cramped) = (Vec::new(), Vec::new());
        let places = self.game.movement.starts(terrain);
        for floor in places.chunk_by(|&a, &b| a + 1 == b && !b.is_multiple_of(self.width)) {
            let is_roomy = floor.len() >= ROOM || floor.iter().any(|&at| terrain.has(at, HOLD));
            let is_free = |&&at: &&usize| self.starts.free[at] && self.tiles[at] & only(EMPTY) != 0;
            (if is_roomy { &mut roomy } else { &mut cramped }).extend(floor.iter().filter(is_free));
        }
        if roomy.is_empty() { cramped } else { roomy }
    }

    fn rough(&self) -> Option<Rough> {
        let terrain = self.game.sure_terrain(self.width, self.tiles.iter().copied(), (0, 0));
        let mut graph = self.game.graph(&terrain)?;
        if self.digs {
            dig::add_trenches(&terrain, &mut graph);
        }
        let root = graph.add(0, false);
        let starts = self.starts(&terrain);
        starts.iter().for_each(|&at| graph.link(root, Move::Wait, at));
        Some(Rough { components: graph.components(root), terrain, graph, starts })
    }

    /// The starts at the head of a chain. If they can be, they are behind a door and away from any
    /// goal, on a floor, and clear of where gold is likely.
    fn best_starts(&self, rough: &Rough, chain: &[u32], worths: &[f32]) -> Vec<usize> {
        let (Rough { terrain, components, .. }, mut starts, mut passed) = (rough, Vec::new(), 0.0);
        for &component in chain {
            let is_inside = |at: &usize| components.of[*at] == component;
            if rough.starts.iter().any(is_inside) {
                starts = rough.starts.iter().copied().filter(is_inside).collect();
            }
            passed += (0..worths.len()).filter(is_inside).map(|at| worths[at]).sum::<f32>();
            if passed > SPARED {
                break;
            }
        }
        let shut = || self.game.graph(&locks::shut(self.game, terrain, self.tiles));
        if let Some(shut) = self.game.has_doors().then(shut).flatten() {
            let to_goal = shut.reversed().distances(terrain.find(GOAL));
            if starts.iter().any(|&at| to_goal[at] == FAR) {
                starts.retain(|&at| to_goal[at] == FAR);
            }
        }
        // Only the game's own goals are kept away from, and not the ends that a checker marked.
        let has_goals = self.game.sets.goals != 0 || self.game.finish().is_some();
        let goals: Vec<_> =
            terrain.find(GOAL).filter(|_| has_goals).map(|at| terrain.position(at)).collect();
        let distance = |&at: &usize| {
            let (x, y) = terrain.position(at);
            goals.iter().map(|goal| goal.0.abs_diff(x) + goal.1.abs_diff(y)).min().unwrap_or(0)
        };
        let farthest = starts.iter().map(distance).max().unwrap_or(0);
        starts.retain(|at| 4 * distance(at) >= 3 * farthest);
        let is_on_floor =
            |at: usize| terrain.flags.get(at + self.width).is_none_or(|it| it & HOLD == 0);
        let is_clear = |at: usize| {
            worths[at.saturating_sub(2)..worths.len().min(at + 3)].iter().all(|&it| it < SPARED)
        };
        let merit = |&at: &usize| (is_on_floor(at), is_clear(at), worths[at] < SPARED);
        let best = starts.iter().map(merit).max();
        starts.retain(|at| Some(merit(at)) == best);
        starts
    }
}

impl Rough {
    /// The components of the chain whose places are worth the most, in order. If it can, it ends at
    /// a goal.
    fn chain(&self, worth: impl Fn(usize) -> f32) -> Vec<u32> {
        let Self { terrain, graph, components, .. } = self;
        // For each component: whether the best chain from it has a goal, its worth, and its next.
        let mut best = Vec::<((bool, f32), u32)>::with_capacity(components.count);
        for nodes in components.each() {
            let (own, mut sum, mut onward) = (best.len() as u32, 0.0, ((false, 0.0), NONE));
            for node in nodes.iter().map(|&node| node as usize) {
                if graph.taken(node).is_some_and(|at| terrain.has(at, GOAL)) && !onward.0.0 {
                    onward = ((true, 0.0), NONE);
                }
                sum += if node < terrain.flags.len() { worth(node) } else { 0.0 };
                for next in graph.edges(node).map(|(_, to)| components.of[to]) {
                    if next != own && best[next as usize].0 > onward.0 {
                        onward = (best[next as usize].0, next);
                    }
                }
            }
            best.push(((onward.0.0, onward.0.1 + sum), onward.1));
        }
        let root = best.len() as u32 - 1;
        let first = self.starts.first().map(|&at| components.of[at]);
        let next = |&at: &u32| Some(best[at as usize].1).filter(|&next| next != NONE);
        std::iter::successors(next(&root).or(first), next).collect()
    }

    fn survey(&self, chain: &[u32]) -> Survey {
        let Self { terrain, graph, components, .. } = self;
        let mut in_play = vec![false; components.count];
        chain.iter().for_each(|&component| in_play[component as usize] = true);
        let (mut reached, mut leading) = (in_play.clone(), in_play.clone());
        let nodes = &components.nodes[..components.nodes.len() - 1];
        let steps = |&node: &u32| {
            let own = components.of[node as usize] as usize;
            graph.edges(node as usize).map(move |(_, to)| (own, components.of[to] as usize))
        };
        nodes.iter().flat_map(steps).for_each(|(from, to)| leading[from] |= leading[to]);
        nodes.iter().rev().flat_map(steps).for_each(|(from, to)| reached[to] |= reached[from]);
        let [in_play, reached, leading] = [in_play, reached, leading].map(|members| {
            let nodes = nodes.iter().map(|&node| node as usize);
            let members = nodes.filter(|&node| members[components.of[node] as usize]);
            board(terrain, members.map(|node| graph.place(node)))
        });
        let standing = board(terrain, terrain.standing());
        let stranded = standing.count() - standing.count_within(&in_play);
        Survey { in_play, reached, leading, standing: standing.count(), stranded }
    }
}

/// The places whose gold is taken by some step within the components that a route passes through.
fn collected(terrain: &Terrain, found: &dig::Found) -> Bitboard {
    let dig::Found { route, graph, components } = found;
    let mut passed = vec![false; components.count];
    route.trail.iter().for_each(|&node| passed[components.of[node as usize] as usize] = true);
    let is_passed = |node: usize| passed[components.of[node] as usize];
    let nodes = components.nodes.iter().map(|&node| node as usize).filter(|&node| is_passed(node));
    let steps = nodes.flat_map(|node| graph.edges(node)).filter(|&(_, to)| is_passed(to));
    let taken =
        steps.filter_map(|(step, to)| graph.taken(to).filter(|&at| terrain.takes(step, at)));
    board(terrain, taken)
}

fn board(terrain: &Terrain, places: impl Iterator<Item = usize>) -> Bitboard {
    let mut board = Bitboard::new(terrain.width, terrain.flags.len() / terrain.width);
    places.map(|at| terrain.position(at)).for_each(|(x, y)| board.set(x, y, true));
    board
}

impl Game {
    /// Roughly the share of a level's places to stand that one play can visit, by a player who `digs`
    /// or does not. With no player it is from the best start. There is none if it is too large to search.
    pub fn share_in_play(&self, level: &Grid, digs: bool) -> Option<f64> {
        let survey = self.survey(level, digs)?;
        Some(1.0 - survey.stranded as f64 / survey.standing.max(1) as f64)
    }

    /// The survey of a finished level.
    pub fn survey(&self, level: &Grid, digs: bool) -> Option<Survey> {
        let tiles: &Vec<_> = &level.tiles().iter().map(|&tile| only(tile)).collect();
        let pinned = level.find(self.player()).next().or_else(|| self.start(level).ok());
        let starts = &StartArea { pinned, free: vec![true; tiles.len()] };
        Land { game: self, width: level.width(), tiles, digs, starts }.survey()
    }
}
