//! Levels as the Mario AI Framework plays them.

use pcgrl_game::{EMPTY, Game, Grid};

/// The rows that its screen has.
const ROWS: usize = 16;
/// The characters that it knows.
const KNOWN: &str = "-MFyYEgGkKrRX#%|*Bb?@Q!12DSCULotT<>[]";

/// Whether a game's levels can be written for it.
pub(crate) fn suits(game: &Game) -> bool {
    game.name() == "mario" && game.legend().characters().iter().all(|&it| KNOWN.contains(it))
}

/// A level with an `M` where play starts, and an `F` where its solution ends. One with too few rows
/// has its bottom row twice, and more sky.
pub(crate) fn write(game: &Game, level: &Grid) -> String {
    let (found, characters) = (game.best_moves(level, 0), game.legend().characters().to_vec());
    let [start, end] = [game.start(level).ok(), found.passes.then_some(found.ends[1])];
    let character = |place @ (x, y)| match level.get(x, y) {
        _ if Some(place) == start => 'M',
        _ if Some(place) == end => 'F',
        tile => characters[usize::from(tile)],
    };
    let row = |y| (0..level.width()).map(|x| character((x, y))).chain(['\n']).collect::<String>();
    let lacking = ROWS.saturating_sub(level.height());
    let sky = characters[usize::from(EMPTY)].to_string().repeat(level.width()) + "\n";
    let rows = (0..level.height()).chain((lacking > 0).then(|| level.height() - 1));
    sky.repeat(lacking.saturating_sub(1)) + &rows.map(row).collect::<String>()
}
