//! From good and bad examples to a wave that is ready to collapse, and who is to blame if none is.

mod lessons;
mod pins;
mod recipe;
mod syllabus;

pub(crate) use self::recipe::{Adjacency, Recipe};
pub(crate) use self::syllabus::{Syllabus, Taught};
