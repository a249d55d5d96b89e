//! What can go wrong.

pub(crate) const MAX_PATTERN_SIZE: usize = 16;
pub(crate) const MAX_PATTERNS: usize = 20_000;

/// A window of the output that no pattern fits any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no pattern fits the window at row {}, column {}", .y + 1, .x + 1)]
pub struct Contradiction {
    /// The window's leftmost column, from 0.
    pub x: usize,
    /// The window's top row, from 0.
    pub y: usize,
}

/// Why patterns could not be learnt, or a wave could not be made or completed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// There was nothing to learn from.
    #[error("there are no examples; give at least one")]
    NoExamples,
    /// The pattern size is out of range.
    #[error("the pattern size is {0}; use 1 to {MAX_PATTERN_SIZE}")]
    PatternSize(usize),
    /// The symmetry is out of range.
    #[error("the symmetry is {0}; use 1 to {max}", max = crate::Reading::MAX_SYMMETRY)]
    Symmetry(usize),
    /// An example or the output cannot hold one pattern.
    #[error(
        "{width}x{height} is smaller than a {size}x{size} pattern; \
         use a larger level or a smaller pattern size"
    )]
    SmallerThanPattern {
        /// Columns of the grid.
        width: usize,
        /// Rows of the grid.
        height: usize,
        /// The side of a pattern.
        size: usize,
    },
    /// The examples are too varied.
    #[error(
        "the examples hold more than {MAX_PATTERNS} patterns; \
         use fewer or plainer examples, a smaller pattern size or less symmetry"
    )]
    TooManyPatterns,
    /// The wave would take too much memory.
    #[error(
        "{width}x{height} with {patterns} patterns is too large to generate; \
         use a smaller size or fewer examples"
    )]
    TooLarge {
        /// Columns of the output.
        width: usize,
        /// Rows of the output.
        height: usize,
        /// Patterns in the rules.
        patterns: usize,
    },
    /// The patterns cannot fill the output.
    #[error(transparent)]
    Contradiction(#[from] Contradiction),
}

/// What comes of taking patterns from a wave, which may contradict it.
pub type Narrowed<T = ()> = Result<T, Contradiction>;
