//! The search through a level that has locked doors.
//!
//! It goes in *stages*. In each, the doors that are still locked are walls, and the usual route is
//! planned. If that does not win, the next stage fetches a key, or spends one on a door.

use std::collections::HashSet;

use foldhash::fast::FixedState;
use wfc_core::Tile;

use super::graph::{Components, Graph, NONE};
use super::route::Route;
use super::terrain::{GOAL, GOLD, OPEN, Terrain};
use super::{Move, Role, TileSet};
use crate::bitboard::Bitboard;

/// The most stages times tiles. Keys that are spent can be spent in very many ways.
const MAX_WORK: usize = 1 << 22;

/// What the stages found.
pub(super) struct Unlocked {
    /// The route that misses the least.
    pub(super) route: Route,
    /// Whether it fetches a key.
    pub(super) takes_keys: bool,
    /// The places that any stage reaches.
    pub(super) reached: Bitboard,
    /// The doors that are next to those places, and that none opens.
    pub(super) locked: Vec<usize>,
    /// Whether stages were left untried.
    pub(super) gave_up: bool,
}

/// A place, and the key that lies there or that opens it.
type Thing = (usize, Tile);

#[derive(Clone)]
struct Stage {
    /// It starts where the player now is.
    terrain: Terrain,
    moves: Vec<Move>,
    lying: Vec<Thing>,
    locked: Vec<Thing>,
    /// The keys in hand, if they are spent.
    held: Vec<Tile>,
}

/// Searches a terrain whose places have these `tiles`: all of it, or just `until_won`. There is
/// nothing if it is too large.
pub(super) fn unlock(open: &Terrain, tiles: &[TileSet], until_won: bool) -> Option<Unlocked> {
    let (mut stages, mut seen) =
        (vec![Stage::first(open, tiles)], HashSet::<_, FixedState>::default());
    let (mut best, mut reached) = (None::<(Route, bool)>, vec![false; tiles.len()]);
    let doors = stages[0].locked.clone();
    let (keys, most) = (stages[0].lying.len(), (MAX_WORK / tiles.len()).max(4 * doors.len()));
    while seen.len() < most
        && let Some(stage) = stages.pop()
    {
        let graph = Graph::new(&stage.terrain)?;
        let components = graph.components(stage.terrain.start);
        let home = components.each().next_back().and_then(|nodes| nodes.iter().min().copied());
        if !seen.insert((home, stage.lying.clone(), stage.locked.clone())) {
            continue;
        }
        components.nodes.iter().for_each(|&node| reached[graph.place(node as usize)] = true);
        let mut route = Route::plan(&stage.terrain, &graph, &components)?;
        let is_won = route.missed.is_empty();
        if best.as_ref().is_none_or(|(best, _)| route.missed.len() < best.missed.len()) {
            route.moves.splice(..0, stage.moves.iter().copied());
            best = Some((route, stage.lying.len() < keys));
        }
        if is_won && until_won {
            stages.clear();
        } else {
            stages.extend(stage.next(open, &graph, &components));
        }
    }
    let is_met = |&at: &usize| !reached[at] && around(open, at).any(|next| reached[next]);
    let locked = doors.into_iter().map(|(at, _)| at).filter(is_met).collect();
    let reached = Bitboard::from_fn(open.size(), |(x, y)| reached[y * open.width + x]);
    let (route, takes_keys) = best?;
    Some(Unlocked { route, takes_keys, reached, locked, gave_up: !stages.is_empty() })
}

/// The terrain with walls for its doors.
pub(super) fn shut(open: &Terrain, tiles: &[TileSet]) -> Terrain {
    Stage::first(open, tiles).terrain
}

fn around(terrain: &Terrain, at: usize) -> impl Iterator<Item = usize> {
    let steps = [Move::Left, Move::Right, Move::Up, Move::Down].into_iter();
    steps.filter_map(move |step| terrain.beside(at, step))
}

impl Stage {
    fn first(open: &Terrain, tiles: &[TileSet]) -> Self {
        let (game, mut terrain) = (&open.game, open.clone());
        let certain = tiles.iter().enumerate().filter(|(_, tiles)| tiles.is_power_of_two());
        let certain = certain.map(|(at, tiles)| (at, tiles.ilog2() as Tile));
        let lying = certain.clone().filter(|&(_, tile)| game.is(tile, Role::Key)).collect();
        let locked: Vec<_> = certain.filter_map(|(at, tile)| Some((at, game.key(tile)?))).collect();
        locked.iter().for_each(|&(at, _)| terrain.flags[at] = 0);
        Self { terrain, moves: Vec::new(), lying, locked, held: Vec::new() }
    }

    /// The stages that may follow. A key that the player can come back from is never a mistake.
    fn next(&self, open: &Terrain, graph: &Graph, components: &Components) -> Vec<Self> {
        let is_reached = |at: usize| components.of[at] != NONE;
        let keys = self.lying.iter().map(|&(at, _)| at).filter(|&at| is_reached(at));
        let (near, far): (Vec<_>, Vec<_>) =
            keys.partition(|&at| components.of[at] == components.of[self.terrain.start]);
        let fetch = |places: &[usize]| self.fetch(open, graph, components, places);
        if !near.is_empty() {
            return fetch(&near).into_iter().collect();
        }
        // Seen from above, a door with nothing new behind it is not worth a key.
        let leads_on = |at| {
            !open.game.is_top_down()
                || open.has(at, GOAL)
                || around(open, at).any(|next| open.has(next, OPEN) && !is_reached(next))
        };
        let doors = self.locked.iter().filter(|&&(at, key)| {
            self.held.contains(&key) && around(open, at).any(is_reached) && leads_on(at)
        });
        let spend = |&(door, key): &Thing| {
            let mut next = self.clone();
            next.held.iter().position(|&it| it == key).map(|index| next.held.remove(index));
            next.open(open, |(at, _)| at == door);
            next
        };
        far.chunks(1).filter_map(fetch).chain(doors.map(spend)).collect()
    }

    /// The stage after the nearest of some keys, and all the gold that can be had on the way.
    fn fetch(
        &self,
        open: &Terrain,
        graph: &Graph,
        components: &Components,
        places: &[usize],
    ) -> Option<Self> {
        let (mut errand, mut next) = (self.terrain.clone(), self.clone());
        errand.flags.iter_mut().for_each(|flags| *flags &= !GOAL);
        places.iter().for_each(|&at| errand.flags[at] |= GOAL);
        let Route { moves, missed, end, .. } = Route::plan(&errand, graph, components)?;
        next.terrain.flags.iter_mut().for_each(|flags| *flags &= !GOLD);
        missed.into_iter().for_each(|at| next.terrain.flags[at] |= errand.flags[at] & GOLD);
        next.moves.extend(moves);
        next.terrain.start = end;
        let (_, key) = next.lying.remove(next.lying.iter().position(|&(at, _)| at == end)?);
        if open.game.spends_keys() {
            next.held.push(key);
        } else {
            next.open(open, |(_, own)| own == key);
        }
        Some(next)
    }

    fn open(&mut self, open: &Terrain, is_opened: impl Fn(Thing) -> bool) {
        for (at, _) in self.locked.extract_if(.., |&mut door| is_opened(door)) {
            self.terrain.flags[at] = open.flags[at];
        }
    }
}
