//! Makes levels from a generator that `pcgrl train` trained and `pcgrl export` wrote.
//!
//! ```no_run
//! use pcgrl_runtime::{Generator, Request};
//!
//! let generator = Generator::from_bytes(&std::fs::read("caves.pcgrl")?)?;
//! let level = generator.generate(&Request::default(), 7)?;
//! print!("{level}"); // what `pcgrl generate --count 1 --seed 7` prints
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Request`] asks for a size, a guarantee, targets, pins or negatives, and bounds the work. A
//! [`Level`] has its tiles and the moves that win it. One seed gives one level on every processor.
//!
//! This crate touches no file, clock, terminal or source of entropy. It starts no thread, unless
//! the feature `threads` is on.

mod error;
mod generator;
#[doc(hidden)]
pub mod internal;
mod level;
mod settings;

pub use error::{Constraint, Error};
pub use generator::Generator;
#[doc(inline)]
pub use internal::Progress;
pub use level::Level;
pub use pcgrl_env::game::{Game, Guarantee, Move, Recording};
pub use pcgrl_env::text::Legend;
pub use pcgrl_env::{Grid, Pins, Request, Size};
pub use settings::{Adjacency, WfcSettings};
pub use wfc_core::Skin;
