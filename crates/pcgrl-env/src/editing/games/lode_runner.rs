//! Lode Runner with no examples: any level that is playable meets the goal.

use wfc_core::Tile;

use crate::art;
use crate::editing::board::{MAIN, flag};
use crate::editing::game::{Game, Statistic, Values, area, tile, values};
use crate::editing::limits::MAX_SIDE;
use crate::editing::survey::Survey;
use crate::game;

const GOLD: Tile = 5;
const ENEMY: Tile = 6;
const PLAYER: Tile = 7;

pub(in crate::editing) const GAME: Game = Game {
    name: "lode-runner",
    size: (32, 22),
    max_side: MAX_SIDE,
    // The tiles of games/lode-runner.toml, at roughly the shares in the original game's levels.
    tiles: &[
        tile('.', 0.58, art::BLANK),
        tile('b', 0.22, art::BRICK),
        tile('B', 0.04, art::BLOCK),
        tile('#', 0.10, art::LADDER),
        tile('-', 0.03, art::ROPE),
        tile('G', 0.023, art::GOLD),
        tile('E', 0.005, art::ENEMY),
        tile('M', 0.002, art::HERO),
    ],
    varies_density: false,
    unique: &[PLAYER],
    statistics: &[
        Statistic::new("player").pays_within(1, 1, 3.0),
        Statistic::new("enemies").pays_within(1, 5, 1.0).targets(0, area),
        Statistic::new("gold"),
        Statistic::new("gold-reached").pays_within(15, 25, 1.0).targets(1, area),
        Statistic::new("gold-missed").pays_within(0, 0, 1.0),
        Statistic::new("reach").targets(2, area),
        Statistic::new("winnable").must_be(1, 1),
    ],
    measure,
};

fn measure(survey: &mut Survey) -> Values {
    let board = &survey.board;
    let [players, enemies, gold] = [PLAYER, ENEMY, GOLD].map(|tile| board.count(flag(tile)));
    let mut places = Vec::new();
    if let Some(player) = board.only(PLAYER) {
        let reached = game::Game::lode_runner().reached(&board.level(), board.position(player));
        for y in 0..board.height {
            let row = (0..board.width).filter(|&x| reached.contains(x, y));
            places.extend(row.map(|x| board.place(x, y)));
        }
    }
    let found = places.iter().filter(|&&place| board.has(place, flag(GOLD))).count() as i32;
    let reach = places.len() as i32;
    survey.hint(places, MAIN);
    values([
        players,
        enemies,
        gold,
        found,
        gold - found,
        reach,
        (found > 0 && found == gold).into(),
    ])
}
