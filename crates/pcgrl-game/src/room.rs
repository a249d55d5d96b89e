//! Where a player who is larger than a tile has room.

use crate::Place;

/// Whether a place is part of some open rectangle of a `body`'s columns and rows, in a level of a `size`.
///
/// Two such rectangles may touch with no way from one to the other, so this bounds where the player can go.
pub(crate) fn has_room(
    body: (usize, usize),
    size: (usize, usize),
    (x, y): Place,
    is_open: impl Fn(Place) -> bool,
) -> bool {
    let firsts = |at: usize, side: usize, all: usize| {
        (at + 1).saturating_sub(side)..(at + 1).min((all + 1).saturating_sub(side))
    };
    let fits = |left: usize, top: usize| {
        (top..top + body.1).all(|y| (left..left + body.0).all(|x| is_open((x, y))))
    };
    firsts(y, body.1, size.1).any(|top| firsts(x, body.0, size.0).any(|left| fits(left, top)))
}
