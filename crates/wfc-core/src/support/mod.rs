//! Which of its neighbours' patterns a cell still supports.
//!
//! This is where propagation spends its time. [`Links`] hold the adjacency, and a [`Table`] lays it
//! out for speed.

mod classes;
mod dense;
mod links;
mod pairs;
mod table;

pub(crate) use classes::{Classes, Visits};
pub(crate) use dense::{Dense, Entries};
pub(crate) use links::Links;
pub(crate) use pairs::Pairs;
pub(crate) use table::Table;

/// One word of a set of patterns for each neighbour of a cell: left, right, up, down.
pub(crate) type Sides = [u64; 4];
