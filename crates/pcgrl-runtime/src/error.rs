//! Why there is no generator, or no level.

use pcgrl_env::editing::Refusal;
use pcgrl_game::Size;

/// Something that leaves fewer levels than the examples' patterns alone allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constraint {
    /// The patterns that are seen once were dropped.
    RemoveRare,
    /// Only the adjacencies that the examples show are allowed.
    ObservedAdjacency,
    /// The level's opposite edges must meet.
    WrapOutput,
    /// The bottom row must be ground.
    Ground,
    /// Patterns keep to their places within a room.
    Rooms,
    /// The level must join the stretch that it follows.
    Seam,
    /// The pins.
    Pins,
    /// One of the negatives that the generator was made with, by its index.
    Negative(usize),
    /// One of the request's negatives, by its index.
    RequestedNegative(usize),
}

/// Why there is no generator, or no level. A `problem` is for people, and says what would work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields mean")]
pub enum Error {
    /// The bytes do not start as a generator file does.
    #[error("this is not a generator file; use one that `pcgrl export` wrote")]
    Foreign,
    /// The file has this later format version.
    #[error(
        "the generator file has format version {0}, which is later than this build; upgrade pcgrl"
    )]
    Newer(u32),
    /// The file fails its checksum.
    #[error("the generator file is damaged: it was cut short or changed; copy or export it again")]
    Damaged,
    /// The file passes its checksum, and still describes no generator.
    #[error("the generator file cannot be used: {0}; export it again")]
    Invalid(String),

    /// The example at `index` cannot be learnt from.
    #[error("example {}: {problem}", .index + 1)]
    #[non_exhaustive]
    Example { index: usize, problem: String },
    /// The examples together cannot be learnt from with these settings.
    #[error("{0}")]
    Examples(String),

    /// The `size` that was asked for cannot hold one pattern.
    #[error("level size {size}: it cannot hold a {side}x{side} pattern; use a larger size")]
    #[non_exhaustive]
    TooSmall { size: Size, side: usize },
    /// The `size` that was asked for is past a limit.
    #[error("level size {size}: {problem}; use a smaller size")]
    #[non_exhaustive]
    TooLarge { size: Size, problem: String },
    /// The policy makes levels of `only` one size.
    #[error(
        "level size {size}: a policy with the paper's view makes only {only} levels; ask for no \
         other size"
    )]
    #[non_exhaustive]
    FixedSize { size: Size, only: Size },
    /// A cap on a run names no tile, or allows none.
    #[error("the longest run: {0}")]
    MaxRun(String),
    /// The pins do not suit the size, the game or the targets.
    #[error("the pins: {0}")]
    Pins(String),
    /// The game's levels do not join up, or the stretch to follow cannot be followed.
    #[error("an endless level: {0}")]
    Stretch(String),
    /// The target with this `name` and `value`, or range from that value, cannot be asked for.
    #[error("target {name}={value}: {problem}")]
    #[non_exhaustive]
    Target { name: String, value: u32, problem: String },
    /// No level of this game, size or examples can be shown to have the guarantee.
    #[error("the guarantee: {0}")]
    Guarantee(String),
    /// The least difference is no share, or goes with a raw request.
    #[error("the least difference: {0}")]
    Difference(String),
    /// The request has a field of this name, which is for another kind of generator.
    #[error("this kind of generator takes no `{0}`; leave it out of the request")]
    Unsupported(&'static str),
    /// A policy that edits tiles cannot take the request.
    #[error(transparent)]
    Editing(#[from] Refusal),

    /// It is certain that no level fits. If one constraint is to blame, that is the `culprit`.
    #[error("{problem}")]
    #[non_exhaustive]
    Infeasible { culprit: Option<Constraint>, problem: String },
    /// Too many attempts in a row failed. If they succeed without one constraint, that is the
    /// `culprit`.
    #[error("{problem}")]
    #[non_exhaustive]
    GaveUp { culprit: Option<Constraint>, problem: String },
    /// The guarantee is *checked*, and the request has no check.
    #[error(
        "the guarantee: checked levels are judged by your own check alone; give a check, or another guarantee"
    )]
    NoCheck,
    /// One of the request's checks could give no verdict.
    #[error("{0}")]
    Check(String),
    /// The request's budget of steps was spent first.
    #[error("the budget of steps was spent; raise it, or try another seed")]
    OutOfBudget,
    /// The caller cancelled the work.
    #[error("generation was cancelled")]
    Cancelled,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;
