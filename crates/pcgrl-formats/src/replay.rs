//! A solution as it is played.

use pcgrl_game::{Game, Grid, Move, Play};
use wfc_core::Blend;

/// A longer solution makes several moves in a frame.
pub(crate) const MAX_SCENES: usize = 1500;

/// The frames of a solution, as a [`Film`](wfc_core::Film) has them, from the level as it starts.
pub fn frames<'a>(
    game: &'a Game,
    level: &'a Grid,
    moves: &'a [Move],
) -> impl Iterator<Item = Vec<(usize, Blend)>> + 'a {
    let (mut play, mut shown) = (Play::new(game, level), level.clone());
    moves.chunks(moves.len().div_ceil(MAX_SCENES).max(1)).map_while(move |some| {
        let play = play.as_mut()?;
        let scene = some.iter().all(|&each| play.make(each)).then(|| play.scene())?;
        let before = std::mem::replace(&mut shown, scene);
        let places = shown.tiles().iter().zip(before.tiles()).enumerate();
        let changed = places.filter(|(_, (new, old))| new != old);
        Some(changed.map(|(at, (&tile, _))| (at, vec![(tile, u8::MAX)])).collect())
    })
}
