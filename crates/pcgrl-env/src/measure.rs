//! The seam through which a level is measured.

use std::fmt;

use pcgrl_game::{Finding, Game, Place, Reachability};
use wfc_core::{Grid, Tiles};

/// A named number of a level. Any can be a target, whose miss is then a column of the scores.
pub trait Measure: Send + Sync {
    /// Its name in a flag or a column.
    fn name(&self) -> &str;

    /// Its value in a finished level, given what the guarantee's checker `found` there.
    fn value(&self, level: &Grid, found: &Finding) -> u32;

    /// How much of it counts as one gold does, when repair weighs one miss against another.
    fn unit(&self) -> f32 {
        1.0
    }

    /// Whether its value needs a solution.
    fn needs_solution(&self) -> bool {
        false
    }

    /// The tiles that it counts, if it is a count. The prior then aims at it, and repair knows where to look.
    fn tiles(&self) -> Tiles {
        Tiles::default()
    }

    /// Its value so far in an unfinished level, which a policy that is trained over it is shown.
    fn estimate(&self, so_far: &Reachability, _start: Place) -> u32 {
        self.tiles().iter().map(|tile| so_far.certain()[usize::from(tile)] as u32).sum()
    }
}

impl fmt::Debug for dyn Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// How many there are of some tiles together, under a name.
pub struct Count(pub String, pub Tiles);

impl Measure for Count {
    fn name(&self) -> &str {
        &self.0
    }

    fn value(&self, level: &Grid, _: &Finding) -> u32 {
        level.tiles().iter().filter(|&&tile| self.1.contains(tile)).count() as u32
    }

    fn tiles(&self) -> Tiles {
        self.1
    }
}

/// The moves of the best solution that was found, whether or not it wins.
pub(crate) struct PathLength(pub(crate) Game);

impl Measure for PathLength {
    fn name(&self) -> &str {
        "path"
    }

    fn value(&self, _: &Grid, found: &Finding) -> u32 {
        found.moves.as_ref().map_or(0, Vec::len) as u32
    }

    /// One gold more or less changes a solution by about this many moves.
    fn unit(&self) -> f32 {
        12.0
    }

    fn needs_solution(&self) -> bool {
        true
    }

    fn estimate(&self, so_far: &Reachability, start: Place) -> u32 {
        so_far.path(&self.0, start) as u32
    }
}
