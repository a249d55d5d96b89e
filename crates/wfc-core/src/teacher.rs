//! Learning validity from positive and negative examples, after Karth and Smith.
//!
//! An *adjacency* is two patterns one step apart, and so a window one tile longer than a pattern.
//! Teaching forbids each one that a negative shows and no positive does.

use std::collections::HashSet;
use std::sync::OnceLock;

use foldhash::fast::FixedState;

use crate::reading::distinct_windows;
use crate::{Grid, Pair, Patch, Patterns, Reader, Rules, Validity, Wrap};

/// What a negative example taught. Each of its distinct adjacencies is counted once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lesson {
    /// The first place of each adjacency that it forbade, in reading order. Their variants under
    /// the symmetry are forbidden with them.
    pub forbidden: Vec<Patch>,
    /// The adjacencies that a positive shows, which stay valid.
    pub shown: usize,
    /// The adjacencies that were not valid even before.
    pub repeated: usize,
    /// The adjacencies with a window that is no pattern, which no output can have anyway.
    pub foreign: usize,
}

/// Patterns, and what is known so far of which may be neighbours.
#[derive(Clone, Debug)]
pub struct Teacher {
    patterns: Patterns,
    reading: Reader,
    positives: Vec<Grid>,
    /// Their pairs take longer to find than their patterns, and plain WFC never asks for them.
    shown: OnceLock<HashSet<Pair, FixedState>>,
    validity: Validity,
}

impl Teacher {
    /// Starts from the most general validity: any two patterns whose overlap agrees.
    ///
    /// # Panics
    /// If the patterns are not of the reading's size.
    pub fn new(patterns: Patterns, positives: &[Grid], reading: impl Into<Reader>) -> Self {
        let reading = reading.into();
        assert_eq!(patterns.size(), reading.size, "the patterns are of another reading");
        let (positives, validity) = (positives.to_vec(), Validity::default());
        Self { patterns, reading, positives, shown: OnceLock::new(), validity }
    }

    /// Goes to the least general validity: only the pairs that a positive shows.
    pub fn allow_only_observed(&mut self) {
        self.validity = Validity::only(self.shown().iter().copied());
    }

    /// Forbids the adjacencies of `negative` that no positive shows. It adds no pattern, and it
    /// does not wrap, since it may be a crop.
    pub fn forbid(&mut self, negative: &Grid) -> Lesson {
        let mut lesson = Lesson::default();
        for patch in self.adjacencies(negative, Wrap::default()) {
            let pairs: Vec<_> = self.pairs(patch.cut(negative)).collect();
            let open: Vec<_> = pairs.iter().copied().filter(|&pair| self.is_open(pair)).collect();
            if !open.is_empty() {
                open.into_iter().for_each(|pair| self.validity.forbid(pair));
                lesson.forbidden.push(patch);
            } else if pairs.is_empty() {
                lesson.foreign += 1;
            } else if pairs.iter().all(|pair| self.shown().contains(pair)) {
                lesson.shown += 1;
            } else {
                lesson.repeated += 1;
            }
        }
        lesson
    }

    /// The places of a level that a negative could still forbid.
    pub fn novelties(&self, level: &Grid) -> Vec<Patch> {
        let patches = self.shapes().map(|shape| Patch::all(level, shape, Wrap::default()));
        let is_novel = |patch: &Patch| self.pairs(patch.cut(level)).any(|pair| self.is_open(pair));
        patches.into_iter().flatten().filter(is_novel).collect()
    }

    /// The patterns, which teaching never changes.
    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }

    /// Whether what has been taught lets two patterns be neighbours, if their overlap agrees.
    pub fn allows(&self, pair: Pair) -> bool {
        self.validity.allows(pair)
    }

    /// The rules that hold what has been taught.
    pub fn rules(&self) -> Rules {
        Rules::with_validity(self.patterns.clone(), &self.validity)
    }

    fn shown(&self) -> &HashSet<Pair, FixedState> {
        self.shown.get_or_init(|| {
            let pairs = self.positives.iter().flat_map(|positive| {
                let adjacencies = self.adjacencies(positive, self.reading.wrap).into_iter();
                let thinned = adjacencies.flat_map(|patch| {
                    let others =
                        self.reading.thinned(patch.cut(positive)).into_iter().flatten().skip(1);
                    others.chain([patch.cut(positive)])
                });
                thinned.flat_map(|adjacency| self.pairs(adjacency))
            });
            pairs.collect()
        })
    }

    fn is_open(&self, pair: Pair) -> bool {
        !self.shown().contains(&pair) && self.validity.allows(pair)
    }

    fn shapes(&self) -> [(usize, usize); 2] {
        let size = self.reading.size;
        [(size + 1, size), (size, size + 1)]
    }

    /// The first place of each distinct adjacency of an example, in reading order.
    fn adjacencies(&self, example: &Grid, wrap: Wrap) -> Vec<Patch> {
        let windows = self.shapes().map(|shape| distinct_windows(example, shape, wrap, usize::MAX));
        let mut patches: Vec<_> = windows.into_iter().flatten().map(|(patch, _)| patch).collect();
        patches.sort();
        patches
    }

    /// The variants of an adjacency that are made of two patterns.
    fn pairs(&self, adjacency: Grid) -> impl Iterator<Item = Pair> + '_ {
        let size = self.reading.size;
        self.reading.variants(adjacency).filter_map(move |variant| {
            let pattern = |x, y| {
                self.patterns.find_window(&Patch { x, y, width: size, height: size }.cut(&variant))
            };
            let (x, y) = (variant.width() - size, variant.height() - size);
            Some(Pair { first: pattern(0, 0)?, second: pattern(x, y)?, vertical: y > 0 })
        })
    }
}
