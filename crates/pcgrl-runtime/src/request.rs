//! What a user asks of a generator.

use std::ops::RangeInclusive;
use std::sync::Arc;

use pcgrl_game::{Checker, Finding, Grid, Guarantee, Pins, Size};

use crate::{Level, Measure};

/// What levels are asked to be. The default is what the generator was trained for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Another size. Pins give a size too, and the two must agree.
    pub size: Option<Size>,
    /// For WFC in a game, what each level must be. With none, a policy's is completable, or
    /// has a stronger guarantee that the policy was trained for. In Lode Runner it is then beatable
    /// too, unless it is raw or its guards cannot be played.
    pub guarantee: Option<Guarantee>,
    /// Exact values for `gold`, `enemies`, `path` or the name of any tile, or in tile editing, for the statistics that
    /// were trained with targets.
    pub targets: Vec<(String, u32)>,
    /// For WFC in a game, targets that may have any value in a range.
    pub ranges: Vec<(String, RangeInclusive<u32>)>,
    /// The longest straight run, across or down, that a tile may have. Each is given by its name or its character.
    /// A run along the level's edge does not count.
    pub max_runs: Vec<(String, u32)>,
    /// Measures of your own, which `targets` and `ranges` can then name.
    pub measures: Vec<Arc<dyn Measure>>,
    /// Checkers that each level must pass too, in this order, once it has the guarantee and the targets.
    /// Where WFC is held to a guarantee, the flaws that they name are repaired. Otherwise the level is made again.
    pub checks: Vec<Arc<dyn Checker<Level>>>,
    /// In a game that is crossed from edge to edge, the stretch that levels are to follow.
    pub after: Option<Grid>,
    /// Makes stretches that can be followed, and that follow each other if there are several.
    pub endless: bool,
    /// Tiles that every level keeps.
    pub pins: Option<Pins>,
    /// For WFC, examples of flaws. What only they show is forbidden.
    pub negatives: Vec<Grid>,
    /// For a policy that chooses patterns, and for maps that are painted, the most times that a level which meets
    /// the request but is dull is made again. With none, that goes by its size and its game. 0 is the quickest.
    pub redraws: Option<u8>,
    /// In tile editing, draws each side from 3 up to the size.
    pub random_shape: bool,
    /// In tile editing, another limit on the changes, as a share of the cells.
    pub change_percentage: Option<f64>,
    /// How much each level must differ from each other one and from those that it is to be `unlike`,
    /// from 0 to 1. That is the share of the tiles, or in edited Zelda and Sokoban, of the solutions.
    pub least_difference: Option<f64>,
    /// Levels to differ from, such as those of earlier requests.
    pub unlike: Vec<Grid>,
    /// Passes over levels that repeat another or an example, as a policy's always are.
    pub distinct: bool,
    /// Gives the generator's own attempts, good or not: no backtracking, repair, retry or filter.
    pub raw: bool,
    /// The most steps to take, in all attempts together. A step chooses one pattern or one edit,
    /// or searches for a way past guards to one gold. With none, work ends only when many attempts in a row have failed.
    pub budget: Option<u64>,
}

impl Request {
    /// Reads a target as `gold=20`, `coin=8..12` or `coin=8-12`.
    pub fn read_target(text: &str) -> Result<(String, RangeInclusive<u32>), &'static str> {
        let read = |(name, value): (&str, &str)| {
            let ends = value.split_once("..").or(value.split_once('-')).unwrap_or((value, value));
            Some((name.trim().into(), ends.0.trim().parse().ok()?..=ends.1.trim().parse().ok()?))
        };
        text.rsplit_once('=')
            .and_then(read)
            .ok_or("write a name and a whole number or a range, as in gold=20 or coin=8..12")
    }

    /// Reads a cap on a run as `ladder=6` or `#=6`.
    pub fn read_max_run(text: &str) -> Result<(String, u32), &'static str> {
        let read = |(name, value): (&str, &str)| Some((name.into(), value.trim().parse().ok()?));
        text.rsplit_once('=')
            .and_then(read)
            .ok_or("write a tile and a whole number, as in ladder=6")
    }

    /// Adds a function to the `checks`. It may be called on several threads at once.
    pub fn add_check(&mut self, check: impl Fn(&Level) -> Finding + Send + Sync + 'static) {
        self.checks.push(Arc::new(check));
    }

    /// Adds a target to the `targets`, or if it has several values, to the `ranges`.
    pub fn add_target(&mut self, (name, range): (String, RangeInclusive<u32>)) {
        match range.start() == range.end() {
            true => self.targets.push((name, *range.start())),
            false => self.ranges.push((name, range)),
        }
    }
}
