//! A cache of what each set of patterns allows next to it.
//!
//! The same few thousand sets turn up in cell after cell and wave after wave. Looking one up costs
//! a few words, where working it out costs a pass over its patterns. The waves on a thread share
//! one cache, so that it stays in the processor's own however many waves there are.

use std::cell::RefCell;

use crate::Rules;

const MAX_SLOTS: usize = 1 << 15;
const MAX_WORDS: usize = 1 << 21;

thread_local! {
    static CACHE: RefCell<SupportCache> = RefCell::default();
}

/// A direct-mapped cache of [`Rules::support`].
#[derive(Default)]
pub(crate) struct SupportCache {
    rules: u64,
    filled: Vec<bool>,
    /// Five sets a slot: the key, then its support in each direction.
    slots: Vec<u64>,
}

impl SupportCache {
    /// Runs `work` with this thread's cache, made ready for `rules`.
    pub(crate) fn with<T>(rules: &Rules, work: impl FnOnce(&mut Self) -> T) -> T {
        CACHE.with_borrow_mut(|cache| {
            if cache.rules != rules.id() {
                let stride = 5 * rules.words();
                let slots = 1 << (MAX_WORDS / stride).min(MAX_SLOTS).ilog2();
                cache.rules = rules.id();
                cache.filled.clear();
                cache.filled.resize(slots, false);
                cache.slots.resize(slots * stride, 0);
            }
            work(cache)
        })
    }

    /// Four sets: for each direction, the patterns that may lie next to any of `set`.
    pub(crate) fn get(&mut self, rules: &Rules, set: &[u64]) -> &[u64] {
        let hash = set.iter().fold(0_u64, |hash, &word| {
            let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        });
        let index = (hash >> 32) as usize & (self.filled.len() - 1);
        let stride = 5 * set.len();
        let (key, support) = self.slots[index * stride..][..stride].split_at_mut(set.len());
        let difference = key.iter().zip(set).fold(0, |any, (a, b)| any | (a ^ b));
        if difference != 0 || !self.filled[index] {
            self.filled[index] = true;
            key.copy_from_slice(set);
            rules.support(set, support);
        }
        support
    }
}
