//! Propagation among single tiles, each of which has neighbours of its own.
//!
//! No overlap parts such patterns into classes. So a cell that has lost a few goes through their
//! neighbours, and asks of each whether any pattern that is left still supports it.

use super::Propagator;
use crate::bits;
use crate::support::Pairs;

/// Asking after one lost pattern's neighbours takes about as long as listing those of this many.
const ASKING: usize = 6;

impl Propagator {
    #[inline(never)]
    pub(super) fn drain_pairs(&mut self, pairs: &Pairs) -> Result<(), usize> {
        pulp::Arch::new().dispatch(Drain(self, pairs))
    }
}

struct Drain<'a>(&'a mut Propagator, &'a Pairs);

impl pulp::WithSimd for Drain<'_> {
    type Output = Result<(), usize>;

    #[inline(always)]
    fn with_simd<V: pulp::Simd>(self, _: V) -> Self::Output {
        let Self(own, pairs) = self;
        let words = own.words;
        while let Some(cell) = own.queue.pop() {
            let set = &own.sets[cell * words..][..words];
            let heard = &mut own.heard[cell * words..][..words];
            own.history.record(cell, heard);
            let count = bits::count(set);
            if count == 0 {
                return Err(cell);
            }
            let lost = std::mem::replace(&mut own.counts[cell], count as u32) as usize - count;
            let (lost_few, allowed) = (ASKING * lost < count, &mut own.allowed[..words]);
            allowed.fill([0; 4]);
            for word in 0..words {
                let mut rest = if lost_few { heard[word] ^ set[word] } else { set[word] };
                while rest != 0 {
                    pairs.allow(word * 64 + rest.trailing_zeros() as usize, allowed);
                    rest &= rest - 1;
                }
            }
            heard.copy_from_slice(set);
            let around = own.lattice.neighbours(cell, own.counts.len());
            for word in 0..if lost_few { words } else { 0 } {
                for (side, &neighbour) in around.iter().enumerate() {
                    let mut unasked = own.sets[neighbour * words + word];
                    while let doubted @ 1.. = allowed[word][side] & unasked {
                        let bit = doubted.trailing_zeros() as usize;
                        unasked ^= 1 << bit;
                        // One supporter mostly settles many.
                        if let Some(supporter) = pairs.find(word * 64 + bit, side ^ 1, set) {
                            pairs.remove(supporter, allowed);
                        }
                    }
                }
            }
            if lost_few {
                allowed.iter_mut().for_each(|orphans| *orphans = orphans.map(|it| !it));
            }
            own.work += 1;
            own.narrow_around(cell, words);
        }
        Ok(())
    }
}
