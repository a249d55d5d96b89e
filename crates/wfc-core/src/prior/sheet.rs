//! One variant of an example, laid out so that all its places are compared at once.

use super::alphabet::{Alphabet, Code};
use crate::lattice::unpadded;
use crate::{Grid, Reader};

/// What lies beyond an edge. If a real tile has this byte too, a mismatch is merely missed.
const OUTSIDE: u8 = u8::MAX;

/// The places that are compared at once.
pub(super) const BLOCK: usize = 128;

/// The tiles with a margin of the prior's radius on each side, and enough to spare at the end for
/// any block of places.
#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) width: usize,
    pub(super) height: usize,
    /// The length of a row, with its margins.
    pub(super) stride: usize,
    /// The [byte](Alphabet::byte) of each tile, and then the same without the entities.
    pub(super) tiles: Vec<u8>,
    /// The code of each of those, if some codes share a byte.
    pub(super) codes: Vec<Code>,
}

impl Sheet {
    pub(super) fn new(
        example: &Grid,
        reading: &Reader,
        alphabet: &Alphabet,
        margin: usize,
    ) -> Self {
        let (width, height) = (example.width(), example.height());
        let (stride, wrap) = (width + 2 * margin, reading.wrap);
        let padded = (0..stride * (height + 2 * margin + 1)).map(|at| {
            let [x, y] = [(at % stride, width, wrap.x), (at / stride, height, wrap.y)]
                .map(|(at, side, wraps)| unpadded(at, margin, side, wraps));
            Some(example.symbol(x?, y?))
        });
        let whole = padded.chain([None; BLOCK]);
        let both = whole.clone().chain(whole.map(|symbol| symbol.map(|it| reading.ground(it))));
        let codes = both.map(|symbol| symbol.map(|it| alphabet.code(it)));
        let tiles =
            codes.clone().map(|code| code.map_or(OUTSIDE, |it| alphabet.byte(it))).collect();
        let outside = alphabet.len() as Code - 1;
        let codes =
            (!alphabet.fits_bytes()).then(|| codes.map(|it| it.unwrap_or(outside)).collect());
        Self { width, height, stride, tiles, codes: codes.unwrap_or_default() }
    }

    /// Where the tiles start, or the terrain.
    #[inline]
    pub(super) fn start(&self, is_terrain: bool) -> usize {
        if is_terrain { self.tiles.len() / 2 } else { 0 }
    }
}
