//! Example levels, from files or embedded in the binary.

use std::path::{Path, PathBuf};

use pcgrl_formats::Tileset;
use pcgrl_runtime::internal::{MAX_TILES, WfcSpec};
use pcgrl_runtime::{Game, Grid, Size, WfcSettings};

use crate::{Error, Result, files, folders, levels, shipped};

/// The names and the texts of the levels that are embedded for a game. Only a shipped one has any.
pub fn embedded(game: &Game) -> Vec<(&'static str, &'static str)> {
    let (folder, names): (_, &[_]) = match game.name() {
        _ if !Game::shipped().contains(game) => ("", &[]),
        "dungeon" => ("dungeon/", &["cistern.txt", "crypt.txt"]),
        "keep" => ("keep/", &["gatehouse.txt", "undercroft.txt"]),
        "platformer" => ("platformer/", &["cliffs.txt", "meadow.txt"]),
        "lode-runner" => ("", &["terraces.txt", "rope-bridges.txt", "vaults.txt"]),
        _ => ("", &[]),
    };
    let text = |name| shipped::text(&format!("levels/{folder}{name}")).expect("it is embedded");
    names.iter().map(|&name| (name, text(name))).collect()
}

/// Levels to learn from or to compare with, and where each came from.
#[derive(Clone, Debug, Default)]
pub struct Examples {
    /// With none, every tile is just a tile.
    pub game: Option<Game>,
    pub paths: Vec<PathBuf>,
    pub levels: Vec<Grid>,
    /// Examples of what levels must not show.
    pub negatives: Vec<Grid>,
    pub negative_paths: Vec<PathBuf>,
}

impl Examples {
    /// Reads a game's levels from files and folders. No paths means the embedded levels.
    pub fn read(game: &Game, paths: &[PathBuf]) -> Result<Self> {
        let problem = "this game has no examples; give some with --examples";
        match (paths, &embedded(game)[..]) {
            ([], []) => Err(Error::input(game.name(), problem)),
            ([], named) => Self::parse(game, named.iter().copied()),
            _ => Self::read_in(&mut Tileset::Game(game.clone()), paths),
        }
    }

    /// Reads levels of any tiles from files and folders.
    pub fn read_in(tileset: &mut Tileset, paths: &[PathBuf]) -> Result<Self> {
        let game = tileset.game().cloned();
        let ends = if game.is_some() { folders::OF_GAMES } else { folders::OF_ANY };
        let paths = folders::expand(paths, ends)?;
        let mut tiles = 0;
        let read = |path: &PathBuf| {
            let level = read_counting(tileset, path, &mut tiles)?;
            levels::check_positive(tileset, path, &level).map(|()| level)
        };
        let levels = paths.iter().map(read).collect::<Result<_>>()?;
        Ok(Self { game, paths, levels, ..Self::default() })
    }

    /// Reads a game's levels from their names and texts.
    pub fn parse<'a>(
        game: &Game,
        named: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self> {
        let parse = |(name, text): (&str, &str)| {
            let level = game.legend().parse(text).map_err(|error| Error::input(name, error))?;
            Ok((PathBuf::from(name), level))
        };
        let (paths, levels) = named.into_iter().map(parse).collect::<Result<_>>()?;
        Ok(Self { game: Some(game.clone()), paths, levels, ..Self::default() })
    }

    /// Reads negatives from files and folders. A folder may have none yet.
    pub fn add_negatives(&mut self, tileset: &mut Tileset, paths: &[PathBuf]) -> Result<()> {
        let mut tiles = self.all().map(|level| level.tiles().len()).sum();
        for given in paths {
            let paths =
                if given.is_dir() { folders::levels_in(given)? } else { vec![given.clone()] };
            if paths.is_empty() && !files::entries(given)?.is_empty() {
                let (folder, ends) = (given.display(), folders::OF_ANY.join(", ."));
                tracing::warn!("{folder} gives no negatives: no name in it ends in .{ends}");
            }
            for path in paths {
                self.negatives.push(read_counting(tileset, &path, &mut tiles)?);
                self.negative_paths.push(path);
            }
        }
        Ok(())
    }

    /// The paths of the positives, and then of the negatives.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.paths.iter().chain(&self.negative_paths)
    }

    /// The levels of those files.
    pub fn all(&self) -> impl Iterator<Item = &Grid> {
        self.levels.iter().chain(&self.negatives)
    }

    /// What `other` has in place of these, if anything.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.game != other.game {
            return Some("another game".into());
        }
        let what = if self.levels == other.levels { "negatives" } else { "examples" };
        (self.levels != other.levels || self.all().ne(other.all())).then(|| format!("other {what}"))
    }

    /// The size that levels have unless another is asked for: that of the first example.
    pub fn size(&self) -> Size {
        Size::of(&self.levels[0])
    }

    /// What WFC needs to make levels from them.
    pub fn spec(&self, settings: WfcSettings, size: Size) -> WfcSpec {
        let (game, negatives) = (self.game.clone(), self.negatives.clone());
        let positives = self.levels[..].into();
        WfcSpec { game, positives, negatives, settings, size, ..WfcSpec::default() }
    }
}

/// Reads an example, and adds it to the `tiles` that were read before.
fn read_counting(tileset: &mut Tileset, path: &Path, tiles: &mut usize) -> Result<Grid> {
    let level = levels::read(tileset, path)?;
    *tiles += level.tiles().len();
    let problem = || format!("with it the examples have over {MAX_TILES} tiles; give fewer");
    if *tiles > MAX_TILES { Err(Error::input(path.display(), problem())) } else { Ok(level) }
}

/// Refuses a level that cannot be an example. It needs one player and something to win by, but need
/// not be playable: most real levels are won only by digging.
pub fn check_fit(game: &Game, path: &Path, level: &Grid) -> Result<()> {
    game.start(level).map(drop).map_err(|flaw| Error::input(path.display(), flaw))
}
