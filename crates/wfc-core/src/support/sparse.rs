//! Adjacency as short lists. Patterns that share an overlap share one list of neighbours, so memory
//! grows with the number of patterns and not with its square. Only one that [`Validity`] parts
//! from some of those neighbours has a list of its own.

use std::collections::HashMap;
use std::ops::Range;

use foldhash::fast::FixedState;

use super::{Sides, Support};
use crate::{Patterns, Symbol, Validity, bits};

/// Steps to a cell's neighbours, in the order of [`Sides`].
const DIRECTIONS: [(isize, isize); 4] = [(-1, 0), (1, 0), (0, -1), (0, 1)];

/// A word of a set that is not empty: its index and its bits.
type Word = (usize, u64);

#[derive(Debug)]
pub(crate) struct Sparse {
    /// For each pattern, a link in each direction.
    links: Vec<[Link; 4]>,
    /// The sets that links point into.
    sets: Vec<Word>,
    /// The set of the patterns in classes whose members differ in their neighbours. With none, it
    /// has no words.
    irregular: Vec<u64>,
    /// Whether patterns are single tiles that differ in their neighbours. No overlap parts them into
    /// classes then, so what a cell lost says little of what it still supports.
    pub(crate) is_one_class: bool,
}

/// The patterns on both sides of one overlap.
#[derive(Clone, Debug, Default)]
struct Link {
    /// Those that show the overlap on this side. Any one of them supports all the neighbours,
    /// unless they are irregular.
    class: Range<usize>,
    neighbours: Range<usize>,
}

impl Sparse {
    pub(crate) fn new(patterns: &Patterns, validity: &Validity) -> Self {
        let mut sets = Vec::new();
        let classes = DIRECTIONS.map(|direction| classes(patterns, direction, &mut sets));
        let link = |pattern: usize, direction: usize| {
            let overlap = overlap(patterns, pattern, DIRECTIONS[direction]);
            let side =
                |direction: usize| classes[direction].get(&overlap).cloned().unwrap_or_default();
            Link { class: side(direction), neighbours: side(direction ^ 1) }
        };
        let links =
            (0..patterns.count()).map(|pattern| [0, 1, 2, 3].map(|to| link(pattern, to))).collect();
        let mut sparse = Self { links, sets, irregular: Vec::new(), is_one_class: false };
        sparse.restrict(validity);
        sparse.is_one_class = patterns.size() == 1 && !sparse.irregular.is_empty();
        sparse
    }

    /// Takes the neighbours that are not valid out of the links.
    fn restrict(&mut self, validity: &Validity) {
        let mut listed = vec![[const { Vec::new() }; 4]; self.patterns()];
        for pair in &validity.listed {
            let back = 2 * usize::from(pair.vertical);
            listed[pair.second][back].push(pair.first);
            listed[pair.first][back + 1].push(pair.second);
        }
        let words = self.words();
        let flip = if validity.lists_valid { 0 } else { u64::MAX };
        let mut others = vec![0; words];
        for (link, listed) in self.links.iter_mut().flatten().zip(listed.iter().flatten()) {
            if listed.is_empty() && !validity.lists_valid {
                continue;
            }
            others.fill(0);
            listed.iter().for_each(|&other| bits::insert(&mut others, other));
            let all = &self.sets[link.neighbours.clone()];
            let valid = all.iter().map(|&(word, members)| (word, members & (others[word] ^ flip)));
            let valid: Vec<_> = valid.filter(|&(_, members)| members != 0).collect();
            if valid != all {
                link.neighbours = self.sets.len()..self.sets.len() + valid.len();
                self.sets.extend(valid);
                self.irregular.resize(words, 0);
                for &(word, members) in &self.sets[link.class.clone()] {
                    self.irregular[word] |= members;
                }
            }
        }
    }

    /// Completes [`Support::after`], which takes a neighbour away only once a whole class is lost.
    /// In an irregular class, the members that are left may not support it.
    #[inline(always)]
    pub(crate) fn refine(&self, former: &[u64], set: &[u64], allowed: &mut [Sides]) {
        for (word, irregular) in self.irregular.iter().enumerate() {
            for bit in bits::members(std::iter::once(irregular & (former[word] ^ set[word]))) {
                self.withdraw(word * 64 + bit, set, allowed);
            }
        }
    }

    /// Takes away the neighbours of a `lost` pattern that none of `set` supports.
    fn withdraw(&self, lost: usize, set: &[u64], allowed: &mut [Sides]) {
        for (side, (class, neighbours)) in self.links(lost).enumerate() {
            for &(word, members) in neighbours {
                let mut orphans = members & allowed[word][side];
                'left: for &(at, class) in class {
                    for bit in bits::members(std::iter::once(class & set[at])) {
                        let own = &self.sets[self.links[at * 64 + bit][side].neighbours.clone()];
                        orphans &= !own.iter().find(|own| own.0 == word).map_or(0, |own| own.1);
                        if orphans == 0 {
                            break 'left;
                        }
                    }
                }
                allowed[word][side] &= !orphans;
            }
        }
    }

    pub(super) fn patterns(&self) -> usize {
        self.links.len()
    }

    /// For each direction, a pattern's class and its neighbours.
    #[inline(always)]
    pub(super) fn links(&self, pattern: usize) -> impl Iterator<Item = (&[Word], &[Word])> {
        let set = |range: &Range<usize>| &self.sets[range.clone()];
        self.links[pattern].iter().map(move |link| (set(&link.class), set(&link.neighbours)))
    }
}

impl Support for &Sparse {
    fn words(self) -> usize {
        self.patterns().div_ceil(64)
    }

    #[inline(always)]
    fn of(self, set: &[u64], allowed: &mut [Sides]) {
        allowed.fill([0; 4]);
        for pattern in bits::members(set.iter().copied()) {
            for (side, (_, neighbours)) in self.links(pattern).enumerate() {
                neighbours.iter().for_each(|&(word, members)| allowed[word][side] |= members);
            }
        }
    }

    #[inline(always)]
    fn after(self, former: &[u64], set: &[u64], allowed: &mut [Sides]) {
        allowed.fill([u64::MAX; 4]);
        for pattern in bits::members(former.iter().zip(set).map(|(former, set)| former ^ set)) {
            for (side, (class, neighbours)) in self.links(pattern).enumerate() {
                if class.iter().all(|&(word, members)| set[word] & members == 0) {
                    neighbours.iter().for_each(|&(word, members)| allowed[word][side] &= !members);
                }
            }
        }
    }
}

/// Groups the patterns by their overlap in one direction, and appends each group to `sets`.
fn classes(
    patterns: &Patterns,
    direction: (isize, isize),
    sets: &mut Vec<Word>,
) -> HashMap<Vec<Symbol>, Range<usize>, FixedState> {
    let mut sorted: Vec<_> = (0..patterns.count())
        .map(|pattern| (overlap(patterns, pattern, direction), pattern))
        .collect();
    sorted.sort();
    let store = |class: &[(Vec<Symbol>, usize)]| {
        let start = sets.len();
        sets.extend(class.chunk_by(|a, b| a.1 / 64 == b.1 / 64).map(|word| {
            (word[0].1 / 64, word.iter().fold(0, |bits, (_, pattern)| bits | 1 << (pattern % 64)))
        }));
        (class[0].0.clone(), start..sets.len())
    };
    sorted.chunk_by(|a, b| a.0 == b.0).map(store).collect()
}

/// The tiles of a pattern that a window one step away covers too.
fn overlap(patterns: &Patterns, pattern: usize, (dx, dy): (isize, isize)) -> Vec<Symbol> {
    let size = patterns.size() as isize;
    let covered = |offset: isize| (0..size).contains(&offset);
    (0..size * size)
        .filter(|place| covered(place % size - dx) && covered(place / size - dy))
        .map(|place| patterns.symbol(pattern, place as usize))
        .collect()
}
