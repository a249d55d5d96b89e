//! Sokoban: the player pushes crates onto targets, and a good level takes many moves.

use std::collections::HashSet;

use foldhash::fast::FixedState;
use pcgrl_game::{Move, art};
use wfc_core::Tile;

use crate::editing::analysis::Analysis;
use crate::editing::board::{Board, PATH, TILES, flag, neighbours};
use crate::editing::game::{ANY, Game, Statistic, Values, area, tile, values};

const SOLID: Tile = 1;
const PLAYER: Tile = 2;
const CRATE: Tile = 3;
const TARGET: Tile = 4;
const FLOOR: u32 = TILES & !flag(SOLID);

/// The solver's state is one `u128`: a bit for each cell's crate, and above them the player's cell.
const MAX_SIDE: usize = 11;
const CELLS: usize = MAX_SIDE * MAX_SIDE;
/// The states after which a level counts as unsolved. A 5x5 level of three crates has fewer.
const MAX_STATES: usize = 60_000;

pub(super) const GAME: Game = Game {
    name: "sokoban",
    size: (5, 5),
    max_side: MAX_SIDE,
    tiles: &[
        tile(' ', 0.45, art::BLANK),
        tile('#', 0.40, art::BLOCK),
        tile('@', 0.05, art::HERO),
        tile('$', 0.05, "........ .rrrrrr. .rmrrmr. .rrmmrr. .rrmmrr. .rmrrmr. .rrrrrr. ........"),
        tile('.', 0.05, "........ ........ ...gg... ..g..g.. ..g..g.. ...gg... ........ ........"),
    ],
    varies_density: false,
    unique: &[PLAYER],
    statistics: &[
        Statistic::new("player").pays_within(1, 1, 3.0),
        Statistic::new("crate").pays_within(1, 3, 2.0).targets(1, |_, _| 4),
        Statistic::new("target").pays_within(1, 3, 2.0),
        Statistic::new("ratio").pays_within(0, 0, 2.0),
        Statistic::new("regions").pays_within(1, 1, 5.0),
        Statistic::new("sol-length").pays(1.0).must_be(18, ANY).targets(1, area),
        Statistic::new("winnable").must_be(1, 1),
        Statistic::new("states").listed_last(),
    ],
    measure,
    outline: Some(outline),
};

fn measure(analysis: &mut Analysis) -> Values {
    let regions = analysis.regions(FLOOR);
    let [players, crates, targets] =
        [PLAYER, CRATE, TARGET].map(|tile| analysis.board.count(flag(tile)));
    let ready = players == 1 && regions == 1 && crates == targets && crates > 0;
    let (walk, states) =
        ready.then(|| Puzzle::new(&analysis.board).solve()).flatten().unwrap_or_default();
    let (moves, ratio) = (walk.len() as i32, (crates - targets).abs());
    analysis.hint(walk, PATH);
    values([players, crates, targets, ratio, regions, moves, (moves > 0).into(), states as i32])
}

/// The places that the player passes in a shortest solution, from the start on.
fn route(board: &Board) -> Option<Vec<usize>> {
    let start = board.only(PLAYER)?;
    Some(Puzzle::new(board).solve()?.0.into_iter().chain([start]).rev().collect())
}

/// The straight walks and pushes of that solution. Their ways are numbered in the order of their first
/// use, so a solution that is turned or mirrored has the same.
fn outline(Analysis { board, .. }: &mut Analysis) -> Vec<u16> {
    let (mut crates, mut firsts) = (board.find(flag(CRATE)).collect::<Vec<_>>(), Vec::new());
    let leg = |&[from, to]: &[usize; 2]| {
        let step = to as isize - from as isize;
        let pushed = crates.iter_mut().find(|place| **place == to).map(|it| *it = 2 * to - from);
        let axis = firsts.iter().position(|first: &isize| first.abs() == step.abs());
        let axis = axis.unwrap_or_else(|| {
            firsts.push(step);
            firsts.len() - 1
        });
        4 * u16::from(pushed.is_some()) + 2 * axis as u16 + u16::from(firsts[axis] != step)
    };
    let mut legs: Vec<_> = route(board).unwrap_or_default().array_windows().map(leg).collect();
    legs.dedup();
    legs
}

/// The moves of a shortest solution to a level's text, if the search finds one.
pub fn solve_sokoban(text: &str) -> Option<Vec<Move>> {
    let level = GAME.legend().parse(text).ok().filter(|it| it.tiles().len() <= CELLS)?;
    let board = Board::of(&level);
    let places: Vec<_> = route(&board)?.into_iter().map(|place| board.position(place)).collect();
    let step = |[(x, y), (column, row)]: &[(usize, usize); 2]| {
        Move::by((column.cmp(x) as i8, row.cmp(y) as i8))
    };
    places.array_windows().map(step).collect()
}

/// A level with its floor cells numbered.
struct Puzzle {
    places: Vec<usize>,
    /// The floor beside each cell.
    exits: Vec<[Option<u8>; 4]>,
    targets: u128,
    start: u128,
}

impl Puzzle {
    fn new(board: &Board) -> Self {
        let places: Vec<_> = board.find(FLOOR).collect();
        let cell = |place: usize| places.binary_search(&place).ok().map(|cell| cell as u8);
        let cells = |tile| board.find(flag(tile)).filter_map(cell);
        let [crates, targets] = [CRATE, TARGET].map(|tile| cells(tile).map(bit).sum::<u128>());
        let exits = places.iter().map(|&place| neighbours(place, board.stride).map(cell)).collect();
        let start = state(cells(PLAYER).sum(), crates);
        Self { places, exits, targets, start }
    }

    fn exit(&self, cell: u8, way: usize) -> Option<u8> {
        self.exits[usize::from(cell)][way]
    }

    /// The cells from which a lone crate can be pushed to a target, found by pulling it away.
    fn live_cells(&self) -> u128 {
        let mut live = self.targets;
        let mut todo: Vec<_> =
            (0..self.places.len() as u8).filter(|&cell| live & bit(cell) != 0).collect();
        while let Some(cell) = todo.pop() {
            for way in 0..4 {
                if let Some(from) = self.exit(cell, way)
                    && self.exit(from, way).is_some()
                    && live & bit(from) == 0
                {
                    live |= bit(from);
                    todo.push(from);
                }
            }
        }
        live
    }

    /// The player's place after each move of a shortest solution, last move first, and the states that
    /// the search looked at.
    fn solve(&self) -> Option<(Vec<usize>, usize)> {
        let live = self.live_cells();
        if split(self.start).1 & !live != 0 {
            return None;
        }
        let mut seen = HashSet::with_capacity_and_hasher(256, FixedState::default());
        seen.insert(self.start);
        // Each state, and where in this list it came from.
        let mut states = vec![(self.start, 0)];
        for at in 0..MAX_STATES {
            let (player, crates) = split(states.get(at)?.0);
            if crates == self.targets {
                let steps = std::iter::successors(Some(at), |&at| Some(states[at].1));
                let place = |at: usize| self.places[usize::from(split(states[at].0).0)];
                return Some((steps.take_while(|&at| at > 0).map(place).collect(), at));
            }
            for way in 0..4 {
                let Some(next) = self.exit(player, way) else { continue };
                let moved = match self.exit(next, way).map(bit) {
                    _ if crates & bit(next) == 0 => crates,
                    Some(beyond) if beyond & live & !crates != 0 => crates ^ bit(next) | beyond,
                    _ => continue,
                };
                if seen.insert(state(next, moved)) {
                    states.push((state(next, moved), at));
                }
            }
        }
        None
    }
}

fn bit(cell: u8) -> u128 {
    1 << cell
}

fn state(player: u8, crates: u128) -> u128 {
    u128::from(player) << CELLS | crates
}

fn split(state: u128) -> (u8, u128) {
    ((state >> CELLS) as u8, state & ((1 << CELLS) - 1))
}
