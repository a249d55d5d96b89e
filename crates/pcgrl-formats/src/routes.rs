//! Levels as a PNG that shows why each is won or not: the player's route, and where it is stopped.

use pcgrl_game::art::{Colour, SIDE};
use pcgrl_game::{Game, Grid, Place, Play};

use crate::Tileset;
use crate::picture::{FRAME, MISSED, draw, opaque};
use crate::raster::Raster;

const ON_FOOT: Colour = [0x30, 0xf0, 0x60];
const IN_AIR: Colour = [0xff, 0xe0, 0x20];
const OUTLINE: Colour = [0x10, 0x13, 0x1f];
/// A level has smaller tiles if it would otherwise have more pixels along a side than this.
const LONGEST: usize = 4096;

type Point = [f32; 2];

/// A level with its route drawn over it.
pub struct Traced(Raster);

impl Traced {
    /// The route is green on foot and yellow in the air. What is missed has a red frame, and a gap that
    /// cannot be crossed is a dashed red line.
    pub fn new(tileset: &Tileset, game: &Game, level: &Grid) -> Self {
        let side = SIDE * (LONGEST / SIDE / level.width().max(level.height())).clamp(1, 3);
        let mut pen = Pen { raster: draw(tileset, level, side), side: side as f32 };
        let (route, flaw) = (points(game, level), game.verdict(level).flaw);
        // A step across sides that meet is not drawn.
        let steps = || route.windows(2).filter(|it| (it[0].0[0] - it[1].0[0]).abs() < 2.0);
        steps().for_each(|step| pen.line([step[0].0, step[1].0], (OUTLINE, 4), false));
        for step in steps() {
            let colour = if step[0].1 && step[1].1 { ON_FOOT } else { IN_AIR };
            pen.line([step[0].0, step[1].0], (colour, 2), false);
        }
        for &(x, y) in flaw.iter().flat_map(|flaw| flaw.missed()) {
            let corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1), (x, y)]
                .map(|(x, y)| [x as f32, y as f32]);
            corners.windows(2).for_each(|it| pen.line([it[0], it[1]], (MISSED, 2), false));
        }
        if let Some(gap) = flaw.and_then(|flaw| game.gap(level, &flaw)) {
            pen.line(gap.map(middle), (MISSED, 4), true);
        }
        Self(pen.raster)
    }

    /// Its pixels.
    pub fn area(&self) -> usize {
        self.0.pixels.len()
    }

    /// One picture of them all: side by side if the first is tall, and otherwise each under the last.
    pub fn sheet(all: &[Self]) -> Vec<u8> {
        let is_row = all.first().is_some_and(|it| it.0.size.height > it.0.size.width);
        let (mut corners, mut size) = (Vec::new(), (SIDE, SIDE));
        for Self(own) in all {
            let (left, top) = if is_row { (size.0, SIDE) } else { (SIDE, size.1) };
            size = (
                size.0.max(left + own.size.width + SIDE),
                size.1.max(top + own.size.height + SIDE),
            );
            corners.push((left, top));
        }
        let mut sheet = Raster::blank(size.0, size.1, opaque(FRAME));
        all.iter()
            .zip(corners)
            .for_each(|(Self(own), at)| sheet.paste(at, own.size.width, &own.pixels));
        sheet.encode()
    }
}

fn middle((x, y): Place) -> Point {
    [x as f32 + 0.5, y as f32 + 0.5]
}

/// The points of a level's best route, each with whether the player has footing there.
fn points(game: &Game, level: &Grid) -> Vec<(Point, bool)> {
    if let Some(route) = game.route(level) {
        // The line is just over the feet, where it hides no floor.
        return route.points.into_iter().map(|([x, y], stands)| ([x, y - 0.25], stands)).collect();
    }
    let Some(mut play) = Play::new(game, level) else { return Vec::new() };
    let mut points = vec![(middle(play.player()), play.has_footing())];
    for each in game
        .best_moves(level, pcgrl_game::short_budget(level.tiles().len()))
        .moves
        .unwrap_or_default()
    {
        play.make(each);
        points.push((middle(play.player()), play.has_footing()));
    }
    points
}

struct Pen {
    raster: Raster,
    /// The pixels along a tile.
    side: f32,
}

impl Pen {
    /// Draws between two points that are measured in tiles, in a colour and with a width in pixels.
    fn line(&mut self, ends: [Point; 2], (colour, width): (Colour, usize), is_dashed: bool) {
        let ([from, to], size) =
            (ends.map(|point| point.map(|it| it * self.side)), self.raster.size);
        let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()) as usize + 1;
        for step in (0..=steps).filter(|step| !is_dashed || step % 14 < 6) {
            let [x, y] = [(0, size.width), (1, size.height)].map(|(axis, length)| {
                let along = from[axis] + (to[axis] - from[axis]) * step as f32 / steps as f32;
                ((along - width as f32 / 2.0).max(0.0) as usize).min(length - width)
            });
            self.raster.tint((x, y), width, opaque(colour));
        }
    }
}
