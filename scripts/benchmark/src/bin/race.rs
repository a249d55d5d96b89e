//! `race SECONDS SEED WIDTH HEIGHT EXAMPLE...`
//!
//! Times plain WFC for about SECONDS each, on one thread: in `wfc-core` with repair and without,
//! and in the `wfc` crate. All get the same patterns, frequencies and cells. Prints a line of JSON.

use std::collections::HashSet;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::{Duration, Instant};

use direction::{CardinalDirection, CardinalDirectionTable, CardinalDirections};
use pcgrl_benchmark::{Result, read_levels};
use pcgrl_env::derive_seed;
use wfc::wrap::WrapNone;
use wfc::{Coord, ForbidInterface, ForbidPattern, GlobalStats, PatternDescription, PatternId};
use wfc_core::{Grid, Patterns, Rules, Search, Wave};

const SIZE: usize = 3;
/// Attempts in a row that may contradict before a solver is given up on.
const PATIENCE: u64 = 200;

/// An attempt's level, if it finished, and the time that it took.
type Timed = (Option<Grid>, Duration);

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [seconds, seed, width, height, examples @ ..] = &arguments[..] else {
        return Err("usage: race SECONDS SEED WIDTH HEIGHT EXAMPLE...".into());
    };
    let (budget, seed) = (Duration::try_from_secs_f64(seconds.parse()?)?, seed.parse()?);
    let (width, height) = (width.parse()?, height.parse()?);
    let patterns = Patterns::from_examples(&read_levels(examples)?, SIZE)?;

    let repairing =
        measure(&patterns, budget, seed, ours(&patterns, width, height, Search::repairing)?)?;
    let raw =
        measure(&patterns, budget, seed, ours(&patterns, width, height, |_| Search::new(0))?)?;
    let peer = measure(&patterns, budget, seed, peer(&patterns, width, height))?;
    let count = patterns.count();
    println!(r#"{{"patterns": {count}, "repairing": {repairing}, "raw": {raw}, "peer": {peer}}}"#);
    Ok(())
}

/// As JSON, the attempts made and finished, and the seconds for each level: of all the attempts, and
/// of the finished ones alone. Every window of the levels must be a pattern.
fn measure(
    patterns: &Patterns,
    budget: Duration,
    seed: u64,
    mut attempt: impl FnMut(u64) -> Timed,
) -> Result<String> {
    let known: HashSet<_> = (0..patterns.count()).map(|pattern| patterns.tiles(pattern)).collect();
    let (mut all, mut finished, mut attempts, mut levels) = (Duration::ZERO, Duration::ZERO, 0, 0);
    let mut foreign = false;
    while all <= budget || levels == 0 {
        let (level, time) = attempt(derive_seed(seed, attempts));
        (all, attempts) = (all + time, attempts + 1);
        if let Some(level) = level {
            level.for_each_window(SIZE, |window| foreign |= !known.contains(window));
            (finished, levels) = (finished + time, levels + 1);
        } else if levels == 0 && attempts == PATIENCE {
            return Err("every attempt contradicts".into());
        }
    }
    if foreign {
        return Err("a level has a window that no example shows".into());
    }
    let [all, finished] = [all, finished].map(|time| (time / levels).as_secs_f64());
    Ok(format!(
        r#"{{"attempts": {attempts}, "levels": {levels}, "all": {all}, "finished": {finished}}}"#
    ))
}

/// Our time covers resetting the wave and reading the level out.
fn ours(
    patterns: &Patterns,
    width: usize,
    height: usize,
    search: fn(&Wave) -> Search,
) -> Result<impl FnMut(u64) -> Timed> {
    let prepared = Wave::new(Arc::new(Rules::new(patterns.clone())), width, height)?;
    let mut wave = prepared.clone();
    Ok(move |seed| {
        let started = Instant::now();
        wave.reset(&prepared, seed);
        let rng: &mut rand_pcg::Pcg64Mcg = &mut rand::SeedableRng::seed_from_u64(seed);
        let level = search(&wave).complete(&mut wave, rng).ok().and_then(|()| wave.to_grid());
        (level, started.elapsed())
    })
}

/// The peer's time covers neither, which flatters it, but for its own reset after a contradiction.
fn peer(patterns: &Patterns, width: usize, height: usize) -> impl FnMut(u64) -> Timed {
    let (columns, rows) = (width + 1 - SIZE, height + 1 - SIZE);
    let outside = Outside(patterns.count() as PatternId);
    let rules = outside.rules(patterns);
    let mut context = wfc::Context::new();
    let mut wave = wfc::Wave::new(wfc::Size::new(columns as u32, rows as u32));
    move |seed| {
        let rng: &mut peer_rand::rngs::SmallRng = &mut peer_rand::SeedableRng::seed_from_u64(seed);
        let mut run = wfc::RunBorrow::new_wrap_forbid(
            &mut context,
            &mut wave,
            &rules,
            WrapNone,
            outside,
            rng,
        );
        let started = Instant::now();
        let collapsed = run.collapse(rng).is_ok();
        let time = started.elapsed();
        // Now and then the peer stops with a cell undecided, which counts as not finishing.
        let chosen = wave.grid().iter().map(|cell| cell.chosen_pattern_id().ok());
        let level = chosen.collect::<Option<Vec<_>>>().filter(|_| collapsed).map(|chosen| {
            Grid::from_fn(width, height, |x, y| {
                let (left, top) = (x.min(columns - 1), y.min(rows - 1));
                patterns.tiles(chosen[top * columns + left] as usize)[(y - top) * SIZE + x - left]
            })
        });
        (level, time)
    }
}

/// The peer needs each pattern to have a neighbour on every side, which one from an example's edge
/// may lack. This extra pattern stands in, and is banned from every cell before the clock starts.
#[derive(Clone, Copy)]
struct Outside(PatternId);

impl Outside {
    fn rules(self, patterns: &Patterns) -> GlobalStats {
        let mut own = CardinalDirectionTable::new_array([(); 4].map(|()| vec![self.0]));
        let mut descriptions = Vec::new();
        for pattern in 0..self.0 {
            let mut neighbours = CardinalDirectionTable::<Vec<_>>::default();
            for direction in CardinalDirections {
                let fits = |&other: &PatternId| agree(patterns, pattern, other, direction);
                neighbours[direction] = (0..self.0).filter(fits).collect();
                if neighbours[direction].is_empty() {
                    neighbours[direction].push(self.0);
                    own[direction.opposite()].push(pattern);
                }
            }
            let weight = NonZeroU32::new(patterns.frequency(pattern as usize));
            descriptions.push(PatternDescription::new(weight, neighbours));
        }
        descriptions.push(PatternDescription::new(None, own));
        GlobalStats::new(descriptions.into_iter().collect())
    }
}

impl ForbidPattern for Outside {
    fn forbid<W: wfc::Wrap, R: peer_rand::Rng>(
        &mut self,
        wave: &mut ForbidInterface<W>,
        rng: &mut R,
    ) {
        for cell in wave.wave_size().coord_iter_row_major() {
            wave.forbid_pattern(cell, self.0, rng).expect("our own wave had a first state");
        }
    }
}

/// Whether `other`, one step in `direction` from `pattern`, shows the same tiles where they overlap.
fn agree(
    patterns: &Patterns,
    pattern: PatternId,
    other: PatternId,
    direction: CardinalDirection,
) -> bool {
    let window = wfc::Size::new(SIZE as u32, SIZE as u32);
    let tile = |pattern: PatternId, at: Coord| {
        patterns.tiles(pattern as usize)[at.y as usize * SIZE + at.x as usize]
    };
    window.coord_iter_row_major().all(|at| {
        let there = at - direction.coord();
        !there.is_valid(window) || tile(pattern, at) == tile(other, there)
    })
}
