//! The search through a level that has locked doors.
//!
//! It goes in *stages*. In each, the doors that are still locked are walls, and the usual route is
//! planned. If that does not win, the next stage fetches a key, or spends one on a door.

use std::collections::HashSet;

use foldhash::fast::FixedState;
use wfc_core::Tile;

use crate::bitboard::Bitboard;
use crate::graph::{Components, Graph};
use crate::route::Route;
use crate::terrain::{GOAL, GOLD, OPEN, Terrain};
use crate::{Game, Move, Role, TileSet};

/// The most stages times tiles. Keys that are spent can be spent in very many ways.
const MAX_WORK: usize = 1 << 22;

/// What the stages found.
pub(crate) struct Unlocked {
    /// The route that misses the least.
    pub(crate) route: Route,
    /// Whether it fetches a key.
    pub(crate) takes_keys: bool,
    /// The places that any stage reaches.
    pub(crate) reached: Bitboard,
    /// The doors that are next to those places, and that none opens.
    pub(crate) locked: Vec<usize>,
    /// Whether stages were left untried.
    pub(crate) gave_up: bool,
}

/// A place, and the key that lies there or that opens it.
type Thing = (usize, Tile);

#[derive(Clone)]
struct Stage<'a> {
    game: &'a Game,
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
pub(crate) fn unlock(
    game: &Game,
    open: &Terrain,
    tiles: &[TileSet],
    until_won: bool,
) -> Option<Unlocked> {
    let (mut stages, mut seen) =
        (vec![Stage::first(game, open, tiles)], HashSet::<_, FixedState>::default());
    let (mut best, mut reached) = (None::<(Route, bool)>, vec![false; tiles.len()]);
    let doors = stages[0].locked.clone();
    let (keys, most) = (stages[0].lying.len(), (MAX_WORK / tiles.len()).max(4 * doors.len()));
    while seen.len() < most
        && let Some(stage) = stages.pop()
    {
        let graph = game.graph(&stage.terrain)?;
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
pub(crate) fn shut(game: &Game, open: &Terrain, tiles: &[TileSet]) -> Terrain {
    Stage::first(game, open, tiles).terrain
}

fn around(terrain: &Terrain, at: usize) -> impl Iterator<Item = usize> {
    let steps = [Move::Left, Move::Right, Move::Up, Move::Down].into_iter();
    steps.filter_map(move |step| terrain.beside(at, step))
}

impl<'a> Stage<'a> {
    fn first(game: &'a Game, open: &Terrain, tiles: &[TileSet]) -> Self {
        let mut terrain = open.clone();
        let certain = tiles.iter().enumerate().filter(|(_, tiles)| tiles.is_power_of_two());
        let certain = certain.map(|(at, tiles)| (at, tiles.ilog2() as Tile));
        let lying = certain.clone().filter(|&(_, tile)| game.is(tile, Role::Key)).collect();
        let locked: Vec<_> = certain.filter_map(|(at, tile)| Some((at, game.key(tile)?))).collect();
        locked.iter().for_each(|&(at, _)| terrain.flags[at] = 0);
        Self { game, terrain, moves: Vec::new(), lying, locked, held: Vec::new() }
    }

    /// The stages that may follow. A key that the player can come back from is never a mistake.
    fn next(&self, open: &Terrain, graph: &Graph, components: &Components) -> Vec<Self> {
        let mut reached = vec![false; open.flags.len()];
        components.nodes.iter().for_each(|&node| reached[graph.place(node as usize)] = true);
        let is_reached = |at: usize| reached[at];
        let keys = self.lying.iter().map(|&(at, _)| at).filter(|&at| is_reached(at));
        let (near, far): (Vec<_>, Vec<_>) =
            keys.partition(|&at| components.of[at] == components.of[self.terrain.start]);
        let walk = |from: &Self, places: &[usize]| from.walk(graph, components, places);
        if !near.is_empty() {
            let next = walk(self, &near).map(|next| (next.terrain.start, next));
            return next.map(|(at, next)| next.with_key(open, at)).into_iter().collect();
        }
        let fetch = |key: usize| {
            let next = match !self.game.traits.is_stateless && !self.terrain.has_footing(key) {
                true => walk(self, &[self.terrain.start])?.leap(graph, components, key)?,
                false => walk(self, &[key])?,
            };
            Some(next.with_key(open, key))
        };
        // Seen from above, a door with nothing new behind it is not worth a key.
        let leads_on = |at| {
            !self.game.is_top_down()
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
        far.into_iter().filter_map(fetch).chain(doors.map(spend)).collect()
    }

    /// The stage at the nearest of some places, with all the gold that can be had on the way.
    fn walk(&self, graph: &Graph, components: &Components, places: &[usize]) -> Option<Self> {
        let (mut errand, mut next) = (self.terrain.clone(), self.clone());
        errand.flags.iter_mut().for_each(|flags| *flags &= !GOAL);
        places.iter().for_each(|&at| errand.flags[at] |= GOAL);
        let Route { moves, missed, end, .. } = Route::plan(&errand, graph, components)?;
        next.terrain.flags.iter_mut().for_each(|flags| *flags &= !GOLD);
        missed.into_iter().for_each(|at| next.terrain.flags[at] |= errand.flags[at] & GOLD);
        next.moves.extend(moves);
        next.terrain.start = end;
        places.contains(&end).then_some(next)
    }

    /// The stage at the first foothold after a place in mid-air, where no stage can start.
    fn leap(mut self, graph: &Graph, components: &Components, past: usize) -> Option<Self> {
        let mut errand = self.terrain.clone();
        errand.flags.iter_mut().for_each(|flags| *flags &= !(GOAL | GOLD));
        self.terrain.standing().for_each(|at| errand.flags[at] |= GOAL);
        errand.flags[past] |= GOLD;
        let Route { moves, missed, end, .. } = Route::plan(&errand, graph, components)?;
        self.moves.extend(moves);
        self.terrain.start = end;
        missed.is_empty().then_some(self)
    }

    /// This state, once the key that lay at a place is taken.
    fn with_key(mut self, open: &Terrain, place: usize) -> Self {
        let taken: Vec<_> = self.lying.extract_if(.., |&mut (at, _)| at == place).collect();
        for (_, key) in taken {
            match self.game.spends_keys() {
                true => self.held.push(key),
                false => self.open(open, |(_, own)| own == key),
            }
        }
        self
    }

    fn open(&mut self, open: &Terrain, is_opened: impl Fn(Thing) -> bool) {
        for (at, _) in self.locked.extract_if(.., |&mut door| is_opened(door)) {
            self.terrain.flags[at] = open.flags[at];
        }
    }
}
