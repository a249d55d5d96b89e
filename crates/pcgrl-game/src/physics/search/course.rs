//! A level as the search reads it, and a frame of a player's way through it.

use wfc_core::{Grid, Tile};

use super::body::{Body, Footing, JumpKey, scaled};
use crate::physics::abilities::{Abilities, TILE};
use crate::physics::{Collider, Keys};
use crate::{Game, Place, Role};

// What a cell is.
pub(super) const WALL: u8 = 1;
/// It is landed on from above, and passed from any other side.
pub(super) const LEDGE: u8 = 2;
pub(super) const DEADLY: u8 = 4;
const LADDER: u8 = 8;
const ROPE: u8 = 16;
/// Gold, a key or a goal, which is had by touching its middle half.
pub(super) const THING: u8 = 32;
/// It is one of the things that are being searched for, or a foothold that is.
pub(super) const WANTED: u8 = 64;
/// A door, which opens at any touch once it is no wall.
pub(super) const DOOR: u8 = 128;

#[derive(Clone)]
pub(in crate::physics) struct Course<'a> {
    pub(super) game: &'a Game,
    pub(super) level: &'a Grid,
    pub(super) player: &'a Abilities,
    pub(super) cells: Vec<u8>,
    colliders: Vec<Collider>,
    pub(super) columns: i32,
    pub(super) rows: i32,
    pub(super) wraps: bool,
    pub(super) has_holds: bool,
}

/// A collider where it stands in the level.
#[derive(Clone, Copy)]
struct Obstacle {
    flags: u8,
    left: i32,
    right: i32,
    top: i32,
    /// How much lower its top is at the right than at the left.
    drop: i32,
    bottom: i32,
}

impl Obstacle {
    #[inline(always)]
    fn is_beside(&self, from: i32, to: i32) -> bool {
        to <= self.left || from >= self.right
    }

    #[inline(always)]
    fn surface(&self, from: i32, to: i32) -> i32 {
        match self.drop {
            0 => self.top,
            ..0 => self.top + scaled(self.drop, (to - self.left).clamp(0, TILE)),
            _ => self.top + scaled(self.drop, (from - self.left).clamp(0, TILE)),
        }
    }
}

/// The column or the row that a coordinate is in.
#[inline(always)]
pub(super) fn line(coordinate: i32) -> i32 {
    coordinate >> TILE.ilog2()
}

impl<'a> Course<'a> {
    pub(in crate::physics) fn new(game: &'a Game, level: &'a Grid, player: &'a Abilities) -> Self {
        let of_kind = |tile: Tile| {
            let flag = |role: &Role| match role {
                Role::Solid if !game.is(tile, Role::Deadly) => WALL,
                Role::Door => WALL | DOOR,
                Role::Platform => LEDGE,
                Role::Deadly => DEADLY,
                Role::Climbable if !player.is_top_down => LADDER | LEDGE,
                Role::Rope if !player.is_top_down => ROPE,
                Role::Collected | Role::Key | Role::Goal => THING,
                _ => 0,
            };
            game.roles(tile).iter().fold(0, |all, role| all | flag(role))
        };
        let kinds: Vec<u8> = (0..=game.player()).map(of_kind).collect();
        let mut cells: Vec<_> =
            level.tiles().iter().map(|&tile| kinds[usize::from(tile)]).collect();
        for at in level.width()..cells.len() {
            if cells[at] & cells[at - level.width()] & LADDER != 0 {
                cells[at] &= !LEDGE;
            }
        }
        Self {
            has_holds: cells.iter().any(|cell| cell & (LADDER | ROPE) != 0),
            colliders: (0..=game.player()).map(|tile| game.collider(tile)).collect(),
            columns: level.width() as i32,
            rows: level.height() as i32,
            wraps: game.definition.wrap,
            game,
            level,
            player,
            cells,
        }
    }

    /// The player at rest at a place, if it has room there.
    pub(in crate::physics) fn spawn(&self, (column, row): Place) -> Option<Body> {
        let Abilities { width, height, is_top_down, .. } = *self.player;
        let (across, down) = if is_top_down { (width / TILE, height / TILE) } else { (3, 1) };
        (0..across * down).find_map(|number| {
            let back = if is_top_down {
                number / down * TILE
            } else {
                (width - TILE) * [1, 0, 2][number as usize] / 2
            };
            let (x, y) = (column as i32 * TILE - back, (row as i32 + 1 + number % down) * TILE);
            let mut is_clear = y >= height && y <= self.rows * TILE;
            is_clear &= self.wraps || x >= 0 && x + width <= self.columns * TILE;
            self.scan([x, y - height, x + width, y], WALL | DEADLY, |_, _, _| is_clear = false);
            is_clear.then_some(Body { x, y, ..Body::default() })
        })
    }

    /// The cell that a player stands in.
    #[inline(always)]
    pub(super) fn cell(&self, body: &Body) -> usize {
        let column = line(body.x + self.player.width / 2);
        let column =
            if self.wraps { column.rem_euclid(self.columns) } else { column.min(self.columns - 1) };
        let at = (line(body.y - 1).clamp(0, self.rows - 1) * self.columns + column) as usize;
        if self.cells[at] & WALL == 0 {
            at
        } else {
            at.checked_sub(self.columns as usize).unwrap_or(at)
        }
    }

    /// Visits each cell that has one of some flags and overlaps a box, with its column and its row.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        [left, top, right, bottom]: [i32; 4],
        flags: u8,
        mut visit: impl FnMut(usize, i32, i32),
    ) {
        let (first, last) = (line(left), line(right - 1));
        let (first, last) =
            if self.wraps { (first, last) } else { (first.max(0), last.min(self.columns - 1)) };
        for row in line(top).max(0)..line(bottom - 1).min(self.rows - 1) + 1 {
            for column in first..last + 1 {
                let is_inside = column >= 0 && column < self.columns;
                let own = if is_inside { column } else { column.rem_euclid(self.columns) };
                let at = (row * self.columns + own) as usize;
                if self.cells[at] & flags != 0 || flags == 0 {
                    visit(at, column, row);
                }
            }
        }
    }

    #[inline(always)]
    fn obstacles(&self, bounds: [i32; 4], flags: u8, mut visit: impl FnMut(Obstacle)) {
        self.scan(bounds, flags, |at, column, row| {
            let (own, x, y) =
                (&self.colliders[usize::from(self.level.tiles()[at])], column * TILE, row * TILE);
            visit(Obstacle {
                flags: self.cells[at],
                left: x + own.left,
                right: x + own.right,
                top: y + own.top[0],
                drop: own.top[1] - own.top[0],
                bottom: y + own.bottom,
            });
        });
    }

    /// The ladders and the ropes that a player could take hold of, as flags.
    #[inline]
    pub(super) fn holds(&self, body: &Body, goes_down: bool) -> u8 {
        let (middle, mut found) = (body.x + self.player.width / 2, 0);
        let bounds =
            [middle, body.y - self.player.height, middle + 1, body.y + i32::from(goes_down)];
        self.scan(bounds, LADDER | ROPE, |at, _, _| found |= self.cells[at]);
        found & (LADDER | ROPE)
    }

    /// Whether a frame in the air has taken a player into a slot that is passed in less than a frame.
    /// That is luck, which another engine's frames may not have.
    #[inline]
    pub(super) fn is_threading(&self, before: &Body, after: &Body) -> bool {
        let Abilities { width, height, .. } = *self.player;
        let front = |body: &Body| if after.vx > 0 { body.x + width - 1 } else { body.x };
        if line(front(before)) == line(front(after)) || after.vx == 0 {
            return false;
        }
        let (x, head, step) = (front(after), before.y - height, before.vy.abs());
        let (mut ceiling, mut floor) = (i32::MIN / 2, i32::MAX / 2);
        self.obstacles([x, head - step, x + 1, before.y + step + 1], WALL, |it| {
            match it.bottom <= head {
                true => ceiling = ceiling.max(it.bottom),
                false => floor = floor.min(it.surface(x, x + 1)),
            }
        });
        floor >= before.y && floor - ceiling < height + step
    }

    /// Plays a frame, and tells `touch` of each thing and door that is met. Returns whether the player lives.
    pub(in crate::physics) fn advance(
        &self,
        body: &mut Body,
        keys: Keys,
        touch: &mut dyn FnMut(usize),
    ) -> bool {
        let (Abilities { width, height, .. }, from) = (*self.player, body.y);
        let was_on_ground = body.footing == Footing::Ground;
        let dy = self.drive(body, keys);
        let (dx, reach) = (body.vx, body.vx.abs() + 1);
        let cling = if was_on_ground && dy > 0 { reach } else { 0 };
        let mut near = 0;
        let bounds = [
            body.x + dx.min(0),
            from - height + dy.min(0) - reach,
            body.x + width + dx.max(0),
            from + dy.max(cling) + 1,
        ];
        self.scan(bounds, u8::MAX, |at, _, _| near |= self.cells[at]);
        self.slide(body, near & WALL != 0);
        self.drop(body, [dy, cling], keys, near & (WALL | LEDGE) != 0);

        let passed @ [left, top, right, bottom] =
            [body.x, from.min(body.y) - height, body.x + width, from.max(body.y)];
        if near & (THING | DOOR) != 0 {
            self.scan(passed, THING | DOOR, |at, column, row| {
                let inset = if self.cells[at] & DOOR == 0 { TILE / 4 } else { 0 };
                let meets = |line: i32, from, to| {
                    to > line * TILE + inset && from < (line + 1) * TILE - inset
                };
                if self.cells[at] & WALL == 0
                    && meets(column, left, right)
                    && meets(row, top, bottom)
                {
                    touch(at);
                }
            });
        }
        let mut lives = body.y <= self.rows * TILE;
        if near & DEADLY != 0 {
            let [left, right] = [left - body.vx.max(0), right - body.vx.min(0)];
            self.obstacles([left, top, right, bottom], DEADLY, |it| {
                lives &= it.is_beside(left, right)
                    || it.surface(left, right) >= bottom
                    || it.bottom <= top;
            });
        }
        lives
    }

    /// Sets a player's speed by the keys, and gives how far down it is to go.
    #[inline(always)]
    fn drive(&self, body: &mut Body, keys: Keys) -> i32 {
        let (player, down, is_jump_down) = (self.player, keys.downward(), keys.has(Keys::JUMP));
        if player.is_top_down {
            body.vx = keys.across() * player.run;
            return down * player.run;
        }
        let was_climbing = body.footing == Footing::Ladder;
        let wants = self.has_holds
            && (was_climbing || down != 0)
            && !(is_jump_down && body.key == JumpKey::Up);
        let holds = if wants { self.holds(body, down > 0) } else { 0 };
        if holds == 0 {
            body.footing = if was_climbing { Footing::Air } else { body.footing };
            return body.accelerate(player, keys);
        }
        *body = Body {
            vx: keys.across() * player.climb,
            vy: 0,
            footing: Footing::Ladder,
            key: if is_jump_down { JumpKey::Spent } else { JumpKey::Up },
            coyote: body.coyote.saturating_sub(1),
            stunned: body.stunned.saturating_sub(1),
            ..*body
        };
        if down < 0 && holds == ROPE { 0 } else { down * player.climb }
    }

    /// Moves a player sideways, and up a slope.
    #[inline(always)]
    fn slide(&self, body: &mut Body, is_near_walls: bool) {
        let (Abilities { width, height, .. }, Body { x, y, vx, .. }) = (*self.player, *body);
        let (aim, highest) = (x + vx, y - vx.abs() - 1);
        let (mut new_x, mut new_y) = (aim, y);
        if is_near_walls && vx != 0 {
            let bounds @ [left, _, right, _] =
                [x.min(aim), highest - height, x.max(aim) + width, y];
            self.obstacles(bounds, WALL, |it| {
                let surface = it.surface(aim, aim + width);
                if it.drop != 0 && !it.is_beside(aim, aim + width) && surface >= highest {
                    new_y = new_y.min(surface);
                }
            });
            self.obstacles(bounds, WALL, |it| {
                let is_level = it.surface(aim, aim + width) < new_y && it.bottom > new_y - height;
                if is_level && !it.is_beside(left, right) {
                    if new_y != y {
                        new_x = x;
                    } else if it.is_beside(x, x + width) {
                        new_x =
                            if vx > 0 { new_x.min(it.left - width) } else { new_x.max(it.right) };
                    }
                }
            });
        }
        (body.wall, body.y) = if new_x == aim { (0, new_y) } else { (vx.signum() as i8, y) };
        let all = self.columns * TILE;
        body.x = if self.wraps { new_x.rem_euclid(all) } else { new_x.min(all - width).max(0) };
        if new_x != aim || !self.wraps && body.x != aim {
            body.vx = 0;
        }
    }

    /// Moves a player down or up. It keeps to a slope that is no further down than `cling`.
    #[inline(always)]
    fn drop(&self, body: &mut Body, [dy, cling]: [i32; 2], keys: Keys, is_near_floors: bool) {
        let (Abilities { width, height, is_top_down, .. }, Body { x, y, .. }) =
            (*self.player, *body);
        if dy < 0 {
            let (head, mut ceiling) = (y - height, 0);
            if is_near_floors {
                self.obstacles([x, head + dy, x + width, head + 1], WALL, |it| {
                    if it.bottom <= head && !it.is_beside(x, x + width) {
                        ceiling = ceiling.max(it.bottom);
                    }
                });
            }
            let bumps = ceiling <= head && ceiling > head + dy;
            (body.y, body.vy) = if bumps { (ceiling + height, 0) } else { (y + dy, body.vy) };
        } else {
            let mut floor =
                if is_top_down && y + dy >= self.rows * TILE { self.rows * TILE } else { i32::MAX };
            if is_near_floors {
                let descends = body.footing == Footing::Ladder && keys.downward() > 0;
                self.obstacles([x, y - 1, x + width, y + dy.max(cling) + 1], WALL | LEDGE, |it| {
                    let (surface, reach) =
                        (it.surface(x, x + width), if it.drop == 0 { dy } else { dy.max(cling) });
                    let is_passed =
                        it.is_beside(x, x + width) || descends && it.flags & LADDER != 0;
                    if !is_passed && surface >= y && surface <= y + reach {
                        floor = floor.min(surface);
                    }
                });
            }
            if floor != i32::MAX {
                let coyote = self.player.coyote;
                *body = Body {
                    y: floor,
                    vy: 0,
                    footing: Footing::Ground,
                    coyote,
                    air_jumps: 0,
                    ..*body
                };
                return;
            }
            body.y += dy;
        }
        if body.footing != Footing::Ladder {
            body.footing = if is_top_down { Footing::Ground } else { Footing::Air };
        }
    }
}
