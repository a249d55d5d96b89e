//! How like its example a painted level is as a whole, which no choice of one place can see.

use rl_env::derive_seed;
use wfc_core::{Grid, Patch, Symbol};

use crate::Map;
use crate::art::Art;
use crate::copying::{Blocks, key, overlong};
use crate::regions::regions;

/// What each kind of count weighs: of stacks, of a layout's windows of 1x1, 2x2 and 3x3, of its extents, of its
/// regions, and of those of each layer.
const WEIGHTS: [f32; 7] = [1.0, 2.0, 1.0, 0.3, 0.5, 10.0, 25.0];
/// The side of a block that is taken for a copy, if the example is twice that.
const BLOCK: usize = 8;
/// The fewest kinds of stack in such a block of a level, and of material in one of a layout.
const VARIED: [usize; 2] = [5, 3];
/// What a level weighs that is all copied, and one that is all overlong runs. Copying is the surest way to have
/// the example's counts, so it must lose more than that gains.
const COPIED: f32 = 4.0;
const OVERLONG: f32 = 4.0;
/// What each place of a missing piece weighs. A large piece is a copy, and would otherwise be left out for that.
const MISSING: f32 = 4.0;
/// What each [odd](Census::oddities) region weighs: of a layout, and of a layer.
const ODD: [f32; 2] = [0.02, 0.1];

type Counts = Map<u64, u32>;
/// The key of a region with its rough size, and its places.
type Region = (u64, Vec<usize>);

/// What an example is made of.
#[derive(Debug)]
pub(crate) struct Census {
    example: Grid,
    counts: [Counts; 7],
    /// The stacks of its large pieces that stand free.
    pieces: Counts,
    /// The blocks of the example and of its layout, and the background of each. A copy in other art is half a copy.
    blocks: [(Blocks, Symbol); 2],
}

fn tally(keys: impl Iterator<Item = u64>) -> Counts {
    let mut counts = Counts::default();
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

/// The windows of a layout, each of which counts as the same as its mirror image.
fn windows(layout: &Grid, side: usize) -> Counts {
    let corners = Patch::all(layout, (side, side), Default::default());
    tally(corners.map(|patch| {
        let hash = |column: &dyn Fn(usize) -> usize| {
            let own = |at: usize| layout.symbol(patch.x + column(at % side), patch.y + at / side);
            (0..side * side).fold(0, |hash, at| derive_seed(hash, key(own(at))))
        };
        hash(&|x| x).min(hash(&|x| side - 1 - x))
    }))
}

/// The places of a layout, by their material and by about how far that runs across and down. That tells a road
/// from a square, and a house from a stripe.
fn extents(layout: &Grid) -> Counts {
    let mut keys: Vec<_> = layout.symbols().map(key).collect();
    for run in layout.runs() {
        for (x, y) in (0..run.length).map(|at| run.place(at)) {
            let own = &mut keys[y * layout.width() + x];
            *own = *own << 8 | u64::from(run.length.ilog2());
        }
    }
    tally(keys.into_iter())
}

/// The regions of each material, and those where one layer is filled or is empty. A road in scraps has many small
/// ones, and so has a house with no door.
fn all_regions([level, layout]: &[Grid; 2], art: &Art) -> [Vec<Region>; 2] {
    let sized = |(key, places): Region| (key << 8 | u64::from(places.len().ilog2() / 2), places);
    let of_layers = (0..art.layers()).flat_map(|layer| {
        let is_filled = move |own: Symbol| u64::from(art.number(own.skin, layer) != 0);
        regions(
            level.width(),
            level.symbols().map(move |it| Some(2 * layer as u64 + is_filled(it))),
        )
    });
    let of_layout = regions(layout.width(), layout.symbols().map(|it| Some(key(it))));
    [of_layout.map(sized).collect(), of_layers.map(sized).collect()]
}

fn count(both @ [level, layout]: &[Grid; 2], art: &Art) -> [Counts; 7] {
    let [one, two, three] = [1, 2, 3].map(|side| windows(layout, side));
    let [of_layout, of_layers] = all_regions(both, art).map(|all| tally(all.iter().map(|it| it.0)));
    [tally(level.symbols().map(key)), one, two, three, extents(layout), of_layout, of_layers]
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
    /// That of an example and its layout, which has some places of `pieces`.
    pub(crate) fn of_example(
        both: &[Grid; 2],
        art: &Art,
        pieces: impl Iterator<Item = Symbol>,
    ) -> Self {
        let side = BLOCK.min(both[0].width().min(both[0].height()).div_ceil(2));
        let blocks = [0, 1]
            .map(|at| (Blocks::of(&both[at..=at], (side, VARIED[at])), both[at].background()));
        Self {
            example: both[0].clone(),
            counts: count(both, art),
            pieces: tally(pieces.map(key)),
            blocks,
        }
    }

    /// How far a level and its layout are from it, for each place that is not background.
    pub(crate) fn distance(&self, both @ [level, _]: &[Grid; 2], art: &Art) -> f32 {
        let (example, background) = (&self.example, self.blocks[0].1);
        let scale = level.tiles().len() as f32 / example.tiles().len() as f32;
        let filled = example.symbols().filter(|&it| it != background).count().max(1) as f32;
        let counts = count(both, art);
        let odd = |at: usize| {
            let lacking = counts[at].iter().filter(|it| !self.counts[at].contains_key(it.0));
            lacking.map(|it| it.1).sum::<u32>() as f32
        };
        let odd = ODD[0] * odd(5) + ODD[1] * odd(6);
        let kinds = counts.iter().zip(&self.counts).zip(WEIGHTS);
        let unlike: f32 =
            kinds.map(|((own, usual), weight)| weight * hellinger(own, usual, scale)).sum();
        let [whole, laid_out] =
            [0, 1].map(|at| self.blocks[at].0.share_of(&both[at], self.blocks[at].1) as f32);
        let copied = whole.max(whole.midpoint(laid_out));
        let overlong = overlong(level, std::slice::from_ref(example), background) as f32;
        let missing = self.pieces.iter().map(|(key, &usual)| {
            ((usual as f32 * scale) as u32).saturating_sub(counts[0].get(key).map_or(0, |&own| own))
        });
        (unlike + MISSING * missing.sum::<u32>() as f32) / (scale * filled)
            + odd / scale
            + COPIED * copied * copied.midpoint(1.0)
            + OVERLONG * overlong
    }

    /// The places of each region of a level that is of a kind and a size which the example lacks.
    pub(crate) fn oddities(&self, both: &[Grid; 2], art: &Art) -> Vec<Vec<usize>> {
        let kinds = all_regions(both, art).into_iter().zip(&self.counts[5..]);
        let odd =
            kinds.flat_map(|(all, usual)| all.into_iter().filter(|it| !usual.contains_key(&it.0)));
        odd.map(|it| it.1).collect()
    }
}
