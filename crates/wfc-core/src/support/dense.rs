//! Adjacency as whole sets, which take no branch to combine. All four directions share one vector.

use super::{Sides, Sparse, Support};

/// Beyond this the table outgrows a core's cache, and the sparse one is as quick.
const MAX_WORDS: usize = 16;

/// One word of a pattern's [links](Sparse::links). It fills a cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Entry {
    class: Sides,
    neighbours: Sides,
}

#[derive(Debug)]
pub(crate) struct Dense {
    /// By pattern, and then by word.
    entries: Vec<Entry>,
}

impl Dense {
    /// The same adjacency as `sparse`, unless it has too many patterns.
    pub(crate) fn new(sparse: &Sparse) -> Option<Self> {
        let words = Some(sparse.words()).filter(|&words| words <= MAX_WORDS)?;
        let mut entries = vec![Entry::default(); sparse.patterns() * words];
        for (pattern, entries) in entries.chunks_exact_mut(words).enumerate() {
            for (side, (class, neighbours)) in sparse.links(pattern).enumerate() {
                class.iter().for_each(|&(word, members)| entries[word].class[side] = members);
                neighbours
                    .iter()
                    .for_each(|&(word, members)| entries[word].neighbours[side] = members);
            }
        }
        Some(Self { entries })
    }

    /// The table, given the words in its sets as a constant, so that they stay in registers.
    pub(crate) fn sized<const WORDS: usize>(&self) -> impl Support {
        self.entries.as_chunks::<WORDS>().0
    }
}

impl<const WORDS: usize> Support for &[[Entry; WORDS]] {
    #[inline(always)]
    fn words(self) -> usize {
        WORDS
    }

    #[inline(always)]
    fn of(self, set: &[u64], allowed: &mut [Sides]) {
        let mut found = [[0; 4]; WORDS];
        for_each_member::<WORDS>(
            std::array::from_fn(|word| set[word]),
            #[inline(always)]
            |pattern| {
                for (found, entry) in found.iter_mut().zip(&self[pattern]) {
                    *found = lanes(|side| found[side] | entry.neighbours[side]);
                }
            },
        );
        allowed.copy_from_slice(&found);
    }

    #[inline(always)]
    fn after(self, former: &[u64], set: &[u64], allowed: &mut [Sides]) {
        let mut found = [[u64::MAX; 4]; WORDS];
        for_each_member::<WORDS>(
            std::array::from_fn(|word| former[word] ^ set[word]),
            #[inline(always)]
            |pattern| {
                let mut left = [0; 4];
                for (word, entry) in set.iter().zip(&self[pattern]) {
                    left = lanes(|side| left[side] | word & entry.class[side]);
                }
                let gone = lanes(|side| u64::from(left[side] == 0).wrapping_neg());
                for (found, entry) in found.iter_mut().zip(&self[pattern]) {
                    *found = lanes(|side| found[side] & !(gone[side] & entry.neighbours[side]));
                }
            },
        );
        allowed.copy_from_slice(&found);
    }
}

#[inline(always)]
fn lanes(lane: impl Fn(usize) -> u64) -> Sides {
    [lane(0), lane(1), lane(2), lane(3)]
}

/// One loop over all the words, since the end of each loop is a branch that cannot be predicted.
#[inline(always)]
fn for_each_member<const WORDS: usize>(mut set: [u64; WORDS], mut visit: impl FnMut(usize)) {
    let mut occupied = (0..WORDS).fold(0, |mask, word| mask | u32::from(set[word] != 0) << word);
    while occupied != 0 {
        let word = occupied.trailing_zeros() as usize;
        let bits = set[word];
        set[word] = bits & bits.wrapping_sub(1);
        occupied &= occupied - u32::from(set[word] == 0);
        visit(word * 64 + bits.trailing_zeros() as usize);
    }
}
