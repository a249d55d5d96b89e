//! Adjacency as short lists. Patterns that share an overlap share one list of neighbours, so memory
//! grows with the number of patterns and not with its square. Only one that [`Validity`] parts
//! from some of those neighbours has a list of its own.

use std::collections::HashMap;
use std::ops::Range;

use foldhash::fast::FixedState;

use super::Sides;
use crate::{Patterns, Symbol, Validity, bits};

/// Steps to a cell's neighbours, in the order of [`Sides`].
const DIRECTIONS: [(isize, isize); 4] = [(-1, 0), (1, 0), (0, -1), (0, 1)];

/// A word of a set that is not empty: its index and its bits.
pub(super) type Word = (usize, u64);

#[derive(Debug)]
pub(crate) struct Links {
    /// For each pattern, a link in each direction.
    pub(super) links: Vec<[Link; 4]>,
    /// The sets that links point into.
    pub(super) sets: Vec<Word>,
    /// The set of the patterns in classes whose members differ in their neighbours. With none, it
    /// has no words.
    irregular: Vec<u64>,
    /// Whether patterns are single tiles that differ in their neighbours. No overlap parts them into
    /// classes then, so what a cell lost says little of what it still supports.
    pub(crate) is_one_class: bool,
}

/// The patterns on both sides of one overlap.
#[derive(Clone, Debug, Default)]
pub(super) struct Link {
    /// The patterns that show the overlap on this side. Any one of them supports all the neighbours,
    /// unless they are irregular.
    pub(super) class: Range<usize>,
    /// The patterns that show the overlap on the other side, and the valid ones among them.
    pub(super) across: Range<usize>,
    pub(super) neighbours: Range<usize>,
}

impl Links {
    pub(crate) fn new(patterns: &Patterns, validity: &Validity) -> Self {
        let (mut sets, mut links) = (Vec::new(), vec![Default::default(); patterns.count()]);
        [0, 2].into_iter().for_each(|side| link(patterns, side, &mut sets, &mut links));
        let mut all = Self { links, sets, irregular: Vec::new(), is_one_class: false };
        all.restrict(validity);
        all.is_one_class = patterns.size() == 1 && !all.irregular.is_empty();
        all
    }

    /// Takes the neighbours that are not valid out of the links.
    fn restrict(&mut self, validity: &Validity) {
        if validity.listed.is_empty() && !validity.lists_valid {
            return;
        }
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

    /// Completes [`Entries::after`](super::Entries::after), which takes a neighbour away only once a whole class
    /// is lost. In an irregular class, the members that are left may not support it.
    #[inline(always)]
    pub(crate) fn refine(&self, former: &[u64], set: &[u64], allowed: &mut [Sides]) {
        for (word, irregular) in self.irregular.iter().enumerate() {
            for bit in bits::members(std::iter::once(irregular & (former[word] ^ set[word]))) {
                self.withdraw(word * 64 + bit, set, allowed);
            }
        }
    }

    /// Refines what is `allowed` from a list of the `lost` patterns, with all else allowed. Returns
    /// false, and leaves `allowed` as it was, if none of them is irregular.
    #[inline(always)]
    pub(crate) fn refine_listed(&self, lost: &[u16], set: &[u64], allowed: &mut [Sides]) -> bool {
        let lost = if self.irregular.is_empty() { &[] } else { lost }.iter().map(|&it| it.into());
        let mut irregular = lost.filter(|&it| bits::contains(&self.irregular, it)).peekable();
        let has_any = irregular.peek().inspect(|_| allowed.fill([u64::MAX; 4])).is_some();
        irregular.for_each(|pattern| self.withdraw(pattern, set, allowed));
        has_any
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

    /// Words in a set of patterns.
    pub(crate) fn words(&self) -> usize {
        self.patterns().div_ceil(64)
    }

    /// Fills `allowed` with the patterns that have any neighbour on the opposite side.
    pub(crate) fn of_all(&self, allowed: &mut [Sides]) {
        allowed.fill([0; 4]);
        for (pattern, links) in self.links.iter().enumerate() {
            for (side, link) in links.iter().enumerate() {
                allowed[pattern / 64][side ^ 1] |=
                    u64::from(!link.neighbours.is_empty()) << (pattern % 64);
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

/// The tiles of each pattern that a window one step away covers too, one pattern after another.
fn overlaps(patterns: &Patterns, (dx, dy): (isize, isize)) -> Vec<Symbol> {
    let size = patterns.size() as isize;
    let covered = |offset: isize| (0..size).contains(&offset);
    let is_shared = |place: &isize| covered(place % size - dx) && covered(place / size - dy);
    let places: &Vec<_> = &(0..size * size).filter(is_shared).collect();
    let own = |pattern| places.iter().map(move |&place| patterns.symbol(pattern, place as usize));
    (0..patterns.count()).flat_map(own).collect()
}

/// Groups the patterns by their overlaps towards a side and towards the opposite one, appends each
/// class to `sets`, and gives every pattern its links on those two sides.
fn link(patterns: &Patterns, side: usize, sets: &mut Vec<Word>, links: &mut [[Link; 4]]) {
    let both = [side, side ^ 1].map(|side| overlaps(patterns, DIRECTIONS[side]));
    let length = both[0].len() / patterns.count();
    let mut numbers = HashMap::<&[Symbol], usize, FixedState>::default();
    let mut classes = Vec::<[Vec<Word>; 2]>::new();
    let mut own = Vec::with_capacity(2 * patterns.count());
    for pattern in 0..patterns.count() {
        for (way, overlaps) in both.iter().enumerate() {
            let overlap = &overlaps[pattern * length..][..length];
            let number = *numbers.entry(overlap).or_insert(classes.len());
            classes.resize_with(numbers.len(), Default::default);
            match &mut classes[number][way][..] {
                [.., (word, members)] if *word == pattern / 64 => *members |= 1 << (pattern % 64),
                _ => classes[number][way].push((pattern / 64, 1 << (pattern % 64))),
            }
            own.push(number);
        }
    }
    let mut store = |class: Vec<Word>| {
        sets.extend(&class);
        sets.len() - class.len()..sets.len()
    };
    let ranges: Vec<_> = classes.into_iter().map(|ways| ways.map(&mut store)).collect();
    for (at, number) in own.into_iter().enumerate() {
        let [class, across] = [at % 2, 1 - at % 2].map(|way| ranges[number][way].clone());
        links[at / 2][side ^ (at % 2)] = Link { class, neighbours: across.clone(), across };
    }
}
