//! The checkers of beatable levels.

use pcgrl_game::terrain::Terrain;
use pcgrl_game::{Checker, Finding, Game, Grid, Guarantee, Solver};

use crate::beating::{beat_thrice, dead_ends};
use crate::exit;

/// With the guards left out, passes a level that the solver does, and that then has room for an exit.
#[derive(Clone, Debug)]
pub struct WayOut(pub Solver);

impl Checker for WayOut {
    fn check(&self, level: &Grid) -> Finding {
        let mut found = self.0.check(level);
        if found.passes {
            found.add_flaws(dead_ends(&self.0.game, level));
        }
        found
    }

    fn mark_ends(&self, terrain: &mut Terrain) {
        exit::mark_feet(terrain);
    }
}

/// Passes a level that has a way out, and that a short search wins under each of three draws of chance.
#[derive(Clone, Debug)]
pub struct Guards(pub Game);

impl Checker for Guards {
    fn check(&self, level: &Grid) -> Finding {
        let solver =
            Solver { game: self.0.clone(), guarantee: Guarantee::Solvable, needs_solution: true };
        let mut found = WayOut(solver).check(level);
        found.play = found.passes.then(|| beat_thrice(&self.0, level, &mut || true).ok()).flatten();
        found.passes = found.play.is_some();
        found
    }
}
