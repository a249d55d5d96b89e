//! Measuring levels whose tiles have skins, by giving each tile in each skin a number of its own.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashMap;

use foldhash::fast::FixedState;
use wfc_core::{Grid, Symbol, Tile};

/// The symbols that have a number to themselves, where there are too many for all to.
const COMMON: usize = 192;

/// The numbers go to the commonest symbols of some levels first. Past 255, the rarest share theirs,
/// and all that those levels lack have the last. Levels with no skins are left as they are.
#[derive(Clone, Debug, Default)]
pub(super) struct Labels(HashMap<Symbol, Tile, FixedState>);

impl Labels {
    pub(super) fn of<'a>(levels: impl IntoIterator<Item = &'a Grid>) -> Self {
        let mut counts = HashMap::<Symbol, usize, FixedState>::default();
        let skinned = levels.into_iter().filter(|level| !level.skins().is_empty());
        skinned.flat_map(Grid::symbols).for_each(|it| *counts.entry(it).or_default() += 1);
        let mut symbols: Vec<_> = counts.keys().copied().collect();
        symbols.sort_by_key(|symbol| (Reverse(counts[symbol]), *symbol));
        let shared = usize::from(Tile::MAX) - COMMON;
        let label = |rank: usize| rank.checked_sub(COMMON).map_or(rank, |it| COMMON + it % shared);
        Self(symbols.into_iter().zip((0..).map(|rank| label(rank) as Tile)).collect())
    }

    pub(super) fn apply<'a>(&self, level: &'a Grid) -> Cow<'a, Grid> {
        if self.0.is_empty() {
            return Cow::Borrowed(level);
        }
        let label = |x, y| self.0.get(&level.symbol(x, y)).copied().unwrap_or(Tile::MAX);
        Cow::Owned(Grid::from_fn(level.width(), level.height(), label))
    }

    pub(super) fn apply_to_all(&self, levels: &[Grid]) -> Vec<Grid> {
        levels.iter().map(|level| self.apply(level).into_owned()).collect()
    }
}
