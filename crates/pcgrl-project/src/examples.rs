//! Example levels, from files or embedded in the binary.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pcgrl_formats::{Atlas, Tileset};
use pcgrl_runtime::{Game, Grid, MAX_TILES, Size, WfcSettings, WfcSpec};

use crate::{Error, Result, files, folders, games, levels, maps, shipped};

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
    /// The files that the positives were read from, and the negatives. One may hold several levels.
    pub sources: Vec<PathBuf>,
    pub negative_sources: Vec<PathBuf>,
    /// If the positives are a designer's maps.
    pub atlas: Option<Arc<Atlas>>,
}

impl Examples {
    /// Reads a game's levels from files and folders. No paths means the embedded levels.
    pub fn read(game: &Game, paths: &[PathBuf]) -> Result<Self> {
        let problem = "this game has no examples; give some with --examples";
        let mut examples = match (paths, &embedded(game)[..]) {
            ([], []) => return Err(Error::input(game.name(), problem)),
            ([], named) => return Self::parse(game, named.iter().copied()),
            _ => Self::read_in(&mut Tileset::Game(game.clone()), paths)?,
        };
        // Maps that are read as text can still be written in their own art.
        if examples.atlas.is_none() && examples.sources.iter().all(|it| maps::syntax(it).is_some())
        {
            let mut dressed = Tileset::Maps(Atlas::new(examples.game.clone(), None).into());
            let read =
                examples.sources.iter().try_for_each(|it| levels::read(&mut dressed, it).map(drop));
            examples.atlas = read.ok().and(dressed.atlas().cloned().map(Arc::new));
        }
        Ok(examples)
    }

    /// Reads levels of any tiles from files and folders.
    pub fn read_in(tileset: &mut Tileset, paths: &[PathBuf]) -> Result<Self> {
        let groups = if tileset.game().is_some() { folders::OF_GAMES } else { folders::OF_ANY };
        let (sources, is_open) =
            (folders::expand(paths, groups)?, matches!(tileset, Tileset::Undecided(_)));
        let mut read = Self::read_files(tileset, &sources);
        // The first of some maps may have characters that a later one lacks.
        if read.is_err()
            && is_open
            && tileset.legend().is_some()
            && sources.iter().all(|it| maps::syntax(it).is_some())
        {
            *tileset = Tileset::Maps(Atlas::new(None, None).into());
            read = Self::read_files(tileset, &sources);
        }
        let mut examples = Self { sources, ..read? };
        if let Some(game) = tileset.game().cloned().filter(|_| {
            tileset.atlas().is_some() && examples.levels.iter().any(|it| it.skins().is_empty())
        }) {
            tracing::warn!("Some examples are text, so the maps among them are read as text too");
            *tileset = Tileset::Game(game);
            examples.levels = examples.levels.into_iter().map(Grid::without_skins).collect();
        }
        examples.game = tileset.game().map(|game| game.fitted(&examples.levels));
        examples.game.iter().for_each(|game| tileset.set_game(game));
        examples.atlas = tileset.atlas().cloned().map(Arc::new);
        for (tile, mark) in tileset.atlas().iter().flat_map(|atlas| atlas.unseen()).take(8) {
            let (character, mark) =
                (tileset.characters()[usize::from(tile)], games::spell_mark(mark));
            tracing::warn!("No example has {mark}, which is in the `where` of tile {character:?}");
        }
        Ok(examples)
    }

    fn read_files(tileset: &mut Tileset, sources: &[PathBuf]) -> Result<Self> {
        let (mut examples, mut tiles) = (Self::default(), 0);
        for source in sources {
            let all = read_counting(tileset, source, &mut tiles)?;
            let (fit, skipped) = select(tileset.game().cloned(), all);
            skipped.iter().take(8).for_each(|why| tracing::info!("Skipping {why}"));
            for (path, level) in fit {
                levels::check_positive(tileset, &path, &level)?;
                examples.paths.push(path);
                examples.levels.push(level);
            }
        }
        Ok(examples)
    }

    /// Whether they are a designer's maps, whose tiles have skins.
    pub fn have_skins(&self) -> bool {
        self.levels.iter().any(|level| !level.skins().is_empty())
    }

    /// The tiles of their game, if they have one.
    pub fn tileset(&self) -> Option<Tileset> {
        let atlas = self.atlas.as_deref().filter(|_| self.have_skins());
        atlas.map(|it| Tileset::Maps(it.clone().into())).or(self.game.clone().map(Tileset::Game))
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
        let has_skins = tileset.atlas().is_some();
        for given in paths {
            let paths =
                if given.is_dir() { folders::levels_in(given)? } else { vec![given.clone()] };
            if paths.is_empty() && !files::entries(given)?.is_empty() {
                let (folder, ends) = (given.display(), folders::spell(folders::OF_ANY));
                tracing::warn!("{folder} gives no levels: no name in it ends in {ends}");
            }
            for source in paths {
                let mut own = tileset.clone();
                for (path, level) in read_counting(&mut own, &source, &mut tiles)? {
                    self.negatives.push(if has_skins { level } else { level.without_skins() });
                    self.negative_paths.push(path);
                }
                if has_skins || own.atlas().is_none() {
                    *tileset = own;
                }
                self.negative_sources.push(source);
            }
        }
        self.atlas = tileset.atlas().cloned().map(Arc::new).or(self.atlas.take());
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
        let atlas = self.atlas.as_deref().filter(|_| self.have_skins());
        let (has_art, art) = (
            atlas.is_some_and(Atlas::has_art),
            atlas.map(Atlas::to_art).unwrap_or_default().into(),
        );
        WfcSpec { game, positives, negatives, settings, size, has_art, art, ..WfcSpec::default() }
    }
}

type Levels = Vec<(PathBuf, Grid)>;

/// Of a file's levels, those that can be examples of a game if any can, and why the others cannot.
pub fn select(game: Option<Game>, levels: Levels) -> (Levels, Vec<Error>) {
    let flaw = |(path, level): &(PathBuf, Grid)| check_fit(game.as_ref()?, path, level).err();
    let skipped: Vec<_> = levels.iter().filter(|_| levels.len() > 1).filter_map(flaw).collect();
    match skipped.len() {
        count if count == 0 || count == levels.len() => (levels, Vec::new()),
        _ => (levels.into_iter().filter(|level| flaw(level).is_none()).collect(), skipped),
    }
}

/// Reads a file's examples, and adds them to the `tiles` that were read before.
fn read_counting(tileset: &mut Tileset, path: &Path, tiles: &mut usize) -> Result<Levels> {
    let levels = levels::read_each(tileset, path)?;
    *tiles += levels.iter().map(|(_, level)| level.tiles().len()).sum::<usize>();
    let problem = || format!("with it the examples have over {MAX_TILES} tiles; give fewer");
    if *tiles > MAX_TILES { Err(Error::input(path.display(), problem())) } else { Ok(levels) }
}

/// Refuses a level that cannot be an example. It needs one player and something to win by, but need
/// not be playable: most real levels are won only by digging.
pub fn check_fit(game: &Game, path: &Path, level: &Grid) -> Result<()> {
    game.start(level)
        .map(drop)
        .map_err(|flaw| Error::input(path.display(), games::explain(game, &flaw)))
}
