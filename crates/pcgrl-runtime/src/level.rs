//! A generated level.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use pcgrl_env::Grid;
use pcgrl_env::episode::{Evaluation, Requirements, Targets};
use pcgrl_env::game::{Game, Guarantee, Move, Recording, Solution};
use pcgrl_env::text::Legend;

/// The states, or the ticks, that a search may look at if making the level needed none.
const SEARCH_BUDGET: usize = 1 << 21;

/// A level's tiles, and the moves that win it. It displays as text, a line for each row.
#[derive(Clone, Debug)]
pub struct Level {
    grid: Grid,
    legend: Arc<Legend>,
    game: Option<Game>,
    /// What its episode found, so that no search is made twice.
    pub(crate) evaluation: Option<Evaluation>,
    pub(crate) meets_request: bool,
    /// The number of the attempt that made it.
    #[doc(hidden)]
    pub attempt: usize,
    /// The index of the example that its episode followed.
    #[doc(hidden)]
    pub reference: usize,
    /// Whether it was changed after WFC, to make it beatable.
    #[doc(hidden)]
    pub is_rearranged: bool,
    searched: OnceLock<Option<Vec<Move>>>,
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
        let proved = self.evaluation.as_ref().filter(|evaluation| evaluation.is_sound());
        proved.map(|evaluation| evaluation.requirements().guarantee)
    }

    /// The moves that win it. A completable or solvable level comes with them. For any other, the
    /// first call makes a short search, which may find none. A level with no
    /// [game](crate::Generator::game) has none.
    pub fn solution(&self) -> Option<&[Move]> {
        let search = || match self.game.as_ref()?.solve(&self.grid, SEARCH_BUDGET) {
            Solution::Found(moves) => Some(moves),
            _ => None,
        };
        let known = self.evaluation.as_ref().and_then(Evaluation::solution);
        known.or_else(|| self.searched.get_or_init(search).as_deref())
    }

    /// The place `(x, y)` that those moves start from. A game that is crossed from edge to edge may
    /// have no tile there.
    pub fn start(&self) -> Option<(usize, usize)> {
        self.game.as_ref()?.start(&self.grid).ok()
    }

    /// In a stretch that follows another, the moves from where that one's solution ends to this
    /// one's start.
    pub fn approach(&self) -> Option<&[Move]> {
        self.evaluation.as_ref()?.approach()
    }

    /// A play that wins it in the real Lode Runner, with the guards in play. A beatable level comes
    /// with one. For any other, the first call makes a short search, which may find none.
    pub fn play(&self) -> Option<&Recording> {
        let search = || self.game.as_ref()?.find_keys(&self.grid, SEARCH_BUDGET);
        let known = self.evaluation.as_ref().and_then(Evaluation::play);
        known.or_else(|| self.played.get_or_init(search).as_ref())
    }
}

#[doc(hidden)]
impl Level {
    pub fn new(grid: Grid, legend: Arc<Legend>, game: Option<Game>) -> Self {
        let (evaluation, searched, played) = Default::default();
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
            played,
        }
    }

    /// Whether it has a guarantee in its `game`, and its numbers.
    pub fn evaluate(&self, game: &Game, guarantee: Guarantee) -> Cow<'_, Evaluation> {
        match &self.evaluation {
            Some(known) if known.requirements().guarantee == guarantee => Cow::Borrowed(known),
            _ => Cow::Owned(
                Requirements::new(guarantee, Targets::default()).evaluate(game, &self.grid),
            ),
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.legend.format(&self.grid))
    }
}
