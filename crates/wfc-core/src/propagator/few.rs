//! Propagation with few patterns, in which a cell's whole set is a few vectors.

use super::Propagator;
use crate::bits;
use crate::support::{Dense, Entries, Links};

impl Propagator {
    pub(super) fn drain_few(&mut self, dense: &Dense, links: &Links) -> Result<(), usize> {
        macro_rules! by_words {
            ($($words:literal)*) => {
                match self.words {
                    $($words => vectorise(Drain(self, dense.sized::<$words>(), links)),)*
                    _ => unreachable!("a dense table has few words"),
                }
            };
        }
        by_words!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
    }
}

/// Runs it as compiled for the widest vectors that this processor has. That holds only for what is
/// inlined into it.
#[inline(never)]
fn vectorise<const WORDS: usize>(drain: Drain<WORDS>) -> Result<(), usize> {
    pulp::Arch::new().dispatch(drain)
}

struct Drain<'a, const WORDS: usize>(&'a mut Propagator, Entries<'a, WORDS>, &'a Links);

impl<const WORDS: usize> pulp::WithSimd for Drain<'_, WORDS> {
    type Output = Result<(), usize>;

    #[inline(always)]
    fn with_simd<V: pulp::Simd>(self, _: V) -> Self::Output {
        let Self(own, entries, links) = self;
        while let Some(cell) = own.queue.pop() {
            let set = &own.sets[cell * WORDS..][..WORDS];
            let heard = &mut own.heard[cell * WORDS..][..WORDS];
            own.history.record(cell, heard);
            let count = bits::count(set) as u32;
            if count == 0 {
                return Err(cell);
            }
            let lost_few = 2 * count > std::mem::replace(&mut own.counts[cell], count);
            if lost_few {
                entries.after(heard, set, &mut own.allowed[..WORDS]);
                links.refine(heard, set, &mut own.allowed[..WORDS]);
            } else {
                entries.of(set, &mut own.allowed[..WORDS]);
            }
            heard.copy_from_slice(set);
            own.narrow_around(cell, WORDS);
        }
        Ok(())
    }
}
