//! Failures, and the exit status of each.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

/// The most bytes in which a problem with some input is told.
const LONGEST: usize = 1000;

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// Something that the user gave is wrong.
    #[error("{0}")]
    Input(String),
    /// The input was fine, but the work failed.
    #[error("{0}")]
    Failed(String),
    /// Whatever was reading standard output has had enough.
    #[error("standard output was closed")]
    ClosedPipe,
}

impl Error {
    /// Bad input in a file, a folder or a flag.
    pub(crate) fn input(source: impl Display, problem: impl Display) -> Self {
        let mut problem = problem.to_string();
        // It may quote a value, which may be most of a file.
        if problem.len() > LONGEST {
            let start = problem.floor_char_boundary(LONGEST / 2);
            let end = problem.ceil_char_boundary(problem.len() - LONGEST / 2);
            problem.replace_range(start..end, " ... ");
        }
        Self::Input(format!("{source}: {problem}"))
    }

    /// A file in a format that this build does not read.
    pub(crate) fn version(source: impl Display, found: i64, known: u32) -> Self {
        let fix = if found > known.into() {
            "upgrade pcgrl"
        } else {
            "no release wrote that: correct it"
        };
        Self::input(
            source,
            format!("version is {found}, and this build reads version {known}; {fix}"),
        )
    }

    pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> Self {
        let path = path.display();
        Self::Failed(format!("{path}: cannot write: {cause}; check the path and the free space"))
    }

    pub(crate) fn exit_code(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Failed(_) => 1,
            Self::Input(_) => 2,
        })
    }
}
