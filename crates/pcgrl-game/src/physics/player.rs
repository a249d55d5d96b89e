//! The `[player]` of a game's file, and what makes its numbers fit to use.

use serde::{Deserialize, Serialize};

use crate::limit::within;

/// The least and the most of each side of a player, in tiles.
pub(super) const SIDES: (f64, f64) = (0.25, 4.0);
/// The least and the most height of a jump, in tiles.
pub(super) const JUMPS: (f64, f64) = (0.5, 24.0);

/// The numbers of a game's player, in pixels and seconds. docs/physics.md explains each.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Player {
    pub tile: Option<f64>,
    pub tile_height: Option<f64>,
    pub size: Option<[f64; 2]>,
    pub frame_rate: Option<f64>,
    pub run_speed: Option<f64>,
    pub jump_speed: Option<f64>,
    pub gravity: Option<f64>,
    pub acceleration: Option<f64>,
    pub air_acceleration: Option<f64>,
    pub friction: Option<f64>,
    pub air_friction: Option<f64>,
    pub drag: Option<f64>,
    pub air_drag: Option<f64>,
    pub fall_gravity: Option<f64>,
    pub fall_drag: Option<f64>,
    pub max_fall_speed: Option<f64>,
    pub jump_cut: Option<f64>,
    pub coyote_time: Option<f64>,
    pub air_jumps: Option<u8>,
    pub air_jump_speed: Option<f64>,
    pub wall_jump_speed: Option<f64>,
    pub wall_push_speed: Option<f64>,
    pub wall_push_time: Option<f64>,
    pub wall_slide_speed: Option<f64>,
    pub climb_speed: Option<f64>,
    pub margin: Option<Margin>,
}

/// The shares by which the second player of a proof jumps lower, runs slower and is larger.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[serde(expecting = "a margin such as { jump = 0.035, speed = 0.1, size = 0.03 }")]
pub struct Margin {
    pub jump: f64,
    pub speed: f64,
    pub size: f64,
}

impl Default for Margin {
    fn default() -> Self {
        Self { jump: 0.035, speed: 0.1, size: 0.03 }
    }
}

impl Player {
    /// Each number that is a speed, a force or a time, by its key. The first three are needed.
    fn amounts(&self) -> [(&'static str, Option<f64>); 20] {
        [
            ("run_speed", self.run_speed),
            ("jump_speed", self.jump_speed),
            ("gravity", self.gravity),
            ("acceleration", self.acceleration),
            ("air_acceleration", self.air_acceleration),
            ("friction", self.friction),
            ("air_friction", self.air_friction),
            ("drag", self.drag),
            ("air_drag", self.air_drag),
            ("fall_gravity", self.fall_gravity),
            ("fall_drag", self.fall_drag),
            ("max_fall_speed", self.max_fall_speed),
            ("jump_cut", self.jump_cut),
            ("coyote_time", self.coyote_time),
            ("air_jump_speed", self.air_jump_speed),
            ("wall_jump_speed", self.wall_jump_speed),
            ("wall_push_speed", self.wall_push_speed),
            ("wall_push_time", self.wall_push_time),
            ("wall_slide_speed", self.wall_slide_speed),
            ("climb_speed", self.climb_speed),
        ]
    }

    /// Whether it says how the player moves.
    pub fn has_numbers(&self) -> bool {
        self.air_jumps.is_some() || self.amounts().iter().any(|(_, amount)| amount.is_some())
    }

    /// Whether it has lengths in pixels, and does not say how many of those a tile has.
    pub fn lacks_tile(&self) -> bool {
        self.tile.is_none() && (self.size.is_some() || self.has_numbers())
    }

    /// Refuses lengths in pixels, if nothing has said how many of those a tile has.
    pub fn check_tile(&self) -> Result<(), &'static str> {
        let problem = "the game's player.tile is missing, and only a map of Tiled or LDtk has its own; add the pixels in a tile under [player], as in tile = 16";
        if self.lacks_tile() { Err(problem) } else { Ok(()) }
    }

    /// The pixels across and down a tile.
    pub(super) fn tile_size(&self) -> Option<[f64; 2]> {
        self.tile.map(|tile| [tile, self.tile_height.unwrap_or(tile)])
    }

    /// Its size in tiles.
    pub(super) fn sides(&self) -> Option<[f64; 2]> {
        let (size, tile) = self.size.zip(self.tile_size())?;
        Some([size[0] / tile[0], size[1] / tile[1]])
    }

    pub(super) fn rate(&self) -> f64 {
        self.frame_rate.unwrap_or(60.0)
    }

    /// Says what is wrong with it, if anything.
    pub(super) fn check(&self, is_top_down: bool) -> Result<(), String> {
        within("player.tile", self.tile.unwrap_or(1.0), 0.01..=4096.0)?;
        within("player.tile_height", self.tile_height.unwrap_or(1.0), 0.01..=4096.0)?;
        self.check_size()?;
        if is_top_down {
            return Ok(());
        }
        within("player.frame_rate", self.rate(), 20.0..=240.0)?;
        let Margin { jump, speed, size } = self.margin.unwrap_or_default();
        for (key, share) in [("jump", jump), ("speed", speed), ("size", size)] {
            within(&format!("player.margin.{key}"), share, 0.0..=0.5)?;
        }
        if self.has_numbers() {
            self.check_amounts().and_then(|()| self.check_units())
        } else {
            Ok(())
        }
    }

    fn check_size(&self) -> Result<(), String> {
        let Some(([width, height], tile)) = self.size.zip(self.tile) else { return Ok(()) };
        let sides = self.sides().unwrap_or_default();
        let problem = if width.min(height) < 0.0 {
            "less than nothing; write it with no minus sign".into()
        } else if !sides.iter().all(|&side| side > SIDES.0) {
            format!("a quarter of a tile or less; lengths are pixels, and a tile has {tile}")
        } else if sides.iter().any(|&side| side > SIDES.1) {
            format!("over {} tiles of {tile} pixels; check it, and player.tile", SIDES.1)
        } else {
            return Ok(());
        };
        Err(format!("player.size is [{width}, {height}], and so {problem}"))
    }

    fn check_amounts(&self) -> Result<(), String> {
        let all = self.amounts();
        let sizes = [("size", self.size.map(|[width, height]| width.min(height)))];
        if let Some((key, _)) = all[..3].iter().chain(&sizes).find(|it| it.1.is_none()) {
            return Err(format!(
                "player.{key} is missing; give all of size, run_speed, jump_speed and gravity, or no numbers"
            ));
        }
        for (key, amount) in all.into_iter().chain(sizes) {
            let may_be_zero = ["air_", "friction", "drag", "cut", "time", "push"];
            let fix = match amount {
                Some(0.0) if may_be_zero.iter().any(|part| key.contains(part)) => continue,
                Some(0.0) => "give a number above 0",
                Some(..0.0) => "write it with no minus sign, whichever way is up in your engine",
                Some(0.0..=1e7) | None => continue,
                Some(_) => "give a number of at most 10000000",
            };
            return Err(format!("player.{key} is {}; {fix}", amount.unwrap_or_default()));
        }
        for (key, is_given, needed, has_needed) in [
            (
                "air_jump_speed",
                self.air_jump_speed.is_some(),
                "air_jumps",
                self.air_jumps.is_some(),
            ),
            (
                "wall_push_speed",
                self.wall_push_speed.is_some(),
                "wall_jump_speed",
                self.wall_jump_speed.is_some(),
            ),
            (
                "wall_push_time",
                self.wall_push_time.is_some(),
                "wall_jump_speed",
                self.wall_jump_speed.is_some(),
            ),
        ] {
            if is_given && !has_needed {
                return Err(format!(
                    "player.{key} does nothing without player.{needed}; add that, or leave it out"
                ));
            }
        }
        within("player.jump_cut", self.jump_cut.unwrap_or(1.0), 0.0..=1.0)?;
        within("player.coyote_time", self.coyote_time.unwrap_or(0.0), 0.0..=0.5)?;
        within("player.wall_push_time", self.wall_push_time.unwrap_or(0.0), 0.0..=1.0)?;
        within("player.air_jumps", self.air_jumps.unwrap_or(0), 0..=3)?;
        for (key, drag) in all.into_iter().filter(|(key, _)| key.ends_with("drag")) {
            within(&format!("player.{key}"), drag.unwrap_or(0.0), 0.0..=self.rate() / 2.0)?;
        }
        Ok(())
    }

    /// Refuses numbers that make no sense beside the size of a tile, as those in other units do.
    fn check_units(&self) -> Result<(), String> {
        let Some([across, down]) = self.tile_size() else { return Ok(()) };
        let units =
            format!("lengths are pixels, of which a tile has {across}, and times are seconds");
        let [speed, gravity] = [self.jump_speed, self.gravity].map(Option::unwrap_or_default);
        for (key, amount) in self.amounts() {
            // In tiles a second, or for a force, in those gained each second.
            let (least, most) = match key {
                "run_speed" | "climb_speed" | "wall_push_speed" => (0.4, self.rate()),
                "wall_slide_speed" => (0.1, f64::MAX),
                _ if key.ends_with("speed") => (1.0, 4.0 * self.rate()),
                _ if key.ends_with("gravity") || key.ends_with("acceleration") => (1.5, f64::MAX),
                _ => continue,
            };
            let Some(amount) = amount.filter(|&it| it > 0.0) else { continue };
            if !(least..=most).contains(&(amount / across)) {
                let extreme = if amount / across < least { "little" } else { "much" };
                return Err(format!("player.{key} is {amount}, which is too {extreme}; {units}"));
            }
        }
        let height = speed * speed / (2.0 * gravity) / down;
        if !(JUMPS.0..=JUMPS.1).contains(&height) || speed / gravity * self.rate() < 2.0 {
            return Err(format!(
                "player.jump_speed is {speed} and player.gravity is {gravity}, so a jump rises {} tiles in {} s; {units}",
                (height * 100.0).round() / 100.0,
                (speed / gravity * 1000.0).round() / 1000.0,
            ));
        }
        Ok(())
    }
}
