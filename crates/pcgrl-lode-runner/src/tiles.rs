//! Which games are Lode Runner, and their tiles as the real game's.

use pcgrl_game::{Game, Role, Size};
use wfc_core::{Grid, Tile};

use crate::simulator::{Kind, MAX_AREA};

/// Whether a game's levels can be played as those of the real Lode Runner.
pub fn is_lode_runner(game: &Game) -> bool {
    game.has_bricks() && game.tiles(Role::Goal).chain(game.tiles(Role::Deadly)).next().is_none()
}

/// Whether a game is the real Lode Runner, down to the timing of its holes, and so has its guards.
pub fn has_guards(game: &Game) -> bool {
    is_lode_runner(game) && game.digs_as_lode_runner()
}

/// Whether a game's levels draw the hidden ladders that they are left by. In any other, those are added.
pub fn draws_exits(game: &Game) -> bool {
    game.tiles(Role::HiddenLadder).next().is_some()
}

/// The real game's tile that stands for one of a game's own.
pub fn real_tile(game: &Game, tile: Tile) -> Tile {
    let kinds = [
        (Role::Diggable, Kind::Brick),
        (Role::Solid, Kind::Solid),
        (Role::Climbable, Kind::Ladder),
        (Role::Rope, Kind::Rope),
        (Role::FalseBrick, Kind::FalseBrick),
        (Role::HiddenLadder, Kind::HiddenLadder),
        (Role::Collected, Kind::Gold),
        (Role::Enemy, Kind::Guard),
        (Role::Start, Kind::Runner),
    ];
    kinds.iter().find(|(role, _)| game.is(tile, *role)).map_or(Kind::Empty, |it| it.1) as Tile
}

/// The first of a game's own tiles that one of the real game's stands for.
pub fn own_tile(game: &Game, real: Tile) -> Option<Tile> {
    (0..=game.player()).find(|&tile| real_tile(game, tile) == real)
}

/// A level in the real game's tiles.
pub fn real_level(game: &Game, level: &Grid) -> Grid {
    Grid::from_fn(level.width(), level.height(), |x, y| real_tile(game, level.get(x, y)))
}

/// Why no level of a size can be shown to be beatable, if that is so.
pub fn check_beatable(game: &Game, size: Size) -> Result<(), String> {
    if !is_lode_runner(game) {
        let rules = "a game with diggable tiles, and no goal or deadly tile";
        return Err(format!("only Lode Runner's guards can be played; use {rules}"));
    }
    let problem = || {
        format!(
            "guards are played in at most {MAX_AREA} tiles, as in 64x64, and not in {size}; use a smaller size"
        )
    };
    if size.area() > MAX_AREA { Err(problem()) } else { Ok(()) }
}
