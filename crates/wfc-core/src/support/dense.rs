//! Adjacency as whole sets, which take no branch to combine. All four directions share one vector.

use super::{Links, Sides};

/// Beyond this, [`Classes`](super::Classes) are quicker.
const MAX_WORDS: usize = 16;

/// One word of a pattern's [links](Links::links). It fills a cache line.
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
    /// The adjacency that `links` have, unless they have too many patterns.
    pub(crate) fn new(links: &Links) -> Option<Self> {
        let words = Some(links.words()).filter(|&words| words <= MAX_WORDS)?;
        let mut entries = vec![Entry::default(); links.patterns() * words];
        for (pattern, entries) in entries.chunks_exact_mut(words).enumerate() {
            for (side, (class, neighbours)) in links.links(pattern).enumerate() {
                class.iter().for_each(|&(word, members)| entries[word].class[side] = members);
                neighbours
                    .iter()
                    .for_each(|&(word, members)| entries[word].neighbours[side] = members);
            }
        }
        Some(Self { entries })
    }

    /// The table, given the words in its sets as a constant, so that they stay in registers.
    pub(crate) fn sized<const WORDS: usize>(&self) -> Entries<'_, WORDS> {
        Entries(self.entries.as_chunks().0)
    }
}

/// Each answer fills `allowed`, a word of the sets at a time.
#[derive(Clone, Copy)]
pub(crate) struct Entries<'a, const WORDS: usize>(&'a [[Entry; WORDS]]);

impl<const WORDS: usize> Entries<'_, WORDS> {
    /// The patterns that may lie next to any of `set`.
    #[inline(always)]
    pub(crate) fn of(self, set: &[u64], allowed: &mut [Sides]) {
        let mut found = [[0; 4]; WORDS];
        for_each_member::<WORDS>(
            |word| set[word],
            #[inline(always)]
            |pattern| {
                for (found, entry) in found.iter_mut().zip(&self.0[pattern]) {
                    *found = lanes(|side| found[side] | entry.neighbours[side]);
                }
            },
        );
        allowed.copy_from_slice(&found);
    }

    /// All patterns but those that had the support of `former` and have none in `set`, which is a
    /// part of it. This is quicker than [`Self::of`] when few were lost. [`Links::refine`] must follow.
    #[inline(always)]
    pub(crate) fn after(self, former: &[u64], set: &[u64], allowed: &mut [Sides]) {
        let mut found = [[u64::MAX; 4]; WORDS];
        for_each_member::<WORDS>(
            |word| former[word] ^ set[word],
            #[inline(always)]
            |pattern| {
                let mut left = [0; 4];
                for (word, entry) in set.iter().zip(&self.0[pattern]) {
                    left = lanes(|side| left[side] | word & entry.class[side]);
                }
                let gone = lanes(|side| u64::from(left[side] == 0).wrapping_neg());
                for (found, entry) in found.iter_mut().zip(&self.0[pattern]) {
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
fn for_each_member<const WORDS: usize>(words: impl Fn(usize) -> u64, mut visit: impl FnMut(usize)) {
    // A plain loop, since `from_fn` may not be inlined, and would then have no wide vectors.
    let (mut set, mut occupied) = ([0; WORDS], 0);
    for (word, bits) in set.iter_mut().enumerate() {
        *bits = words(word);
        occupied |= u32::from(*bits != 0) << word;
    }
    while occupied != 0 {
        let word = occupied.trailing_zeros() as usize;
        let bits = set[word];
        set[word] = bits & bits.wrapping_sub(1);
        occupied &= occupied - u32::from(set[word] == 0);
        visit(word * 64 + bits.trailing_zeros() as usize);
    }
}
