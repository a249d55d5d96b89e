//! Playing a level of any game, a move at a time, by the rules that it was proved with.

use pcgrl_game::{Game, Move, Play};
use serde::Deserialize;
use serde_json::Value;

use crate::frame::{Frame, read_level};
use crate::keys;

#[derive(Deserialize)]
pub(crate) struct Step {
    game: Game,
    /// As text.
    level: String,
    /// Where play starts, if not where the level says.
    from: Option<(usize, usize)>,
    /// The moves so far, by their letters.
    moves: String,
    /// For one more move, the keys that are down, the latest first.
    held: Option<String>,
}

/// What is to be seen after some moves.
pub(crate) fn step(Step { game, level, from, moves, held }: &Step) -> Result<Value, String> {
    let legend = game.legend();
    let level = read_level(level, &legend)?;
    let (x, y) = from.map_or_else(|| game.start(&level).map_err(|flaw| flaw.to_string()), Ok)?;
    if x >= level.width() || y >= level.height() {
        return Err("it starts outside the level; start again".into());
    }
    let mut play = Play::from_place(game, &level, (x, y));
    keys::replay(moves, |each| play.make(each))?;
    let mut made = held.as_ref().and_then(|held| keys::meant(held, game, &play));
    let is_lost = held.is_some() && !made.is_some_and(|it| play.make(it));
    // Waiting matters only to a hole.
    made.take_if(|it| *it == Move::Wait && !game.has_bricks());
    let frame = Frame {
        made,
        player: play.player(),
        under: play.under_player(),
        holes: play.holes().collect(),
        has_footing: play.has_footing(),
        scene: play.scene(),
        gold: play.gold_left(),
        is_won: play.is_won() && !game.is_only_explored(),
        is_lost,
    };
    Ok(frame.tell(&level, &legend))
}
