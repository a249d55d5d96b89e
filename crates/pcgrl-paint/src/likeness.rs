//! How like its example a painted level is as a whole, which no choice of one place can see.

use rl_env::derive_seed;
use wfc_core::{Grid, Symbol};

use crate::Map;
use crate::art::Art;
use crate::copying::{Blocks, key, overlong};
use crate::regions::regions;

/// What each kind of count weighs: of stacks, of a layout's windows of 1x1, 2x2 and 3x3, of its regions, and of rooms.
const WEIGHTS: [f32; 6] = [1.0, 2.0, 1.0, 0.3, 4.0, 12.0];
/// The side of a block that is taken for a copy, if the example is twice that, and the fewest kinds of stack in one.
const BLOCK: (usize, usize) = (8, 5);
/// What a level weighs that is all copied, and one that is all overlong runs.
const COPIED: f32 = 3.0;
const OVERLONG: f32 = 4.0;

type Counts = Map<u64, u32>;

/// What an example is made of.
#[derive(Debug)]
pub(crate) struct Census {
    example: Grid,
    counts: [Counts; 6],
    blocks: Blocks,
}

fn tally(keys: impl Iterator<Item = u64>) -> Counts {
    let mut counts = Counts::default();
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

/// The windows of a layout, each of which counts as the same as its mirror image.
fn windows(layout: &Grid, side: usize) -> Counts {
    let corners = wfc_core::Patch::all(layout, (side, side), Default::default());
    tally(corners.map(|patch| {
        let hash = |column: &dyn Fn(usize) -> usize| {
            let own = |at: usize| layout.symbol(patch.x + column(at % side), patch.y + at / side);
            (0..side * side).fold(0, |hash, at| derive_seed(hash, key(own(at))))
        };
        hash(&|x| x).min(hash(&|x| side - 1 - x))
    }))
}

/// The key of a region with its rough size.
fn sized((key, places): (u64, Vec<usize>)) -> u64 {
    key << 8 | u64::from(places.len().ilog2() / 2)
}

/// A road in scraps has many small regions. A room is a region where one layer is empty, so a house with no door is one.
fn count([level, layout]: &[Grid; 2], art: &Art) -> [Counts; 6] {
    let [one, two, three] = [1, 2, 3].map(|side| windows(layout, side));
    let rooms = (0..art.layers()).flat_map(|layer| {
        let is_empty =
            move |own: Symbol| (art.number(own.skin, layer) == 0).then_some(layer as u64);
        regions(level.width(), level.symbols().map(is_empty))
    });
    let regions = regions(layout.width(), layout.symbols().map(|it| Some(key(it))));
    [
        tally(level.symbols().map(key)),
        one,
        two,
        three,
        tally(regions.map(sized)),
        tally(rooms.map(sized)),
    ]
}

/// The squared Hellinger distance of some counts from the `usual` ones times a `scale`, in which what is rare
/// still matters. It is summed in whole numbers, so the order of the counts does not.
fn hellinger(own: &Counts, usual: &Counts, scale: f32) -> f32 {
    let root = |counts: &Counts, key, scale: f32| {
        (counts.get(key).map_or(0, |&it| it) as f32 * scale).sqrt()
    };
    let keys = usual.keys().chain(own.keys().filter(|key| !usual.contains_key(key)));
    let gaps = keys.map(|key| root(own, key, 1.0) - root(usual, key, scale));
    gaps.map(|gap| (256.0 * gap * gap) as u64).sum::<u64>() as f32 / 256.0
}

impl Census {
    /// That of an example and its layout.
    pub(crate) fn of_example(both: &[Grid; 2], art: &Art) -> Self {
        let side = BLOCK.0.min(both[0].width().min(both[0].height()).div_ceil(2));
        let blocks = Blocks::of(std::slice::from_ref(&both[0]), (side, BLOCK.1));
        Self { example: both[0].clone(), counts: count(both, art), blocks }
    }

    /// How far a level and its layout are from it, for each place that is not background.
    pub(crate) fn distance(&self, both @ [level, _]: &[Grid; 2], art: &Art) -> f32 {
        let (example, background) = (&self.example, self.example.background());
        let scale = level.tiles().len() as f32 / example.tiles().len() as f32;
        let filled = example.symbols().filter(|&it| it != background).count().max(1) as f32;
        let kinds = count(both, art).into_iter().zip(&self.counts).zip(WEIGHTS);
        let unlike: f32 =
            kinds.map(|((own, usual), weight)| weight * hellinger(&own, usual, scale)).sum();
        let copied = self.blocks.share_of(level, background) as f32;
        let overlong = overlong(level, std::slice::from_ref(example), background) as f32;
        unlike / (scale * filled) + COPIED * copied * copied + OVERLONG * overlong
    }
}
