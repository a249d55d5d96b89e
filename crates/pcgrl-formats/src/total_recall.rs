//! The levels of LodeRunner_TotalRecall. There, a hidden ladder appears once the gold is collected,
//! and the player wins by reaching the top row.

use pcgrl_env::game::{EMPTY, Game, Move, Play, Role};
use pcgrl_env::{Grid, Size};

pub(super) const SIZE: Size = Size { width: 28, height: 16 };
pub(super) const EXIT: char = 'S';
const CHARACTERS: [(Role, char); 7] = [
    (Role::Diggable, '#'),
    (Role::Solid, '@'),
    (Role::Climbable, 'H'),
    (Role::Rope, '-'),
    (Role::Collected, '$'),
    (Role::Enemy, '0'),
    (Role::Start, '&'),
];
/// Enough turns for any fall to end and any hole to close.
const SETTLING: usize = 256;

/// Whether a game is played as Lode Runner is.
pub(super) fn suits(game: &Game) -> bool {
    let has = |role| game.tiles(role).next().is_some();
    has(Role::Diggable) && !has(Role::Goal) && !has(Role::Deadly)
}

/// The level with the shortest exit ladder that can be reached from where `moves` end.
pub(super) fn write(game: &Game, level: &Grid, moves: &[Move]) -> Result<String, &'static str> {
    let is_free = |x, y| level.get(x, y) == EMPTY;
    let leads_out = |&(x, foot): &(usize, usize)| {
        (0..=foot).all(|y| is_free(x, y) || game.is(level.get(x, y), Role::Climbable))
    };
    let end = rest(game, level, moves).ok_or("its run ends in a hole, and so at no exit")?;
    // A ladder that is there already is the last choice.
    // On the top row the game ends at once, and a ladder of one rung there would look lost.
    let feet = game.reachable(level, end).into_iter().filter(leads_out);
    let (column, foot) = feet
        .min_by_key(|&(x, foot)| (!(0..=foot).any(|y| is_free(x, y)), foot == 0, foot))
        .ok_or("no exit ladder can rise to the top from where its run ends; clear a way up")?;

    let character = |x, y| {
        let known = CHARACTERS.iter().find(|(role, _)| game.is(level.get(x, y), *role));
        let open = if x == column && y <= foot { EXIT } else { ' ' };
        known.map_or(open, |&(_, character)| character)
    };
    let row = |y| (0..level.width()).map(move |x| character(x, y)).chain(['\n']);
    Ok((0..level.height()).flat_map(row).collect())
}

/// Where the player is after some moves, once any fall is over and the holes have closed, if alive.
fn rest(game: &Game, level: &Grid, moves: &[Move]) -> Option<(usize, usize)> {
    let mut play = Play::new(game, level)?;
    let made = moves.iter().all(|&each| play.make(each));
    let settle = |_| {
        let falls = !play.clone().make(Move::Wait);
        play.make(if falls { Move::Down } else { Move::Wait })
    };
    (made && (0..SETTLING).all(settle)).then(|| play.player())
}
