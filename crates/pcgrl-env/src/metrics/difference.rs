//! How much two levels differ, from 0 to 1.

use wfc_core::Grid;

use super::mean;
use crate::editing;

/// The most levels that are compared with each other.
const SAMPLE: usize = 100;

/// What a level is told from another by.
#[derive(Clone, Debug)]
pub enum Outline {
    /// The level itself.
    Tiles(Grid),
    /// Its solution, in a game whose levels can look unalike and still play alike.
    Solution(Vec<u16>),
}

impl Outline {
    /// The outline of a level, which may be of an edited game.
    pub fn of(level: &Grid, edited: Option<&editing::Game>) -> Self {
        let solution = edited.and_then(|game| game.outline(level));
        solution.map_or_else(|| Self::Tiles(level.clone()), Self::Solution)
    }

    /// The share of the places that differ, or of the two solutions that is not common to both.
    pub fn difference(&self, other: &Self) -> f64 {
        let (differing, all) = match (self, other) {
            (Self::Tiles(ours), Self::Tiles(theirs)) => differing_places(ours, theirs),
            (Self::Solution(ours), Self::Solution(theirs)) => {
                let all = ours.len() + theirs.len();
                (all - 2 * longest_common_subsequence(ours, theirs), all)
            }
            _ => (1, 1),
        };
        differing as f64 / all.max(1) as f64
    }

    /// Among the first 100, the mean difference from each to the nearest other.
    pub fn nearest(outlines: impl IntoIterator<Item = Self>) -> Option<f64> {
        let all: Vec<_> = outlines.into_iter().take(SAMPLE).collect();
        mean(all.iter().enumerate().filter_map(|(at, own)| {
            let others = all[..at].iter().chain(&all[at + 1..]);
            others.map(|other| own.difference(other)).reduce(f64::min)
        }))
    }
}

/// The places that differ, and all places. Levels meet at the top left, and a place that only one has differs.
fn differing_places(ours: &Grid, theirs: &Grid) -> (usize, usize) {
    let (width, height) = (ours.width().min(theirs.width()), ours.height().min(theirs.height()));
    let agrees = |x, y| ours.get(x, y) == theirs.get(x, y);
    let agreeing: usize = (0..height).map(|y| (0..width).filter(|&x| agrees(x, y)).count()).sum();
    let all = ours.tiles().len() + theirs.tiles().len() - width * height;
    (all - agreeing, all)
}

fn longest_common_subsequence(ours: &[u16], theirs: &[u16]) -> usize {
    let mut row = vec![0; theirs.len() + 1];
    for own in ours {
        let mut diagonal = 0;
        for (at, other) in theirs.iter().enumerate() {
            let best = if own == other { diagonal + 1 } else { row[at].max(row[at + 1]) };
            diagonal = std::mem::replace(&mut row[at + 1], best);
        }
    }
    row[theirs.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn difference(game: &str, ours: &str, theirs: &str) -> f64 {
        let game = editing::Game::named(game).unwrap();
        let outline = |text| Outline::of(&game.legend().parse(text).unwrap(), Some(game));
        outline(ours).difference(&outline(theirs))
    }

    #[test]
    fn mazes_differ_by_their_tiles_and_by_the_places_that_only_one_has() {
        assert_eq!(difference("binary", "..\n##", "..\n#."), 0.25);
        assert_eq!(difference("binary", "...\n###", "..\n##\n.."), 0.5);
    }

    #[test]
    fn a_puzzle_that_is_turned_stretched_or_decorated_is_the_same() {
        let puzzle = "@ $ .\n     \n     ";
        assert_eq!(difference("sokoban", puzzle, "##.\n# $\n#  \n#  \n##@"), 0.0);
        // A walk and a push, against a walk, a turn and a push across the first way.
        assert_eq!(difference("sokoban", puzzle, "@ #\n# #\n#$#\n#.#"), 0.6);
    }

    #[test]
    fn ways_to_the_key_differ_by_their_rows_and_columns() {
        let level = "A..+.\n.....\n....g";
        assert_eq!(difference("zelda", level, "g.w1.\nw....\n.+..A"), 0.0);
        assert_eq!(difference("zelda", level, ".....\nA..+.\n....g"), 0.5);
        assert_eq!(difference("zelda", level, "Aw.+.\nw....\n....g"), 1.0);
    }
}
