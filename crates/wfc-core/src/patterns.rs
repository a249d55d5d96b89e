//! The windows of the examples, and how often each is seen.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::error::{MAX_PATTERN_SIZE, MAX_PATTERNS};
use crate::reading::distinct_windows;
use crate::{Error, Grid, Reader, Reading, Skin, Symbol, Tile};

/// The distinct square windows of some examples, numbered in the order of their tiles, so that
/// the order of the examples does not matter. Its methods panic on a number that no pattern has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Patterns {
    size: usize,
    tiles: Vec<Tile>,
    /// It is empty if no example has any.
    skins: Vec<Skin>,
    frequencies: Vec<u32>,
    /// It is empty unless they are painted.
    paints: Vec<Paint>,
}

/// The art that one place of a layout is painted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Paint {
    /// Its number among the [swatches of a prior](crate::Prior::painted).
    pub swatch: Skin,
    /// The skin that it has in an output. Several swatches may share one.
    pub skin: Skin,
}

impl Patterns {
    /// The longest side of a pattern.
    pub const MAX_SIZE: usize = MAX_PATTERN_SIZE;
    /// The most patterns in a set.
    pub const MAX_COUNT: usize = MAX_PATTERNS;

    /// Counts the `size` x `size` windows of all the examples.
    pub fn from_examples(examples: &[Grid], size: usize) -> Result<Self, Error> {
        Self::read(examples, Reading::new(size))
    }

    /// Counts the windows of all the examples, and their variants.
    pub fn read(examples: &[Grid], reading: impl Into<Reader>) -> Result<Self, Error> {
        let reading = reading.into();
        let size = reading.size;
        if !(1..=Reading::MAX_SYMMETRY).contains(&reading.symmetry) {
            return Err(Error::Symmetry(reading.symmetry));
        }
        if !(1..=Self::MAX_SIZE).contains(&size) {
            return Err(Error::PatternSize(size));
        }
        if examples.is_empty() {
            return Err(Error::NoExamples);
        }
        let mut seen = BTreeMap::<(Vec<Tile>, Vec<Skin>), u32>::new();
        for example in examples {
            let (width, height) = (example.width(), example.height());
            if width < size || height < size {
                return Err(Error::SmallerThanPattern { width, height, size });
            }
            let windows = distinct_windows(example, (size, size), reading.wrap, Self::MAX_COUNT);
            for (patch, count) in windows {
                for variant in reading.variants(patch.cut(example)) {
                    let thinned = reading.thinned(variant).ok_or(Error::TooManyPatterns)?;
                    for (index, window) in thinned.enumerate() {
                        let key = (window.tiles().to_vec(), window.skins().to_vec());
                        let frequency = seen.entry(key).or_default();
                        *frequency = frequency.saturating_add(if index == 0 { count } else { 0 });
                    }
                }
                if seen.len() > Self::MAX_COUNT {
                    return Err(Error::TooManyPatterns);
                }
            }
        }
        let frequencies = seen.values().map(|&frequency| frequency.max(1)).collect();
        let skinned = seen.keys().any(|(_, skins)| !skins.is_empty()).then_some(seen.keys());
        let whole = skinned.into_iter().flatten().flat_map(|(_, skins)| {
            skins.iter().copied().chain(std::iter::repeat(0)).take(size * size)
        });
        let skins = whole.collect();
        let tiles = seen.into_keys().flat_map(|it| it.0).collect();
        Ok(Self { size, skins, tiles, frequencies, paints: Vec::new() })
    }

    /// Patterns of one place each, from the symbol that each has in a layout, its paint and its frequency.
    /// A layout's skins are *materials*. A prior decides those, and only an output shows the paint. Several
    /// patterns may look alike, and differ only in the neighbours that a [`Validity`](crate::Validity) gives them.
    ///
    /// # Panics
    /// If there are none, or they are not in the order of their symbols.
    pub fn painted(all: &[(Symbol, Paint, u32)]) -> Result<Self, Error> {
        assert!(!all.is_empty() && all.is_sorted_by_key(|it| it.0));
        if all.len() > Self::MAX_COUNT {
            return Err(Error::TooManyPatterns);
        }
        let (tiles, skins) = all.iter().map(|(symbol, ..)| (symbol.tile, symbol.skin)).unzip();
        let (paints, frequencies) =
            all.iter().map(|&(_, paint, count)| (paint, count.max(1))).unzip();
        Ok(Self { size: 1, tiles, skins, frequencies, paints })
    }

    /// The patterns that `keep` accepts, given their tiles and frequency, or `None` if it accepts
    /// none. One that is left with no neighbour on some side stays in the set: a wave allows it
    /// only at the border on that side.
    pub fn filter(&self, keep: impl Fn(&[Tile], u32) -> bool) -> Option<Self> {
        let kept = || (0..self.count()).filter(|&at| keep(self.tiles(at), self.frequency(at)));
        kept().next().map(|_| Self {
            size: self.size,
            tiles: kept().flat_map(|at| self.tiles(at)).copied().collect(),
            skins: kept().flat_map(|at| self.skins(at)).copied().collect(),
            frequencies: kept().map(|at| self.frequency(at)).collect(),
            paints: kept().filter_map(|at| self.paints.get(at)).copied().collect(),
        })
    }

    /// The side of a pattern.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of patterns, which is at least 1.
    pub fn count(&self) -> usize {
        self.frequencies.len()
    }

    /// The tiles of a pattern, in reading order.
    pub fn tiles(&self, pattern: usize) -> &[Tile] {
        let area = self.size * self.size;
        &self.tiles[pattern * area..][..area]
    }

    /// Whether any pattern has a tile with a skin.
    pub fn have_skins(&self) -> bool {
        !self.skins.is_empty()
    }

    fn skins(&self, pattern: usize) -> &[Skin] {
        let area = self.size * self.size;
        self.skins.get(pattern * area..(pattern + 1) * area).unwrap_or_default()
    }

    /// The tile and the skin at a `place` of a pattern, in reading order.
    #[inline]
    pub fn symbol(&self, pattern: usize, place: usize) -> Symbol {
        let at = pattern * self.size * self.size + place;
        Symbol { tile: self.tiles[at], skin: self.skins.get(at).copied().unwrap_or(0) }
    }

    /// What an output has at a `place` of a pattern: its symbol, in the skin of any paint.
    #[inline]
    pub fn shown(&self, pattern: usize, place: usize) -> Symbol {
        let own = self.symbol(pattern, place);
        self.paints.get(pattern).map_or(own, |paint| Symbol { skin: paint.skin, ..own })
    }

    /// Whether they are [painted](Self::painted).
    pub fn are_painted(&self) -> bool {
        !self.paints.is_empty()
    }

    /// The swatch of a [painted](Self::painted) pattern.
    pub fn swatch(&self, pattern: usize) -> Skin {
        self.paints[pattern].swatch
    }

    /// A pattern as a grid.
    pub fn window(&self, pattern: usize) -> Grid {
        Grid::from_symbols(self.size, self.size, |x, y| self.symbol(pattern, y * self.size + x))
    }

    /// The pattern that has these tiles with no skins, if there is one.
    pub fn find(&self, tiles: &[Tile]) -> Option<usize> {
        self.search(tiles, &[])
    }

    /// The pattern that a window is, skins and all.
    pub fn find_window(&self, window: &Grid) -> Option<usize> {
        self.search(window.tiles(), window.skins())
    }

    fn search(&self, tiles: &[Tile], skins: &[Skin]) -> Option<usize> {
        let worn =
            |pattern| Some(self.skins(pattern)).filter(|it| it.iter().any(|&skin| skin != 0));
        let (mut low, mut high) = (0, self.count());
        while low < high {
            let middle = low.midpoint(high);
            match self.tiles(middle).cmp(tiles).then_with(|| worn(middle).unwrap_or(&[]).cmp(skins))
            {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Some(middle),
            }
        }
        None
    }

    /// How many windows of the examples show a pattern, or 1 if it only has entities left out.
    pub fn frequency(&self, pattern: usize) -> u32 {
        self.frequencies[pattern]
    }

    /// One more than the highest tile in any pattern.
    pub(crate) fn tile_kinds(&self) -> usize {
        self.tiles.iter().max().map_or(0, |&tile| usize::from(tile) + 1)
    }
}
