//! What a search asks about the state of play. Places are `(x, y)`.

use pcgrl_game::Move;

use super::field::Kind;
use super::simulation::{Condition, Simulation};

/// The tiles within which a guard may soon come to a hole.
const NEAR: usize = 8;

impl Simulation {
    /// The runner's.
    pub(crate) fn place(&self) -> (usize, usize) {
        self.field.position(self.runner.at)
    }

    pub(crate) fn must_fall(&self) -> bool {
        !self.runner.has_support(&self.field)
    }

    /// The gold that lies on the map.
    pub(crate) fn gold(&self) -> impl Iterator<Item = (usize, usize)> {
        self.field
            .places()
            .filter(|&place| self.field.terrain(self.field.place(place)) == Kind::Gold)
    }

    /// The numbers of the guards that carry gold.
    pub(crate) fn carriers(&self) -> impl Iterator<Item = usize> {
        (0..self.guard_count).filter(|&number| self.guards[number].counter > 0)
    }

    pub(crate) fn guards_places(&self) -> impl Iterator<Item = (usize, usize)> {
        self.guards().iter().map(|guard| self.field.position(guard.actor.at))
    }

    /// The number of guards at the bottom of a hole.
    pub(crate) fn trapped(&self) -> usize {
        self.guards().iter().filter(|it| matches!(it.condition, Condition::Trapped(_))).count()
    }

    /// Whether a move digs on a side where a guard is near, in the runner's row.
    pub(crate) fn is_chased(&self, chosen: Move) -> bool {
        let (own, stride) = (self.runner.at, self.field.stride);
        self.guards().iter().map(|guard| guard.actor.at).any(|at| {
            let dig = if at < own { Move::DigLeft } else { Move::DigRight };
            chosen == dig && at.abs_diff(own) <= NEAR && at / stride == own / stride
        })
    }

    /// The number of the guard that is nearest to the runner.
    pub(crate) fn nearest_guard(&self) -> usize {
        let [x, y] = self.runner.point(&self.field);
        let points = self.guards().iter().map(|guard| guard.actor.point(&self.field));
        let nearest = points.zip(0..).min_by_key(|(at, _)| at[0].abs_diff(x) + at[1].abs_diff(y));
        nearest.map_or(0, |it| it.1)
    }
}
