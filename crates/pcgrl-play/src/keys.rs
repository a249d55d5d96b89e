//! The letters of moves, and the move that some keys mean.

use pcgrl_game::Move::*;
use pcgrl_game::{Game, Move, Play};

/// An hour of play.
const MAX_MOVES: usize = 40_000;
/// The letter of each move, as on a number pad.
const LETTERS: [(char, Move); 11] = [
    ('4', Left),
    ('6', Right),
    ('8', Up),
    ('2', Down),
    ('5', Wait),
    ('7', UpLeft),
    ('9', UpRight),
    ('1', DownLeft),
    ('3', DownRight),
    ('z', DigLeft),
    ('x', DigRight),
];
/// The most moves of a jump that are tried, to choose between two of them.
const FORESIGHT: usize = 400;

pub(crate) fn letter(made: Move) -> char {
    LETTERS.iter().find(|it| it.1 == made).map_or('5', |it| it.0)
}

/// Has `make` make the moves that some letters spell.
pub(crate) fn replay(letters: &str, mut make: impl FnMut(Move) -> bool) -> Result<(), String> {
    if letters.len() > MAX_MOVES {
        return Err("it has lasted an hour; start again".into());
    }
    let is_legal = |letter| LETTERS.iter().find(|it| it.0 == letter).is_some_and(|it| make(it.1));
    let problem = "its moves are against the rules; start again";
    letters.chars().all(is_legal).then_some(()).ok_or(problem.into())
}

/// The move of each key that is `held`, the latest first.
pub(crate) fn straight(held: &str) -> Vec<Move> {
    let read = |key| match key {
        'l' => Some(Left),
        'r' => Some(Right),
        'u' | '.' => Some(Up),
        'd' => Some(Down),
        'z' => Some(DigLeft),
        'x' => Some(DigRight),
        _ => None,
    };
    held.chars().filter_map(read).collect()
}

/// The legal move that some keys most likely mean. A player who can make none of theirs falls or
/// waits. Each legal move is meant by some keys, so whatever can be won can be won with a keyboard.
pub(crate) fn meant(held: &str, game: &Game, play: &Play) -> Option<Move> {
    let (mut moves, has_footing) = (straight(held), play.has_footing());
    let side = moves.iter().find_map(|each| match each {
        Left => Some([UpLeft, Left, DownLeft]),
        Right => Some([UpRight, Right, DownRight]),
        _ => None,
    });
    match side.filter(|_| !game.is_top_down()) {
        Some(way @ [up, side, _]) if moves.contains(&Up) => {
            let range = |first| range(play, first, way, &mut { FORESIGHT });
            let goes_further = !has_footing && range(side) > range(Up);
            moves.splice(..0, if goes_further { [up, side, Up] } else { [up, Up, side] });
        }
        Some([.., down]) if moves.contains(&Down) => moves.insert(0, down),
        _ => {}
    }
    moves.extend(side.map(|[.., down]| down).filter(|_| !has_footing));
    moves.push(if has_footing { Wait } else { Down });
    moves.into_iter().find(|&each| play.clone().make(each))
}

/// How far a jump can still go one `way` after a move, in tiles across and then in tiles up.
fn range(play: &Play, first: Move, way: [Move; 3], tries: &mut usize) -> Option<(i32, i32)> {
    *tries = tries.checked_sub(1)?;
    let mut play = play.clone();
    play.make(first).then_some(())?;
    let next = [way[0], way[1], Up].into_iter().filter(|_| !play.has_footing());
    let (across, up) = next.filter_map(|it| range(&play, it, way, tries)).max().unwrap_or((0, 0));
    let (right, down) = first.offset();
    Some((across + i32::from(right.abs()), up - i32::from(down)))
}
