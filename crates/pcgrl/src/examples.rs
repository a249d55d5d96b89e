//! Example levels, from files or embedded in the binary.

use std::path::{Path, PathBuf};

use pcgrl_env::Grid;
use pcgrl_env::game::Game;

use crate::cli::Size;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::tileset::Tileset;
use crate::{files, folders, games, shipped};

/// The most tiles that are learnt from, in all the files together.
const MAX_TILES: usize = 1 << 23;
/// The most files that a policy learns from. Its run's config names each, and must be readable.
const MAX_FILES: usize = 1000;

/// The names and the texts of the levels that are embedded for a game. Only a shipped one has any.
pub(crate) fn embedded(game: &Game) -> Vec<(&'static str, &'static str)> {
    let (folder, names): (_, &[_]) = match game.name() {
        _ if !Game::shipped().contains(game) => ("", &[]),
        "dungeon" => ("dungeon/", &["cistern.txt", "crypt.txt"]),
        "platformer" => ("platformer/", &["cliffs.txt", "meadow.txt"]),
        _ => ("", &["terraces.txt", "rope-bridges.txt", "vaults.txt"]),
    };
    let text = |name| shipped::text(&format!("levels/{folder}{name}")).expect("it is embedded");
    names.iter().map(|&name| (name, text(name))).collect()
}

/// Levels to learn from or to compare with, and where each came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Examples {
    /// With none, every tile is just a tile.
    pub(crate) game: Option<Game>,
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
    /// The examples that a config lists, or chooses from its corpus. Most edited games have none.
    pub(crate) fn of(config: &Config) -> Result<Self> {
        if !config.has_examples() {
            return Ok(Self::default());
        }
        let game = games::read(&config.game)?;
        let mut examples = Self::positives_of(config, &game)?;
        examples.add_negatives(&mut Tileset::Game(game), &config.negatives)?;
        if let Some(extra) = examples.files().nth(MAX_FILES) {
            let problem = format!("a policy learns from at most {MAX_FILES} files; give fewer");
            return Err(Error::input(extra.display(), problem));
        }
        Ok(examples)
    }

    /// The same without the negatives, as levels of this `game`.
    pub(crate) fn positives_of(config: &Config, game: &Game) -> Result<Self> {
        match &config.corpus {
            Some(corpus) => corpus.choose(game),
            None => Self::read(game, &config.examples),
        }
    }

    /// Reads a game's levels from files and folders. No paths means the embedded levels.
    pub(crate) fn read(game: &Game, paths: &[PathBuf]) -> Result<Self> {
        match (paths, &embedded(game)[..]) {
            ([], []) => Err(Error::input(
                game.name(),
                "this game has no examples; give some with --examples",
            )),
            ([], named) => Self::parse(game, named.iter().copied()),
            _ => Self::read_in(&mut Tileset::Game(game.clone()), paths),
        }
    }

    /// Reads levels of any tiles from files and folders.
    pub(crate) fn read_in(tileset: &mut Tileset, paths: &[PathBuf]) -> Result<Self> {
        let game = tileset.game().cloned();
        let paths = folders::expand(
            paths,
            if game.is_some() { folders::OF_GAMES } else { folders::OF_ANY },
        )?;
        let mut tiles = 0;
        let read = |path: &PathBuf| {
            let level = read_counting(tileset, path, &mut tiles)?;
            tileset.check_positive(path, &level).map(|()| level)
        };
        let levels = paths.iter().map(read).collect::<Result<_>>()?;
        Ok(Self { game, paths, levels, negatives: Vec::new() })
    }

    /// Reads a game's levels from their names and texts.
    pub(crate) fn parse<'a>(
        game: &Game,
        named: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self> {
        let parse = |(name, text): (&str, &str)| {
            let level = game.legend().parse(text).map_err(|error| Error::input(name, error))?;
            Ok((PathBuf::from(name), level))
        };
        let (paths, levels) = named.into_iter().map(parse).collect::<Result<_>>()?;
        Ok(Self { game: Some(game.clone()), paths, levels, negatives: Vec::new() })
    }

    /// Reads negatives from files and folders. A folder may have none yet.
    pub(crate) fn add_negatives(&mut self, tileset: &mut Tileset, paths: &[PathBuf]) -> Result<()> {
        let mut tiles = self.all().map(|level| level.tiles().len()).sum();
        for given in paths {
            let paths =
                if given.is_dir() { folders::levels_in(given)? } else { vec![given.clone()] };
            if paths.is_empty() && !files::entries(given)?.is_empty() {
                let ends = folders::OF_ANY.join(", .");
                tracing::warn!(
                    "{} gives no negatives: no name in it ends in .{ends}",
                    given.display()
                );
            }
            for path in paths {
                self.negatives
                    .push(Negative { level: read_counting(tileset, &path, &mut tiles)?, path });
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
        if self.game != other.game {
            return Some("another game".into());
        }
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

/// Reads an example, and adds it to the `tiles` that were read before.
fn read_counting(tileset: &mut Tileset, path: &Path, tiles: &mut usize) -> Result<Grid> {
    let level = tileset.read(path)?;
    *tiles += level.tiles().len();
    let problem = || format!("with it the examples have over {MAX_TILES} tiles; give fewer");
    if *tiles > MAX_TILES { Err(Error::input(path.display(), problem())) } else { Ok(level) }
}

/// Refuses a level that cannot be an example. It needs one player and something to win by, but need
/// not be playable: most real levels are won only by digging.
pub(crate) fn check_fit(game: &Game, path: &Path, level: &Grid) -> Result<()> {
    game.start(level).map(drop).map_err(|flaw| Error::input(path.display(), flaw))
}
