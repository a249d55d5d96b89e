//! The size that pins give, and finding the pin that cannot be kept.

use pcgrl_env::episode::EnvSpecError;
use pcgrl_game::{Pins, Size, text};
use wfc_core::{Symbol, Wave};

use crate::Error;
use crate::error::Result;

/// The size of levels, given the one that was `asked` for, any pins, and the `usual` one.
pub fn fit_pins(asked: Option<Size>, pins: Option<&Pins>, usual: Size) -> Result<Size> {
    match (asked, pins.map(Pins::size)) {
        (Some(size), Some(pinned)) if size != pinned => Err(Error::Pins(format!(
            "the pins are {pinned}, and the levels are to be {size}; draw them at that size, or ask for no other"
        ))),
        (asked, pinned) => Ok(asked.or(pinned).unwrap_or(usual)),
    }
}

/// The least count of constraints that `fails`, given that `all` of them do.
pub(crate) fn first_failing(all: usize, mut fails: impl FnMut(usize) -> bool) -> usize {
    (0..all).collect::<Vec<_>>().partition_point(|&count| !fails(count))
}

/// Names the first pin that fails, and what it fails with. `failure` tries some of the pins, on a wave
/// that is `free` of all.
pub(crate) fn blame(
    pins: &Pins,
    failure: impl Fn(Pins) -> Option<EnvSpecError>,
    free: &Wave,
) -> Option<String> {
    let (tiles, width) = (pins.tiles(), pins.size().width);
    let fixed: Vec<_> = (0..tiles.len()).filter(|&at| tiles[at].is_some()).collect();
    let with = |kept: &[&[usize]]| {
        let mut some = vec![None; tiles.len()];
        kept.concat().into_iter().for_each(|at| some[at] = pins.symbol(at % width, at / width));
        failure(Pins::from_symbols(pins.size(), |x, y| some[y * width + x]))
    };
    let place = |at: usize| text::place(&(at % width, at / width));

    let count = first_failing(fixed.len(), |count| with(&[&fixed[..count]]).is_some());
    let (&culprit, earlier) = fixed[..count].split_last()?;
    // The nearest go first, so that the pin which is named beside it is near if it can be.
    let distance =
        |at: usize| (at % width).abs_diff(culprit % width) + (at / width).abs_diff(culprit / width);
    let mut others = earlier.to_vec();
    others.sort_by_key(|&at| distance(at));
    let needed =
        first_failing(others.len(), |count| with(&[&[culprit], &others[..count]]).is_some());

    let cause = match with(&[&[culprit], &others[..needed]])? {
        EnvSpecError::Wfc(_) if needed == 0 => {
            room_for(pins.symbol(culprit % width, culprit / width)?, free)
        }
        EnvSpecError::Wfc(_) => format!(
            "the examples' patterns cannot put this tile together with the pin at {}{}",
            place(others[needed - 1]),
            if needed > 1 { " and those that are nearer" } else { "" }
        ),
        other => format!("with this pin, {other}"),
    };
    Some(format!("{}: {cause}", place(culprit)))
}

/// Where a tile can go, for one that cannot go where it was pinned.
fn room_for(pin: Symbol, free: &Wave) -> String {
    let fits = |own: Symbol| own.tile == pin.tile && [0, own.skin].contains(&pin.skin);
    let (columns, rows): (Vec<_>, Vec<_>) =
        free.places().filter(|&(x, y)| free.symbols_at(x, y).any(fits)).unzip();
    let span =
        |all: Vec<usize>| Some(format!("{} to {}", all.iter().min()? + 1, all.iter().max()? + 1));
    match span(rows).zip(span(columns)) {
        Some((rows, columns)) => format!(
            "the examples' patterns cannot put this tile here, only within rows {rows} and columns {columns}"
        ),
        None => "no example has this tile in a pattern that fits".into(),
    }
}
