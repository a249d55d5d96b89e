//! Making the moves of a solution, which go a tile at a time, by pressing keys.

use pcgrl_game::Move;

use super::actor::Way;
use super::chance::Chance;
use super::field::Kind;
use super::simulation::{End, Key, Simulation};

/// The ticks of a wait, which are those of a step sideways.
const WAIT: usize = 5;
/// No step takes more ticks, even from the far side of a tile.
const LONGEST_STEP: usize = 8;

impl Simulation {
    /// Whether a move is worth trying, by a runner that is not falling.
    pub(crate) fn can_make(&self, chosen: Move) -> bool {
        let (field, at) = (&self.field, self.runner.at);
        let is_open = |way: Way| !field.state(way.from(at, field)).is_wall();
        match chosen {
            Move::Left => is_open(Way::Left),
            Move::Right => is_open(Way::Right),
            Move::Up => is_open(Way::Up) && field.terrain(at) == Kind::Ladder,
            Move::Down => is_open(Way::Down),
            Move::Wait => true,
            Move::DigLeft => self.can_dig(at - 1),
            Move::DigRight => self.can_dig(at + 1),
            _ => false,
        }
    }

    /// Makes a move, and adds its keys. A step ends at the middle of the next tile, or sideways, where
    /// the runner starts to fall. Returns whether it was made, and the runner lives.
    pub(crate) fn make(
        &mut self,
        chosen: Move,
        chance: &mut dyn Chance,
        keys: &mut Vec<Key>,
    ) -> bool {
        let mut press = |now: &mut Self, key| {
            keys.push(key);
            now.tick(key, chance);
            now.end == End::Playing
        };
        let (key, way) = match chosen {
            Move::Left => (Key::Left, Way::Left),
            Move::Right => (Key::Right, Way::Right),
            Move::Up => (Key::Up, Way::Up),
            Move::Down => (Key::Down, Way::Down),

            Move::Wait => return (0..WAIT).all(|_| press(self, Key::Stop)) || self.end == End::Won,
            Move::DigLeft | Move::DigRight => {
                press(self, if chosen == Move::DigLeft { Key::DigLeft } else { Key::DigRight });
                let mut brick = None;
                while self.dig.is_some() && self.end == End::Playing {
                    brick = self.dig.map(|dig| dig.0);
                    press(self, Key::Stop);
                }
                let is_open = brick.is_some() && self.holes.last().map(|hole| hole.0) == brick;
                return self.end == End::Won || self.end == End::Playing && is_open;
            }
            _ => return false,
        };
        let next = way.from(self.runner.at, &self.field);
        for _ in 0..LONGEST_STEP {
            let before = self.runner;
            if !press(self, key) || self.runner == before {
                break;
            }
            let is_over = !self.runner.is_short(way) || way != Way::Down && self.must_fall();
            if self.runner.at == next && is_over {
                return true;
            }
        }
        // A guard's head may hold the runner short of the middle.
        self.end == End::Won || self.end == End::Playing && self.runner.at == next
    }
}
