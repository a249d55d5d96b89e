//! The search for the keys that win a level. It steps a player by code of its own.

pub(super) mod body;
pub(super) mod course;
mod leg;
mod tour;

pub(super) use self::tour::{Aim, Attempt, attempt};
