//! The numbers by which the prior counts tiles and their skins.

use std::cmp::Reverse;
use std::collections::HashMap;

use foldhash::fast::FixedState;

use crate::{Grid, Reader, Symbol, Tile};

/// A symbol's number. In examples with no skins, that is its tile.
pub(super) type Code = u32;

/// The codes that have a byte of their own in a sheet, where there are too many for all to.
const COMMON: Code = 200;

/// The symbols of some examples and their variants, the commonest first. With no skins it is empty.
#[derive(Debug, Default)]
pub(super) struct Alphabet {
    symbols: Vec<Symbol>,
    codes: HashMap<Symbol, Code, FixedState>,
}

impl Alphabet {
    pub(super) fn new(examples: &[Grid], reader: &Reader) -> Self {
        if examples.iter().all(|example| example.skins().is_empty()) {
            return Self::default();
        }
        let mut counts = HashMap::<Symbol, usize, FixedState>::default();
        for variant in examples.iter().flat_map(|example| reader.variants(example.clone())) {
            for symbol in variant.symbols().flat_map(|it| [it, reader.ground(it)]) {
                *counts.entry(symbol).or_default() += 1;
            }
        }
        let mut symbols: Vec<_> = counts.keys().copied().collect();
        symbols.sort_by_key(|symbol| (Reverse(counts[symbol]), *symbol));
        Self { codes: symbols.iter().copied().zip(0..).collect(), symbols }
    }

    #[inline]
    pub(super) fn has_skins(&self) -> bool {
        !self.symbols.is_empty()
    }

    /// One more than the highest code, which with skins is that of any symbol that it lacks.
    pub(super) fn len(&self) -> usize {
        if self.has_skins() { self.symbols.len() + 1 } else { usize::from(Tile::MAX) + 1 }
    }

    #[inline]
    pub(super) fn code(&self, symbol: Symbol) -> Code {
        match self.has_skins() {
            true => self.codes.get(&symbol).copied().unwrap_or(self.symbols.len() as Code),
            false => symbol.tile.into(),
        }
    }

    pub(super) fn tile(&self, code: Code) -> Tile {
        self.symbols.get(code as usize).map_or(code as Tile, |symbol| symbol.tile)
    }

    /// Whether each code is its own byte.
    pub(super) fn fits_bytes(&self) -> bool {
        self.symbols.len() < usize::from(u8::MAX)
    }

    /// What stands for a code where many places are compared at once. Rare ones may share a byte,
    /// and then a mismatch is merely missed.
    #[inline]
    pub(super) fn byte(&self, code: Code) -> u8 {
        let shared = || COMMON + code % (Code::from(u8::MAX) - COMMON);
        (if code < COMMON || self.fits_bytes() { code } else { shared() }) as u8
    }
}
