//! The part of a level that plain WFC decides before the first step.

use rand::{Rng, RngExt};
use wfc_core::Wave;

/// The share of the cells, from 0 to 1, that are decided before an episode's first step.
///
/// Plain WFC decides them with no thought of play, so the level may be lost already.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HeadStart {
    /// Only what placing the player decides.
    None,
    /// At least this share.
    Share(f64),
    /// A share drawn evenly between 0 and this one: the paper's *random collapse*.
    UpTo(f64),
}

impl HeadStart {
    /// Decides the share, or less if that would leave no choice to make or none that fits.
    pub(super) fn give(self, wave: &mut Wave, rng: &mut impl Rng) {
        let share = match self {
            Self::None => return,
            Self::Share(share) => share,
            Self::UpTo(most) => most * rng.random::<f64>(),
        };
        let left = (1.0 - share) * wave.cells().len() as f64;
        while wave.undecided() as f64 > left
            && let Some(cell) = wave.next_cell()
        {
            let (mark, pattern) = (wave.mark(), wave.draw(cell, rng));
            wave.forget_before(mark);
            let fitted = wave.collapse(cell, pattern).or_else(|_| wave.ban(cell, pattern));
            if fitted.is_err() || wave.undecided() == 0 {
                return wave.undo(mark);
            }
        }
    }
}
