//! What a player can do, in whole parts of a tile and in frames.

use super::{Jumper, Margin, Player};

/// The parts of a tile along each side. Shares are in the same parts.
pub const TILE: i32 = 1 << 16;
/// The speed that no fall exceeds.
const FASTEST: i32 = 4 * TILE;

/// The players who must each win a level. The first is the player as given, whose keys are its solution.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Physics {
    pub(super) players: Vec<Abilities>,
}

/// How a speed to the side changes in a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Grip {
    /// The share that drag leaves.
    pub(super) kept: i32,
    /// What is then gained with a key down.
    pub(super) acceleration: i32,
    /// What is then lost with none.
    pub(super) friction: i32,
}

/// One player. Speeds are for a frame, and none is negative.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Abilities {
    /// The frames in a second.
    pub(super) rate: i32,
    pub(super) is_top_down: bool,
    pub(super) width: i32,
    pub(super) height: i32,
    pub(super) run: i32,
    pub(super) on_ground: Grip,
    pub(super) in_air: Grip,
    pub(super) climb: i32,
    pub(super) jump: i32,
    /// The share of a jump's speed that is left when its key is let go.
    pub(super) cut: i32,
    /// The frames after leaving the ground in which a jump can still start.
    pub(super) coyote: u8,
    pub(super) air_jumps: u8,
    pub(super) air_jump: i32,
    pub(super) gravity: i32,
    pub(super) fall_gravity: i32,
    /// The share of a fall's speed that drag leaves.
    pub(super) fall_kept: i32,
    pub(super) max_fall: i32,
    /// It is 0 for a player who has no wall jump.
    pub(super) wall_jump: i32,
    pub(super) wall_push: i32,
    /// The frames after a wall jump in which the keys to the side do nothing.
    pub(super) wall_frames: u8,
    pub(super) wall_slide: i32,
}

const NO_MARGIN: Margin = Margin { jump: 0.0, speed: 0.0, size: 0.0 };

impl Physics {
    /// The physics of a game's `player`, or if that has no numbers, of its `weakest`. From above, a player
    /// who fits in a tile needs none.
    pub(crate) fn new(
        player: &Player,
        weakest: &[Jumper],
        is_top_down: bool,
    ) -> Result<Option<Self>, String> {
        player.check(is_top_down).and(Jumper::check(weakest))?;
        let players = if is_top_down {
            let is_large = |sides: &[f64; 2]| sides.iter().any(|&side| side > 1.0);
            let Some(sides) = player.sides().filter(is_large) else { return Ok(None) };
            vec![Abilities::from_above(sides)]
        } else if player.has_numbers() && !player.lacks_tile() {
            let both = [NO_MARGIN, player.margin.unwrap_or_default()];
            let mut players = both.map(|margin| Abilities::new(player, margin)).to_vec();
            players.dedup();
            players
        } else {
            let all =
                [Jumper::above(weakest, player.sides())].into_iter().chain(weakest.iter().copied());
            all.map(Abilities::of_jumper).collect()
        };
        Ok(Some(Self { players }))
    }

    /// The columns and the rows that the largest player needs, in a level that is followed a tile at a time.
    pub(crate) fn body(&self) -> (usize, usize) {
        let most =
            |side: fn(&Abilities) -> i32| self.players.iter().map(side).max().unwrap_or(TILE);
        // Few ways lead through a shaft, so a player who is a little too wide for one counts as fitting.
        let columns = (most(|it| it.width) + TILE / 2) / TILE;
        (columns.max(1) as usize, ((most(|it| it.height) + TILE - 1) / TILE) as usize)
    }
}

impl Abilities {
    /// A player whose numbers have been checked, made weaker and larger by a margin.
    fn new(player: &Player, margin: Margin) -> Self {
        let ([across, down], rate) = (player.tile_size().unwrap_or([1.0; 2]), player.rate());
        let parts = |tiles: f64| (tiles * f64::from(TILE)).round().min(f64::from(FASTEST)) as i32;
        let sideways = |speed: f64| parts(speed * (1.0 - margin.speed) / across / rate);
        let upright = |speed: f64| parts(speed / down / rate);
        let leap = |speed: f64| upright(speed * (1.0 - margin.jump).sqrt());
        let kept = |drag: Option<f64>| parts(1.0 - drag.unwrap_or(0.0) / rate);
        let frames = |seconds: f64| (seconds * rate) as u8;
        let grip = |acceleration: Option<f64>, friction: Option<f64>, drag: Option<f64>| {
            let force = |given: Option<f64>| given.map_or(FASTEST, |it| sideways(it / rate));
            // With drag and no friction, it is drag that stops the player.
            let friction = friction.or(drag.map(|_| 0.0)).or(acceleration);
            Grip { kept: kept(drag), acceleration: force(acceleration), friction: force(friction) }
        };
        let [width, height] = player.sides().unwrap_or([1.0; 2]).map(|it| it * (1.0 + margin.size));
        let [run, jump, gravity] =
            [player.run_speed, player.jump_speed, player.gravity].map(Option::unwrap_or_default);
        let max_fall = player.max_fall_speed.map_or(FASTEST, upright);
        Self {
            rate: rate as i32,
            is_top_down: false,
            width: (width * f64::from(TILE)) as i32,
            height: (height * f64::from(TILE)) as i32,
            run: sideways(run),
            on_ground: grip(player.acceleration, player.friction, player.drag),
            in_air: grip(
                player.air_acceleration.or(player.acceleration),
                player.air_friction.or(player.friction),
                player.air_drag.or(player.drag),
            ),
            climb: upright(player.climb_speed.unwrap_or(run / 2.0)).min(TILE),
            jump: leap(jump),
            cut: parts(player.jump_cut.unwrap_or(1.0)),
            coyote: frames(player.coyote_time.unwrap_or(0.0) * (1.0 - margin.speed)),
            air_jumps: player.air_jumps.unwrap_or(0),
            air_jump: leap(player.air_jump_speed.unwrap_or(jump)),
            gravity: upright(gravity / rate).max(2),
            fall_gravity: upright(player.fall_gravity.unwrap_or(gravity) / rate).max(2),
            fall_kept: kept(player.fall_drag),
            max_fall,
            wall_jump: leap(player.wall_jump_speed.unwrap_or(0.0)),
            wall_push: sideways(player.wall_push_speed.unwrap_or(run)),
            wall_frames: frames(player.wall_push_time.unwrap_or(0.15)),
            wall_slide: player.wall_slide_speed.map_or(max_fall, upright).min(max_fall),
        }
    }

    /// A player with full control, whose jump is always the same. Its time changes nothing that can be won.
    pub(super) fn of_jumper(Jumper { size, height, length }: Jumper) -> Self {
        let seconds = (length / 7.0).clamp(0.5, 0.9);
        let player = Player {
            tile: Some(1.0),
            size: Some(size),
            run_speed: Some(length / seconds),
            jump_speed: Some(4.0 * height / seconds),
            gravity: Some(8.0 * height / (seconds * seconds)),
            ..Player::default()
        };
        Self::new(&player, NO_MARGIN)
    }

    /// A player who fills whole tiles, and whose steps divide a tile, so that it fits each passage exactly.
    fn from_above(sides: [f64; 2]) -> Self {
        let ([width, height], run) = (sides.map(|side| side.ceil() as i32 * TILE), TILE / 8);
        Self { rate: 60, is_top_down: true, width, height, run, ..Self::default() }
    }
}
