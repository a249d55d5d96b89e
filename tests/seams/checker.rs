//! A checker of another program's own.

use pcgrl_runtime::{Checker, Finding, Level};

/// Rejects a level that has a tile of some kind within three columns of its start, and names those places.
pub(crate) struct NoneNearTheStart(pub(crate) u8);

impl Checker<Level> for NoneNearTheStart {
    fn check(&self, level: &Level) -> Finding {
        let (start, _) = level.start().expect("a game's level has one");
        Finding::of_flaws(
            level.grid().find(self.0).filter(|&(x, _)| x.abs_diff(start) <= 3).collect(),
        )
    }
}
