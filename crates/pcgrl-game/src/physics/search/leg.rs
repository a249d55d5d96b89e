//! One leg of a tour: a best-first search from a footing to what is wanted.
//!
//! Keys are held for several frames, as a person holds them, and states that are alike count as one.
//! So the search can miss a way that is very tight, and what it finds is exact.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};

use foldhash::fast::FixedState;

use super::body::{Body, Footing, JumpKey};
use super::course::{Course, LEDGE, WALL, WANTED, line};
use crate::physics::Keys;
use crate::physics::abilities::TILE;

/// The most times in a second that the keys change, but for a landing and a brink.
const CHANGES: i32 = 15;
/// The most states of one leg. Each takes about 60 bytes.
const MAX_STATES: usize = 1 << 22;
const FAR: u32 = 1 << 14;

/// When a leg is over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Until {
    /// The player has touched a wanted thing.
    Touch,
    /// It has done that, and come to rest.
    Fetched,
    /// It has come to rest in a wanted cell.
    Rest,
}

#[derive(Clone, Copy)]
struct Node {
    body: Body,
    /// The node that it came from, which is itself at the start of a leg, and the keys that led here.
    parent: u32,
    keys: Keys,
    frames: u8,
    has_thing: bool,
    /// Whether it left the ground with the keys that it still holds. Such a jump goes furthest, and so
    /// is never dropped for being like another.
    is_bold: bool,
    has_landed: bool,
    cost: u32,
    /// The distance of its last footing from what is wanted.
    base: u32,
}

pub(super) struct Search<'a> {
    course: &'a Course<'a>,
    until: Until,
    /// Whether the keys will be shown, so that it is worth some time to leave out idle jumps.
    is_neat: bool,
    /// The steps from each cell to the nearest that is wanted, as if nothing fell.
    distances: Vec<u32>,
    nodes: Vec<Node>,
    /// For each likeness that was met, the highest that a player with it could get.
    seen: HashMap<u64, i32, FixedState>,
}

impl<'a> Search<'a> {
    pub(super) fn new(course: &'a Course<'a>, until: Until, is_neat: bool) -> Self {
        let (cells, width) = (&course.cells, course.columns as usize);
        let mut distances: Vec<_> =
            cells.iter().map(|it| if it & WANTED == 0 { FAR } else { 0 }).collect();
        let mut queue: VecDeque<_> = (0..cells.len()).filter(|&at| distances[at] == 0).collect();
        while let Some(at) = queue.pop_front() {
            let (x, round) = (at % width, if course.wraps { width - 1 } else { 0 });
            let [left, right] = [
                if x == 0 { at + round } else { at - 1 },
                if x + 1 == width { at - round } else { at + 1 },
            ];
            for next in [left, right, at.wrapping_sub(width), at + width] {
                if distances.get(next).is_some_and(|&it| it > distances[at] + 1)
                    && cells[next] & WALL == 0
                {
                    distances[next] = distances[at] + 1;
                    queue.push_back(next);
                }
            }
        }
        Self { course, until, is_neat, distances, nodes: Vec::new(), seen: HashMap::default() }
    }

    /// The keys of a leg from a body. It keeps clear of the states that earlier calls have failed from.
    pub(super) fn run(&mut self, body: Body) -> Option<Vec<Keys>> {
        let (parent, keys) = (self.nodes.len() as u32, Keys::NONE);
        let base = self.distances[self.course.cell(&body)];
        let (frames, has_thing, is_bold, has_landed, cost) = Default::default();
        self.nodes.push(Node {
            body,
            parent,
            keys,
            frames,
            has_thing,
            is_bold,
            has_landed,
            cost,
            base,
        });
        let (mut open, mut choices) = (BinaryHeap::from([(Reverse(0), parent)]), Vec::new());
        while let Some((_, number)) = open.pop().filter(|_| self.nodes.len() < MAX_STATES) {
            let node = self.nodes[number as usize];
            self.list_choices(&node, &mut choices);
            for &keys in &choices {
                let Some(next) = self.hold(&node, number, keys) else { continue };
                let is_done = self.is_done(&next);
                // Jumps in the air can start at too many moments for each to be followed.
                let is_kept = next.is_bold && next.body.air_jumps == node.body.air_jumps;
                if self.admit(&next) || is_kept || is_done {
                    open.push((Reverse(self.priority(&next)), self.nodes.len() as u32));
                    self.nodes.push(next);
                }
                if is_done {
                    return Some(self.keys_to(self.nodes.len() - 1));
                }
            }
        }
        None
    }

    /// The keys to the footing whose cell is least by some measure.
    pub(super) fn nearest(&self, measure: &dyn Fn(usize) -> usize) -> Vec<Keys> {
        let footings =
            (0..self.nodes.len()).filter(|&at| self.nodes[at].body.footing != Footing::Air);
        let best = footings.min_by_key(|&at| measure(self.course.cell(&self.nodes[at].body)));
        self.keys_to(best.unwrap_or(0))
    }

    /// Marks each cell that the player has been in. One with a floor counts only if its feet have been.
    pub(super) fn mark(&self, reached: &mut [bool]) {
        let (Course { cells, columns, .. }, player) = (self.course, self.course.player);
        for Node { body, parent, .. } in &self.nodes {
            // A fall passes cells between two nodes.
            let from = &self.nodes[*parent as usize].body;
            let top = if from.x == body.x { body.y.min(from.y) } else { body.y };
            let visit = |at: usize, _, row: i32| {
                let has_floor =
                    cells.get(at + *columns as usize).is_some_and(|it| it & (WALL | LEDGE) != 0);
                let is_too_low = has_floor && body.y > (row + 1) * TILE && !player.is_top_down;
                reached[at] |= cells[at] & WALL == 0 && !is_too_low;
            };
            self.course.scan(
                [body.x, top - player.height, body.x + player.width, body.y],
                0,
                visit,
            );
        }
    }

    fn keys_to(&self, mut number: usize) -> Vec<Keys> {
        let mut all = Vec::new();
        while let Node { parent, keys, frames: frames @ 1.., .. } = self.nodes[number] {
            all.extend(std::iter::repeat_n(keys, frames.into()));
            number = parent as usize;
        }
        all.reverse();
        all
    }

    fn list_choices(&self, Node { body, has_landed, .. }: &Node, choices: &mut Vec<Keys>) {
        let (course, player) = (self.course, self.course.player);
        choices.clear();
        if player.is_top_down {
            return choices.extend([Keys::LEFT, Keys::RIGHT, Keys::UP, Keys::DOWN]);
        }
        let has_jump = body.can_jump()
            || body.footing == Footing::Ladder
            || body.air_jumps < player.air_jumps
            || body.wall != 0 && player.wall_jump != 0;
        let may_jump = match body.key {
            // Many engines take no jump in the frame of a landing.
            JumpKey::Up => has_jump && !has_landed,
            JumpKey::Lifting => player.cut < TILE && body.vy < 0,
            JumpKey::Spent => false,
        };
        let may_climb = course.has_holds && course.holds(body, true) != 0;
        for side in [Keys::RIGHT, Keys::LEFT, Keys::NONE] {
            choices.push(side);
            choices.extend(may_jump.then_some(side | Keys::JUMP));
            choices.extend([side | Keys::UP, side | Keys::DOWN].into_iter().filter(|_| may_climb));
        }
    }

    /// Holds some keys until the state is a new one, or the player lands or is about to lose the ground.
    /// There is no node if the player dies, or nothing changes.
    fn hold(&self, from: &Node, parent: u32, keys: Keys) -> Option<Node> {
        let (course, player) = (self.course, self.course.player);
        let least =
            if player.is_top_down { TILE / player.run } else { (player.rate / CHANGES).max(1) };
        let settling = if from.has_landed { (player.rate / 30).max(1) } else { 1 };
        let mut node = Node { parent, keys, frames: 0, has_landed: false, ..*from };
        let (start, jumps) =
            (self.likeness(&node), keys.has(Keys::JUMP) && from.body.key == JumpKey::Up);
        let cuts = from.body.key == JumpKey::Lifting
            && !keys.has(Keys::JUMP)
            && from.body.vy < 0
            && player.cut < TILE;
        let keeps_on =
            from.body.footing == Footing::Air && keys.across() == from.keys.across() && !cuts;
        let is_bold = jumps && from.body.can_jump() || from.is_bold && keeps_on;
        loop {
            let (mut body, mut has_thing) = (node.body, node.has_thing);
            let mut touch = |at: usize| {
                has_thing |= course.cells[at] & WANTED != 0 && self.until != Until::Rest
            };
            let lives = course.advance(&mut body, keys, &mut touch);
            let was_airborne = node.body.footing == Footing::Air;
            if node.body.can_jump()
                && !body.can_jump()
                && body.vy > 0
                && i32::from(node.frames) >= settling
            {
                // A jump from the very brink must be tried, whatever has been tried near it.
                node.is_bold = !from.is_bold;
                break;
            }
            if was_airborne && course.is_threading(&node.body, &body) {
                return None;
            }
            if !lives || body == node.body && node.frames == 0 && !has_thing {
                return None;
            }
            let is_stuck = body == node.body;
            (node.body, node.has_thing, node.frames) = (body, has_thing, node.frames + 1);
            node.has_landed =
                was_airborne && body.footing == Footing::Ground && !player.is_top_down;
            node.is_bold = is_bold && body.footing == Footing::Air && body.wall == 0;
            let is_new = i32::from(node.frames) >= least && self.likeness(&node) != start;
            if is_new
                || is_stuck
                || node.has_landed
                || node.frames == u8::MAX
                || has_thing && self.until == Until::Touch
            {
                break;
            }
        }
        // In sixteenths of the time that running a tile takes.
        let time = i32::from(node.frames) * player.run / (TILE / 16);
        let fuss = 24 * u32::from(jumps) + 3 * u32::from(keys.across() != from.keys.across());
        node.cost += time as u32 + if self.is_neat { fuss } else { 0 };
        if node.body.footing != Footing::Air {
            node.base = self.distances[course.cell(&node.body)];
        }
        Some(node)
    }

    /// Takes note of a state, and says whether it is the first of its likeness, or well above those before.
    fn admit(&mut self, node: &Node) -> bool {
        let top = if node.body.vy < self.course.player.jump / 3 { self.top(&node.body) } else { 0 };
        let best = self.seen.entry(self.likeness(node)).or_insert(i32::MAX);
        let is_better = top + TILE / 8 < *best;
        *best = if is_better { top } else { *best };
        is_better
    }

    /// Where a player's feet are at the top of its parabola.
    #[inline(always)]
    fn top(&self, Body { y, vy, .. }: &Body) -> i32 {
        let rise = i64::from(*vy).pow(2) / i64::from(2 * self.course.player.gravity.max(1));
        y - rise.min(i64::from(64 * TILE)) as i32
    }

    /// Two states with the same number are alike.
    #[inline(always)]
    fn likeness(&self, Node { body, has_thing, has_landed, .. }: &Node) -> u64 {
        let player = self.course.player;
        let grip = if body.footing == Footing::Air { player.in_air } else { player.on_ground };
        let has_momentum = grip.acceleration < player.run || body.stunned > 0;
        let steps = if body.footing == Footing::Air { 2 } else { 4 };
        let across = if has_momentum && !player.is_top_down {
            (2 * steps * body.vx / player.run + 2 * steps + 1) / 2
        } else {
            0
        };
        // A rising player is told by the row that it will get to, and a falling one by its speed.
        let upright = match body.vy {
            ..0 => 8 + (line(self.top(body) - 1) & 7),
            _ => (3 * body.vy / player.jump.max(1)).min(4),
        };
        let is_lifting = body.key == JumpKey::Lifting && player.cut < TILE;
        let may_press = body.key == JumpKey::Up && body.air_jumps < player.air_jumps;
        let is_at_wall = body.wall != 0;
        let is_at_brink = body.footing == Footing::Air && body.coyote > 0;
        let flags = [*has_thing, *has_landed, is_lifting, may_press, is_at_wall, is_at_brink];
        let flags = flags.into_iter().fold(0, |all, flag| all << 1 | u64::from(flag));
        let fields = [
            (body.x / (TILE / 2), 14),
            ((body.y - 1) / (TILE / 2), 14),
            (across & 63, 6),
            (upright, 4),
            (body.footing as i32, 2),
            (body.air_jumps.into(), 2),
        ];
        fields
            .into_iter()
            .fold(flags, |all, (value, bits)| all << bits | value as u64 & ((1 << bits) - 1))
    }

    fn is_done(&self, Node { body, has_thing, .. }: &Node) -> bool {
        let player = self.course.player;
        let can_stop = player.is_top_down
            || body.footing == Footing::Ladder
            || body.vx.abs() <= (player.run / 4).max(player.on_ground.friction);
        let rests = body.footing != Footing::Air && can_stop;
        match self.until {
            Until::Touch => *has_thing,
            Until::Fetched => *has_thing && rests,
            Until::Rest => rests && self.course.cells[self.course.cell(body)] & WANTED != 0,
        }
    }

    /// Progress counts for more once it has a footing, or each jump's whole fan would be searched before its landing.
    fn priority(&self, node: &Node) -> u32 {
        let distance = if node.has_thing {
            0
        } else {
            8 + self.distances[self.course.cell(&node.body)] + node.base
        };
        node.cost + distance * if self.is_neat { 20 } else { 48 }
    }
}
