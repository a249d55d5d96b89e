//! The tiles of a level in play. Each has a *terrain*, and a *state* that also shows actors and holes.

use Kind::{
    Brick, Edge, Empty, FalseBrick, Gold, Guard, HiddenLadder, Ladder, Rope, Runner, Solid,
};
use wfc_core::{Grid, Tile};

/// The tiles of [`Game::total_recall`](pcgrl_game::Game::total_recall) in their order, and then
/// what lies beside and above a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Empty,
    Brick,
    Solid,
    Ladder,
    Rope,
    FalseBrick,
    HiddenLadder,
    Gold,
    Guard,
    Runner,
    Edge,
}

impl Kind {
    fn of(tile: Tile) -> Self {
        [Empty, Brick, Solid, Ladder, Rope, FalseBrick, HiddenLadder, Gold, Guard, Runner]
            [usize::from(tile)]
    }

    pub(super) fn is_wall(self) -> bool {
        matches!(self, Brick | Solid | Edge)
    }

    pub(super) fn is_floor(self) -> bool {
        matches!(self, Brick | Solid | Ladder)
    }
}

/// Places are numbered in reading order, with a border of one tile that is solid below the level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// From a place to the one below.
    pub(super) stride: usize,
    /// The terrain and the state of each place.
    tiles: Vec<[Kind; 2]>,
}

impl Field {
    /// The level with its actors left out.
    pub(super) fn new(level: &Grid) -> Self {
        let stride = level.width() + 2;
        let mut field = Self { stride, tiles: vec![[Edge; 2]; stride * (level.height() + 2)] };
        field.tiles[stride * (level.height() + 1)..].fill([Solid; 2]);
        for (number, &tile) in level.tiles().iter().enumerate() {
            let at = field.place((number % level.width(), number / level.width()));
            field.tiles[at] = match Kind::of(tile) {
                Guard | Runner => [Empty; 2],
                kind @ (Gold | HiddenLadder) => [kind, Empty],
                kind => [kind; 2],
            };
        }
        field
    }

    pub(super) fn width(&self) -> usize {
        self.stride - 2
    }

    pub(super) fn height(&self) -> usize {
        self.tiles.len() / self.stride - 2
    }

    pub(super) fn place(&self, (x, y): (usize, usize)) -> usize {
        (y + 1) * self.stride + x + 1
    }

    pub(super) fn position(&self, at: usize) -> (usize, usize) {
        (at % self.stride - 1, at / self.stride - 1)
    }

    /// All the places `(x, y)` of the level.
    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let width = self.width();
        (0..self.height()).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }

    pub(super) fn terrain(&self, at: usize) -> Kind {
        self.tiles[at][0]
    }

    pub(super) fn state(&self, at: usize) -> Kind {
        self.tiles[at][1]
    }

    pub(super) fn set_terrain(&mut self, at: usize, kind: Kind) {
        self.tiles[at][0] = kind;
    }

    pub(super) fn set_state(&mut self, at: usize, kind: Kind) {
        self.tiles[at][1] = kind;
    }

    /// An actor leaves. The state then shows nobody, even if another is still there.
    pub(super) fn vacate(&mut self, at: usize) {
        self.tiles[at][1] = match self.terrain(at) {
            Brick | Gold | HiddenLadder => Empty,
            kind => kind,
        };
    }

    /// An actor on a hidden ladder is not shown again until its next step.
    pub(super) fn reveal_ladders(&mut self) {
        self.tiles.iter_mut().filter(|it| it[0] == HiddenLadder).for_each(|it| *it = [Ladder; 2]);
    }

    /// Whether a guard can come back at a place `(x, y)`.
    pub(crate) fn admits_respawn(&self, (x, y): (usize, usize)) -> bool {
        x < self.width()
            && (1..self.height()).contains(&y)
            && matches!(self.tiles[self.place((x, y))], [Empty | HiddenLadder, Empty])
    }

    /// Each place at which it differs from another, with its terrain and state.
    pub(super) fn changes_from(&self, other: &Self) -> impl Iterator<Item = (usize, [Kind; 2])> {
        let both = self.tiles.iter().zip(&other.tiles).enumerate();
        both.filter(|(_, (own, theirs))| own != theirs).map(|(at, (&own, _))| (at, own))
    }

    /// What a player sees, but for the actors.
    pub(super) fn scene(&self) -> Grid {
        Grid::from_fn(self.width(), self.height(), |x, y| {
            (match self.tiles[self.place((x, y))] {
                [HiddenLadder, _] | [Brick, Empty | Guard | Runner] => Empty,
                [FalseBrick, FalseBrick] => Brick,
                [terrain, _] => terrain,
            }) as Tile
        })
    }
}
