//! The columns of a summary that a report shows, and in what unit.

use pcgrl_env::editing::Game;
use pcgrl_env::metrics::Resemblance;
use pcgrl_train::scores::{self, STYLE_DISTANCE, Summary};

#[derive(Clone, Copy)]
pub(super) struct Measure {
    pub(super) name: &'static str,
    column: &'static str,
    percent: bool,
    pub(super) digits: usize,
}

impl Measure {
    pub(super) const PLAYABLE: Self = Self::percent("Playable, %", "playable");
    pub(super) const UNPLAYABLE: Self = Self::percent("Finished but unplayable, %", "unplayable");
    pub(super) const CONTRADICTION: Self = Self::percent("Contradictions, %", "contradiction");
    pub(super) const GOLD: Self = Self::number("Gold", "gold", 1);
    pub(super) const DIVERSITY: Self = Self::number("Diversity", "diversity", 2);
    pub(super) const STYLE: Self = Self::number("Style distance", STYLE_DISTANCE, 2);
    pub(super) const LIKENESS: Self = Self::number("Likeness", "likeness", 2);
    pub(super) const COMPLETABLE: Self = Self::percent("Completable, %", "completable");
    pub(super) const SOLVABLE: Self = Self::percent("Solvable, %", scores::SOLVABLE);
    pub(super) const GOAL: Self = Self::percent("Meets the goal, %", "playable");
    pub(super) const RETURN: Self = Self::number("Return", "return", 1);
    pub(super) const CHANGED: Self = Self::percent("Changed, %", "changed");
    pub(super) const DISTINCT: Self = Self::percent("Distinct, %", "distinct");
    /// Lode Runner's playability, and what is always shown beside it.
    pub(super) const HEADLINE: [Self; 4] =
        [Self::PLAYABLE, Self::GOLD, Self::DIVERSITY, Self::STYLE];

    const fn percent(name: &'static str, column: &'static str) -> Self {
        Self { name, column, percent: true, digits: 1 }
    }

    const fn number(name: &'static str, column: &'static str, digits: usize) -> Self {
        Self { name, column, percent: false, digits }
    }

    /// The chief measures of WFC, or of the editing of a game.
    pub(super) fn headline(edited: Option<&Game>) -> [Self; 4] {
        match edited {
            Some(game) if game != Game::lode_runner() => {
                [Self::GOAL, Self::RETURN, Self::DIVERSITY, Self::DISTINCT]
            }
            _ => Self::HEADLINE,
        }
    }

    /// How all the finished levels play, and then how they look.
    pub(super) fn of_finished() -> [Vec<Self>; 2] {
        let play = vec![
            Self::COMPLETABLE,
            Self::SOLVABLE,
            Self::percent("In play, %", scores::IN_PLAY),
            Self { column: scores::FINISHED_GOLD, ..Self::GOLD },
            Self { column: scores::FINISHED_DIVERSITY, ..Self::DIVERSITY },
            Self { column: scores::FINISHED_STYLE, ..Self::STYLE },
        ];
        [play, Resemblance::NAMES.map(|name| Self::number(name, name, 2)).into()]
    }

    pub(super) fn traits(game: &Game) -> Vec<Self> {
        game.traits().map(|name| Self::number(name, name, 1)).collect()
    }

    pub(super) fn of(self, summary: &Summary) -> Option<f64> {
        Some(summary.get(self.column)? * if self.percent { 100.0 } else { 1.0 })
    }

    /// The lowest and the highest value there can be.
    pub(super) fn limits(self) -> (f64, f64) {
        let lowest = if self.column == Self::RETURN.column { f64::NEG_INFINITY } else { 0.0 };
        (lowest, if self.percent { 100.0 } else { f64::INFINITY })
    }
}
