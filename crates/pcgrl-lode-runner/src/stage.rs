//! A best-first search, over moves of one tile, from a state of play to any with less gold left.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::ops::Range;
use std::rc::Rc;

use foldhash::fast::FixedState;
use pcgrl_game::Move;
use pcgrl_game::Move::{DigLeft, DigRight, Down, Left, Right, Up, Wait};
use rl_env::derive_seed;

use crate::guide::{Estimate, Guide, Targets};
use crate::simulator::{Dice, End, Key, MAX_GUARDS, Simulation};

/// What a state costs for each gold or exit that is out of reach, and for each step still to go.
const LOSS: u32 = 1000;
const STEP: u32 = 4;
/// What it costs for each earlier state that is much like it. So the runner tries a detour that
/// draws the guards elsewhere, once it has found the short way barred.
const REPEAT: u32 = 40;
/// Guards stand alike if each is in the same square of this side.
const SQUARE: usize = 4;
/// The ticks so far that cost 1, which keeps plays short.
const TICKS: usize = 20;
/// The most waits for a guard to fall into a new hole.
const AMBUSH: usize = 8;

/// How much each guard, in reading order, was in the way of a search.
pub(crate) type Blame = [usize; MAX_GUARDS];

#[derive(Clone)]
pub(crate) struct State {
    pub(crate) now: Simulation,
    dice: Dice,
    /// The excursions that it may be on, as nodes of the guide's graph.
    nodes: Vec<usize>,
    targets: Rc<Targets>,
}

/// What all the stages of a search share.
pub(crate) struct Effort<'a> {
    pub(crate) guide: &'a mut Guide,
    /// The ticks that may still be played.
    pub(crate) budget: usize,
    pub(crate) blame: Blame,
}

struct Node {
    /// Until it is expanded.
    state: Option<State>,
    parent: usize,
    /// The keys that lead here from the parent.
    keys: Range<usize>,
    ticks: usize,
}

pub(crate) struct Stage {
    nodes: Vec<Node>,
    keys: Vec<Key>,
    open: BinaryHeap<Reverse<(u32, usize)>>,
    visits: HashMap<u64, u32, FixedState>,
    /// The nodes that end the stage, and have not been handed out.
    found: Vec<usize>,
    /// The gold left and the losses at its start.
    start: (usize, usize),
    expanded: usize,
    /// A seed that makes some gold seem further away.
    pub(crate) noise: Option<u64>,
}

impl State {
    pub(crate) fn new(now: Simulation, dice: Dice, effort: &mut Effort) -> Self {
        let targets = effort.guide.targets(&now, &mut effort.budget);
        Self { targets, nodes: Vec::new(), now, dice }
    }

    fn estimate(&self, guide: &Guide, noise: Option<u64>) -> Estimate {
        let from = |&node: &usize| guide.estimate(&self.targets, node, noise);
        self.nodes.iter().map(from).fold(from(&guide.node(self.now.place())), Ord::min)
    }

    /// Makes a move, and any fall after it. Returns whether it was made, and the runner lives.
    fn make(&mut self, mut chosen: Move, keys: &mut Vec<Key>, effort: &mut Effort) -> bool {
        loop {
            let (from, ticks, gold) = (self.now.place(), keys.len(), self.gold());
            let is_made = self.now.make(chosen, &mut self.dice, keys);
            effort.budget = effort.budget.saturating_sub(keys.len() - ticks + self.targets.cost());
            if self.now.end() == End::Caught {
                effort.blame[self.now.nearest_guard()] += 1;
            }
            if !is_made || self.now.end() == End::Won {
                return is_made;
            }
            if gold != self.gold() {
                self.targets = effort.guide.targets(&self.now, &mut effort.budget);
            }
            self.nodes = effort.guide.follow(&self.nodes, from, chosen, self.now.place());
            if !self.now.must_fall() {
                return true;
            }
            chosen = Down;
        }
    }

    /// It changes whenever the gold on the map does.
    fn gold(&self) -> impl Eq + use<> {
        (self.now.gold_left(), self.now.carriers().count(), self.dice)
    }
}

impl Stage {
    pub(crate) fn new(start: &State, guide: &Guide, noise: Option<u64>) -> Self {
        Self {
            nodes: vec![Node { state: Some(start.clone()), parent: 0, keys: 0..0, ticks: 0 }],
            keys: Vec::new(),
            open: [Reverse((0, 0))].into(),
            visits: HashMap::default(),
            found: Vec::new(),
            start: (start.now.gold_left(), start.estimate(guide, noise).losses),
            expanded: 0,
            noise,
        }
    }

    /// Whether every way from its start has ended in death.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.open.is_empty()
    }

    /// Another state that ends it, and the keys to that. It expands at most `patience` in all.
    pub(crate) fn next(
        &mut self,
        patience: usize,
        effort: &mut Effort,
    ) -> Option<(State, Vec<Key>)> {
        while self.found.is_empty() {
            effort.budget = effort.budget.checked_sub(1)?;
            if self.expanded >= patience {
                return None;
            }
            let Reverse((_, number)) = self.open.pop()?;
            self.expanded += 1;
            self.expand(number, effort);
        }
        let last = self.found.pop()?;
        let parent = |&number: &usize| (number > 0).then(|| self.nodes[number].parent);
        let way: Vec<_> = std::iter::successors(Some(last), parent).collect();
        let keys = way.iter().rev().flat_map(|&number| &self.keys[self.nodes[number].keys.clone()]);
        let keys = keys.copied().collect();
        Some((self.nodes[last].state.take()?, keys))
    }

    fn expand(&mut self, number: usize, effort: &mut Effort) {
        let Some(state) = self.nodes[number].state.take() else { return };
        let moves = [Left, Right, Up, Down, Wait, DigLeft, DigRight];
        for chosen in moves.into_iter().filter(|&chosen| state.now.can_make(chosen)) {
            let (mut child, first) = (state.clone(), self.keys.len());
            if !child.make(chosen, &mut self.keys, effort) {
                self.keys.truncate(first);
                continue;
            }
            let ambush = child.now.is_chased(chosen).then(|| child.clone());
            self.add(child, number, first, effort.guide);
            ambush.into_iter().for_each(|state| self.wait_in_ambush(state, effort));
        }
    }

    /// Adds what comes of waiting in the state that was added last.
    fn wait_in_ambush(&mut self, mut state: State, effort: &mut Effort) {
        let (first, trapped) = (self.keys.len(), state.now.trapped());
        for _ in 0..AMBUSH {
            if !state.make(Wait, &mut self.keys, effort) {
                return;
            }
            if state.now.trapped() > trapped {
                break;
            }
        }
        self.add(state, self.nodes.len() - 1, first, effort.guide);
    }

    fn add(&mut self, state: State, parent: usize, first_key: usize, guide: &Guide) {
        let (Estimate { losses, steps, node }, now) =
            (state.estimate(guide, self.noise), &state.now);
        let keys = first_key..self.keys.len();
        let ticks = self.nodes[parent].ticks + keys.len();
        if now.end() == End::Won || now.gold_left() < self.start.0 && losses <= self.start.1 {
            self.found.push(self.nodes.len());
        } else {
            let squares = now.guards_places().flat_map(|(x, y)| [x / SQUARE, y / SQUARE]);
            let features = squares.chain([node, now.holes().count().min(2), now.trapped()]);
            let likeness = features.fold(0, |hash, feature| derive_seed(hash, feature as u64));
            let visits = self.visits.entry(likeness).or_insert(0);
            let cost =
                LOSS * losses as u32 + STEP * steps + REPEAT * *visits + (ticks / TICKS) as u32;
            *visits += 1;
            self.open.push(Reverse((cost, self.nodes.len())));
        }
        self.nodes.push(Node { state: Some(state), parent, keys, ticks });
    }
}
