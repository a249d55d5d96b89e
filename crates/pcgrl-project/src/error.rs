//! Failures, as the user is told of them.

use std::fmt::Display;
use std::path::Path;

/// The most bytes in which a problem with some input is told.
const LONGEST: usize = 1000;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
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
    pub fn input(source: impl Display, problem: impl Display) -> Self {
        let mut problem = problem.to_string();
        // It may quote a value, which may be most of a file.
        if problem.len() > LONGEST {
            let start = problem.floor_char_boundary(LONGEST / 2);
            let end = problem.ceil_char_boundary(problem.len() - LONGEST / 2);
            problem.replace_range(start..end, " ... ");
        }
        Self::Input(format!("{source}: {problem}"))
    }

    /// Makes a problem one of a file.
    pub fn at<Problem: Display>(path: &Path) -> impl Fn(Problem) -> Self {
        |problem| Self::input(path.display(), problem)
    }

    /// A file in a format that this build does not read.
    pub fn version(source: impl Display, found: i64, known: u32) -> Self {
        let is_later = found > known.into();
        let fix = if is_later { "upgrade pcgrl" } else { "no release wrote that: correct it" };
        let problem = format!("version is {found}, and this build reads version {known}; {fix}");
        Self::input(source, problem)
    }

    /// Makes an error the cause of a failure to do something, such as "start training".
    pub fn cannot<Cause: Display>(verb: &str) -> impl Fn(Cause) -> Self + Copy {
        move |cause| Self::Failed(format!("cannot {verb}: {cause}"))
    }

    pub fn cannot_write(path: &Path, cause: impl Display) -> Self {
        let path = path.display();
        Self::Failed(format!("{path}: cannot write: {cause}; check the path and the free space"))
    }
}
