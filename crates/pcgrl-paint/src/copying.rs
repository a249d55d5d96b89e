//! Copying that a shift or a stretch hides, and seams.

use rl_env::derive_seed;
use wfc_core::{Grid, Patch, Symbol};

use crate::Set;
use crate::art::Art;

/// The side of a block that counts as lifted, and the fewest kinds of stack in one.
const LIFTED: (usize, usize) = (10, 8);

/// The faults of some maps beside their examples. Each is the mean of a share, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Copying {
    /// The places that lie in a varied 10x10 block which an example has exactly.
    pub lifted: f64,
    /// The places in a straight run of one stack that is over 1.25 times the examples' longest.
    pub stretched: f64,
    /// The pairs of neighbours in one layer that no example has there. Two empty places are no pair.
    pub seams: f64,
}

impl Copying {
    /// The names of the measures, in the order of [`Self::values`].
    pub const NAMES: [&str; 3] = ["lifted", "stretched", "seams"];

    /// Measures some levels, if there is one and the examples have `art`. Only the stacks of tiles count, and in
    /// the first two measures not the commonest.
    pub fn of<'a>(
        levels: impl IntoIterator<Item = &'a Grid>,
        examples: &[Grid],
        art: &Art,
    ) -> Option<Self> {
        let stacks = |level: &Grid| level.with_tiles(|_, _| 0);
        let examples: Vec<_> = examples.iter().map(stacks).collect();
        let background = examples.first().filter(|_| art.describes(&examples))?.background();
        let blocks = Blocks::of(&examples, LIFTED);
        let seen: Set<_> = examples.iter().flat_map(|it| pairs(it, art)).collect();
        let (mut sums, mut count) = ([0.0; 3], 0);
        for level in levels.into_iter().map(stacks) {
            let unseen = pairs(&level, art).filter(|pair| !seen.contains(pair)).count();
            let seams = unseen as f64 / pairs(&level, art).count().max(1) as f64;
            let own = [
                blocks.share_of(&level, background),
                overlong(&level, &examples, background),
                seams,
            ];
            (sums, count) = (std::array::from_fn(|at| sums[at] + own[at]), count + 1);
        }
        let [lifted, stretched, seams] = sums.map(|sum| sum / f64::from(count));
        (count > 0).then_some(Self { lifted, stretched, seams })
    }

    /// Each measure, in the order of [`Self::NAMES`].
    pub fn values(&self) -> [f64; 3] {
        [self.lifted, self.stretched, self.seams]
    }
}

/// Each two neighbours in a layer that are not both empty: the layer, whether they lie downward, and their tiles.
pub(crate) fn pairs<'a>(
    level: &'a Grid,
    art: &'a Art,
) -> impl Iterator<Item = (usize, bool, [u32; 2])> + 'a {
    let shapes = [(2, 1), (1, 2)].into_iter();
    shapes.flat_map(|shape| Patch::all(level, shape, Default::default())).flat_map(move |patch| {
        let Patch { x, y, width, height } = patch;
        let skins =
            [level.symbol(x, y), level.symbol(x + width - 1, y + height - 1)].map(|it| it.skin);
        let pair = move |layer| (layer, height > 1, skins.map(|skin| art.number(skin, layer)));
        (0..art.layers()).map(pair).filter(|pair| pair.2 != [0, 0])
    })
}

fn share(count: usize, level: &Grid, background: Symbol) -> f64 {
    let filled = level.symbols().filter(|&it| it != background).count();
    (count as f64 / filled.max(1) as f64).min(1.0)
}

/// The share of a level's filled places that lie in a run over 1.25 times as long as any in the examples.
pub(crate) fn overlong(level: &Grid, examples: &[Grid], background: Symbol) -> f64 {
    let mut longest = [0; 2];
    for run in examples.iter().flat_map(Grid::runs).filter(|run| run.symbol != background) {
        longest[usize::from(run.is_down)] = longest[usize::from(run.is_down)].max(run.length);
    }
    let runs = level.runs().filter(|run| run.symbol != background);
    let over = runs.filter(|run| 4 * run.length > 5 * longest[usize::from(run.is_down)]);
    share(over.map(|run| run.length).sum(), level, background)
}

/// The hashes of the varied square blocks of some examples.
#[derive(Debug)]
pub(crate) struct Blocks {
    side: usize,
    hashes: Set<u64>,
}

/// A number that no other symbol has.
pub(crate) fn key(Symbol { tile, skin }: Symbol) -> u64 {
    u64::from(skin) << 8 | u64::from(tile)
}

/// Each block of a level, with its hash.
fn hashed(level: &Grid, side: usize) -> impl Iterator<Item = (Patch, u64)> {
    let symbols: Vec<_> = level.symbols().map(key).collect();
    let rows: Vec<_> =
        symbols.windows(side).map(|row| row.iter().copied().fold(0, derive_seed)).collect();
    let width = level.width();
    Patch::all(level, (side, side), Default::default()).map(move |patch| {
        (patch, (patch.y..patch.y + side).map(|y| rows[y * width + patch.x]).fold(0, derive_seed))
    })
}

impl Blocks {
    /// The blocks of a `side` that have at least some `kinds` of place.
    pub(crate) fn of(examples: &[Grid], (side, kinds): (usize, usize)) -> Self {
        let varied = examples.iter().flat_map(|example| {
            let is_varied =
                |patch: Patch| patch.cut(example).symbols().collect::<Set<_>>().len() >= kinds;
            hashed(example, side).filter(move |it| is_varied(it.0)).map(|it| it.1)
        });
        Self { side, hashes: varied.collect() }
    }

    /// The share of a level's filled places that lie in one of them.
    pub(crate) fn share_of(&self, level: &Grid, background: Symbol) -> f64 {
        let mut lifted = vec![false; level.tiles().len()];
        for (Patch { x, y, .. }, _) in
            hashed(level, self.side).filter(|it| self.hashes.contains(&it.1))
        {
            (y..y + self.side)
                .for_each(|y| lifted[y * level.width() + x..][..self.side].fill(true));
        }
        let count =
            level.symbols().zip(lifted).filter(|&(own, is)| is && own != background).count();
        share(count, level, background)
    }
}
