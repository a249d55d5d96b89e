//! A set of places in a level, a bit each.

use crate::size::Place;

/// A set of places. Each row is cut into blocks of 64 columns, with the leftmost in bit 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitboard {
    pub blocks_per_row: usize,
    pub blocks: Vec<u64>,
}

impl Bitboard {
    pub fn new(width: usize, height: usize) -> Self {
        let blocks_per_row = width.div_ceil(64);
        Self { blocks_per_row, blocks: vec![0; blocks_per_row * height] }
    }

    pub fn from_fn((width, height): (usize, usize), mut has: impl FnMut(Place) -> bool) -> Self {
        let mut board = Self::new(width, height);
        for y in 0..height {
            (0..width).for_each(|x| board.set(x, y, has((x, y))));
        }
        board
    }

    /// Its places `(x, y)`, in reading order.
    pub fn places(&self) -> impl Iterator<Item = Place> + '_ {
        self.blocks.iter().enumerate().flat_map(|(index, &block)| {
            let rests =
                std::iter::successors(Some(block), |rest| Some(rest & rest.wrapping_sub(1)));
            let (left, y) = (index % self.blocks_per_row * 64, index / self.blocks_per_row);
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| (left + rest.trailing_zeros() as usize, y))
        })
    }

    /// The block that holds a place, and the place's bit in it. The accessors of one place are
    /// inlined even in WebAssembly, where the crate is built to be small.
    #[inline(always)]
    pub fn locate(&self, x: usize, y: usize) -> (usize, u64) {
        (y * self.blocks_per_row + x / 64, 1 << (x % 64))
    }

    #[inline(always)]
    pub fn contains(&self, x: usize, y: usize) -> bool {
        let (block, bit) = self.locate(x, y);
        self.blocks[block] & bit != 0
    }

    #[inline(always)]
    pub fn set(&mut self, x: usize, y: usize, member: bool) {
        let (block, bit) = self.locate(x, y);
        self.blocks[block] = self.blocks[block] & !bit | if member { bit } else { 0 };
    }

    pub fn count(&self) -> usize {
        self.count_within(self)
    }

    /// The number of places that are in both sets.
    pub fn count_within(&self, other: &Self) -> usize {
        let pairs = self.blocks.iter().zip(&other.blocks);
        pairs.map(|(a, b)| (a & b).count_ones() as usize).sum()
    }
}
