//! Lode Runner with no examples: any level that is playable meets the goal.

use std::sync::LazyLock;

use pcgrl_game::Role;
use wfc_core::Tile;

use crate::editing::analysis::Analysis;
use crate::editing::board::{MAIN, flag};
use crate::editing::game::{Game, Kind, Statistic, Values, area, tile, values};
use crate::editing::refusal::MAX_SIDE;

/// For each tile of games/lode-runner.toml, roughly its share of the original game's levels.
const CHANCES: [f64; 8] = [0.58, 0.22, 0.04, 0.10, 0.03, 0.023, 0.005, 0.002];

const STATISTICS: &[Statistic] = &[
    Statistic::new("player").pays_within(1, 1, 3.0),
    Statistic::new("enemies").pays_within(1, 5, 1.0).targets(0, area),
    Statistic::new("gold"),
    Statistic::new("gold-reached").pays_within(15, 25, 1.0).targets(1, area),
    Statistic::new("gold-missed").pays_within(0, 0, 1.0),
    Statistic::new("reach").targets(2, area),
    Statistic::new("winnable").must_be(1, 1),
];

static KINDS: LazyLock<Vec<Kind>> = LazyLock::new(|| {
    let (game, legend) =
        (pcgrl_game::Game::lode_runner(), pcgrl_game::Game::lode_runner().legend());
    let kind = |(at, &character)| tile(character, CHANCES[at], game.shape(at as Tile));
    legend.characters().iter().enumerate().map(kind).collect()
});

/// The player, the enemy and the gold.
static COUNTED: LazyLock<[Tile; 3]> = LazyLock::new(|| {
    let first = |role| pcgrl_game::Game::lode_runner().tiles(role).next().expect("it has each");
    [Role::Start, Role::Enemy, Role::Collected].map(first)
});

pub(super) static GAME: LazyLock<Game> = LazyLock::new(|| Game {
    name: "lode-runner",
    size: (32, 22),
    max_side: MAX_SIDE,
    tiles: &KINDS,
    varies_density: false,
    unique: &COUNTED[..1],
    statistics: STATISTICS,
    measure,
    outline: None,
});

fn measure(analysis: &mut Analysis) -> Values {
    let (board, [player_tile, _, gold_tile]) = (&analysis.board, *COUNTED);
    let [players, enemies, gold] = COUNTED.map(|tile| board.count(flag(tile)));
    let mut places = Vec::new();
    if let Some(player) = board.only(player_tile) {
        let reached =
            pcgrl_game::Game::lode_runner().reached(&board.level(), board.position(player));
        for y in 0..board.height {
            let row = (0..board.width).filter(|&x| reached.contains(x, y));
            places.extend(row.map(|x| board.place(x, y)));
        }
    }
    let found = places.iter().filter(|&&place| board.has(place, flag(gold_tile))).count() as i32;
    let reach = places.len() as i32;
    analysis.hint(places, MAIN);
    let winnable = found > 0 && found == gold;
    values([players, enemies, gold, found, gold - found, reach, winnable.into()])
}
