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
//! A [`Request`] asks for a size, a guarantee, targets, pins, negatives or checks, and bounds the work. A
//! [`Level`] has its tiles and the moves that win it. One seed gives one level on every processor.
//!
//! The manual says which names later releases keep. The rest serve pcgrl's command, studio and bindings.
//!
//! This crate touches no file, clock, terminal or source of entropy. It starts no thread, unless
//! the feature `threads` is on.

mod attempts;
mod checks;
mod choosing;
mod delivering;
mod doors;
mod error;
mod file;
mod generator;
mod ground;
mod guarantees;
mod layout_trial;
mod layouts;
mod level;
mod method;
pub mod migrate;
mod parts;
mod pins;
mod preparing;
mod redrawing;
mod request;
mod reworking;
mod runs;
mod sampler;
mod samples;
mod settings;
mod spec;
mod stacks;
mod targets;
mod trial;
mod variety;

pub use attempts::Monitor;
pub use choosing::{Reason, Setting};
pub use delivering::Progress;
pub use error::{Constraint, Error};
pub use file::{MAX_EXAMPLES, MAX_TILES, MAX_WINDOW};
pub use generator::Generator;
pub use guarantees::check_guarantee;
pub use level::Level;
pub use method::{Method, Observer};
pub use pcgrl_env::Measure;
pub use pcgrl_game::physics::Keys;
pub use pcgrl_game::{
    Checker, Finding, Game, Grid, Guarantee, Legend, Move, Pins, Recording, Size,
};
pub use pcgrl_paint::{Art, MAX_MATERIALS};
pub use pins::fit_pins;
pub use request::Request;
pub use sampler::Sampler;
pub use samples::Samples;
pub use settings::{Adjacency, WfcSettings};
pub use spec::{LearntRules, WfcSpec};
pub use stacks::{Stacks, restore_skins, skins_of};
pub use wfc_core::Skin;
