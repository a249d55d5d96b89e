//! Keeping a map's start and its goal where its examples have them: on an edge, or as far along a side view.

use pcgrl_game::{EMPTY, Game, Place, Role};
use wfc_core::{Edge, Grid, Wave};

/// In a side view, a start or a goal strays from its place by at most this share of the level's width.
const STRAY: f32 = 0.17;
/// From above, it is at an edge if no more tiles than this lie between.
const NEAR: usize = 1;

/// Edges, each with the most tiles that may lie between it and a role.
pub(super) struct Margins(Vec<(Edge, usize)>);

impl Margins {
    /// Those of a role that some maps have once each, in levels of a `width`. Text has none, since its game can
    /// give regions.
    pub(super) fn of<'a>(
        game: &Game,
        role: Role,
        maps: impl Iterator<Item = &'a Grid> + Clone,
        width: usize,
    ) -> Self {
        let margin = |edge: Edge| {
            let within = |map: &Grid| {
                let [place] = game.places(map, role)[..] else { return None };
                let distance = edge.distance(place, (map.width(), map.height()));
                let share = distance as f32 / map.width() as f32 + STRAY;
                match game.is_top_down() {
                    _ if map.skins().is_empty() => None,
                    true => (distance <= NEAR).then_some(distance),
                    false => edge.is_side().then_some((share * width as f32) as usize),
                }
            };
            Some((edge, maps.clone().map(within).collect::<Option<Vec<_>>>()?.into_iter().max()?))
        };
        Self(Edge::ALL.into_iter().filter_map(margin).collect())
    }

    /// Whether they hold a place of a level of a `size`.
    pub(super) fn hold(&self, place: Place, size: (usize, usize)) -> bool {
        self.0.iter().all(|&(edge, most)| edge.distance(place, size) <= most)
    }

    /// Keeps the `free` places of a wave to those that they hold, unless none of those can be empty.
    pub(super) fn narrow(&self, free: &mut Vec<bool>, wave: &Wave) {
        let size = (wave.width(), wave.height());
        let kept: Vec<_> =
            wave.places().zip(&*free).map(|(at, &is)| is && self.hold(at, size)).collect();
        let has_room = |((x, y), &is_kept): (Place, &bool)| {
            is_kept && wave.tiles_at(x, y).any(|it| it == EMPTY)
        };
        if wave.places().zip(&kept).any(has_room) {
            *free = kept;
        }
    }
}
