//! Adjacency for many patterns, by the classes of those that share an overlap.
//!
//! Most classes have a few patterns, so a loop over one would end at a branch that cannot be
//! predicted. Here the first few of each are always visited, and the large ones are put by for later.

use super::links::{Links, Word};

/// The members that a class has at hand.
const FEW: usize = 4;
/// It marks the first member of a class that has more.
const MORE: u16 = 1 << 15;
/// The class of the patterns that have no neighbour. It is never visited.
const NONE: u16 = 0;

/// A set of patterns.
#[derive(Clone, Copy, Debug, Default)]
struct Few([u16; FEW]);

/// Sets of patterns, by number.
#[derive(Debug)]
struct Sets {
    /// The first members of each, of which some are repeated if it has too few.
    few: Vec<Few>,
    /// Where the words of each start, and where the last end.
    bounds: Vec<u32>,
    words: Vec<Word>,
}

/// The adjacency on one side of a cell.
#[derive(Debug)]
pub(crate) struct Classes {
    /// For each pattern, the number of its class, and that of its neighbours.
    class: Vec<u16>,
    neighbours: Vec<u16>,
    /// The members of each class.
    own: Sets,
    /// The patterns on the other side of its overlap, and then the neighbours of irregular patterns.
    across: Sets,
}

/// Scratch space: the sets that are to be visited.
#[derive(Clone, Debug, Default)]
pub(crate) struct Visits {
    is_listed: Vec<bool>,
    lists: [Vec<u16>; 2],
}

impl Sets {
    fn new() -> Self {
        Self { few: vec![Few::default()], bounds: vec![0, 0], words: Vec::new() }
    }

    /// Adds a set that is not empty, and returns its number.
    fn add(&mut self, words: &[Word]) -> u16 {
        let members = |&(word, bits): &Word| {
            crate::bits::members(std::iter::once(bits)).map(move |bit| (word * 64 + bit) as u16)
        };
        let mut members = words.iter().flat_map(members);
        let first = members.next().expect("the set is not empty");
        let mut few = [first; FEW];
        few[1..].iter_mut().zip(&mut members).for_each(|(place, member)| *place = member);
        few[0] |= if members.next().is_some() { MORE } else { 0 };
        self.few.push(Few(few));
        self.words.extend(words);
        self.bounds.push(self.words.len() as u32);
        self.few.len() as u16 - 1
    }

    #[inline(always)]
    fn words(&self, number: u16) -> &[Word] {
        let number = usize::from(number);
        &self.words[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }

    /// Visits each word of some sets, perhaps more than once.
    #[inline(always)]
    fn visit(&self, numbers: &mut [u16], mut visit: impl FnMut(usize, u64)) {
        let mut large = 0;
        for at in 0..numbers.len() {
            let few = self.few[usize::from(numbers[at])];
            few.each().into_iter().for_each(|member| visit(member / 64, 1 << (member % 64)));
            numbers[large] = numbers[at];
            large += usize::from(few.has_more());
        }
        for &number in &numbers[..large] {
            self.words(number).iter().for_each(|&(word, bits)| visit(word, bits));
        }
    }
}

impl Few {
    #[inline(always)]
    fn each(mut self) -> [usize; FEW] {
        self.0[0] &= !MORE;
        self.0.map(usize::from)
    }

    #[inline(always)]
    fn has_more(self) -> bool {
        self.0[0] & MORE != 0
    }
}

impl Classes {
    pub(crate) fn new(links: &Links, side: usize) -> Self {
        let (mut own, mut across) = (Sets::new(), Sets::new());
        let (mut numbers, all) =
            (vec![NONE; links.sets.len()], links.links.iter().map(|it| &it[side]));
        let class = all.clone().map(|link| {
            let number = &mut numbers[link.class.start];
            if *number == NONE && !link.across.is_empty() {
                across.add(&links.sets[link.across.clone()]);
                *number = own.add(&links.sets[link.class.clone()]);
            }
            *number
        });
        let class: Vec<_> = class.collect();
        let neighbours = all.zip(&class).map(|(link, &class)| match link.neighbours.clone() {
            all if all == link.across => class,
            none if none.is_empty() => NONE,
            some => across.add(&links.sets[some]),
        });
        Self { neighbours: neighbours.collect(), class, own, across }
    }

    /// Fills `allowed` with what may lie next to any of some `patterns`.
    #[inline(always)]
    pub(crate) fn of(&self, patterns: &[u16], visits: &mut Visits, allowed: &mut [u64]) {
        allowed.fill(0);
        let (numbers, _) = visits.list(self.across.few.len(), &self.neighbours, patterns);
        self.across.visit(numbers, |word, bits| allowed[word] |= bits);
    }

    /// Hands `remove` the words of the neighbours of each class that some `lost` patterns were the
    /// last of in a `set`.
    #[inline(always)]
    pub(crate) fn after(
        &self,
        (lost, set): (&[u16], &[u64]),
        visits: &mut Visits,
        remove: impl FnMut(usize, u64),
    ) {
        let (touched, gone) = visits.list(self.across.few.len(), &self.class, lost);
        let (mut count, mut large) = (0, 0);
        for at in 0..touched.len() {
            let (number, few) = (touched[at], self.own.few[usize::from(touched[at])]);
            let left = few.each().into_iter().fold(0, |left, it| left | set[it / 64] >> (it % 64));
            (gone[count], touched[large]) = (number, number);
            count += usize::from((left & 1 == 0) & !few.has_more());
            large += usize::from((left & 1 == 0) & few.has_more());
        }
        for &number in &touched[..large] {
            gone[count] = number;
            count += usize::from(self.own.words(number).iter().all(|it| set[it.0] & it.1 == 0));
        }
        self.across.visit(&mut gone[..count], remove);
    }
}

impl Visits {
    /// Lists each of the `numbers` of some patterns once, and gives room for another such list.
    #[inline(always)]
    fn list(&mut self, sets: usize, numbers: &[u16], patterns: &[u16]) -> (&mut [u16], &mut [u16]) {
        if self.is_listed.len() < sets {
            (self.is_listed, self.lists) = (vec![false; sets], [0, 1].map(|_| vec![NONE; sets]));
            self.is_listed[usize::from(NONE)] = true;
        }
        let ([list, spare], is_listed, mut count) = (&mut self.lists, &mut self.is_listed[..], 0);
        let list = &mut list[..];
        for &pattern in patterns {
            let number = numbers[usize::from(pattern)];
            list[count] = number;
            count += usize::from(!std::mem::replace(&mut is_listed[usize::from(number)], true));
        }
        list[..count].iter().for_each(|&number| is_listed[usize::from(number)] = false);
        (&mut list[..count], spare)
    }
}
