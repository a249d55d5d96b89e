//! A level being played, a frame at a time.
//!
//! This is the referee of the search, and what a page plays by. It reads the rules straight from the
//! tiles' roles, so that a fault in the search cannot pass as a solution.

use serde::{Deserialize, Serialize};
use wfc_core::{Grid, Tile};

use super::abilities::{Abilities, TILE};
use super::{Collider, Keys};
use crate::{EMPTY, Game, Place, Role};

/// Where a player is and how it moves, in parts of a [`TILE`]. Down is positive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Motion {
    /// Its left side and its feet.
    pub at: [i32; 2],
    pub speed: [i32; 2],
    pub stands: bool,
    pub climbs: bool,
    /// Whether the key to jump was down in the last frame.
    pub holds_jump: bool,
    /// Whether it is rising from a jump whose key has not been let go.
    pub may_cut: bool,
    /// The side at which a wall stopped it in the last frame, or 0.
    pub wall: i8,
    /// The frames left in which it can jump as if it stood.
    pub coyote: u8,
    pub air_jumps_made: u8,
    /// The frames left in which a wall jump carries it.
    pub pushed: u8,
}

/// How play stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum End {
    Playing,
    Won,
    /// The player fell out of the level, or touched what is deadly.
    Fell,
}

/// The state of play.
#[derive(Clone, Debug)]
pub struct Simulation<'a> {
    game: &'a Game,
    level: &'a Grid,
    player: &'a Abilities,
    pub motion: Motion,
    /// The places whose things were picked up, and whose doors were opened, in that order.
    cleared: Vec<Place>,
    /// The level without those.
    tiles: Vec<Tile>,
    door_keys: Vec<Tile>,
    gold_left: usize,
    end: End,
}

/// A tile near the player, with its collider moved to where the player meets it.
struct Piece {
    place: Place,
    tile: Tile,
    corner: [i32; 2],
    shape: Collider,
}

impl Piece {
    fn is_slope(&self) -> bool {
        self.shape.top[0] != self.shape.top[1]
    }

    fn spans(&self, left: i32, right: i32) -> bool {
        self.shape.left < right && left < self.shape.right
    }

    /// Its highest point under something that reaches from `left` to `right`.
    fn top(&self, left: i32, right: i32) -> i32 {
        let Collider { top: [first, last], .. } = self.shape;
        let along = (if last < first { right } else { left } - self.corner[0]).clamp(0, TILE);
        first + share(last - first, along)
    }
}

fn share(amount: i32, parts: i32) -> i32 {
    (i64::from(amount) * i64::from(parts) / i64::from(TILE)) as i32
}

impl<'a> Simulation<'a> {
    /// Play from rest at a place. There is none if the game has no physics, or its player has no room there.
    pub fn new(game: &'a Game, level: &'a Grid, start: Place) -> Option<Self> {
        Self::of(game.physics.as_ref()?.players.first()?, game, level, start)
    }

    /// Play as it was left, with some places cleared. There is none if it could not have come to that.
    pub fn resumed(
        game: &'a Game,
        level: &'a Grid,
        motion: Motion,
        cleared: &[Place],
    ) -> Option<Self> {
        let mut play = Self::unplaced(game.physics.as_ref()?.players.first()?, game, level);
        let is_within =
            |at: i32, tiles: usize| (-8 * TILE..=(tiles as i32 + 8) * TILE).contains(&at);
        let is_inside = |&(x, y): &Place| x < level.width() && y < level.height();
        let is_sane = is_within(motion.at[0], level.width())
            && is_within(motion.at[1], level.height())
            && motion.speed.iter().all(|&speed| is_within(speed, 0));
        (is_sane && cleared.iter().all(is_inside)).then_some(())?;
        cleared.iter().for_each(|&place| play.clear(place));
        Some(Self { motion, ..play })
    }

    pub(super) fn of(
        player: &'a Abilities,
        game: &'a Game,
        level: &'a Grid,
        start: Place,
    ) -> Option<Self> {
        let mut play = Self::unplaced(player, game, level);
        let (left, floor) = (start.0 as i32 * TILE, (start.1 as i32 + 1) * TILE);
        let spots: Vec<_> = if player.is_top_down {
            let offsets = |side: i32| (0..side).step_by(TILE as usize);
            let column = |back| offsets(player.height).map(move |down| [left - back, floor + down]);
            offsets(player.width).flat_map(column).collect()
        } else {
            let spare = TILE - player.width;
            [spare / 2, 0, spare].map(|offset| [left + offset, floor]).into()
        };
        play.motion.at = spots.into_iter().find(|&spot| play.has_room(spot))?;
        Some(play)
    }

    fn unplaced(player: &'a Abilities, game: &'a Game, level: &'a Grid) -> Self {
        Self {
            game,
            level,
            player,
            motion: Motion::default(),
            cleared: Vec::new(),
            tiles: game.without_player(level).tiles().into(),
            door_keys: Vec::new(),
            gold_left: game.places(level, Role::Collected).len(),
            end: End::Playing,
        }
    }

    /// Whether some keys win, played from here until play ends.
    pub fn wins(mut self, keys: &[Keys]) -> bool {
        keys.iter().map(|&each| self.step(each)).find(|&end| end != End::Playing) == Some(End::Won)
    }

    /// The frames in a second.
    pub fn frame_rate(&self) -> usize {
        self.player.rate as usize
    }

    /// The player's left, top, width and height, in tiles.
    pub fn body(&self) -> [f32; 4] {
        let ([left, feet], Abilities { width, height, .. }) = (self.motion.at, *self.player);
        [left, feet - height, width, height].map(|parts| parts as f32 / TILE as f32)
    }

    /// The place of the player's feet, or the one over it if that is partly solid.
    pub fn place(&self) -> Place {
        let [left, feet] = self.motion.at;
        let x =
            (left + self.player.width / 2).div_euclid(TILE).rem_euclid(self.level.width() as i32);
        let (x, y) =
            (x as usize, ((feet - 1) / TILE).clamp(0, self.level.height() as i32 - 1) as usize);
        (x, y - usize::from(y > 0 && self.game.is(self.tile((x, y)), Role::Solid)))
    }

    /// Whether the player stands or climbs.
    pub fn has_footing(&self) -> bool {
        self.motion.stands || self.motion.climbs
    }

    pub fn cleared(&self) -> &[Place] {
        &self.cleared
    }

    pub fn gold_left(&self) -> usize {
        self.gold_left
    }

    /// The tile at a place now.
    pub fn tile(&self, (x, y): Place) -> Tile {
        self.tiles[y * self.level.width() + x]
    }

    /// Plays a frame. A player who has won can play on, and one who has fallen cannot.
    pub fn step(&mut self, keys: Keys) -> End {
        if self.end == End::Fell {
            return self.end;
        }
        self.take_hold(keys);
        self.steer(keys);
        self.jump(keys);
        let fall = self.fall(keys);
        let (stood, [_, feet]) = (self.motion.stands, self.motion.at);
        let stride = self.go_across();
        self.go_upright(fall, if stood && fall > 0 { stride + 1 } else { 0 }, keys);
        self.end = self.touch(feet);
        self.end
    }

    fn take_hold(&mut self, keys: Keys) {
        let can_hold = self.is_at(Role::Climbable, keys) || self.is_at(Role::Rope, keys);
        let lets_go = keys.has(Keys::JUMP) && !self.motion.holds_jump;
        let wants = self.motion.climbs || keys.downward() != 0;
        self.motion.climbs = can_hold && wants && !lets_go && !self.player.is_top_down;
    }

    /// Whether a tile with a role is behind the player's middle, or with the key down, just under it.
    fn is_at(&self, role: Role, keys: Keys) -> bool {
        let [left, feet] = self.motion.at;
        let (middle, bottom) = (left + self.player.width / 2, feet + keys.downward().max(0));
        let mut behind = self.pieces([middle, feet - self.player.height, middle + 1, bottom]);
        behind.any(|piece| self.game.is(piece.tile, role))
    }

    fn steer(&mut self, keys: Keys) {
        let (player, motion, way) = (self.player, &mut self.motion, keys.across());
        let grip = if motion.stands { player.on_ground } else { player.in_air };
        let speed = share(motion.speed[0], grip.kept);
        motion.speed[0] = match way {
            _ if player.is_top_down => way * player.run,
            _ if motion.climbs => way * player.climb,
            _ if motion.pushed > 0 => motion.speed[0],
            0 => speed.signum() * (speed.abs() - grip.friction).max(0),
            _ => (speed + way * grip.acceleration).clamp(-player.run, player.run),
        };
        motion.pushed = motion.pushed.saturating_sub(1);
    }

    fn jump(&mut self, keys: Keys) {
        let (player, motion, is_down) = (self.player, &mut self.motion, keys.has(Keys::JUMP));
        let is_pressed = is_down && !std::mem::replace(&mut motion.holds_jump, is_down);
        motion.holds_jump = is_down;
        let has_ground = motion.stands || motion.coyote > 0;
        motion.coyote = motion.coyote.saturating_sub(1);
        let speed = if !is_pressed || player.is_top_down {
            None
        } else if has_ground {
            Some(player.jump)
        } else if motion.wall != 0 && player.wall_jump > 0 {
            motion.speed[0] = -i32::from(motion.wall) * player.wall_push;
            motion.pushed = player.wall_frames;
            Some(player.wall_jump)
        } else if motion.air_jumps_made < player.air_jumps {
            motion.air_jumps_made += 1;
            Some(player.air_jump)
        } else {
            None
        };
        if let Some(speed) = speed {
            (motion.speed[1], motion.may_cut, motion.coyote) = (-speed, true, 0);
        } else if motion.may_cut && (!is_down || motion.speed[1] >= 0) {
            motion.may_cut = false;
            if motion.speed[1] < 0 {
                motion.speed[1] = share(motion.speed[1], player.cut);
            }
        }
    }

    /// How far down the frame takes the player. That is the mean of two speeds, as on a true parabola.
    fn fall(&mut self, keys: Keys) -> i32 {
        let (player, before) = (self.player, self.motion.speed[1]);
        if player.is_top_down {
            return keys.downward() * player.run;
        }
        if self.motion.climbs {
            (self.motion.speed[1], self.motion.may_cut) = (0, false);
            let may_go = keys.downward() > 0 || self.is_at(Role::Climbable, keys);
            return keys.downward() * player.climb * i32::from(may_go);
        }
        let most = if self.motion.wall == 0 { player.max_fall } else { player.wall_slide };
        self.motion.speed[1] = match before {
            ..0 => before + player.gravity,
            _ => share(before, player.fall_kept) + player.fall_gravity,
        }
        .min(most);
        (before + self.motion.speed[1]) / 2
    }

    /// Goes to the side and up any slope, until a wall is met. Returns how far it tried to go.
    fn go_across(&mut self) -> i32 {
        let (Abilities { width, height, .. }, [left, feet]) = (*self.player, self.motion.at);
        let speed = self.motion.speed[0];
        let (wanted, rise) = (left + speed, speed.abs() + 1);
        let swept = [left.min(wanted), feet - height - rise, left.max(wanted) + width, feet];
        let walls = || self.pieces(swept).filter(|piece| self.is_wall(piece.tile));
        let slopes =
            walls().filter(|piece| piece.is_slope() && piece.spans(wanted, wanted + width));
        let tops = slopes.map(|piece| piece.top(wanted, wanted + width));
        let raised = tops.filter(|&top| top >= feet - rise).fold(feet, i32::min);

        let mut to = wanted;
        for piece in walls().filter(|piece| piece.spans(swept[0], swept[2])) {
            if piece.top(wanted, wanted + width) >= raised || piece.shape.bottom <= raised - height
            {
                continue;
            }
            to = match () {
                _ if raised < feet => left,
                _ if piece.shape.left >= left + width => to.min(piece.shape.left - width),
                _ if piece.shape.right <= left => to.max(piece.shape.right),
                _ => to,
            };
        }
        self.motion.wall = (wanted - to).signum() as i8;
        let all = self.level.width() as i32 * TILE;
        let inside = if self.game.definition.wrap { to } else { to.min(all - width).max(0) };
        if inside != wanted {
            self.motion.speed[0] = 0;
        }
        self.motion.at = [inside.rem_euclid(all), if to == wanted { raised } else { feet }];
        speed.abs()
    }

    /// Goes down or up, until a floor or a ceiling is met. A slope that is within `cling` is kept to.
    fn go_upright(&mut self, fall: i32, cling: i32, keys: Keys) {
        let (Abilities { width, height, is_top_down, .. }, [left, feet]) =
            (*self.player, self.motion.at);
        let swept = [left, feet - height + fall.min(0), left + width, feet + fall.max(cling) + 1];
        let pieces = self.pieces(swept).filter(|piece| piece.spans(left, left + width));
        let stop = if fall < 0 {
            let walls = pieces.filter(|piece| self.is_wall(piece.tile));
            let stops = walls.map(|piece| piece.shape.bottom).chain([0]).map(|it| it + height);
            stops.filter(|&stop| stop <= feet && stop > feet + fall).max()
        } else {
            let top = |piece: Piece| {
                let reach = if piece.is_slope() { fall.max(cling) } else { fall };
                Some(piece.top(left, left + width))
                    .filter(|top| (feet..=feet + reach).contains(top))
            };
            let edge = is_top_down.then_some(self.level.height() as i32 * TILE);
            let floors = pieces.filter(|piece| self.is_floor(piece, keys)).filter_map(top);
            floors.chain(edge.filter(|&edge| edge <= feet + fall)).min()
        };
        let motion = &mut self.motion;
        motion.at[1] = stop.unwrap_or(feet + fall);
        motion.speed[1] *= i32::from(stop.is_none());
        motion.stands = is_top_down || stop.is_some() && fall >= 0;
        if motion.stands {
            (motion.climbs, motion.coyote, motion.air_jumps_made) = (false, self.player.coyote, 0);
        }
    }

    /// Meets all that the player has passed since its feet were at some height.
    fn touch(&mut self, before: i32) -> End {
        let (game, [left, feet]) = (self.game, self.motion.at);
        let (right, head, low) =
            (left + self.player.width, feet.min(before) - self.player.height, feet.max(before));
        let (mut is_hurt, mut is_at_goal, mut taken) = (false, false, Vec::new());
        let [back, front] =
            [left - self.motion.speed[0].max(0), right - self.motion.speed[0].min(0)];
        for piece in self.pieces([back, head, front, low]) {
            let is = |role| game.is(piece.tile, role);
            let is_met = piece.spans(back, front)
                && piece.top(back, front) < low
                && piece.shape.bottom > head;
            // A thing is seldom as large as its place, so only the middle half of that counts.
            let [x, y] = piece.corner.map(|corner| corner + TILE / 4);
            let is_had = left < x + TILE / 2 && x < right && head < y + TILE / 2 && y < low;
            is_hurt |= is_met && is(Role::Deadly);
            is_at_goal |= is_had && is(Role::Goal);
            let is_loose = is(Role::Collected) || is(Role::Bonus) || is(Role::Key);
            if is_had && is_loose || is(Role::Door) && piece.spans(left, right) {
                taken.push(piece.place);
            }
        }
        for place in taken {
            if !self.is_wall(self.tile(place)) {
                self.clear(place);
            }
        }
        let size = (self.level.width(), self.level.height());
        let has_arrived = match game.finish() {
            Some(region) => self.has_footing() && region.contains(self.place(), size),
            None => is_at_goal || game.sets.goals == 0,
        };
        match () {
            _ if is_hurt || feet > size.1 as i32 * TILE => End::Fell,
            _ if has_arrived && self.gold_left == 0 => End::Won,
            _ => End::Playing,
        }
    }

    /// Picks up the thing at a place, or opens the door.
    fn clear(&mut self, (x, y): Place) {
        let (game, tile) =
            (self.game, std::mem::replace(&mut self.tiles[y * self.level.width() + x], EMPTY));
        self.cleared.push((x, y));
        self.gold_left -= usize::from(game.is(tile, Role::Collected));
        self.door_keys.extend(game.is(tile, Role::Key).then_some(tile));
        let used = self.door_keys.iter().position(|&key| game.key(tile) == Some(key));
        if let Some(used) = used.filter(|_| game.spends_keys()) {
            self.door_keys.remove(used);
        }
    }

    fn is_wall(&self, tile: Tile) -> bool {
        let is_locked = self.game.key(tile).is_some_and(|key| !self.door_keys.contains(&key));
        is_locked || self.game.is(tile, Role::Solid) && !self.game.is(tile, Role::Deadly)
    }

    /// A ladder's top is a floor, unless the player climbs down.
    fn is_floor(&self, &Piece { tile, place: (x, y), .. }: &Piece, keys: Keys) -> bool {
        let is_ladder = |tile| self.game.is(tile, Role::Climbable) && !self.player.is_top_down;
        let is_top = is_ladder(tile) && (y == 0 || !is_ladder(self.tile((x, y - 1))));
        let goes_down = self.motion.climbs && keys.downward() > 0;
        self.is_wall(tile) || self.game.is(tile, Role::Platform) || is_top && !goes_down
    }

    /// Whether the player could be put with its left side and its feet at a point.
    fn has_room(&self, [left, feet]: [i32; 2]) -> bool {
        let (right, head) = (left + self.player.width, feet - self.player.height);
        let [width, height] = [self.level.width(), self.level.height()].map(|it| it as i32 * TILE);
        let is_inside = head >= 0
            && feet <= height
            && (self.game.definition.wrap || left >= 0 && right <= width);
        let blocks =
            |piece: Piece| self.is_wall(piece.tile) || self.game.is(piece.tile, Role::Deadly);
        is_inside && !self.pieces([left, head, right, feet]).any(blocks)
    }

    /// The tiles whose places overlap a left, a top, a right and a bottom, but for empty space.
    fn pieces(&self, [left, top, right, bottom]: [i32; 4]) -> impl Iterator<Item = Piece> + '_ {
        let (width, height) = (self.level.width() as i32, self.level.height() as i32);
        let lines = |from: i32, to: i32| from.div_euclid(TILE)..=(to - 1).div_euclid(TILE);
        let corners = lines(top, bottom).flat_map(move |y| lines(left, right).map(move |x| (x, y)));
        corners.filter_map(move |(x, y)| {
            let is_inside =
                (0..height).contains(&y) && (self.game.definition.wrap || (0..width).contains(&x));
            let place = is_inside.then(|| (x.rem_euclid(width) as usize, y as usize))?;
            let tile = Some(self.tile(place)).filter(|&tile| tile != EMPTY)?;
            let (own, [x, y]) = (self.game.collider(tile), [x * TILE, y * TILE]);
            let (top, bottom) = (own.top.map(|top| y + top), y + own.bottom);
            let shape = Collider { left: x + own.left, right: x + own.right, top, bottom };
            Some(Piece { place, tile, corner: [x, y], shape })
        })
    }
}
