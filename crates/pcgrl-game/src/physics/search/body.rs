//! A player as the search has it, and what keys and gravity do to its speed.

use crate::physics::Keys;
use crate::physics::abilities::{Abilities, TILE};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::physics) enum Footing {
    #[default]
    Air,
    Ground,
    Ladder,
}

/// What has become of the key to jump.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::physics) enum JumpKey {
    #[default]
    Up,
    /// It is down, and letting it go would cut a jump short.
    Lifting,
    Spent,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::physics) struct Body {
    /// Its left side.
    pub(in crate::physics) x: i32,
    /// Its feet.
    pub(in crate::physics) y: i32,
    pub(in crate::physics) vx: i32,
    pub(in crate::physics) vy: i32,
    pub(in crate::physics) footing: Footing,
    pub(in crate::physics) key: JumpKey,
    /// The side of the wall that it has run into, or 0.
    pub(in crate::physics) wall: i8,
    pub(in crate::physics) coyote: u8,
    /// Those that it has made since it last stood.
    pub(in crate::physics) air_jumps: u8,
    /// The frames until it can steer again after a wall jump.
    pub(in crate::physics) stunned: u8,
}

#[inline(always)]
pub(super) fn scaled(amount: i32, share: i32) -> i32 {
    (amount as i64 * share as i64 / TILE as i64) as i32
}

impl Body {
    #[inline(always)]
    pub(super) fn can_jump(&self) -> bool {
        self.footing == Footing::Ground || self.coyote > 0
    }

    /// Changes its speed for a frame in which it is on no ladder, and gives how far down it then goes.
    #[inline(always)]
    pub(in crate::physics) fn accelerate(&mut self, player: &Abilities, keys: Keys) -> i32 {
        if self.stunned == 0 {
            let grip =
                if self.footing == Footing::Ground { &player.on_ground } else { &player.in_air };
            let vx = scaled(self.vx, grip.kept);
            self.vx = match keys.across() {
                0 => vx - vx.min(grip.friction).max(-grip.friction),
                way => (vx + way * grip.acceleration).min(player.run).max(-player.run),
            };
        }
        let can_jump = self.can_jump();
        (self.stunned, self.coyote) =
            (self.stunned.saturating_sub(1), self.coyote.saturating_sub(1));
        match (keys.has(Keys::JUMP), self.key) {
            (true, JumpKey::Up) => self.press_jump(player, can_jump),
            (true, _) if self.vy >= 0 => self.key = JumpKey::Spent,
            (true, _) => {}
            (false, key) => {
                if key == JumpKey::Lifting && self.vy < 0 {
                    self.vy = scaled(self.vy, player.cut);
                }
                self.key = JumpKey::Up;
            }
        }
        let old = self.vy;
        let new = if old < 0 {
            old + player.gravity
        } else {
            scaled(old, player.fall_kept) + player.fall_gravity
        };
        self.vy = new.min(if self.wall != 0 { player.wall_slide } else { player.max_fall });
        (old + self.vy) / 2
    }

    fn press_jump(&mut self, player: &Abilities, can_jump: bool) {
        self.key = JumpKey::Lifting;
        if can_jump {
            (self.vy, self.coyote) = (-player.jump, 0);
        } else if self.wall != 0 && player.wall_jump != 0 {
            (self.vx, self.vy) = (player.wall_push * -i32::from(self.wall), -player.wall_jump);
            self.stunned = player.wall_frames;
        } else if self.air_jumps < player.air_jumps {
            (self.vy, self.air_jumps) = (-player.air_jump, self.air_jumps + 1);
        } else {
            self.key = JumpKey::Spent;
        }
    }
}
