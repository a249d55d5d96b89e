//! The state of play, and the order of a tick.

use serde::Serialize;
use wfc_core::{Grid, Tile};

use super::actor::Actor;
use super::chance::Chance;
use super::field::{Field, Kind};

pub const TICKS_A_SECOND: usize = 23;
/// Of more, the game keeps the last in reading order.
pub const MAX_GUARDS: usize = 5;
/// The steps that each number of guards share in a tick, over a cycle of ticks.
const BUDGETS: [[u8; 6]; MAX_GUARDS + 1] =
    [[0; 6], [1, 0, 1, 0, 1, 0], [1; 6], [2, 1, 1, 2, 1, 1], [2, 2, 1, 2, 2, 1], [2; 6]];
/// The ticks for which a guard that has come back is still and harmless.
const RESPAWNING: u8 = 8;

/// What is pressed before a tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Stop,
    Left,
    Right,
    Up,
    Down,
    DigLeft,
    DigRight,
}

impl Key {
    pub const ALL: [Self; 7] =
        [Self::Stop, Self::Left, Self::Right, Self::Up, Self::Down, Self::DigLeft, Self::DigRight];

    pub fn letter(self) -> char {
        b".lrudzx"[self as usize].into()
    }

    pub fn read_all(letters: &str) -> Result<Vec<Self>, String> {
        let read = |(number, letter)| {
            let unknown =
                || format!("key {number} is {letter:?}; use l, r, u, d, z, x or a full stop");
            Self::ALL.into_iter().find(|key| key.letter() == letter).ok_or_else(unknown)
        };
        (1..).zip(letters.chars()).map(read).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum End {
    Playing,
    Won,
    Caught,
    Buried,
    /// Chance gave no draw, as when a guard has nowhere to come back.
    Halted,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Condition {
    #[default]
    Free,
    /// For this many more ticks.
    Trapped(u8),
    /// Out of the hole at this place.
    Climbing(usize),
    /// For this many more ticks.
    Respawning(u8),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Guard {
    pub(super) actor: Actor,
    pub(super) condition: Condition,
    /// Above 0 it carries gold, and at -1 it has just dropped some.
    pub(super) counter: i8,
}

/// Equal ones play on alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Simulation {
    pub(super) field: Field,
    pub(super) runner: Actor,
    /// Whether the runner's last step was a fall.
    pub(super) is_falling: bool,
    /// The brick that is being dug, and the ticks that this has taken.
    pub(super) dig: Option<(usize, u8)>,
    /// Each hole and the ticks until it closes, the oldest first.
    pub(super) holes: Vec<(usize, u8)>,
    pub(super) guards: [Guard; MAX_GUARDS],
    pub(super) guard_count: usize,
    /// The guard whose turn was the last, and the tick within the cycle of [`BUDGETS`].
    turn: usize,
    phase: usize,
    gold_left: usize,
    pub(super) end: End,
}

impl Simulation {
    /// The start of play, if the level has a runner. Of several, the game keeps the first.
    pub fn new(level: &Grid) -> Option<Self> {
        let (field, find) = (Field::new(level), |kind: Kind| level.find(kind as Tile));
        let actor = |place| Actor { at: field.place(place), offset: [0; 2] };
        let all: Vec<_> = find(Kind::Guard).map(actor).collect();
        let kept = &all[all.len().saturating_sub(MAX_GUARDS)..];
        let mut guards = [Guard::default(); MAX_GUARDS];
        guards.iter_mut().zip(kept).for_each(|(guard, &actor)| guard.actor = actor);
        let mut new = Self {
            runner: actor(find(Kind::Runner).next()?),
            field,
            is_falling: false,
            dig: None,
            holes: Vec::new(),
            guards,
            guard_count: kept.len(),
            turn: 0,
            phase: 0,
            gold_left: find(Kind::Gold).count(),
            end: End::Playing,
        };
        kept.iter().for_each(|guard| new.field.set_state(guard.at, Kind::Guard));
        new.field.set_state(new.runner.at, Kind::Runner);
        if new.gold_left == 0 {
            new.field.reveal_ladders();
        }
        Some(new)
    }

    pub fn end(&self) -> End {
        self.end
    }

    /// On the map or carried.
    pub fn gold_left(&self) -> usize {
        self.gold_left
    }

    /// Plays a tick, unless play has ended.
    pub(crate) fn tick(&mut self, key: Key, chance: &mut dyn Chance) {
        let is_on_top = self.runner.at < 2 * self.field.stride && self.runner.offset[1] == 0;
        if self.end == End::Playing && self.gold_left == 0 && is_on_top {
            self.end = End::Won;
        }
        if self.end != End::Playing {
            return;
        }
        self.move_runner(key);
        if self.end == End::Playing {
            for _ in 0..BUDGETS[self.guard_count][self.phase] {
                self.turn = if self.turn + 1 == self.guard_count { 0 } else { self.turn + 1 };
                self.move_guard(self.turn, chance);
            }
        }
        self.phase = (self.phase + 1) % BUDGETS[0].len();
        self.run_timers(chance);
    }

    fn run_timers(&mut self, chance: &mut dyn Chance) {
        for guard in &mut self.guards[..self.guard_count] {
            if let Condition::Trapped(left) = guard.condition {
                let climbing = Condition::Climbing(guard.actor.at);
                guard.condition = left.checked_sub(1).map_or(climbing, Condition::Trapped);
            }
        }
        while let Some(&(at, 0)) = self.holes.first() {
            self.holes.remove(0);
            self.close(at, chance);
        }
        self.holes.iter_mut().for_each(|hole| hole.1 -= 1);
        for guard in &mut self.guards[..self.guard_count] {
            let Condition::Respawning(left) = guard.condition else { continue };
            guard.condition = left.checked_sub(1).map_or(Condition::Free, Condition::Respawning);
            if left == 0 {
                if self.field.state(guard.actor.at) == Kind::Runner && self.end == End::Playing {
                    self.end = End::Caught;
                }
                self.field.set_state(guard.actor.at, Kind::Guard);
            }
        }
    }

    fn close(&mut self, at: usize, chance: &mut dyn Chance) {
        if self.field.state(at) == Kind::Runner {
            self.end = End::Buried;
        } else if let Some(number) = self.guard_shown(at) {
            if self.guards[number].counter > 0 {
                self.guards[number].counter = 0;
                self.count_gold();
            }
            let Some(place) = chance.respawn(&self.field) else { return self.end = End::Halted };
            let guard = &mut self.guards[number];
            guard.actor = Actor { at: self.field.place(place), offset: [0; 2] };
            guard.condition = Condition::Respawning(RESPAWNING);
            self.field.set_state(guard.actor.at, Kind::Guard);
        }
        self.field.set_state(at, Kind::Brick);
    }

    /// One gold is collected or destroyed.
    pub(super) fn count_gold(&mut self) {
        self.gold_left -= 1;
        if self.gold_left == 0 {
            self.field.reveal_ladders();
        }
    }

    /// A few bytes, which are the same for two states of one play just if those are equal.
    pub(crate) fn key(&self, start: &Self) -> Box<[u8]> {
        let Self {
            field,
            runner,
            is_falling,
            dig,
            holes,
            guards: _,
            guard_count: _,
            turn,
            phase,
            gold_left,
            end,
        } = self;
        let mut bytes = vec![*turn as u8, *phase as u8, *end as u8, (*is_falling).into()];
        let mut add = |at: usize, [a, b]: [u8; 2]| bytes.extend([at as u8, (at >> 8) as u8, a, b]);
        add(*gold_left, [holes.len() as u8, dig.is_some().into()]);
        add(runner.at, runner.offset.map(i8::cast_unsigned));
        holes.iter().chain(dig).for_each(|&(at, ticks)| add(at, [ticks, 0]));
        for &Guard { actor, condition, counter } in self.guards() {
            let (kind, detail) = match condition {
                Condition::Free => (0, 0),
                Condition::Trapped(left) => (1, left.into()),
                Condition::Climbing(hole) => (2, hole),
                Condition::Respawning(left) => (3, left.into()),
            };
            add(actor.at, actor.offset.map(i8::cast_unsigned));
            add(detail, [kind, counter.cast_unsigned()]);
        }
        field.changes_from(&start.field).for_each(|(at, kinds)| add(at, kinds.map(|it| it as u8)));
        bytes.into()
    }

    pub(super) fn guards(&self) -> &[Guard] {
        &self.guards[..self.guard_count]
    }

    /// The number of the guard that the state of a place shows.
    pub(super) fn guard_shown(&self, at: usize) -> Option<usize> {
        let is_shown = self.field.state(at) == Kind::Guard;
        is_shown.then(|| self.guards().iter().position(|guard| guard.actor.at == at))?
    }
}
