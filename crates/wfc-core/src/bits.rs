//! Sets of patterns, a bit each.

/// The members of a set, in ascending order.
#[inline]
pub(crate) fn members(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(index * 64 + bit)
        })
    })
}

/// The places past the last member that [`list`] may write to.
pub(crate) const SPARE: usize = 4;

/// Writes out the members of some words, each of which comes after its index.
#[inline(always)]
pub(crate) fn list(words: impl Iterator<Item = (usize, u64)>, members: &mut [u16]) -> &[u16] {
    let mut count = 0;
    for (index, mut rest) in words {
        // Several at a time, since the end of each word is a branch that cannot be predicted.
        let mut at = count;
        count += rest.count_ones() as usize;
        loop {
            for member in &mut members[at..][..SPARE] {
                *member = (index * 64) as u16 + rest.trailing_zeros() as u16;
                rest &= rest.wrapping_sub(1);
            }
            at += SPARE;
            if rest == 0 {
                break;
            }
        }
    }
    &members[..count]
}

#[inline]
pub(crate) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 != 0
}

#[inline]
pub(crate) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline(always)]
pub(crate) fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// Keeps the members that are in the words of `keep`, and returns whether any were not.
#[inline(always)]
pub(crate) fn retain(set: &mut [u64], keep: impl Fn(usize) -> u64) -> bool {
    let mut lost = 0;
    for (index, word) in set.iter_mut().enumerate() {
        lost |= *word & !keep(index);
        *word &= keep(index);
    }
    lost != 0
}

/// A set without the empty words at its ends. Patterns are numbered in the order of their tiles, so
/// those that share a first tile take only a word or two.
#[derive(Debug)]
pub(crate) struct Trimmed {
    start: usize,
    words: Vec<u64>,
}

impl Trimmed {
    pub(crate) fn new(set: &[u64]) -> Self {
        let start = set.iter().position(|&word| word != 0).unwrap_or(0);
        let end = set.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        Self { start, words: set[start..end].to_vec() }
    }

    #[inline]
    pub(crate) fn intersects(&self, set: &[u64]) -> bool {
        self.words.iter().zip(&set[self.start..]).any(|(own, word)| own & word != 0)
    }

    pub(crate) fn keep_only_in(&self, set: &mut [u64]) {
        let own = |index: usize| self.words.get(index.wrapping_sub(self.start)).copied();
        retain(set, |index| own(index).unwrap_or(0));
    }

    pub(crate) fn remove_from(&self, set: &mut [u64]) {
        self.words.iter().zip(&mut set[self.start..]).for_each(|(own, word)| *word &= !own);
    }
}
