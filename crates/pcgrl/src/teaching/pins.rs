//! Finding the pin that cannot be kept, and why.

use pcgrl_env::episode::BlueprintError;
use pcgrl_env::text;
use wfc_core::{Tile, Wave};

use super::syllabus::first_failing;
use crate::tileset::Pins;

/// Names the first pin that fails, and what it fails with. `failure` tries some of the pins, on a wave
/// that is `free` of all.
pub(super) fn blame(
    pins: &Pins,
    failure: impl Fn(&Pins) -> Option<BlueprintError>,
    free: &Wave,
) -> Option<String> {
    let fixed: Vec<_> = (0..pins.tiles.len()).filter(|&at| pins.tiles[at].is_some()).collect();
    let with = |kept: &[&[usize]]| {
        let mut some = Pins { tiles: vec![None; pins.tiles.len()], ..pins.clone() };
        kept.concat().into_iter().for_each(|at| some.tiles[at] = pins.tiles[at]);
        failure(&some)
    };
    let place = |at: usize| text::place(&(at % pins.size.width, at / pins.size.width));

    let count = first_failing(fixed.len(), |count| with(&[&fixed[..count]]).is_some());
    let (&culprit, earlier) = fixed[..count].split_last()?;
    // The nearest go first, so that the pin which is named beside it is near if it can be.
    let distance = |at: usize| {
        let width = pins.size.width;
        (at % width).abs_diff(culprit % width) + (at / width).abs_diff(culprit / width)
    };
    let mut others = earlier.to_vec();
    others.sort_by_key(|&at| distance(at));
    let needed =
        first_failing(others.len(), |count| with(&[&[culprit], &others[..count]]).is_some());

    let cause = match with(&[&[culprit], &others[..needed]])? {
        BlueprintError::Wfc(_) if needed == 0 => room_for(pins.tiles[culprit]?, free),
        BlueprintError::Wfc(_) => format!(
            "the examples' patterns cannot put this tile together with the pin at {}{}",
            place(others[needed - 1]),
            if needed > 1 { " and those that are nearer" } else { "" }
        ),
        other => format!("with this pin, {other}"),
    };
    Some(format!("{}: {cause}", place(culprit)))
}

/// Where a tile can go, for one that cannot go where it was pinned.
fn room_for(tile: Tile, free: &Wave) -> String {
    let (columns, rows): (Vec<_>, Vec<_>) =
        free.places().filter(|&(x, y)| free.tiles_at(x, y).any(|each| each == tile)).unzip();
    let span =
        |all: Vec<usize>| Some(format!("{} to {}", all.iter().min()? + 1, all.iter().max()? + 1));
    match span(rows).zip(span(columns)) {
        Some((rows, columns)) => format!(
            "the examples' patterns cannot put this tile here, only within rows {rows} and columns {columns}"
        ),
        None => "no example has this tile in a pattern that fits".into(),
    }
}
