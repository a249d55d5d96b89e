//! The scores of a generator's attempts, or of any levels.

mod editing;
mod panels;
mod rows;
mod trial;
mod verdict;
mod wfc;

pub use self::rows::{
    PICTURED, Row, STYLE_DISTANCE, Scores, Summary, paths, percent, table, write,
};
pub use self::trial::{Contender, PLAIN_WFC, POLICY, RANDOM, Trial, contenders};
pub use self::wfc::{FINISHED_DIVERSITY, FINISHED_GOLD, FINISHED_STYLE, IN_PLAY, SOLVABLE};
