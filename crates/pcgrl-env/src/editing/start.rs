//! An episode's first map: its shape, its tiles, and which of them are frozen.

use rand::{Rng, RngExt};
use wfc_core::Tile;

use super::Start;
use super::board::{Board, FROZEN, MAX_TILES, flag};
use super::refusal::MIN_SIDE;
use super::task::Task;

/// Draws a map on the board, and lists the places that are not frozen. There is at least one.
pub(super) fn draw(task: &Task, board: &mut Board, free: &mut Vec<usize>, rng: &mut impl Rng) {
    let (mut width, mut height) = task.settings.size();
    if task.settings.random_shape {
        (width, height) = (rng.random_range(MIN_SIDE..=width), rng.random_range(MIN_SIDE..=height));
    }
    let thresholds = thresholds(task, rng);
    let pin = |x, y| task.pins.as_ref()?.get(x, y);
    board.fill(width, height, |x, y| {
        let draw = rng.random::<f32>();
        pin(x, y)
            .unwrap_or(task.writable[thresholds.iter().filter(|&&below| below <= draw).count()])
    });
    free.clear();
    for y in 0..height {
        for x in 0..width {
            let place = board.place(x, y);
            match pin(x, y) {
                Some(_) => board.cells[place] |= FROZEN,
                None => free.push(place),
            }
        }
    }
    for &tile in task.pinpoints {
        if board.count(flag(tile)) == 0 {
            let place = free.remove(rng.random_range(0..free.len()));
            board.write(place, tile);
            board.cells[place] |= FROZEN;
        }
    }
    if task.settings.freezes() {
        freeze(task, board, free, rng);
    }
}

/// A number from 0 to 1 gives the writable tile whose index is the count of these that it reaches.
fn thresholds(task: &Task, rng: &mut impl Rng) -> [f32; MAX_TILES] {
    let mut thresholds = [1.0; MAX_TILES];
    let chance = |tile: &Tile| task.game.tiles[usize::from(*tile)].chance;
    let others: f64 = task.writable[1..].iter().map(chance).sum();
    let mut below = match (task.settings.start, task.settings.empty_share) {
        (Start::Empty, _) => return thresholds,
        (Start::Wall, _) => {
            thresholds[0] = 0.0;
            return thresholds;
        }
        (Start::Random, Some(share)) => share,
        (Start::Random, None) if task.game.varies_density => rng.random(),
        (Start::Random, None) => chance(&0) / (chance(&0) + others),
    };
    let scale = (1.0 - below) / others;
    for (threshold, tile) in thresholds.iter_mut().zip(&task.writable[1..]) {
        *threshold = below as f32;
        below += chance(tile) * scale;
    }
    thresholds
}

/// Freezes random cells, and random rectangles of up to half the map each way.
fn freeze(task: &Task, board: &mut Board, free: &mut Vec<usize>, rng: &mut impl Rng) {
    let spared = free[rng.random_range(0..free.len())];
    for _ in 0..rng.random_range(0..=task.settings.frozen_rectangles) {
        let [columns, rows] = [board.width, board.height].map(|side| {
            let length = rng.random_range(1..=side / 2);
            let first = rng.random_range(0..=side - length);
            first..first + length
        });
        for y in rows {
            let row = board.place(columns.start, y)..board.place(columns.end, y);
            board.cells[row].iter_mut().for_each(|cell| *cell |= FROZEN);
        }
    }
    for &place in free.iter().filter(|_| rng.random_bool(task.settings.frozen_share)) {
        board.cells[place] |= FROZEN;
    }
    board.cells[spared] &= !FROZEN;
    free.retain(|&place| !board.has(place, FROZEN));
}
