//! From good and bad examples to a wave that is ready to collapse, and who is to blame if none is.

mod lessons;
mod recipe;
mod syllabus;

pub(crate) use self::recipe::{Adjacency, Game, Recipe};
pub(crate) use self::syllabus::{Syllabus, Taught};
