//! The settings of a training run: their defaults, limits and overrides, and reading and writing them.

mod choosing;
mod limits;
mod overrides;
mod reading;
mod settings;
pub mod source;
mod writing;

pub(crate) use self::overrides::is_of_editing;
pub use self::overrides::{merge, override_with, problem, split_assignment};
pub(crate) use self::settings::Span;
pub use self::settings::{Config, EDITING, MAX_COUNT, MAX_INTEGER, VERSION};
