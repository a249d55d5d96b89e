//! What the policy sees.

use pcgrl_game::{EMPTY, Reachability, only};
use serde::{Deserialize, Serialize};

use super::reference::Reference;
use super::statistics::{Aim, Statistics};
use super::{Conditioning, Quantity};

/// One for each of a place's [marks](Reachability::marks).
const REACH_PLANES: usize = 3;
/// The numbers about the level that come before one for each tile.
const GENERAL_SCALARS: usize = 14;
/// The numbers for each quantity that can have a target.
const TARGET_SCALARS: usize = 5;
/// The distance in tiles beyond which an edge of the level is just far away.
const FAR: f32 = 16.0;

/// How much of the level the policy sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum View {
    /// A small window with the possible tiles and the player's reach, and a few numbers about the
    /// whole level. None of it depends on the level's size.
    Local,
    /// The possible tiles alone, in a view twice the level's size.
    Paper,
}

/// The settings of the observation, which is centred on the cell to decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Observation {
    /// The kind of view.
    pub view: View,
    /// The side of the local view, in tiles.
    pub window: usize,
}

impl Default for Observation {
    fn default() -> Self {
        Self { view: View::Local, window: 9 }
    }
}

impl Observation {
    pub(super) fn planes(&self, reach: &Reachability) -> usize {
        match self.view {
            View::Local => tile_planes(reach) + REACH_PLANES,
            View::Paper => tile_planes(reach),
        }
    }

    /// The numbers beside the view, given how many examples and kinds of target there are.
    pub(super) fn scalars(&self, reach: &Reachability, examples: usize, targets: usize) -> usize {
        let by_tile = tile_planes(reach) * examples.min(2);
        match self.view {
            View::Local => GENERAL_SCALARS + by_tile + TARGET_SCALARS * targets,
            View::Paper => 0,
        }
    }

    /// The view's width and height.
    pub(super) fn size(&self, reach: &Reachability) -> (usize, usize) {
        match self.view {
            View::Local => (self.window, self.window),
            View::Paper => (2 * reach.width(), 2 * reach.height()),
        }
    }

    /// Draws the planes round `centre`. Beyond the level's edge, all are clear.
    pub(super) fn draw(&self, reach: &Reachability, centre: (usize, usize), view: &mut [u32]) {
        let (width, height) = self.size(reach);
        let shown = (1 << self.planes(reach)) - 1;
        let inside = |centre: usize, side: usize, limit: usize| {
            centre.saturating_sub(side / 2)..(centre + side - side / 2).min(limit)
        };
        view.fill(0);
        for y in inside(centre.1, height, reach.height()) {
            let row = &mut view[(y + height / 2 - centre.1) * width..][..width];
            for x in inside(centre.0, width, reach.width()) {
                row[x + width / 2 - centre.0] = planes(reach, x, y) & shown;
            }
        }
    }

    /// Writes the numbers about the whole level, each of about unit size.
    pub(super) fn describe(
        &self,
        reach: &Reachability,
        (x, y): (usize, usize),
        stats: &Statistics,
        (reference, ln): (&Reference, fn(f32) -> f32),
        conditioning: &Conditioning,
        scalars: &mut [f32],
    ) {
        if self.view == View::Paper {
            return;
        }
        let gold = stats.gold;
        let [sure, maybe] = reach.reached_shares();
        let third = stats.gold_shares[(3 * y + 2) / reach.height()];
        let few = |count: usize| count as f32 / (count as f32 + 1.0);
        let near = |distance: usize| (1.0 - distance as f32 / FAR).max(0.0);
        let values: [f32; GENERAL_SCALARS] = [
            stats.undecided,
            stats.style * 4.0,
            sure,
            maybe,
            stats.gold_share().min(2.0),
            few(gold.secured),
            few(gold.pending),
            few(gold.doomed),
            third.min(2.0),
            y as f32 / reach.height() as f32,
            near(x),
            near(y),
            near(reach.width() - 1 - x),
            near(reach.height() - 1 - y),
        ];
        let laid = reach.certain().iter().zip(&reference.expected).take(tile_planes(reach));
        let laid = laid.map(|(&count, expected)| (count as f32 / expected).min(2.0));
        let ratios = reference.ratios.iter().flatten().take(tile_planes(reach));
        let traits = ratios.map(|&ratio| ln(ratio).clamp(-2.0, 2.0));
        let targets =
            conditioning.ranges.iter().flat_map(|(each, (_, most))| target(stats, each, most));
        let all = values.into_iter().chain(laid).chain(traits).chain(targets);
        scalars.iter_mut().zip(all).for_each(|(scalar, value)| *scalar = value);
    }
}

/// Whether there is a target, its place in a range that ends at `most`, and what is still wanting:
/// to the nearest one, more broadly, and beside the room that is left.
fn target(stats: &Statistics, quantity: Quantity, most: u32) -> [f32; TARGET_SCALARS] {
    let Some(Aim { value: target, so_far, unit }) = stats.targets[quantity] else {
        return [0.0; TARGET_SCALARS];
    };
    let most = most.max(1) as f32 * stats.scale;
    let wanting = target as f32 - so_far as f32;
    [
        1.0,
        4.0 * target as f32 / most - 2.0,
        (wanting / unit).clamp(-1.0, 1.0),
        (wanting / unit / 4.0 / stats.scale).clamp(-2.0, 2.0),
        (2.0 * wanting / most / (stats.undecided + 0.05)).clamp(-3.0, 3.0),
    ]
}

/// One plane for each tile but the last, the player, who counts as empty.
fn tile_planes(reach: &Reachability) -> usize {
    reach.certain().len() - 1
}

fn planes(reach: &Reachability, x: usize, y: usize) -> u32 {
    let (mut tiles, player) = (reach.tiles(x, y), 1 << tile_planes(reach));
    if tiles & player != 0 {
        tiles = tiles & !player | only(EMPTY);
    }
    let [sure, second, third] = reach.marks(x, y);
    let marks = u32::from(sure) | u32::from(second) << 1 | u32::from(third) << 2;
    tiles | marks << tile_planes(reach)
}
