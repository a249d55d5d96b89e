//! The maps of the Tiled editor, in XML and in JSON.

mod data;
mod layers;
mod objects;
mod outlines;
mod reading;
mod template;
mod tilesets;
mod wang;
mod writing;

pub(super) use self::reading::read;
pub(super) use self::template::Template;
