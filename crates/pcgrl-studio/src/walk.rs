//! Playing a level of any game, a move at a time.
//!
//! The page keeps the game, the level and the moves so far, so this needs no project either.

use pcgrl_env::game::{Game, Move, Play, Role};
use pcgrl_train::{Error, Result};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::wire;

/// An hour of play.
const MAX_MOVES: usize = 40_000;
/// The letter of each move, as on a number pad.
const LETTERS: [(char, Move); 11] = [
    ('4', Move::Left),
    ('6', Move::Right),
    ('8', Move::Up),
    ('2', Move::Down),
    ('5', Move::Wait),
    ('7', Move::UpLeft),
    ('9', Move::UpRight),
    ('1', Move::DownLeft),
    ('3', Move::DownRight),
    ('z', Move::DigLeft),
    ('x', Move::DigRight),
];

#[derive(Deserialize)]
pub(crate) struct Step {
    game: Game,
    /// As text.
    level: String,
    /// Those so far, by their letters.
    moves: String,
    /// For one more move, the keys that are down, the latest first.
    held: Option<String>,
}

/// The moves that some keys may mean, from the most wanted. A player who can make none falls or waits.
fn meant(held: &str, game: &Game, has_footing: bool) -> Vec<Move> {
    let straight = |key| match key {
        'l' => Some(Move::Left),
        'r' => Some(Move::Right),
        'u' | '.' => Some(Move::Up),
        'd' => Some(Move::Down),
        'z' => Some(Move::DigLeft),
        'x' => Some(Move::DigRight),
        _ => None,
    };
    let mut moves: Vec<_> = held.chars().filter_map(straight).collect();
    if game.is_top_down() {
        return [moves, vec![Move::Wait]].concat();
    }
    let [up, side, down] = match moves.iter().find(|it| matches!(it, Move::Left | Move::Right)) {
        Some(Move::Left) => [Move::UpLeft, Move::Left, Move::DownLeft].map(Some),
        Some(_) => [Move::UpRight, Move::Right, Move::DownRight].map(Some),
        None => [None; 3],
    };
    if moves.contains(&Move::Up) {
        moves.splice(..0, up.into_iter().chain([Move::Up]).chain(side));
    }
    let rest = if has_footing { [None, Some(Move::Wait)] } else { [down, Some(Move::Down)] };
    moves.into_iter().chain(rest.into_iter().flatten()).collect()
}

/// What is to be seen after some moves.
pub(crate) fn step(Step { game, level, moves, held }: &Step) -> Result<Value> {
    let refuse = |problem: &dyn std::fmt::Display| Error::input("the play", problem);
    if moves.len() > MAX_MOVES {
        return Err(refuse(&"it has lasted an hour; start again"));
    }
    let level = game.legend().parse(level).map_err(|error| refuse(&error))?;
    wire::check_area(level.width(), level.height()).map_err(|problem| refuse(&problem))?;
    let start = || game.start(&level).err().map(|flaw| flaw.to_string()).unwrap_or_default();
    let mut play = Play::new(game, &level).ok_or_else(|| refuse(&start()))?;
    let make = |letter| LETTERS.iter().find(|it| it.0 == letter).is_some_and(|it| play.make(it.1));
    if !moves.chars().all(make) {
        return Err(refuse(&"its moves are against the rules; start again"));
    }
    let (mut made, mut is_lost) = (None, false);
    if let Some(held) = held {
        made = meant(held, game, play.has_footing()).into_iter().find(|&it| play.clone().make(it));
        is_lost = !made.is_some_and(|it| play.make(it));
    }
    // Waiting matters only to a hole.
    made.take_if(|it| *it == Move::Wait && game.tiles(Role::Diggable).next().is_none());
    let (scene, legend) = (play.scene(), game.legend());
    let changed =
        (0..).zip(scene.tiles().iter().zip(level.tiles())).filter(|(_, (now, old))| now != old);
    let is_won = play.is_won() && !game.is_only_explored();
    Ok(json!({
        "made": LETTERS.iter().find(|it| Some(it.1) == made).map(|it| it.0),
        "player": play.player(),
        "changes": changed.map(|(at, (&now, _)): (usize, _)| (at, legend.characters()[usize::from(now)])).collect::<Vec<_>>(),
        "gold": play.gold_left(),
        "end": if is_won { "won" } else if is_lost { "fell" } else { "playing" },
    }))
}
