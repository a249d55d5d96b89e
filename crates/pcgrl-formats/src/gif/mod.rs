//! Animations: a level as it collapses, and as it is played.

mod frames;
mod play;

use pcgrl_game::physics::Keys;
use pcgrl_game::{Game, Grid, Move, Recording};
use wfc_core::Film;

use self::frames::{Animation, COLLAPSING, PLAYING};
use self::play::Painter;
use crate::{Palette, replay};

/// A way to win a level.
pub(super) enum Win<'a> {
    /// Any enemies stand still.
    Moves(&'a [Move]),
    Keys(&'a Recording),
    /// In a game with physics.
    Frames(Vec<Keys>),
}

/// The film, then the level, then how it is won. The film may be empty.
pub(super) fn encode(
    palette: &Palette,
    level: &Grid,
    film: &Film,
    win: Option<(&Game, Win)>,
) -> Vec<u8> {
    let written = Animation::new(palette, level).and_then(|mut animation| {
        film.frames().iter().try_for_each(|changes| animation.add(changes.clone(), COLLAPSING))?;
        animation.hold(level)?;
        match win {
            Some((game, Win::Moves(moves))) => replay::frames(game, level, moves)
                .try_for_each(|changes| animation.add(changes, PLAYING))?,
            Some((game, Win::Keys(keys))) => {
                Painter::new(game, level, palette).against_guards(&mut animation.encoder, keys)?
            }
            Some((game, Win::Frames(keys))) => {
                Painter::new(game, level, palette).by_physics(&mut animation.encoder, &keys)?
            }
            None => return animation.encoder.into_inner(),
        }
        animation.pause()?;
        animation.encoder.into_inner()
    });
    written.expect("frames inside the picture can be written to memory")
}
