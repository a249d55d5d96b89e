//! Keeping a map's start and its goal at the edges where its examples have them.

use pcgrl_game::{EMPTY, Game, Place, Role};
use wfc_core::{Edge, Grid, Wave};

/// In a side view, a start or a goal is at an end if it lies within one part in this many of it.
const PARTS: usize = 6;
/// From above, it is at an edge if no more tiles than this lie between.
const NEAR: usize = 1;

/// Each edge that a role is at in every example, with the most tiles that may lie between them.
pub(super) struct Margins(Vec<(Edge, usize)>);

impl Margins {
    /// Those of a role that some maps have once each. Text has none, since its game can give regions.
    pub(super) fn of<'a>(
        game: &Game,
        role: Role,
        maps: impl Iterator<Item = &'a Grid> + Clone,
    ) -> Self {
        let margin = |edge: Edge| {
            let within = |map: &Grid| {
                let [place] = game.places(map, role)[..] else { return None };
                let most = if game.is_top_down() {
                    NEAR
                } else {
                    edge.is_side().then(|| map.width() / PARTS)?
                };
                let distance = edge.distance(place, (map.width(), map.height()));
                (distance <= most && !map.skins().is_empty()).then_some(if game.is_top_down() {
                    distance
                } else {
                    most
                })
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
