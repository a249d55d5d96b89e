//! A generated level.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use pcgrl_env::episode::Evaluation;
use pcgrl_game::physics::Keys;
use pcgrl_game::{Checker, Finding, Game, Grid, Guarantee, Legend, Move, Recording, Solver};
use pcgrl_lode_runner::{Guards, find_keys};

/// The states, or the ticks, that a search may look at if making the level needed none.
const SEARCH_BUDGET: usize = 1 << 21;

/// A level's tiles, and the moves that win it. It displays as text, a line for each row.
#[derive(Clone, Debug)]
pub struct Level {
    pub(crate) grid: Grid,
    legend: Arc<Legend>,
    game: Option<Game>,
    /// What its episode found, so that no search is made twice.
    pub(crate) evaluation: Option<Evaluation>,
    pub(crate) meets_request: bool,
    /// The number of the attempt that made it.
    pub attempt: usize,
    /// The index of the example that its episode followed.
    pub reference: usize,
    /// Whether it was changed after WFC, to make it beatable.
    pub is_rearranged: bool,
    searched: OnceLock<Option<Vec<Move>>>,
    keyed: OnceLock<Option<Vec<Keys>>>,
    played: OnceLock<Option<Recording>>,
}

impl Level {
    /// The tiles. [`Generator::legend`](crate::Generator::legend) has the character of each.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Whether it has the guarantee and the targets, or in tile editing, meets the game's goal.
    /// Only a raw request gives a level that does not.
    pub fn meets_request(&self) -> bool {
        self.meets_request
    }

    /// What was proved of it. In Lode Runner, only [`Guarantee::Beatable`] means that it was won against
    /// its guards. Nothing is proved of plain WFC's levels, nor of edited ones that only meet their goal.
    pub fn guarantee(&self) -> Option<Guarantee> {
        let proved = self.evaluation.as_ref().filter(|evaluation| evaluation.found.passes);
        proved.map(|it| it.guarantee).filter(|&it| it != Guarantee::Checked || self.meets_request)
    }

    /// The moves that win it. A completable or solvable level comes with them. For any other, the
    /// first call makes a short search, which may find none. A level with no
    /// [game](crate::Generator::game) has none. With physics, they trace the way of its [keys](Self::keys).
    pub fn solution(&self) -> Option<&[Move]> {
        let search = || self.game.as_ref()?.solve(&self.grid, SEARCH_BUDGET).moves();
        let known = self.evaluation.as_ref().and_then(|it| it.found.solution());
        known.or_else(|| self.searched.get_or_init(search).as_deref())
    }

    /// In a game with physics, the keys that win it, one entry for each frame. Play begins at rest, in
    /// the middle of the [start](Self::start).
    pub fn keys(&self) -> Option<&[Keys]> {
        let game = self.game.as_ref().filter(|game| game.has_physics())?;
        let known = self.evaluation.as_ref().and_then(|it| it.found.keys.as_deref());
        known.or_else(|| self.keyed.get_or_init(|| game.best_moves(&self.grid, 0).keys).as_deref())
    }

    /// The place `(x, y)` that those moves start from. A game that is crossed from edge to edge may
    /// have no tile there.
    pub fn start(&self) -> Option<(usize, usize)> {
        self.game.as_ref()?.start(&self.grid).ok()
    }

    /// In a stretch that follows another, the moves from where that one's solution ends to this
    /// one's start.
    pub fn approach(&self) -> Option<&[Move]> {
        self.evaluation.as_ref()?.approach.as_deref()
    }

    /// A play that wins it in the real Lode Runner, with the guards in play. A beatable level comes
    /// with one. For any other, the first call makes a short search, which may find none.
    pub fn play(&self) -> Option<&Recording> {
        let search = || find_keys(self.game.as_ref()?, &self.grid, SEARCH_BUDGET);
        let known = self.evaluation.as_ref().and_then(|it| it.found.play.as_ref());
        known.or_else(|| self.played.get_or_init(search).as_ref())
    }

    /// A level that came from no generator.
    pub fn new(grid: Grid, legend: Arc<Legend>, game: Option<Game>) -> Self {
        let (evaluation, searched, keyed, played) = Default::default();
        Self {
            grid,
            legend,
            game,
            evaluation,
            meets_request: true,
            attempt: 0,
            reference: 0,
            is_rearranged: false,
            searched,
            keyed,
            played,
        }
    }

    /// What the checker of a guarantee finds in it, as a level of a `game`.
    pub fn check(&self, game: &Game, guarantee: Guarantee) -> Cow<'_, Finding> {
        match &self.evaluation {
            Some(known) if known.guarantee == guarantee => Cow::Borrowed(&known.found),
            _ if guarantee == Guarantee::Beatable => {
                Cow::Owned(Guards(game.clone()).check(&self.grid))
            }
            _ => Cow::Owned(
                Solver { game: game.clone(), guarantee, needs_solution: false }.check(&self.grid),
            ),
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.legend.format(&self.grid))
    }
}
