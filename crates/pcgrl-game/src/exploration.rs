//! A game's `explore` key.

use serde::{Deserialize, Serialize};

/// How much of a level is reached, or must be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Exploration {
    /// The share of the places to stand.
    pub floor: f64,
    /// The share of all the level's places.
    pub area: f64,
}

impl Exploration {
    pub(crate) fn check(self) -> Result<(), String> {
        let mut shares = [("floor", self.floor), ("area", self.area)].into_iter();
        match shares.find(|(_, share)| !(0.0..=1.0).contains(share)) {
            Some((key, share)) => Err(format!("explore.{key} is {share}; use a share from 0 to 1")),
            None => Ok(()),
        }
    }
}
