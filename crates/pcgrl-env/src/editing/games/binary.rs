//! A maze: one region, with a long path through it.

use pcgrl_game::{Grid, Place, art};

use crate::editing::analysis::Analysis;
use crate::editing::board::{Board, flag};
use crate::editing::game::{Game, Statistic, Values, area, half_area, tile, values, winding};
use crate::editing::refusal::MAX_SIDE;

const EMPTY: u32 = flag(0);

pub(super) const GAME: Game = Game {
    name: "binary",
    size: (14, 14),
    max_side: MAX_SIDE,
    tiles: &[tile('.', 0.5, art::BLANK), tile('#', 0.5, art::BLOCK)],
    varies_density: true,
    unique: &[],
    statistics: &[
        Statistic::new("regions").pays_within(1, 1, 5.0).must_be(1, 1).targets(1, half_area),
        Statistic::new("path-length").pays(1.0).must_rise(20).targets(1, winding),
        Statistic::new("solid").targets(0, area).listed_last(),
    ],
    measure,
    outline: None,
};

/// The path is PCGRL's double sweep, which can fall short of the diameter of a region with loops.
fn measure(analysis: &mut Analysis) -> Values {
    analysis.flood.clear(&analysis.board, EMPTY);
    let (mut end, mut longest) = (None, 0);
    let regions = analysis.each_region(EMPTY, |flood, first_sweep| {
        flood.spread([first_sweep.farthest().0]);
        let (place, distance) = flood.farthest();
        if distance > longest {
            (end, longest) = (Some(place), distance);
        }
    });
    end.into_iter().for_each(|end| analysis.hint_way(end));
    values([regions, longest, analysis.board.count(flag(1))])
}

/// The two ends of a maze's path, which is that of the region of its first empty place.
pub fn maze_ends(maze: &Grid) -> Option<[Place; 2]> {
    let mut analysis = Analysis::new(Board::of(maze), false);
    let (x, y) = maze.find(0).next()?;
    let mut from = analysis.board.place(x, y);
    Some([(); 2].map(|()| {
        analysis.search(from, EMPTY);
        from = analysis.flood.farthest().0;
        analysis.board.position(from)
    }))
}
