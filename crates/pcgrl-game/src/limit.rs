//! Refusing a number that is out of its range.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// Says what would work, if the `value` of a `key` is outside a range.
pub fn within<T>(key: &str, value: T, range: RangeInclusive<T>) -> Result<(), String>
where
    T: PartialOrd + Display,
{
    let problem = || format!("{key} is {value}; use {} to {}", range.start(), range.end());
    if range.contains(&value) { Ok(()) } else { Err(problem()) }
}
