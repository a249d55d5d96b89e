//! The targets of maps: reading one, guessing its game, drawing it, and writing it.

use std::path::{Path, PathBuf};

use pcgrl_formats::names::{CSV, PNG, ends_in};
use pcgrl_formats::{Atlas, Files, Source, Tileset};
use pcgrl_project::{Error, Result, init, shipped};
use pcgrl_runtime::Grid;

use super::targets::in_all;

/// The most tiles of a map whose game is guessed, as that plays it several times.
const PLAYED: usize = 128 * 128;

/// Each picture that a map names is one of ours, and any other file is the map again.
struct Beside<'a>(&'a [u8]);

impl Files for Beside<'_> {
    fn home(&self, _: &Path) -> PathBuf {
        PathBuf::new()
    }

    fn find(&self, path: &Path) -> Option<PathBuf> {
        Some(path.into())
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        let picture = shipped::file("levels/grove/grove.png").filter(|_| ends_in(path, PNG));
        Ok(picture.unwrap_or(self.0).into())
    }
}

pub(super) fn tmx(bytes: &[u8], _: &Path) -> Result<()> {
    in_all("level.tmx", bytes, [Tileset::lode_runner()]).or(map("level.tmx", bytes))
}

pub(super) fn tmj(bytes: &[u8], _: &Path) -> Result<()> {
    map("level.tmj", bytes)
}

pub(super) fn ldtk(bytes: &[u8], _: &Path) -> Result<()> {
    map("level.ldtk", bytes)
}

pub(super) fn table(bytes: &[u8], _: &Path) -> Result<()> {
    map("level.csv", bytes)
}

/// Whether each cell of a table is a number. Empty cells at an edge look like separators that end the
/// rows, and words can hold another separator, so any other table may not read as it was written.
fn is_of_numbers(table: &[u8]) -> bool {
    let is_number = |cell: &str| cell.parse::<i64>().is_ok();
    String::from_utf8_lossy(table).lines().all(|row| row.split([',', ';', '\t']).all(is_number))
}

fn map(name: &str, bytes: &[u8]) -> Result<()> {
    let (path, files) = (Path::new(name), &Beside(bytes));
    let read_as = |tileset: &mut Tileset, bytes: &[u8]| -> Result<Vec<Grid>> {
        let all = tileset.learn_all(Source { path, bytes, files }).map_err(Error::at(path))?;
        Ok(all.into_iter().map(|(_, level)| level).collect())
    };
    let mut kept = Tileset::Maps(Atlas::keeping().into());
    let levels = read_as(&mut kept, bytes)?;
    let mut atlas = kept.atlas().expect("it was one").clone();
    let rewritten = atlas.rewrite(None);
    let again = read_as(&mut kept.clone(), &rewritten);
    let is_exact = !ends_in(path, CSV) || is_of_numbers(&rewritten);
    assert!(!is_exact || again.expect("it reads again") == levels);
    let _ = kept.pins(Source { path, bytes, files });
    atlas.load_art(files);
    atlas.sheet(&levels[0].symbols().take(4).collect::<Vec<_>>(), 4);

    if levels.iter().map(|level| level.tiles().len()).sum::<usize>() <= PLAYED
        && let Ok((game, _)) = init::guess(name, &|tileset| read_as(tileset, bytes), None)
    {
        let mut own = Tileset::Game(game.clone());
        let level = &read_as(&mut own, bytes).expect("it is of the game that was guessed")[0];
        if let Some(atlas) = own.atlas() {
            let again = read_as(&mut own.clone(), &own.encode(level));
            assert!(!is_exact || again.is_ok(), "a new level reads");
            Atlas::from_value(&atlas.to_value(), &game).expect("a run can keep it");
        }
    }
    Ok(())
}
