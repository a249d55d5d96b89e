//! Overlapping Wave Function Collapse, one step at a time.
//!
//! [`Patterns`] are the windows of some example [`Grid`]s, [`Rules`] say which may be neighbours,
//! and a [`Wave`] holds the patterns still possible at each place of an output. Finding the next
//! cell, choosing its pattern and propagating are separate calls, so that anything can choose.
//! [`Search`] adds bounded backtracking.
//!
//! A tile can have a [`Skin`]. Patterns tell skins apart, and a chooser that asks for tiles need not.
//! [Painted](Patterns::painted) patterns are decided twice: first as a layout, and then in their art.
//!
//! What is learnt is in three parts, each of which can be changed without the others. A
//! [`Reading`] says which pattern is at a place. A [`Validity`] says which may be neighbours, and a
//! [`Teacher`] learns one from good and bad examples. [`Wave::to_grid`] and [`Film`] draw them.
//!
//! This is `examples/pond.rs`:
//!
#![doc = concat!("```\n", include_str!("../examples/pond.rs"), "```")]

mod bits;
mod edges;
mod error;
mod film;
mod grid;
mod history;
mod lattice;
mod patterns;
mod prior;
mod propagator;
mod queue;
mod ranking;
mod reading;
mod repair;
mod rooms;
mod rules;
mod search;
mod support;
mod teacher;
mod tiles;
mod transforms;
mod validity;
mod wave;

pub use edges::{Edge, Edges};
pub use error::{Contradiction, Error, Narrowed};
pub use film::{Blend, Film};
pub use grid::{Grid, Run, Skin, Symbol, Tile};
pub use lattice::Cell;
pub use patterns::{Paint, Patterns};
pub use prior::{Choice, Context, Heading, Prior};
pub use reading::{Patch, Reader, Reading, Wrap};
pub use rooms::Rooms;
pub use rules::Rules;
pub use search::Search;
pub use teacher::{Lesson, Teacher};
pub use tiles::Tiles;
pub use transforms::{Transform, Transforms};
pub use validity::{Pair, Validity};
pub use wave::{Mark, Wave};
