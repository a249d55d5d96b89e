//! Zelda's tiles under the rules of pcgrl-jax, where enemies block the way.

use super::zelda::{self, DOOR, EMPTY, ENEMIES, KEY, PLAYER, two_legs};
use crate::editing::analysis::Analysis;
use crate::editing::board::flag;
use crate::editing::game::{ANY, Game, Statistic, Values, values, winding};

pub(super) const GAME: Game = Game {
    name: "dungeon",
    size: (16, 16),
    statistics: &[
        Statistic::new("player").pays_within(1, 1, 3.0),
        Statistic::new("key").pays_within(1, 1, 3.0),
        Statistic::new("door").pays_within(1, 1, 3.0),
        Statistic::new("enemies").pays_within(2, 5, 3.0).targets(2, |_, _| 6),
        Statistic::new("regions").pays_within(1, 1, 5.0),
        Statistic::new("nearest-enemy")
            .pays_within(3, ANY, 2.0)
            .must_be(3, ANY)
            .targets(1, winding),
        Statistic::new("path-length").pays(1.0).targets(2, two_legs),
        Statistic::new("winnable").must_be(1, 1),
        // pcgrl-jax measures each distance from the player one step short. Ours are true, and these
        // two take the difference back, so that returns compare with the published ones.
        Statistic::new("reaches-key").pays(-1.0),
        Statistic::new("reaches-enemy").pays(-2.0),
    ],
    measure,
    outline: None,
    ..zelda::GAME
};

fn measure(analysis: &mut Analysis) -> Values {
    let open = flag(EMPTY) | flag(KEY);
    let regions = analysis.regions(open);
    let [players, keys, doors, enemies] =
        [flag(PLAYER), flag(KEY), flag(DOOR), ENEMIES].map(|tiles| analysis.board.count(tiles));

    let (mut nearest, mut first_leg, mut last_leg) = (None, None, None);
    if regions == 1
        && (2..=5).contains(&enemies)
        && let [Some(player), Some(key), Some(door)] =
            [PLAYER, KEY, DOOR].map(|tile| analysis.board.only(tile))
    {
        analysis.search(player, open);
        let Analysis { board, flood, .. } = &*analysis;
        nearest = board.find(ENEMIES).filter_map(|enemy| flood.distance_onto(enemy)).min();
        analysis.search(key, open);
        [first_leg, last_leg] = [player, door].map(|end| analysis.flood.distance_onto(end));
        [player, door].into_iter().for_each(|end| analysis.hint_way(end));
    }
    values([
        players,
        keys,
        doors,
        enemies,
        regions,
        nearest.unwrap_or(0),
        first_leg.unwrap_or(0) + last_leg.unwrap_or(0),
        first_leg.and(last_leg).is_some().into(),
        first_leg.is_some().into(),
        nearest.is_some().into(),
    ])
}
