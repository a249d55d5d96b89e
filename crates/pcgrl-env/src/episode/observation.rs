//! What the policy sees.

use serde::{Deserialize, Serialize};

use super::aim::Aim;
use super::standing::Standing;
use crate::lode_runner::{EMPTY, GOLD, PLAYER, Survey, only};

/// One plane for each tile but the player, who counts as empty.
const TILE_PLANES: usize = PLAYER as usize;
/// *Sure*, *maybe*, and gold that is not secured.
const REACH_PLANES: usize = 3;
/// The numbers about the level that come before one for each tile.
const GENERAL_SCALARS: usize = 14;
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
    pub(super) fn planes(&self) -> usize {
        match self.view {
            View::Local => TILE_PLANES + REACH_PLANES,
            View::Paper => TILE_PLANES,
        }
    }

    pub(super) fn scalars(&self, aim: &Aim) -> usize {
        match self.view {
            View::Local => GENERAL_SCALARS + TILE_PLANES + aim.traits.map_or(0, |_| TILE_PLANES),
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
        let shown = (1 << self.planes()) - 1;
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
        let (general, by_tile) = scalars.split_at_mut(GENERAL_SCALARS);
        general.copy_from_slice(&values);
        let laid = survey.certain().iter().zip(aim.expected).take(TILE_PLANES);
        let laid = laid.map(|(&count, expected)| (count as f32 / expected).min(2.0));
        for (scalar, value) in by_tile.iter_mut().zip(laid.chain(aim.traits.into_iter().flatten()))
        {
            *scalar = value;
        }
    }
}

fn planes(survey: &Survey, x: usize, y: usize) -> u32 {
    let mut tiles = survey.tiles(x, y);
    if tiles & only(PLAYER) != 0 {
        tiles = tiles & !only(PLAYER) | only(EMPTY);
    }
    let sure = survey.is_sure(x, y);
    let reach = u32::from(sure)
        | u32::from(survey.is_maybe(x, y)) << 1
        | u32::from(tiles == only(GOLD) && !sure) << 2;
    u32::from(tiles) | reach << TILE_PLANES
}
