//! Propagation with many patterns. Most changes then take a few patterns from a cell that has
//! thousands, so nothing here goes through a whole set unless much of it is lost.

use super::Propagator;
use super::losses::{Losses, Parts};
use crate::bits;
use crate::history::Loss;
use crate::support::{Classes, Links};

/// The most patterns with which a lazy cell narrows its neighbours.
const WIDE: usize = 1024;

impl Propagator {
    pub(super) fn drain_many(
        &mut self,
        classes: &[Classes; 4],
        links: &Links,
    ) -> Result<(), usize> {
        self.losses.patterns.resize(64 * self.words + bits::SPARE, 0);
        self.losses.allowed.resize(self.words, 0);
        pulp::Arch::new().dispatch(Drain(self, classes, links))
    }

    /// The words in a part, as a power of two.
    #[inline(always)]
    fn shift(&self) -> u32 {
        self.words.div_ceil(64).next_power_of_two().ilog2()
    }

    /// Moves what a cell has lost in some `parts` into the history, and returns how many that is.
    #[inline(always)]
    fn hear(&mut self, cell: usize, mut parts: Parts) -> usize {
        let (words, shift) = (self.words, self.shift());
        let set = &self.sets[cell * words..][..words];
        let heard = &mut self.heard[cell * words..][..words];
        parts &= Parts::MAX >> (63 - ((words - 1) >> shift));
        let slots = self.history.open_losses(cell, (parts.count_ones() as usize) << shift);
        let (mut kept, mut lost) = (0, 0);
        while parts != 0 {
            let first = (parts.trailing_zeros() as usize) << shift;
            parts &= parts - 1;
            for word in first..words.min(first + (1 << shift)) {
                let bits = std::mem::replace(&mut heard[word], set[word]) ^ set[word];
                slots[kept] = Loss { cell: cell as u32, word: word as u32, bits };
                (kept, lost) = (kept + usize::from(bits != 0), lost + bits.count_ones());
            }
        }
        self.history.close_losses(kept);
        self.counts[cell] -= lost;
        lost as usize
    }
}

struct Drain<'a>(&'a mut Propagator, &'a [Classes; 4], &'a Links);

impl pulp::WithSimd for Drain<'_> {
    type Output = Result<(), usize>;

    #[inline(always)]
    fn with_simd<V: pulp::Simd>(self, _: V) -> Self::Output {
        let Self(own, classes, links) = self;
        let (words, cells, shift) = (own.words, own.counts.len(), own.shift());
        let widest = if own.is_lazy { WIDE } else { usize::MAX };
        while let Some(cell) = own.queue.pop() {
            let (parts, sides) = std::mem::take(&mut own.losses.pending[cell]);
            let before = own.history.loss_count();
            let (lost, left) = (own.hear(cell, parts), own.counts[cell] as usize);
            if left == 0 {
                return Err(cell);
            }
            if left > widest {
                continue;
            }
            let was_wide = left + lost > widest;
            let neighbours = own.lattice.neighbours(cell, cells);
            let Losses { pending, patterns, allowed, visits } = &mut own.losses;
            let set = &own.heard[cell * words..][..words];
            let is_whole = was_wide || left <= lost;
            let patterns = match is_whole {
                true => bits::list(set.iter().copied().enumerate(), patterns),
                false => {
                    let lost = own.history.losses_from(before).iter();
                    bits::list(lost.map(|it| (it.word as usize, it.bits)), patterns)
                }
            };
            let is_refined = !is_whole && links.refine_listed(patterns, set, &mut own.allowed);
            for (side, neighbour) in neighbours.into_iter().enumerate() {
                if sides >> side & 1 == 0 && !was_wide || neighbour == cells {
                    continue;
                }
                let (theirs, mut parts) = (&mut own.sets[neighbour * words..][..words], 0);
                let mut has_lost = 0;
                if is_whole {
                    let allowed = &mut allowed[..words];
                    classes[side].of(patterns, visits, allowed);
                    (has_lost, parts) = (bits::retain(theirs, |at| allowed[at]).into(), Parts::MAX);
                } else {
                    classes[side].after((patterns, set), visits, |word, bits| {
                        (has_lost, parts) =
                            (has_lost | theirs[word] & bits, parts | 1 << (word >> shift));
                        theirs[word] &= !bits;
                    });
                }
                if is_refined && bits::retain(theirs, |at| own.allowed[at][side]) {
                    (has_lost, parts) = (1, Parts::MAX);
                }
                if has_lost != 0 {
                    own.queue.push_if(true, neighbour);
                    pending[neighbour].0 |= parts;
                    pending[neighbour].1 |= !(1 << (side ^ 1));
                }
            }
        }
        Ok(())
    }
}
