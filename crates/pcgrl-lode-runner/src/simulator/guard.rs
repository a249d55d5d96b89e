//! A guard's step: falling, holes, and the gold that it carries.

use super::actor::Way;
use super::chance::Chance;
use super::field::Kind;
use super::field::Kind::{Brick, Empty, FalseBrick, Gold, Runner};
use super::simulation::{Condition, End, Guard, Simulation};

/// The ticks that a guard stays at the bottom of a hole.
const TRAPPED: u8 = 66;

impl Simulation {
    pub(super) fn move_guard(&mut self, number: usize, chance: &mut dyn Chance) {
        let mut guard = self.guards[number];
        let (at, stride) = (guard.actor.at, self.field.stride);
        let falls = guard.condition == Condition::Free && !guard.actor.has_support(&self.field);
        let way = match guard.condition {
            Condition::Trapped(_) | Condition::Respawning(_) => return,
            Condition::Climbing(hole) if hole / stride == at / stride => Some(Way::Up),
            Condition::Climbing(hole) => {
                let way = self.chase(guard.actor);
                if hole % stride != at % stride || way.is_none() {
                    guard.condition = Condition::Free;
                }
                way
            }
            Condition::Free if falls => Some(Way::Down),
            Condition::Free => self.chase(guard.actor),
        };
        if let Some(way) = way {
            self.step_guard(&mut guard, way, falls);
        }
        self.field.set_state(guard.actor.at, Kind::Guard);
        if guard.counter == 0 && guard.actor.touches_gold(&self.field) {
            self.field.set_terrain(guard.actor.at, Empty);
            match chance.counter() {
                Some(counter) => guard.counter = counter as i8,
                None => self.end = End::Halted,
            }
        }
        self.guards[number] = guard;
    }

    fn step_guard(&mut self, guard: &mut Guard, way: Way, falls: bool) {
        let (field, from) = (&mut self.field, guard.actor.at);
        let next = way.from(from, field);
        let is_blocked = field.state(next).is_wall()
            || field.state(next) == Kind::Guard
            || match way {
                Way::Left | Way::Right => field.terrain(next) == FalseBrick,
                Way::Up => field.state(next) == FalseBrick,
                Way::Down => false,
            };
        let is_short = guard.actor.is_short(way);
        if is_blocked && !is_short {
            return;
        }
        let drops_in = falls && is_short && field.terrain(from) == Brick;
        let is_over_rope = way == Way::Down && guard.actor.is_over_rope(field);
        guard.actor.step(way, is_blocked || drops_in || is_over_rope, field);
        if guard.actor.at != from {
            if field.state(next) == Runner {
                self.end = End::Caught;
            }
            return;
        }
        let reaches_middle = is_short && !guard.actor.is_short(way);
        if drops_in {
            self.give_up_gold(guard);
            if reaches_middle {
                (guard.condition, guard.counter) = (Condition::Trapped(TRAPPED), 0);
            }
        } else if reaches_middle && !is_over_rope {
            self.pass_middle(guard);
        }
    }

    fn give_up_gold(&mut self, guard: &mut Guard) {
        if guard.counter <= 0 {
            return;
        }
        guard.counter = 0;
        let above = guard.actor.at - self.field.stride;
        match self.field.terrain(above) {
            Empty => self.field.set_terrain(above, Gold),
            _ => self.count_gold(),
        }
    }

    fn pass_middle(&mut self, guard: &mut Guard) {
        let (field, at) = (&mut self.field, guard.actor.at);
        if guard.counter != 1 {
            guard.counter -= guard.counter.signum();
        } else if field.terrain(at) == Empty && field.terrain(at + field.stride).is_floor() {
            field.set_terrain(at, Gold);
            guard.counter = -1;
        }
    }
}
