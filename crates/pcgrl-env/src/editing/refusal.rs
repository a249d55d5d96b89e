//! The limits of a task, and the error for what is past them.

use std::fmt::Display;
use std::ops::RangeInclusive;

pub(super) const MIN_SIDE: usize = 3;
/// A board's places must fit 16 bits, and its distances 15.
pub(super) const MAX_SIDE: usize = 128;
pub(super) const MAX_WEIGHT: f32 = 1e6;
pub(super) const CHANGE_SHARES: RangeInclusive<f64> = 0.001..=1.0;

/// Why a task cannot be set up. It names the setting, and says what would work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub(super) String);

pub(super) fn refuse_if(wrong: bool, problem: impl Display) -> Result<(), Refusal> {
    if wrong { Err(Refusal(problem.to_string())) } else { Ok(()) }
}

pub(super) fn within<T: PartialOrd + Display>(
    key: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), Refusal> {
    pcgrl_game::within(key, value, range).map_err(|problem| Refusal(format!("editing.{problem}")))
}
