//! The projects of the LDtk editor.

mod backdrop;
mod contents;
mod project;
mod reading;
mod writing;

pub(super) use self::project::Template;
pub(super) use self::reading::read;
pub use self::writing::GENERATED;
