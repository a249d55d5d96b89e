//! What the policy sees.

use serde::{Deserialize, Serialize};

use super::aim::Aim;
use super::standing::Standing;
use super::{Brief, Quantity};
use crate::game::{EMPTY, Survey, only};

/// *Sure*, *maybe*, and gold or a goal that is not secured.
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
#[non_exhaustive]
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
#[non_exhaustive]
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
    pub(super) fn planes(&self, survey: &Survey) -> usize {
        match self.view {
            View::Local => tile_planes(survey) + REACH_PLANES,
            View::Paper => tile_planes(survey),
        }
    }

    pub(super) fn scalars(&self, survey: &Survey, aim: &Aim, brief: &Brief) -> usize {
        let by_tile = tile_planes(survey) * (1 + usize::from(aim.traits.is_some()));
        match self.view {
            View::Local => GENERAL_SCALARS + by_tile + TARGET_SCALARS * brief.ranges.iter().count(),
            View::Paper => 0,
        }
    }

    /// The view's width and height.
    pub(super) fn size(&self, survey: &Survey) -> (usize, usize) {
        match self.view {
            View::Local => (self.window, self.window),
            View::Paper => (2 * survey.width(), 2 * survey.height()),
        }
    }

    /// Draws the planes round `centre`. Beyond the level's edge, all are clear.
    pub(super) fn draw(&self, survey: &Survey, centre: (usize, usize), view: &mut [u32]) {
        let (width, height) = self.size(survey);
        let shown = (1 << self.planes(survey)) - 1;
        let inside = |centre: usize, side: usize, limit: usize| {
            centre.saturating_sub(side / 2)..(centre + side - side / 2).min(limit)
        };
        view.fill(0);
        for y in inside(centre.1, height, survey.height()) {
            let row = &mut view[(y + height / 2 - centre.1) * width..][..width];
            for x in inside(centre.0, width, survey.width()) {
                row[x + width / 2 - centre.0] = planes(survey, x, y) & shown;
            }
        }
    }

    /// Writes the numbers about the whole level, each of about unit size.
    pub(super) fn describe(
        &self,
        survey: &Survey,
        (x, y): (usize, usize),
        standing: &Standing,
        aim: &Aim,
        brief: &Brief,
        scalars: &mut [f32],
    ) {
        if self.view == View::Paper {
            return;
        }
        let gold = standing.gold;
        let [sure, maybe] = survey.reached_shares();
        let third = standing.gold_shares[(3 * y + 2) / survey.height()];
        let few = |count: usize| count as f32 / (count as f32 + 1.0);
        let near = |distance: usize| (1.0 - distance as f32 / FAR).max(0.0);
        let values: [f32; GENERAL_SCALARS] = [
            standing.undecided,
            standing.style * 4.0,
            sure,
            maybe,
            standing.gold_share().min(2.0),
            few(gold.secured),
            few(gold.pending),
            few(gold.doomed),
            third.min(2.0),
            y as f32 / survey.height() as f32,
            near(x),
            near(y),
            near(survey.width() - 1 - x),
            near(survey.height() - 1 - y),
        ];
        let laid = survey.certain().iter().zip(&aim.expected).take(tile_planes(survey));
        let laid = laid.map(|(&count, expected)| (count as f32 / expected).min(2.0));
        let traits = aim.traits.iter().flatten().take(tile_planes(survey)).copied();
        let targets =
            brief.ranges.iter().flat_map(|(each, (_, most))| target(standing, each, most));
        let all = values.into_iter().chain(laid).chain(traits).chain(targets);
        scalars.iter_mut().zip(all).for_each(|(scalar, value)| *scalar = value);
    }
}

/// Whether there is a target, its place in a range that ends at `most`, and what is still wanting:
/// to the nearest one, more broadly, and beside the room that is left.
fn target(standing: &Standing, quantity: Quantity, most: u32) -> [f32; TARGET_SCALARS] {
    let Some((value, target)) = standing.targets[quantity] else { return [0.0; TARGET_SCALARS] };
    let most = most.max(1) as f32 * standing.scale;
    let wanting = target as f32 - value as f32;
    [
        1.0,
        4.0 * target as f32 / most - 2.0,
        (wanting / quantity.unit()).clamp(-1.0, 1.0),
        (wanting / quantity.unit() / 4.0 / standing.scale).clamp(-2.0, 2.0),
        (2.0 * wanting / most / (standing.undecided + 0.05)).clamp(-3.0, 3.0),
    ]
}

/// One plane for each tile but the last, the player, who counts as empty.
fn tile_planes(survey: &Survey) -> usize {
    survey.certain().len() - 1
}

fn planes(survey: &Survey, x: usize, y: usize) -> u32 {
    let (mut tiles, player) = (survey.tiles(x, y), 1 << tile_planes(survey));
    if tiles & player != 0 {
        tiles = tiles & !player | only(EMPTY);
    }
    let sure = survey.is_sure(x, y);
    let reach = u32::from(sure)
        | u32::from(survey.is_maybe(x, y)) << 1
        | u32::from(survey.is_prize(x, y) && !sure) << 2;
    tiles | reach << tile_planes(survey)
}
