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

#[inline]
pub(crate) fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

#[inline(always)]
pub(crate) fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

#[inline]
pub(crate) fn intersect(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(0, |any, (a, b)| any | (a & b)) != 0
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
