//! Zelda: the player fetches a key and carries it to a door, past some enemies.

use std::iter::successors;

use pcgrl_game::art;
use wfc_core::Tile;

use crate::editing::analysis::Analysis;
use crate::editing::board::{TILES, flag, neighbours};
use crate::editing::game::{ANY, Game, Kind, Statistic, Values, area, tile, values, winding};
use crate::editing::refusal::MAX_SIDE;

pub(super) const EMPTY: Tile = 0;
const SOLID: Tile = 1;
pub(super) const PLAYER: Tile = 2;
pub(super) const KEY: Tile = 3;
pub(super) const DOOR: Tile = 4;
pub(super) const ENEMIES: u32 = flag(5) | flag(6) | flag(7);
const OPEN: u32 = TILES & !flag(SOLID) & !flag(DOOR);

/// An enemy this many steps from a key or a door, or fewer, guards it.
const GUARD_DISTANCE: i16 = 4;

const KINDS: &[Kind] = &[
    tile('.', 0.58, art::BLANK),
    tile('w', 0.30, art::BLOCK),
    tile('A', 0.02, art::HERO),
    tile('+', 0.02, "........ ........ ggg..... g.gggggg ggg..g.g .....g.g ........ ........"),
    tile('g', 0.02, "..bbbb.. .bbmbbb. .bbmbbb. .bbmbbb. .bbmbgb. .bbmbbb. .bbmbbb. .bbmbbb."),
    tile('1', 0.02, "........ e......e ee.ee.ee eeeeeeee e.eeee.e ...ee... ........ ........"),
    tile('2', 0.02, "....ee.. ......e. ......e. e....ee. .eeeeee. e.eeee.. ..e.e.e. ........"),
    tile('3', 0.02, "e......e .e.ee.e. ..eeee.. eeeeeeee ..eeee.. .e.ee.e. e......e ........"),
];

pub(super) const GAME: Game = Game {
    name: "zelda",
    size: (11, 7),
    max_side: MAX_SIDE,
    tiles: KINDS,
    varies_density: false,
    unique: &[PLAYER, KEY, DOOR],
    statistics: &[
        Statistic::new("player").pays_within(1, 1, 3.0),
        Statistic::new("key").pays_within(1, 1, 3.0),
        Statistic::new("door").pays_within(1, 1, 3.0),
        Statistic::new("enemies").pays_within(2, 5, 1.0).targets(1, area),
        Statistic::new("regions").pays_within(1, 1, 5.0),
        Statistic::new("nearest-enemy")
            .pays_within(4, ANY, 2.0)
            .must_be(4, ANY)
            .targets(1, winding),
        Statistic::new("path-length").pays(1.0).must_be(16, ANY).targets(2, two_legs),
        // PCGRL's own goal lets a walled-in door pass.
        Statistic::new("winnable").must_be(1, 1),
        Statistic::new("solid").targets(0, area),
        Statistic::new("guards").targets(0, area).measured_by(guards),
        Statistic::new("key-distance").targets(1, winding).listed_last(),
        Statistic::new("door-distance").targets(1, winding).listed_last(),
    ],
    measure,
    outline: Some(outline),
};

pub(super) fn two_legs(width: i32, height: i32) -> i32 {
    2 * winding(width, height)
}

fn measure(analysis: &mut Analysis) -> Values {
    let regions = analysis.regions(OPEN);
    let [players, keys, doors, enemies, solid] =
        [flag(PLAYER), flag(KEY), flag(DOOR), ENEMIES, flag(SOLID)]
            .map(|tiles| analysis.board.count(tiles));

    let (mut nearest, mut path, mut to_key, mut to_door) = (0, 0, 0, None);
    if regions == 1
        && let Some(player) = analysis.board.only(PLAYER)
    {
        if enemies > 0 {
            analysis.search(player, OPEN & !flag(KEY));
            let Analysis { board, flood, .. } = &*analysis;
            let distances = board.find(ENEMIES).filter_map(|enemy| flood.distance(enemy));
            nearest = distances.min().unwrap_or((board.width * board.height) as i32);
        }
        if let (Some(key), Some(door)) = (analysis.board.only(KEY), analysis.board.only(DOOR)) {
            analysis.search(key, OPEN);
            to_key = analysis.flood.distance(player).unwrap_or(0);
            to_door = analysis.flood.distance_onto(door);
            path = to_key + to_door.unwrap_or(-1);
            [player, door].into_iter().for_each(|end| analysis.hint_way(end));
        }
    }
    let (winnable, to_door) = (to_door.is_some().into(), to_door.unwrap_or(0));
    values([
        players, keys, doors, enemies, regions, nearest, path, winnable, solid, 0, to_key, to_door,
    ])
}

/// The column and the row of each step on the way to the key, counted from the player's corner.
fn outline(analysis: &mut Analysis) -> Vec<u16> {
    let [Some(player), Some(key)] = [PLAYER, KEY].map(|tile| analysis.board.only(tile)) else {
        return Vec::new();
    };
    analysis.search(player, OPEN);
    let Analysis { board, flood, .. } = &*analysis;
    let back = |&place: &usize| {
        let nearer = flood.distance(place)? - 1;
        neighbours(place, board.stride).into_iter().find(|&it| flood.distance(it) == Some(nearer))
    };
    let fold =
        |at: usize, start: usize, side: usize| if 2 * start < side { at } else { side - 1 - at };
    let (start, way) =
        (board.position(player), successors(flood.distance(key).and(Some(key)), back));
    let lines = |(x, y)| [fold(x, start.0, board.width), MAX_SIDE + fold(y, start.1, board.height)];
    way.flat_map(|place| lines(board.position(place))).map(|line| line as u16).collect()
}

fn guards(Analysis { board, flood, .. }: &mut Analysis) -> i32 {
    flood.clear(board, TILES & !flag(SOLID));
    let near = flood.spread_within(board.find(flag(KEY) | flag(DOOR)), GUARD_DISTANCE);
    near.iter().filter(|&&place| board.has(place.into(), ENEMIES)).count() as i32
}
