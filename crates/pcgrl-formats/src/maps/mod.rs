//! A designer's own maps: Tiled's, LDtk's and tables.
//!
//! A place of a map is its *stack* of tiles over all layers. An [`Atlas`] gives each kind of stack a
//! [skin](wfc_core::Skin), and in a game, the tile that its marks say. It keeps all else that the maps
//! have as a template, in which new levels are written.

mod art;
mod atlas;
mod colliders;
mod composing;
mod document;
mod draft;
mod element;
mod footprints;
mod guessing;
mod ldtk;
mod learning;
mod links;
mod marks;
mod painting;
mod parts;
mod pieces;
mod placing;
mod projection;
mod properties;
mod reading_back;
mod shapes;
mod table;
mod tiled;
mod turning;
mod words;

pub use self::atlas::{Atlas, Kind};
pub use self::colliders::Outline;
pub use self::document::{Syntax, is_map};
pub(crate) use self::element::Element;
pub use self::guessing::Guess;
pub use self::ldtk::GENERATED;
pub(crate) use self::learning::{Named, several};
pub use self::links::{Links, normalised, relative};
pub(crate) use self::marks::CHARACTER;
pub use self::parts::MAX_STACKS;
pub(crate) use self::table::looks_spaced;
