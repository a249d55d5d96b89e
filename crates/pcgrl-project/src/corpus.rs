//! Choosing examples from a corpus: an anchor, and the levels most like or unlike it and each other.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use pcgrl_env::metrics::divergences;
use pcgrl_game::Game;
use serde::{Deserialize, Serialize};

use crate::examples::check_fit;
use crate::{Error, Examples, Result, folders};

/// Every pair is compared, so time grows with the square of this.
const MAX_LEVELS: usize = 1000;
/// The most sets that are all tried: enough for an anchor and 4 others among 150 levels.
const MAX_SETS: f64 = 3e7;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Corpus {
    pub folder: PathBuf,
    /// The name of a level in the folder, with or without its `.txt`.
    anchor: String,
    others: usize,
    divergence: Divergence,
}

/// Which mean pairwise TP-KLDiv the examples have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Divergence {
    Lowest,
    Highest,
}

impl Default for Corpus {
    fn default() -> Self {
        let (folder, anchor) = Default::default();
        Self { folder, anchor, others: 2, divergence: Divergence::Lowest }
    }
}

impl Corpus {
    pub fn validate(&self) -> Result<(), String> {
        if self.folder.as_os_str().is_empty() {
            Err("corpus.folder is missing; give the folder of levels to choose from".into())
        } else if self.anchor.is_empty() {
            Err("corpus.anchor is missing; give the name of a level in corpus.folder".into())
        } else {
            Ok(())
        }
    }

    /// The anchor, and then the others in the order of their names.
    pub fn choose(&self, game: &Game) -> Result<Examples> {
        let Examples { paths, levels, .. } = self.candidates(game)?;
        if self.others >= levels.len() {
            let (others, most) = (self.others, levels.len() - 1);
            return Err(self.refuse(format!(
                "corpus.others is {others}, and beside the anchor there are {most} different \
                 levels with a player and gold; use 0 to {most}"
            )));
        }
        let mut costs = divergences(&levels);
        if self.divergence == Divergence::Highest {
            costs.iter_mut().flatten().for_each(|cost| *cost = -*cost);
        }
        let ways = |taken| (levels.len() - 1 - taken) as f64 / (taken + 1) as f64;
        let chosen = if (0..self.others).map(ways).product::<f64>() <= MAX_SETS {
            cheapest(&costs, self.others)
        } else {
            tracing::info!("There are too many sets of examples to try all, so a better may exist");
            cheap(&costs, self.others)
        };
        let (paths, levels) =
            chosen.iter().map(|&at| (paths[at].clone(), levels[at].clone())).unzip();
        Ok(Examples { game: Some(game.clone()), paths, levels, ..Examples::default() })
    }

    /// The anchor, and then each different level that could be an example.
    fn candidates(&self, game: &Game) -> Result<Examples> {
        if !self.folder.is_dir() {
            return Err(self.refuse(
                "no such folder; check corpus.folder, or for the original Lode Runner levels, \
                 run scripts/import-vglc.sh",
            ));
        }
        let mut paths = folders::expand(std::slice::from_ref(&self.folder), folders::OF_GAMES)?;
        let anchor = Some(self.anchor.as_ref());
        let is_anchor = |path: &Path| path.file_name() == anchor || path.file_stem() == anchor;
        // Shorter names go first, so that numbered ones are in the order of their numbers.
        paths.sort_by_key(|path| (!is_anchor(path), path.as_os_str().len()));
        if !is_anchor(&paths[0]) {
            let other = paths[0].file_stem().unwrap_or_default();
            return Err(self.refuse(format!(
                "corpus.anchor is {:?}, and no level here has that name; give one such as {other:?}",
                self.anchor
            )));
        }
        paths.truncate(if self.others == 0 { 1 } else { usize::MAX });
        if paths.len() > MAX_LEVELS {
            let count = paths.len();
            return Err(self.refuse(format!("it has {count} levels; keep at most {MAX_LEVELS}")));
        }
        let all = Examples::read(game, &paths)?;
        check_fit(game, &all.paths[0], &all.levels[0])?;
        let mut seen = HashSet::new();
        let named = all.paths.into_iter().zip(all.levels);
        let fit = named.filter(|(_, level)| game.start(level).is_ok());
        let (paths, levels) = fit.filter(|(_, level)| seen.insert(level.clone())).unzip();
        Ok(Examples { paths, levels, ..Examples::default() })
    }

    fn refuse(&self, problem: impl std::fmt::Display) -> Error {
        Error::input(self.folder.display(), problem)
    }
}

/// What `item` adds to the sum over the pairs of `set`.
fn added(costs: &[Vec<f64>], set: &[usize], item: usize) -> f64 {
    set.iter().map(|&member| costs[item][member]).sum()
}

/// Item 0 and the `others` that give the lowest sum over pairs. Of equal sets, the first.
fn cheapest(costs: &[Vec<f64>], others: usize) -> Vec<usize> {
    type Best = (f64, Vec<usize>);
    fn grow(costs: &[Vec<f64>], set: &mut Vec<usize>, sum: f64, wanted: usize, best: &mut Best) {
        if wanted == 0 {
            if sum < best.0 {
                *best = (sum, set.clone());
            }
            return;
        }
        for item in set[set.len() - 1] + 1..=costs.len() - wanted {
            let sum = sum + added(costs, set, item);
            set.push(item);
            grow(costs, set, sum, wanted - 1, best);
            set.pop();
        }
    }
    let mut best = (f64::INFINITY, Vec::new());
    grow(costs, &mut vec![0], 0.0, others, &mut best);
    best.1
}

/// Item 0 and `others` that are added one at a time, then swapped while a swap lowers the sum.
fn cheap(costs: &[Vec<f64>], others: usize) -> Vec<usize> {
    let best_for = |set: &[usize]| {
        let outside = (0..costs.len()).filter(|item| !set.contains(item));
        let priced = outside.map(|item| (added(costs, set, item), item));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the set is smaller than the corpus")
    };
    let mut set = vec![0];
    (0..others).for_each(|_| set.push(best_for(&set).1));
    let mut unswapped = 0;
    while unswapped < others {
        let member = set.remove(1);
        let (cost, rival) = best_for(&set);
        // The margin keeps rounding from swapping equals for ever.
        let better = cost < added(costs, &set, member) - 1e-9;
        set.push(if better { rival } else { member });
        unswapped = if better { 0 } else { unswapped + 1 };
    }
    set.sort_unstable();
    set
}

#[cfg(test)]
mod tests {
    use super::{cheap, cheapest};

    #[test]
    fn the_others_are_chosen_as_a_set_and_not_each_by_its_distance_from_the_anchor() {
        // On a line: 1 is nearest the anchor, but 2 and 3 are nearer each other.
        let places = [0.0_f64, -1.9, 2.0, 2.1, 2.2, 9.0];
        let costs = |sign: f64| places.map(|a| places.map(|b| sign * (a - b).abs()).to_vec());
        for choose in [cheapest, cheap] {
            assert_eq!(choose(&costs(1.0), 0), [0]);
            assert_eq!(choose(&costs(1.0), 1), [0, 1]);
            assert_eq!(choose(&costs(1.0), 2), [0, 2, 3]);
            assert_eq!(choose(&costs(-1.0), 2), [0, 1, 5]);
            assert_eq!(choose(&costs(1.0), 5), [0, 1, 2, 3, 4, 5]);
        }
    }
}
