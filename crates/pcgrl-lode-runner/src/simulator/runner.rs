//! The runner's part of a tick.

use super::actor::{TILE, Way};
use super::field::Kind::{Brick, Empty, FalseBrick, Gold, Guard, Ladder, Rope, Runner};
use super::simulation::{Condition, End, Key, Simulation};

/// The ticks of a dig, with that of its key, and the last of them on which a guard can cancel it.
pub(super) const DIG: u8 = 12;
const CANCELLABLE: u8 = 9;
/// The ticks from the end of a dig until its hole closes.
const HOLE: u8 = 186;
/// How near a guard in a neighbouring tile catches the runner, along each axis.
const REACH: [i32; 2] = [30, 33];

impl Simulation {
    pub(super) fn move_runner(&mut self, key: Key) {
        if self.go_on_digging() {
            return;
        }
        let from = self.runner.at;
        self.is_falling = !self.runner.has_support(&self.field);
        match key {
            _ if self.is_falling => self.descend(),
            Key::Down => self.descend(),
            Key::Left => self.walk(Way::Left),
            Key::Right => self.walk(Way::Right),
            Key::Up => self.walk(Way::Up),
            Key::DigLeft => self.start_digging(from - 1),
            Key::DigRight => self.start_digging(from + 1),
            Key::Stop => {}
        }
        let at = self.runner.at;
        let is_run_into = at != from && self.guard_shown(at).is_some_and(|it| self.is_alive(it));
        self.field.set_state(at, Runner);
        if self.runner.touches_gold(&self.field) {
            self.field.set_terrain(at, Empty);
            self.count_gold();
        }
        if is_run_into || self.is_within_reach() {
            self.end = End::Caught;
        }
    }

    fn walk(&mut self, way: Way) {
        let Self { runner, field, .. } = self;
        let ahead = field.state(way.from(runner.at, field));
        let is_off_ladder = way == Way::Up && field.terrain(runner.at) != Ladder;
        if is_off_ladder && field.terrain(runner.at + field.stride) != Ladder {
            return;
        }
        let is_blocked = ahead.is_wall() || ahead == FalseBrick || is_off_ladder;
        if !is_blocked || runner.is_short(way) {
            runner.step(way, is_blocked, field);
        }
    }

    /// A fall, or a step down.
    fn descend(&mut self) {
        let Self { runner, field, is_falling, .. } = self;
        let below = field.state(runner.at + field.stride);
        let is_blocked = below.is_wall() || *is_falling && below == Guard;
        if is_blocked && !runner.is_short(Way::Down) {
            return;
        }
        *is_falling |= field.terrain(runner.at) == Rope && !matches!(below, Ladder | Guard);
        let is_over_rope = runner.is_over_rope(field);
        runner.step(Way::Down, is_blocked || is_over_rope, field);
        if self.is_falling
            && let Some(number) = self.guard_shown(self.runner.at + self.field.stride)
        {
            self.runner.offset[1] = self.runner.offset[1].min(self.guards[number].actor.offset[1]);
        }
        self.is_falling &= !(is_over_rope && self.runner.offset[1] == 0);
    }

    fn start_digging(&mut self, beside: usize) {
        if self.can_dig(beside) {
            (self.dig, self.runner.offset) = (Some((beside + self.field.stride, 1)), [0; 2]);
        }
    }

    /// Whether the tile under a place can be dug.
    pub(super) fn can_dig(&self, beside: usize) -> bool {
        let (field, brick) = (&self.field, beside + self.field.stride);
        field.state(brick) == Brick && field.state(beside) == Empty && field.terrain(beside) != Gold
    }

    /// Returns whether a dig takes up this tick.
    fn go_on_digging(&mut self) -> bool {
        let Some((brick, ticks)) = self.dig.take() else { return false };
        if let Some(number) = self.guard_shown(brick - self.field.stride) {
            let cancels = ticks < CANCELLABLE && self.guards[number].actor.offset[1] > -TILE[1] / 4;
            self.field.set_state(brick, if cancels { Brick } else { Empty });
            if cancels {
                return false;
            }
        }
        if ticks + 1 < DIG {
            self.dig = Some((brick, ticks + 1));
        } else {
            self.field.set_state(brick, Empty);
            self.holes.push((brick, HOLE));
        }
        true
    }

    fn is_alive(&self, guard: usize) -> bool {
        !matches!(self.guards[guard].condition, Condition::Respawning(_))
    }

    /// Only the first neighbour that shows a guard counts.
    fn is_within_reach(&self) -> bool {
        let ways = [Way::Up, Way::Down, Way::Left, Way::Right];
        let first = ways
            .into_iter()
            .find_map(|way| self.guard_shown(way.from(self.runner.at, &self.field)));
        first.is_some_and(|number| {
            let [own, other] =
                [self.runner, self.guards[number].actor].map(|it| it.point(&self.field));
            self.is_alive(number)
                && (0..2).all(|axis| (own[axis] - other[axis]).abs() <= REACH[axis])
        })
    }
}
