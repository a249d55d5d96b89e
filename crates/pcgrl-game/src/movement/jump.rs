//! A jump as a game's file gives it, and as a tree of moves for the searches.

use serde::{Deserialize, Serialize};

use super::rules::Branch;
use crate::Move;
use crate::limit::within;

const USUAL: usize = 4;
const MAX_SIDE: usize = 12;
/// The most moves in one arc, and in the tree of them all.
const MAX_MOVES: (usize, usize) = (32, 1024);

/// The places that a jump passes, each as the tiles right and down from where it starts.
pub(crate) type Arc = Vec<(i8, i8)>;

/// A jump follows one of its `arcs`, either way. With none, it rises by up to `height` tiles, is
/// steered sideways for up to `length` moves, and then falls.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Jump {
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    length: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) arcs: Vec<Arc>,
}

impl Jump {
    pub(super) fn along(arcs: Vec<Arc>) -> Self {
        Self { arcs, ..Self::default() }
    }

    /// Fills in what was left out, or says what is wrong.
    pub(super) fn check(&mut self) -> Result<(), String> {
        if self.arcs.is_empty() {
            within("jump.height", *self.height.get_or_insert(USUAL), 1..=MAX_SIDE)?;
            return within("jump.length", *self.length.get_or_insert(USUAL), 1..=MAX_SIDE);
        }
        if self.height.or(self.length).is_some() {
            return Err(
                "the jump has `arcs`, and a `height` or `length`; keep one or the other".into()
            );
        }
        for (number, arc) in (1..).zip(&mut self.arcs) {
            // An arc that was sampled in time may start where the player is, or linger.
            arc.insert(0, (0, 0));
            arc.dedup();
            let gap = arc
                .windows(2)
                .find(|it| it[0].0.abs_diff(it[1].0).max(it[0].1.abs_diff(it[1].1)) > 1);
            if let Some(&[(a, b), (x, y)]) = gap {
                return Err(format!(
                    "arc {number} of the jump goes from [{a}, {b}] to [{x}, {y}]; list each tile on the way"
                ));
            }
            arc.remove(0);
            if !(1..=MAX_MOVES.0).contains(&arc.len()) {
                let (found, most) = (arc.len(), MAX_MOVES.0);
                return Err(format!(
                    "arc {number} of the jump has {found} places; give it 1 to {most}"
                ));
            }
        }
        if self.arcs.iter().flatten().all(|&(_, down)| down > 0) {
            return Err("no arc of the jump goes up; write up as less than 0, as in [0, -1]".into());
        }
        match size(&self.tree()) {
            moves if moves > MAX_MOVES.1 => Err(format!(
                "the jump's arcs have {moves} different moves, counted both ways; keep to {}",
                MAX_MOVES.1
            )),
            _ => Ok(()),
        }
    }

    /// Its height and length, unless it has arcs.
    pub(super) fn steered(&self) -> Option<(usize, usize)> {
        self.height.zip(self.length)
    }

    /// Its arcs, or for a steered jump, arcs that pass the same places.
    fn paths(&self) -> Vec<Arc> {
        let Some((height, length)) = self.steered() else { return self.arcs.clone() };
        let path = |top: i8| {
            (1..=top).map(|y| (0, -y)).chain((1..=length as i8).map(move |x| (x, -top))).collect()
        };
        (1..=height as i8).map(path).collect()
    }

    /// The most steps from where it starts to a place that it passes.
    pub(super) fn range(&self) -> usize {
        let steps = |&(x, y): &(i8, i8)| usize::from(x.unsigned_abs() + y.unsigned_abs());
        self.paths().iter().flatten().map(steps).max().unwrap_or(0)
    }

    /// Its first moves, both ways.
    pub(super) fn tree(&self) -> Vec<Branch> {
        let mut tree = Vec::new();
        for (path, way) in self.paths().iter().flat_map(|path| [(path, 1), (path, -1)]) {
            let (mut branches, mut at): (&mut Vec<Branch>, _) = (&mut tree, (0, 0));
            for &(x, y) in path {
                let step = Move::by((way * (x - at.0), y - at.1)).expect("the arcs are checked");
                let index = branches.iter().position(|it| it.step == step).unwrap_or_else(|| {
                    branches.push(Branch { step, onward: Vec::new() });
                    branches.len() - 1
                });
                (branches, at) = (&mut branches[index].onward, (x, y));
            }
        }
        tree
    }
}

fn size(tree: &[Branch]) -> usize {
    tree.iter().map(|branch| 1 + size(&branch.onward)).sum()
}
