//! Example levels, from files or embedded in the binary.

use std::path::{Path, PathBuf};

use pcgrl_env::Grid;
use pcgrl_env::lode_runner::{self, Flaw, Verdict};

use crate::cli::Size;
use crate::config::Config;
use crate::corpus::Corpus;
use crate::error::{Error, Result};
use crate::files::{self, PNG, TEXT};
use crate::tileset::Tileset;

pub(crate) const EMBEDDED: [(&str, &str); 3] = [
    ("terraces.txt", include_str!("../../../levels/terraces.txt")),
    ("rope-bridges.txt", include_str!("../../../levels/rope-bridges.txt")),
    ("vaults.txt", include_str!("../../../levels/vaults.txt")),
];

/// Levels to learn from or to compare with, and where each came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Examples {
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) levels: Vec<Grid>,
    pub(crate) negatives: Vec<Negative>,
}

/// An example of what levels must not show.
#[derive(Clone, Debug)]
pub(crate) struct Negative {
    pub(crate) path: PathBuf,
    pub(crate) level: Grid,
}

impl Examples {
    /// The examples that a config lists, or chooses from its corpus. Other games have none.
    pub(crate) fn of(config: &Config) -> Result<Self> {
        if !config.has_examples() {
            return Ok(Self::default());
        }
        let corpus = config.corpus.as_ref();
        let mut examples = corpus.map_or_else(|| Self::read(&config.examples), Corpus::choose)?;
        examples.add_negatives(&mut Tileset::lode_runner(), &config.negatives)?;
        Ok(examples)
    }

    /// Reads Lode Runner levels from files and folders. No paths means the embedded levels.
    pub(crate) fn read(paths: &[PathBuf]) -> Result<Self> {
        if paths.is_empty() {
            return Self::parse(EMBEDDED);
        }
        Self::read_in(&mut Tileset::lode_runner(), paths)
    }

    /// Reads levels of any tiles from files and folders.
    pub(crate) fn read_in(tileset: &mut Tileset, paths: &[PathBuf]) -> Result<Self> {
        let is_game = matches!(tileset, Tileset::Fixed(_));
        let paths = files::expand_folders(paths, if is_game { &[TEXT] } else { &[TEXT, PNG] })?;
        let read = |path: &PathBuf| {
            let level = tileset.read(path)?;
            tileset.check_positive(path, &level).map(|()| level)
        };
        let levels = paths.iter().map(read).collect::<Result<_>>()?;
        Ok(Self { paths, levels, negatives: Vec::new() })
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
        Ok(Self { paths, levels, negatives: Vec::new() })
    }

    /// Reads negatives from files and folders. A folder may have none yet.
    pub(crate) fn add_negatives(&mut self, tileset: &mut Tileset, paths: &[PathBuf]) -> Result<()> {
        for given in paths {
            for path in if given.is_dir() { files::levels_in(given)? } else { vec![given.clone()] }
            {
                self.negatives.push(Negative { level: tileset.read(&path)?, path });
            }
        }
        Ok(())
    }

    /// The paths of the positives, and then of the negatives.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.paths.iter().chain(self.negatives.iter().map(|negative| &negative.path))
    }

    /// The levels of those files.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Grid> {
        self.levels.iter().chain(self.negatives.iter().map(|negative| &negative.level))
    }

    /// What `other` has in place of these, if anything.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let what = if self.levels == other.levels { "negatives" } else { "examples" };
        (self.levels != other.levels || self.all().ne(other.all())).then(|| format!("other {what}"))
    }

    /// The size that levels have unless another is asked for: that of the first example.
    pub(crate) fn size(&self) -> Size {
        Size::of(&self.levels[0])
    }

    /// Names the first positive that cannot hold a pattern.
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

    /// The examples in a few words.
    pub(crate) fn describe(&self) -> String {
        let names: Vec<_> =
            self.paths.iter().take(3).map(|path| path.display().to_string()).collect();
        match self.paths.len() - names.len() {
            0 => names.join(", "),
            others => format!("{} and {others} more", names.join(", ")),
        }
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

/// Reads one Lode Runner level.
pub(crate) fn read_level(path: &Path) -> Result<Grid> {
    parse_level(path, &files::read_text(path)?)
}

fn parse_level(path: &Path, text: &str) -> Result<Grid> {
    lode_runner::legend().parse(text).map_err(|error| Error::input(path.display(), error))
}
