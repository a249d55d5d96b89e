//! Example levels, from files or embedded in the binary.

use std::path::{Path, PathBuf};

use pcgrl_env::Grid;
use pcgrl_env::episode::{Blueprint, BlueprintError};
use pcgrl_env::lode_runner::{self, Flaw, Verdict};

use crate::cli::Size;
use crate::config::Config;
use crate::corpus::Corpus;
use crate::error::{Error, Result};
use crate::files;

const EMBEDDED: [(&str, &str); 3] = [
    ("terraces.txt", include_str!("../../../levels/terraces.txt")),
    ("rope-bridges.txt", include_str!("../../../levels/rope-bridges.txt")),
    ("vaults.txt", include_str!("../../../levels/vaults.txt")),
];

/// Lode Runner levels to learn from or to compare with, and where each came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Examples {
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) levels: Vec<Grid>,
}

impl Examples {
    /// The examples that a config lists, or chooses from its corpus. Other games have none.
    pub(crate) fn of(config: &Config) -> Result<Self> {
        if !config.has_examples() {
            return Ok(Self::default());
        }
        config.corpus.as_ref().map_or_else(|| Self::read(&config.examples), Corpus::choose)
    }

    /// Reads Lode Runner levels from files and folders. No paths means the embedded levels.
    pub(crate) fn read(paths: &[PathBuf]) -> Result<Self> {
        if paths.is_empty() {
            return Self::parse(EMBEDDED);
        }
        let paths = files::expand_folders(paths)?;
        let levels = paths.iter().map(|path| read_level(path)).collect::<Result<_>>()?;
        Ok(Self { paths, levels })
    }

    /// Reads Lode Runner levels from their names and texts.
    pub(crate) fn parse<'a>(named: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self> {
        let (paths, texts): (Vec<PathBuf>, Vec<_>) =
            named.into_iter().map(|(name, text)| (name.into(), text)).unzip();
        let levels = paths
            .iter()
            .zip(texts)
            .map(|(path, text)| parse_level(path, text))
            .collect::<Result<_>>()?;
        Ok(Self { paths, levels })
    }

    /// The size that levels have unless another is asked for: that of the first example.
    pub(crate) fn size(&self) -> Size {
        Size::of(&self.levels[0])
    }

    /// Learns the patterns for Lode Runner episodes.
    pub(crate) fn blueprint(
        &self,
        pattern_size: usize,
        remove_rare: bool,
        size: Size,
    ) -> Result<Blueprint> {
        self.check_sizes(pattern_size)?;
        self.paths.iter().zip(&self.levels).try_for_each(|(path, level)| check_fit(path, level))?;
        let whole = || {
            Blueprint::new(&self.levels, pattern_size, size.width, size.height).map_err(|error| {
                match error {
                    BlueprintError::TooLarge => wrong_size(size, error, "smaller"),
                    BlueprintError::Wfc(error) => self.explain(error, size),
                    error => self.cannot_fill(size, error),
                }
            })
        };
        if !remove_rare {
            return whole();
        }
        Blueprint::without_rare(&self.levels, pattern_size, size.width, size.height).or_else(
            |cause| {
                // The rare patterns are to blame only if all is well with them.
                whole()?;
                let problem = format!(
                    "no {size} level can be made without the rare patterns: {cause}; \
                     turn wfc.remove_rare off, or add examples"
                );
                Err(Error::input(self.describe(), problem))
            },
        )
    }

    /// Names the first example that cannot hold a pattern.
    pub(crate) fn check_sizes(&self, size: usize) -> Result<()> {
        for (path, level) in self.paths.iter().zip(&self.levels) {
            let Size { width, height } = Size::of(level);
            if width.min(height) < size {
                let problem = wfc_core::Error::SmallerThanPattern { width, height, size };
                return Err(Error::input(path.display(), problem));
            }
        }
        Ok(())
    }

    /// Says what a refusal by the solver means for these examples.
    pub(crate) fn explain(&self, error: wfc_core::Error, size: Size) -> Error {
        match error {
            wfc_core::Error::Contradiction(place) => self.cannot_fill(size, place),
            wfc_core::Error::SmallerThanPattern { size: side, .. } => {
                wrong_size(size, format!("it cannot hold a {side}x{side} pattern"), "larger")
            }
            error => Error::input(self.describe(), error),
        }
    }

    /// The examples in a few words.
    pub(crate) fn describe(&self) -> String {
        let names: Vec<_> =
            self.paths.iter().take(3).map(|path| path.display().to_string()).collect();
        match self.paths.len() - names.len() {
            0 => names.join(", "),
            others => format!("{} and {others} more", names.join(", ")),
        }
    }

    fn cannot_fill(&self, size: Size, cause: impl std::fmt::Display) -> Error {
        let fix = format!("try a size nearer the example's {}, or add examples", self.size());
        Error::input(self.describe(), format!("no {size} level can be made: {cause}; {fix}"))
    }
}

/// Refuses a level that cannot be an example. It needs one player and some gold, but need not be
/// playable: most real levels are won only by digging.
pub(crate) fn check_fit(path: &Path, level: &Grid) -> Result<()> {
    match Verdict::of(level).flaw {
        None | Some(Flaw::OutOfReach(_)) => Ok(()),
        Some(flaw) => Err(Error::input(path.display(), flaw)),
    }
}

fn wrong_size(size: Size, cause: impl std::fmt::Display, better: &str) -> Error {
    let fix = format!("give a {better} --size, or in training, wfc.width and wfc.height");
    Error::input(format!("level size {size}"), format!("{cause}; {fix}"))
}

/// Reads one Lode Runner level.
pub(crate) fn read_level(path: &Path) -> Result<Grid> {
    parse_level(path, &files::read_text(path)?)
}

fn parse_level(path: &Path, text: &str) -> Result<Grid> {
    lode_runner::legend().parse(text).map_err(|error| Error::input(path.display(), error))
}
