//! Level generation by tile editing: agents change a random map until it meets a game's goal.
//!
//! An [`Editor`] is the [`Environment`](crate::Environment) for any [`Game`] and representation.
//! Here a random agent plays it:
//!
//! ```
//! use pcgrl_env::editing::{Editor, Representation, Settings};
//!
//! let mut settings = Settings::default();
//! settings.game = "zelda".into();
//! settings.representation = Representation::Turtle;
//! let mut editor = Editor::for_training(&settings)?;
//! editor.play_randomly(7);
//! let draft = editor.draft();
//! assert_eq!((draft.level.width(), draft.level.height()), (11, 7));
//! # Ok::<(), pcgrl_env::editing::Refusal>(())
//! ```

mod analysis;
mod board;
mod demands;
mod editor;
mod flood;
mod game;
mod games;
mod limits;
mod moves;
mod options;
mod refusal;
mod settings;
mod start;
mod task;
#[cfg(test)]
mod tests;
mod view;

pub use editor::{Draft, Editor};
pub use game::Game;
pub use games::{maze_ends, solve_sokoban};
pub use options::Options;
pub use refusal::Refusal;
use settings::{Order, Start, Target, Term};

pub use settings::{Representation, Settings};
