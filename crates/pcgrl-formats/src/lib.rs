//! Tilesets, and levels as text, PNG, GIF and maps: from bytes, and to bytes.
//!
//! This crate is internal to pcgrl, and makes no promise to other programs. Use `pcgrl-runtime`.

#![allow(missing_docs, reason = "it is internal")]

mod exporter;
mod gif;
pub mod maps;
mod mario_ai;
pub mod names;
mod palette;
pub mod picture;
mod pins;
mod raster;
mod replay;
pub mod routes;
mod source;
mod tileset;
pub mod tmx;
pub mod total_recall;

pub use exporter::{Exporter, Format, Proofs};
pub use maps::Atlas;
pub use palette::Palette;
pub use raster::Pixel;
pub use replay::frames;
pub use source::{Files, MAX_BYTES, MAX_TEXT_BYTES, NoFiles, Source, decode, too_large};
pub use tileset::{MAX_TILE_SIZE, Tileset};
