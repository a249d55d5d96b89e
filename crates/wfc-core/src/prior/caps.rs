//! Ending a straight run of one terrain before it is too long.
//!
//! The prior sees a few tiles to each side, and so cannot tell a long wall from an endless one.

use std::collections::BTreeMap;

use super::alphabet::Code;
use crate::{Grid, Symbol, Tile};

/// The longest runs that an output may have.
#[derive(Clone, Debug, Default)]
pub(super) struct Caps {
    /// Of a tile in any skins, in either direction.
    pub(super) asked: BTreeMap<Tile, usize>,
    /// Of a terrain in one skin: across, and then down.
    usual: BTreeMap<Symbol, [usize; 2]>,
}

impl Caps {
    /// Lets each terrain run one tile further than in an `example`. The `background` may go on for ever, and so
    /// may what crosses the whole example.
    pub(super) fn follow(&mut self, example: &Grid, background: Symbol) {
        let whole = [example.width(), example.height()];
        for run in example.runs() {
            let is_endless =
                run.symbol == background || run.length == whole[usize::from(run.is_down)];
            let longest = &mut self.usual.entry(run.symbol).or_default()[usize::from(run.is_down)];
            *longest = if is_endless { usize::MAX } else { (*longest).max(run.length + 1) };
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.asked.is_empty() && self.usual.is_empty()
    }

    /// Whether a `symbol` with some `code` makes no run too long. `known` gives the tile and the code of the
    /// terrain at an offset from its place.
    pub(super) fn allow(
        &self,
        (symbol, code): (Symbol, Code),
        known: impl Fn([isize; 2]) -> Option<(Tile, Code)>,
    ) -> bool {
        let fits = |axis: usize, most: usize, is_same: &dyn Fn((Tile, Code)) -> bool| {
            let reach = |way: isize| {
                let step = |far: isize| if axis == 0 { [way * far, 0] } else { [0, way * far] };
                (1..).take_while(|&far| known(step(far)).is_some_and(is_same)).count()
            };
            most == usize::MAX || reach(-1) + reach(1) < most
        };
        let (asked, usual) = (self.asked.get(&symbol.tile), self.usual.get(&symbol));
        (0..2).all(|axis| {
            asked.is_none_or(|&most| fits(axis, most, &|it| it.0 == symbol.tile))
                && usual.is_none_or(|most| fits(axis, most[axis], &|it| it.1 == code))
        })
    }
}
