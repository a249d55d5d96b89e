//! The settings of a training run: their defaults, limits and overrides, and reading and writing them.

mod choosing;
mod limits;
mod overrides;
mod reading;
mod settings;
pub mod source;
mod wfc;
mod writing;

pub use self::overrides::{is_of_editing, merge, override_with, problem, split_assignment};
pub(crate) use self::settings::Span;
pub use self::settings::{AUTO, Config, EDITING, MAX_COUNT, MAX_INTEGER, VERSION};

pub use self::wfc::Wfc;
