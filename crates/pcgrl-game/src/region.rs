//! The part of a level in which play starts or ends: a band along an edge, or a square in a corner.

use std::fmt;

use serde::{Deserialize, Serialize};
use wfc_core::{Edge, Edges};

use crate::Place;
use crate::bitboard::Bitboard;
use crate::limit::within;

const USUAL_DEPTH: usize = 4;
const MAX_DEPTH: usize = 64;
/// In the order of [`Edge::ALL`].
const NAMES: [&str; 4] = ["left", "right", "top", "bottom"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Spelling", into = "Spelling")]
pub struct Region {
    /// One, or two that meet.
    pub edges: Edges,
    pub depth: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = r#"write a region as "left", or as { at = "top-right", depth = 8 }"#)]
enum Spelling {
    Name(String),
    Table { at: String, depth: Option<usize> },
}

impl TryFrom<Spelling> for Region {
    type Error = String;

    fn try_from(spelling: Spelling) -> Result<Self, String> {
        let (name, depth) = match spelling {
            Spelling::Name(name) => (name, USUAL_DEPTH),
            Spelling::Table { at, depth } => (at, depth.unwrap_or(USUAL_DEPTH)),
        };
        let edge = |word| NAMES.iter().position(|&name| name == word).map(|at| Edge::ALL[at]);
        let edges = match name.split(['-', ' ']).map(edge).collect::<Vec<_>>()[..] {
            [Some(edge)] => [edge, edge],
            [Some(first), Some(second)] if first.is_side() != second.is_side() => [first, second],
            _ => {
                let fix = format!("use {}, or a corner such as top-left", NAMES.join(", "));
                return Err(format!("{name:?} is no region; {fix}"));
            }
        };
        within("the depth of a region", depth, 1..=MAX_DEPTH)?;
        Ok(Self { edges: edges.into_iter().collect(), depth })
    }
}

impl From<Region> for Spelling {
    fn from(region: Region) -> Self {
        Self::Table { at: region.to_string(), depth: Some(region.depth) }
    }
}

impl fmt::Display for Region {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<_> = self.edges.iter().rev().map(|edge| NAMES[edge as usize]).collect();
        formatter.write_str(&names.join("-"))
    }
}

impl Region {
    /// Its edge, unless it is a corner.
    pub fn edge(self) -> Option<Edge> {
        self.edges.iter().next().filter(|_| self.edges.iter().count() == 1)
    }

    /// In a small level it ends at the middle, so that opposite regions never meet.
    pub fn contains(self, place: Place, size: (usize, usize)) -> bool {
        self.edges.iter().all(|edge| {
            let side = if edge.is_side() { size.0 } else { size.1 };
            edge.distance(place, size) < self.depth.min(side / 2).max(1)
        })
    }

    pub(crate) fn board(self, size: (usize, usize)) -> Bitboard {
        Bitboard::from_fn(size, |place| self.contains(place, size))
    }

    /// How far a place is from where play would rather start, by its row and then by its column.
    /// That is at the bottom left, unless the region has another edge.
    pub(crate) fn rank(self, place: Place, size: (usize, usize)) -> [usize; 2] {
        [Edge::Bottom, Edge::Left].map(|usual| {
            let edge = if self.edges.contains(usual.opposite()) { usual.opposite() } else { usual };
            edge.distance(place, size)
        })
    }
}
