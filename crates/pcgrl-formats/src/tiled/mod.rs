//! The maps of the Tiled editor.

mod reading;
mod writing;

pub use self::reading::is_map;
pub(crate) use self::reading::{Surroundings, to_text};
pub use self::writing::TILESET;
pub(crate) use self::writing::{tileset_picture, write};
