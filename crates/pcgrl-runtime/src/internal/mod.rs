//! For pcgrl's own crates. Like all that the documentation hides, it can change in any release.

mod attempts;
mod choosing;
mod delivering;
mod file;
mod ground;
mod method;
mod parts;
mod pins;
mod request;
mod sampler;
mod samples;
mod spec;
mod stacks;
mod targets;
mod trial;
mod variety;

pub use self::attempts::Monitor;
pub use self::choosing::{Reason, Setting};
pub use self::delivering::Progress;
pub use self::file::{MAX_EXAMPLES, MAX_TILES, MAX_WINDOW};
pub use self::method::{Method, Observer};
pub use self::parts::set_part;
pub use self::pins::fit_pins;
pub use self::sampler::Sampler;
pub use self::samples::Samples;
pub use self::spec::{LearntRules, WfcSpec};
pub use self::stacks::{Stacks, restore_skins, skins_of};
pub use self::variety::Variety;
