//! Finding where a player can get to, and what gold with it, by digging from one component.

use std::collections::{HashMap, HashSet};

use foldhash::fast::FixedState;
use rl_env::derive_seed;

use crate::Move;
use crate::graph::{Components, Graph, NONE};
use crate::terrain::{DigRules, GOLD, HOLE, OPEN, SIDEWAYS, Terrain};

/// The states that the table of those seen keeps room for.
const SMALL: usize = 1 << 14;

/// Bounds on the excursions of one search.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) digs: u8,
    /// The most digs that touch no open hole. With just one, the player never stops to wait.
    pub(super) sites: u8,
    /// The most steps in a row at places where the excursion could have ended.
    pub(super) roam: u8,
    pub(super) sight: Sight,
    pub(super) states: usize,
}

/// What tells two states apart, beside the player's place and the gold. Of those that look alike
/// only the first is followed, as its holes are likely to be the freshest.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sight {
    /// The holes.
    All,
    /// The holes in the player's row and below.
    Below,
    /// The holes in the player's row and below, and roughly when the oldest closes.
    Timed,
}

#[derive(Clone, Copy)]
struct State {
    at: u32,
    tick: u32,
    /// The state before, and the move from it. A wait lasts until a hole closes. A dig under gold
    /// starts with a step onto that, and one back.
    before: u32,
    step: Move,
    /// The last state, this or an earlier one, that a dig led to.
    dug: u32,
    /// The gold from outside the component that was collected, a bit each. Bits may be shared.
    gold: u64,
    /// Whether the player is falling past gold.
    misses: bool,
    digs: u8,
    sites: u8,
    roamed: u8,
}

pub(super) struct Explorer<'a> {
    level: &'a Terrain,
    components: &'a Components,
    /// The level with the holes of the state in hand.
    terrain: Terrain,
    /// The open holes, and the ticks that their digs ended on, the newest first. Some may be closing.
    holes: Vec<(usize, u32)>,
    /// Each place's bit in a set of gold.
    bits: Vec<u64>,
    /// The component that is searched from.
    own: u32,
    states: Vec<State>,
    seen: HashSet<u64, FixedState>,
    /// For each component that an excursion ends in, all the gold that any brought, and the most.
    endings: HashMap<u64, (u64, u32), FixedState>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(level: &'a Terrain, components: &'a Components) -> Self {
        let mut bits = vec![0; level.flags.len()];
        level.find(GOLD).enumerate().for_each(|(number, at)| bits[at] = 1 << (number % 64));
        Self {
            level,
            components,
            terrain: level.clone(),
            holes: Vec::new(),
            bits,
            own: NONE,
            states: Vec::new(),
            seen: HashSet::default(),
            endings: HashMap::default(),
        }
    }

    /// Searches breadth first from the places of `home`, which are of one component, and adds each
    /// excursion that gives something new to the graph. Returns the states that it took.
    pub(super) fn explore(&mut self, home: &[usize], scope: Scope, graph: &mut Graph) -> usize {
        let own = self.components.of[home[0]];
        self.own = own;
        // Most homes are small, and clearing takes as long as the table has grown.
        self.seen.clear();
        self.seen.shrink_to(SMALL);
        self.endings.clear();
        self.endings.insert(own.into(), (0, 0));
        self.states.clear();
        self.states.extend(home.iter().map(|&at| State {
            at: at as u32,
            tick: 0,
            before: NONE,
            step: Move::Wait,
            dug: NONE,
            gold: 0,
            misses: false,
            digs: 0,
            sites: 0,
            roamed: 0,
        }));
        let mut next = 0;
        while next < self.states.len() && self.states.len() < scope.states {
            self.open_holes(next);
            self.expand(next, scope, graph);
            for (brick, _) in self.holes.drain(..) {
                self.terrain.flags[brick] = self.level.flags[brick];
            }
            next += 1;
        }
        self.states.len()
    }

    /// The bit of any gold at a place, unless that is in the component.
    fn gold_at(&self, at: usize) -> u64 {
        if self.bits[at] == 0 || self.components.of[at] == self.own { 0 } else { self.bits[at] }
    }

    fn open_holes(&mut self, number: usize) {
        let (State { tick, mut dug, .. }, rules) = (self.states[number], self.level.dig_rules);
        while let Some(digger) = self.states.get(dug as usize)
            && tick < digger.tick + rules.closed
        {
            let below = digger.at as usize + self.level.width;
            let brick = if digger.step == Move::DigLeft { below - 1 } else { below + 1 };
            self.holes.push((brick, digger.tick));
            self.terrain.flags[brick] = if tick < digger.tick + rules.open { HOLE } else { 0 };
            dug = self.states[digger.before as usize].dug;
        }
    }

    fn expand(&mut self, number: usize, scope: Scope, graph: &mut Graph) {
        let state = self.states[number];
        let (at, begun) = (state.at as usize, state.before != NONE);
        let is_at_rest = self.holes.is_empty() || self.terrain.has_footing(at);
        let can_end = self.level.has(at, OPEN) && is_at_rest && !state.misses;
        if begun {
            self.note_ending(number, can_end, graph);
            if self.holes.is_empty() && !state.misses {
                return;
            }
        }
        let rules = self.level.dig_rules;
        let after = State { tick: state.tick + rules.step, before: number as u32, ..state };
        let mut children = [None; 7];
        let mut slots = children.iter_mut();
        if begun && !(can_end && state.roamed >= scope.roam) {
            let roamed = if can_end { state.roamed + 1 } else { 0 };
            for ((step, to), slot) in self.terrain.steps(at).zip(&mut slots) {
                let misses = self.terrain.misses(step, to);
                let gold = state.gold | if misses { 0 } else { self.gold_at(to) };
                *slot = Some((State { at: to as u32, step, gold, misses, roamed, ..after }, None));
            }
        }
        // A hole that has closed is a floor again, from which to dig its neighbour.
        if let [_, .., (_, oldest)] = self.holes[..]
            && scope.sites > 1
            && self.terrain.has_footing(at)
            && let Some(slot) = slots.next()
        {
            let tick = state.tick + rules.step * self.waits(state.tick, oldest);
            *slot = Some((State { tick, step: Move::Wait, roamed: 0, ..after }, None));
        }
        for ((step, brick), slot) in self.terrain.digs(at).zip(slots) {
            let sites =
                state.sites + u8::from(!self.holes.iter().any(|hole| self.touch(hole.0, brick)));
            if state.digs < scope.digs && sites <= scope.sites {
                let (tick, digs) = (state.tick + rules.dig, state.digs + 1);
                let mut digger = State { tick, step, digs, sites, roamed: 0, ..after };
                if self.level.is_under_gold(brick) {
                    digger.tick += 2 * rules.step;
                    digger.gold |= self.gold_at(brick - self.level.width);
                    if !self.terrain.has(at, SIDEWAYS) {
                        continue;
                    }
                }
                *slot = Some((digger, Some(brick)));
            }
        }
        for (mut child, brick) in children.into_iter().flatten() {
            let is_open = |hole: &&(usize, u32)| child.tick < hole.1 + rules.open;
            let is_buried = self.holes.iter().any(|it| it.0 == child.at as usize && !is_open(&it));
            // One that is closing is told apart from both an open one and a brick.
            let holes = self.holes.iter().filter(|hole| child.tick < hole.1 + rules.closed);
            let holes = holes.map(|hole| (hole.0, is_open(&hole)));
            let holes = holes.chain(brick.zip(Some(true)));
            if !is_buried && self.seen.insert(self.key(&child, holes, scope.sight)) {
                child.dug = brick.map_or(child.dug, |_| self.states.len() as u32);
                self.states.push(child);
            }
        }
    }

    /// The waits from a tick until the hole whose dig ended on another has closed.
    fn waits(&self, now: u32, dug: u32) -> u32 {
        let DigRules { step, closed, .. } = self.level.dig_rules;
        (dug + closed - now).div_ceil(step)
    }

    fn touch(&self, one: usize, other: usize) -> bool {
        let [(x, y), (column, row)] = [one, other].map(|at| self.level.position(at));
        x.abs_diff(column) <= 1 && y.abs_diff(row) <= 1
    }

    fn key(&self, state: &State, holes: impl Iterator<Item = (usize, bool)>, sight: Sight) -> u64 {
        let at = state.at as usize;
        let first = if sight == Sight::All { 0 } else { at - at % self.level.width };
        let oldest = self.holes.last().filter(|_| sight == Sight::Timed);
        let time = oldest
            .map_or(0, |hole| u64::from((state.tick - hole.1) / self.level.dig_rules.step) / 6);
        let holes = holes.filter(|hole| hole.0 >= first);
        let holes = holes.map(|(hole, is_open)| derive_seed(is_open.into(), hole as u64));
        holes.fold(derive_seed(state.gold, (time + 1) << 32 | at as u64), u64::wrapping_add)
    }

    /// Adds the excursion to a state, if it ends somewhere new or brings new gold. One that cannot
    /// end there may still be the end of the whole solution.
    fn note_ending(&mut self, number: usize, can_end: bool, graph: &mut Graph) {
        let state = self.states[number];
        let ending = match self.components.of[state.at as usize] {
            _ if !can_end && state.gold == self.states[state.before as usize].gold => return,
            _ if !can_end => u64::MAX,
            NONE => u64::from(state.at) << 32,
            component => component.into(),
        };
        let known = self.endings.get(&ending).copied();
        let (all, most) = known.unwrap_or_default();
        if known.is_some() && state.gold & !all == 0 && state.gold.count_ones() <= most {
            return;
        }
        self.endings.insert(ending, (all | state.gold, most.max(state.gold.count_ones())));

        let at = state.at as usize;
        let mut node = if can_end { at } else { graph.add(at, !state.misses) };
        let newest = self.holes.first().filter(|_| can_end);
        let waits = newest.map_or(0, |hole| self.waits(state.tick, hole.1));
        let mut moves = vec![(Move::Wait, at, true); waits as usize];
        let way = std::iter::successors(Some(state), |state| {
            self.states.get(state.before as usize).copied()
        });
        way.for_each(|state| self.add_moves(state, &mut moves));
        // From the end back to the start. Each move is made from a node of its own, but the first.
        for (number, &(step, at, takes)) in (1..).zip(&moves) {
            let from = if number == moves.len() { at } else { graph.add(at, takes) };
            graph.link(from, step, node);
            node = from;
        }
    }

    /// Adds the moves that led to a state, the last first. Each has the place that it is made from,
    /// and whether the gold there was taken.
    fn add_moves(&self, state: State, moves: &mut Vec<(Move, usize, bool)>) {
        let Some(before) = self.states.get(state.before as usize) else { return };
        let (at, ticks, rules) =
            (before.at as usize, state.tick - before.tick, self.level.dig_rules);
        let times = if state.step == Move::Wait { ticks / rules.step } else { 1 };
        moves.extend((0..times).map(|_| (state.step, at, !before.misses)));
        match state.step {
            _ if ticks <= rules.dig => {}
            Move::DigLeft => moves.extend([(Move::Right, at - 1, true), (Move::Left, at, true)]),
            Move::DigRight => moves.extend([(Move::Left, at + 1, true), (Move::Right, at, true)]),
            _ => {}
        }
    }
}
