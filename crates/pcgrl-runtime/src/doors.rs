//! Making sure that the player can get to the doors and the entrances of a map that is seen from above.
//!
//! No role marks a door that is only art. So the player must reach the place in front of each part of a building
//! that it reaches in the examples, and each edge of the map that it reaches there.

use std::collections::BTreeMap;

use pcgrl_game::{Checker, Place, Role};
use wfc_core::{Edge, Skin};

use crate::{Finding, Game, Grid, LearntRules, Level, Size};

pub(crate) struct Doors {
    game: Game,
    /// For each skin of a large piece, whether the place below it is reached wherever an example has it.
    fronts: BTreeMap<Skin, bool>,
    /// The edges that are reached in every example.
    entrances: Vec<Edge>,
}

/// Whether a level's player reaches each place, if it has a start.
fn reached(game: &Game, level: &Grid) -> Option<impl Fn(Place) -> bool + use<>> {
    let reached = game.reached(level, game.start(level).ok()?);
    Some(move |(x, y)| reached.contains(x, y))
}

/// The skin of each solid place that has another place below it, and that place.
fn fronts<'a>(game: &Game, level: &'a Grid) -> impl Iterator<Item = (Skin, Place)> + use<'a> {
    let solids =
        game.places(level, Role::Solid).into_iter().filter(|&(_, y)| y + 1 < level.height());
    solids.map(|(x, y)| (level.symbol(x, y).skin, (x, y + 1)))
}

impl Doors {
    /// Those of some rules, if their maps are painted and seen from above. With pins or seams, the user has
    /// a say in what is reached, and there are none.
    pub(crate) fn of(LearntRules { spec, painting, .. }: &LearntRules) -> Option<Self> {
        let is_free = spec.pins.is_none() && spec.stretch.is_none();
        let game = spec.game.clone().filter(|game| game.is_top_down() && is_free)?;
        let mut own: BTreeMap<_, _> =
            painting.as_ref()?.skins_of_pieces().map(|skin| (skin, true)).collect();
        let mut entrances = Vec::from(Edge::ALL);
        for example in spec.positives.iter() {
            let (is_reached, Size { width, height }) =
                (reached(&game, example)?, Size::of(example));
            for (skin, front) in fronts(&game, example) {
                own.entry(skin).and_modify(|always| *always &= is_reached(front));
            }
            entrances.retain(|edge| edge.places((width, height)).any(&is_reached));
        }
        Some(Self { game, fronts: own, entrances })
    }
}

impl Checker<Level> for Doors {
    fn check(&self, level: &Level) -> Finding {
        let (game, level) = (&self.game, level.grid());
        let Some(is_reached) = reached(game, level) else { return false.into() };
        let doors = fronts(game, level).filter(|(skin, _)| self.fronts.get(skin) == Some(&true));
        let mut flaws: Vec<_> = doors.map(|it| it.1).filter(|&front| !is_reached(front)).collect();
        for edge in &self.entrances {
            let places = edge.places((level.width(), level.height()));
            let open: Vec<_> =
                places.filter(|&(x, y)| !game.is(level.get(x, y), Role::Solid)).collect();
            flaws.extend(
                open.get(open.len() / 2).filter(|_| !open.iter().copied().any(&is_reached)),
            );
        }
        Finding::of_flaws(flaws)
    }

    fn fault(&self) -> &'static str {
        "had a door or an entrance out of reach"
    }
}
