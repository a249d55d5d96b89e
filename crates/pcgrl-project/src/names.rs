//! The runtime's errors, told with the files and flags that the user gave.

use std::path::PathBuf;

use pcgrl_runtime::{Constraint, Error as Refusal, Request};

use crate::{Error, Examples};

/// The fault of a flag that is for WFC, when the policy edits tiles.
pub const NO_WFC: &str = "this policy edits tiles, with no WFC; leave it out";
const NO_RANGE: &str = "this policy edits tiles, and aims at one value; give no range";
const NO_EDITING: &str = "this policy chooses WFC's patterns, and --random-shape and \
                          --change-percentage are for tile editing; leave them out";

/// What the user calls the parts of a generator and of a request.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub examples: Vec<PathBuf>,
    pub negatives: Vec<PathBuf>,
    /// The request's negatives.
    pub requested: Vec<PathBuf>,
    pub pins: Option<PathBuf>,
    /// The stretch that levels follow.
    pub after: Option<PathBuf>,
    /// The levels to differ from.
    pub unlike: Vec<PathBuf>,
    /// The request as flags.
    pub flags: Vec<String>,
}

impl Names {
    pub fn of(examples: &Examples) -> Self {
        let negatives = examples.negative_paths.clone();
        Self { examples: examples.paths.clone(), negatives, ..Self::default() }
    }

    /// These names, with the flags of a request whose negatives were given as some files and folders.
    pub fn asking(self, request: &Request, negatives: &[PathBuf]) -> Self {
        let single = [
            request.size.map(|size| format!("--size {size}")),
            request.guarantee.map(|guarantee| format!("--guarantee {guarantee}")),
            request.redraws.map(|times| format!("--redraws {times}")),
            request.random_shape.then(|| "--random-shape".into()),
            self.pins.as_ref().map(|path| format!("--pin {}", path.display())),
            request.change_percentage.map(|share| format!("--change-percentage {share}")),
        ];
        let targets =
            request.targets.iter().map(|(name, value)| format!("--target {name}={value}"));
        let ranges = request.ranges.iter();
        let targets = targets.chain(
            ranges.map(|(name, it)| format!("--target {name}={}..{}", it.start(), it.end())),
        );
        let targets = targets
            .chain(request.max_runs.iter().map(|(tile, most)| format!("--max-run {tile}={most}")));
        let negatives = negatives.iter().map(|path| format!("--negative {}", path.display()));
        let flags = single.into_iter().flatten().chain(targets).chain(negatives).collect();
        Self { flags, ..self }
    }

    /// The examples in a few words.
    pub fn describe_examples(&self) -> String {
        let names: Vec<_> =
            self.examples.iter().take(3).map(|path| path.display().to_string()).collect();
        match self.examples.len() - names.len() {
            0 => names.join(", "),
            others => format!("{} and {others} more", names.join(", ")),
        }
    }

    /// The file that a constraint came from, or else the examples.
    pub fn source(&self, constraint: Option<Constraint>) -> String {
        let path = match constraint {
            Some(Constraint::Pins) => self.pins.as_ref(),
            Some(Constraint::Seam) => self.after.as_ref(),
            Some(Constraint::Negative(at)) => self.negatives.get(at),
            Some(Constraint::RequestedNegative(at)) => self.requested.get(at),
            _ => None,
        };
        path.map_or_else(|| self.describe_examples(), |path| path.display().to_string())
    }

    pub fn explain(&self, refusal: Refusal) -> Error {
        let after = self.after.as_ref().map(|path| format!("--after {}", path.display()));
        let (source, problem) = match refusal {
            Refusal::Example { index, problem, .. } => {
                (self.examples[index].display().to_string(), problem)
            }
            Refusal::Examples(problem) => (self.describe_examples(), problem),
            Refusal::Pins(problem) => (self.source(Some(Constraint::Pins)), problem),
            Refusal::Infeasible { culprit, problem, .. } => (self.source(culprit), problem),
            Refusal::Editing(problem) => (self.flags.join(" "), problem.to_string()),
            Refusal::Difference(problem) => ("--least-difference".into(), problem),
            Refusal::MaxRun(problem) => ("--max-run".into(), problem),
            Refusal::NoCheck => {
                return Error::Input(refusal.to_string().replace("a check", "--check"));
            }
            Refusal::Stretch(problem) => (after.unwrap_or("--endless".into()), problem),
            Refusal::Unsupported(flag @ ("after" | "endless" | "guarantee" | "redraws")) => {
                (format!("--{flag}"), NO_WFC.into())
            }
            Refusal::Unsupported("ranges") => (self.flags.join(" "), NO_RANGE.into()),
            Refusal::Unsupported("negatives") => ("--negative".into(), NO_WFC.into()),
            Refusal::Unsupported(_) => (self.flags.join(" "), NO_EDITING.into()),
            Refusal::TooSmall { .. } | Refusal::TooLarge { .. } => {
                let keys = "--size, or a config's wfc.width and wfc.height";
                return Error::Input(format!("{refusal} ({keys})"));
            }
            Refusal::GaveUp { culprit, problem, .. } => {
                return Error::Failed(format!("{}: {problem}", self.source(culprit)));
            }
            other => return Error::Input(other.to_string()),
        };
        Error::input(source, problem)
    }
}
