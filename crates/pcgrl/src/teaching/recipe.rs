//! The settings of WFC that the command line, configs and the studio share.

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};
use wfc_core::{Patterns, Reading, Wrap};

use crate::cli;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Adjacency {
    /// Any two patterns whose overlap agrees, unless a negative forbids them
    Overlap,
    /// Only the pairs that a positive example shows
    Observed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Recipe {
    /// The side of a pattern
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = cli::up_to(Patterns::MAX_SIZE))]
    pub(crate) pattern_size: usize,
    /// Variants of each example: 2 adds its mirror image, and 8 every turn of both
    #[arg(long, value_name = "1..8", default_value_t = 1, value_parser = cli::up_to(Reading::MAX_SYMMETRY))]
    pub(crate) symmetry: usize,
    /// Which patterns may be neighbours
    #[arg(long, value_name = "KIND", default_value = "overlap")]
    pub(crate) adjacency: Adjacency,
    /// Read each positive example as if its opposite edges met
    #[arg(long)]
    pub(crate) wrap_input: bool,
    /// Make levels whose opposite edges meet
    #[arg(long)]
    pub(crate) wrap_output: bool,
    /// Fill the bottom row with the commonest tile of the examples' own, and wrap only sideways
    #[arg(long)]
    pub(crate) ground: bool,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            pattern_size: 3,
            symmetry: 1,
            adjacency: Adjacency::Overlap,
            wrap_input: false,
            wrap_output: false,
            ground: false,
        }
    }
}

impl Recipe {
    pub(super) fn reading(&self) -> Reading {
        let mut reading = Reading::new(self.pattern_size);
        (reading.symmetry, reading.wrap) = (self.symmetry, self.wrap(self.wrap_input));
        reading
    }

    /// A world with a ground has a top and a bottom. If they met, ground could lie in the sky.
    pub(super) fn wrap(&self, wanted: bool) -> Wrap {
        Wrap { x: wanted, y: wanted && !self.ground }
    }
}
