//! How far levels are built like their examples, beyond small windows, and whether they copy them.

use std::collections::{BTreeMap, HashSet};

use foldhash::fast::FixedState;
use wfc_core::{Grid, Tile};

use super::agreement::{self, Planes};
use super::labels::Labels;
use super::{mean, tally};

/// The most levels that are looked at.
const SAMPLE: usize = 50;
/// The bands of height in which levels of unlike sizes are compared.
const BANDS: usize = 64;
/// The side of the windows that count as novel or not.
const WINDOW: usize = 5;
/// The most tiles of levels times tiles of examples that the search for copies takes on.
const MAX_COPY_WORK: u64 = 1 << 32;

/// The measures of some levels beside their examples. Each is from 0 to 1, and the background is
/// the examples' commonest tile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resemblance {
    /// The total variation between a level's shares of tiles and the examples'.
    pub mix: f64,
    /// How far the mix of tiles along each of the four edges is from the examples'.
    pub edges: f64,
    /// How far each kind of tile must move up or down to lie as it does in the examples.
    pub heights: f64,
    /// The total variation between straight runs of one tile, by kind, direction and length.
    pub runs: f64,
    /// Twice the share of those runs' tiles that lie in one over 1.25 times the examples' longest.
    pub overgrown: f64,
    /// The share of 5x5 windows, but for those of one tile, that no example shows.
    pub novel5: f64,
    /// A level's agreement with an example or its mirror image, at the shift where that is highest.
    /// There is none if the levels are too large for that search.
    pub copy: Option<f64>,
    /// Two levels' agreement with each other.
    pub sameness: f64,
}

/// A tile, whether its run goes down, and the run's length.
type Run = (Tile, bool, usize);

impl Resemblance {
    /// The names of the measures, in the order of [`Self::values`].
    pub const NAMES: [&str; 8] =
        ["mix", "edges", "heights", "runs", "overgrown", "novel5", "copy", "sameness"];

    /// The most `copy` or `sameness` that is no fault in levels of rooms, whose walls always agree.
    pub const WITH_ROOMS: f64 = 0.85;

    /// Measures the first 50 levels, if there is one and an example.
    pub fn of<'a>(levels: impl IntoIterator<Item = &'a Grid>, examples: &[Grid]) -> Option<Self> {
        let labels = Labels::of(examples);
        let levels: Vec<_> = levels.into_iter().take(SAMPLE).map(|it| labels.apply(it)).collect();
        let levels: &[_] = &levels.iter().map(|level| &**level).collect::<Vec<_>>();
        let all = &labels.apply_to_all(examples)[..];
        let examples: &[_] = &all.iter().collect::<Vec<_>>();
        let tiles = || all.iter().flat_map(Grid::tiles);
        let (known, background) = (tally(tiles()), background(all)?);
        let kinds =
            (0..=Tile::MAX).filter(|&tile| tile != background && known[usize::from(tile)] >= 4);
        let [ours, theirs] = [levels, examples].map(|levels| runs(levels, background));
        let sides = edges(levels).into_iter().zip(edges(examples));
        Some(Self {
            mix: mean(levels.iter().map(|level| variation(&tally(level.tiles()), &known)))?,
            edges: mean(sides.map(|(ours, theirs)| variation(&ours, &theirs)))?,
            heights: mean(kinds.map(|tile| height_distance(levels, examples, tile))).unwrap_or(0.0),
            runs: variation(&by_length(&ours), &by_length(&theirs)),
            overgrown: overgrown(&ours, &theirs),
            novel5: novelty(levels, examples),
            copy: copy(levels, all),
            sameness: sameness(levels, background),
        })
    }

    /// Each measure, in the order of [`Self::NAMES`].
    pub fn values(&self) -> [Option<f64>; 8] {
        let &Self { mix, edges, heights, runs, overgrown, novel5, copy, sameness } = self;
        let [a, b, c, d, e, f] = [mix, edges, heights, runs, overgrown, novel5].map(Some);
        [a, b, c, d, e, f, copy, Some(sameness)]
    }
}

/// The commonest tile, or the first to be seen of those that are.
fn background(examples: &[Grid]) -> Option<Tile> {
    let tiles = || examples.iter().flat_map(Grid::tiles);
    let counts = tally(tiles());
    tiles().rev().max_by_key(|&&tile| counts[usize::from(tile)]).copied()
}

fn variation(ours: &[usize], theirs: &[usize]) -> f64 {
    match [ours, theirs].map(|counts| counts.iter().sum::<usize>() as f64) {
        [a, b] if a == 0.0 || b == 0.0 => f64::from(a != b),
        [a, b] => {
            let gaps = ours.iter().zip(theirs).map(|(&x, &y)| (x as f64 / a - y as f64 / b).abs());
            gaps.sum::<f64>() / 2.0
        }
    }
}

/// How many of each tile lie along the top, the bottom, the left and the right.
fn edges(levels: &[&Grid]) -> [[usize; 256]; 4] {
    let rows = || levels.iter().flat_map(|level| level.tiles().chunks(level.width()));
    [
        tally(levels.iter().flat_map(|level| level.row(0))),
        tally(levels.iter().flat_map(|level| level.row(level.height() - 1))),
        tally(rows().filter_map(<[_]>::first)),
        tally(rows().filter_map(<[_]>::last)),
    ]
}

fn height_distance(levels: &[&Grid], examples: &[&Grid], tile: Tile) -> f64 {
    let above = |levels: &[&Grid]| {
        let mut counts = [0; BANDS];
        for level in levels {
            for (_, y) in level.find(tile) {
                counts[((y + 1) * BANDS).div_ceil(level.height()) - 1] += 1;
            }
        }
        (1..BANDS).for_each(|band| counts[band] += counts[band - 1]);
        (counts[BANDS - 1] > 0)
            .then(|| counts.map(|it| f64::from(it) / f64::from(counts[BANDS - 1])))
    };
    let both = above(levels).zip(above(examples));
    both.and_then(|(ours, theirs)| mean(ours.iter().zip(theirs).map(|(a, b)| (a - b).abs())))
        .unwrap_or(0.5)
}

/// The tiles in each kind of run.
fn runs(levels: &[&Grid], background: Tile) -> BTreeMap<Run, usize> {
    let mut found = BTreeMap::new();
    for &level in levels {
        for run in level.clone().without_skins().runs().filter(|it| it.symbol.tile != background) {
            *found.entry((run.symbol.tile, run.is_down, run.length)).or_default() += run.length;
        }
    }
    found
}

/// The counts of some runs, with their lengths grouped as 1, 2, 3 to 4, 5 to 8 and so on.
fn by_length(runs: &BTreeMap<Run, usize>) -> Vec<usize> {
    let mut counts = vec![0; 64 * 512];
    for (&(tile, down, length), count) in runs {
        let class = length.next_power_of_two().ilog2() as usize;
        counts[class * 512 + usize::from(down) * 256 + usize::from(tile)] += count;
    }
    counts
}

fn overgrown(ours: &BTreeMap<Run, usize>, theirs: &BTreeMap<Run, usize>) -> f64 {
    let is_over = |&(tile, down, length): &Run| {
        let longest = theirs.range((tile, down, 0)..(tile, down, usize::MAX)).next_back();
        4 * length > 5 * longest.map_or(0, |(&(.., longest), _)| longest)
    };
    let over: usize = ours.iter().filter(|(run, _)| is_over(run)).map(|(_, count)| count).sum();
    (2.0 * over as f64 / ours.values().sum::<usize>().max(1) as f64).min(1.0)
}

fn novelty(levels: &[&Grid], examples: &[&Grid]) -> f64 {
    let each = |levels: &[&Grid], visit: &mut dyn FnMut([Tile; WINDOW * WINDOW])| {
        for level in levels {
            level.for_each_window(WINDOW, |tiles| {
                if tiles.iter().any(|&tile| tile != tiles[0]) {
                    visit(std::array::from_fn(|at| tiles[at]));
                }
            });
        }
    };
    let (mut shown, mut novel) = (HashSet::<_, FixedState>::default(), Vec::new());
    each(examples, &mut |window| _ = shown.insert(window));
    each(levels, &mut |window| novel.push(!shown.contains(&window)));
    mean(novel.into_iter().map(f64::from)).unwrap_or(0.0)
}

/// As in [`Resemblance::copy`], for as many of the levels as can be afforded.
fn copy(levels: &[&Grid], examples: &[Grid]) -> Option<f64> {
    let background = background(examples)?;
    let sources: Vec<_> = examples.iter().flat_map(|it| [it.clone(), it.mirrored()]).collect();
    let mut work = 0_u64;
    let affordable = levels.iter().take_while(|level| {
        let area = |it: &Grid| it.width().max(level.width()) * it.height().max(level.height());
        let costs = examples.iter().map(|example| (area(example) as u64).pow(2));
        work = costs.fold(work, u64::saturating_add);
        work <= MAX_COPY_WORK
    });
    mean(affordable.map(|level| agreement::highest(level, &sources, background)))
}

fn sameness(levels: &[&Grid], background: Tile) -> f64 {
    let width = levels.iter().map(|level| level.width()).max().unwrap_or(0);
    let all: Vec<_> = levels.iter().map(|level| Planes::new(level, background, 0, width)).collect();
    let pairs = all.iter().enumerate().flat_map(|(at, a)| all[..at].iter().map(move |b| (a, b)));
    mean(pairs.map(|(a, b)| a.agreement(b, 0, 0.0))).unwrap_or(0.0)
}
