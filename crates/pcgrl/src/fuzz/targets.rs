//! Each target's way from bytes, through a parser, to what must hold of the result.

use std::path::{Path, PathBuf};

use pcgrl_formats::{Source, Tileset};
use pcgrl_project::{Config, Error, Result, TrainingEnv, files, games, levels, run};
use pcgrl_runtime::{Game, Generator, Grid, Request};
use pcgrl_study::{Study, report, sweep};
use ppo::{Backend, Trainer};

use super::repository::{STORED, all_in, in_repository};
use crate::commands::replay;

fn write(path: PathBuf, bytes: &[u8]) -> Result<PathBuf> {
    files::create_folder(path.parent().expect("it is in the scratch folder"))?;
    files::write(&path, bytes).map(|()| path)
}

/// Copies a stored folder, if that has not been done.
fn copy(stored: &str, to: &Path) -> Result<()> {
    let from = in_repository(STORED).join(stored);
    for path in if to.exists() { Vec::new() } else { all_in(&from) } {
        let inner = path.strip_prefix(&from).expect("it was found there");
        write(to.join(inner), &files::read(&path, u32::MAX.into())?)?;
    }
    Ok(())
}

/// Reads a level and pins in each kind of tiles. It fails if all of them refuse the level.
pub(super) fn in_all(
    name: &str,
    bytes: &[u8],
    tilesets: impl IntoIterator<Item = Tileset>,
) -> Result<()> {
    let read = |mut tileset: Tileset| {
        let level = levels::parse(&mut tileset, name.as_ref(), bytes);
        let _ = tileset.pins(Source::alone(name.as_ref(), bytes));
        let level = level?;
        levels::check_positive(&tileset, name.as_ref(), &level)?;
        if let Some(game) = tileset.game() {
            game.verdict(&level);
        }
        // A learnt legend may hold what a line cannot end with.
        if !matches!(tileset, Tileset::Text(_)) {
            assert_written_as_read(&tileset, &level);
        }
        Ok(())
    };
    tilesets.into_iter().map(read).reduce(Result::or).expect("there are tiles")
}

fn assert_written_as_read(tileset: &Tileset, level: &Grid) {
    let again = levels::parse(&mut tileset.clone(), "again".as_ref(), &tileset.encode(level));
    assert_eq!(&again.expect("it reads again"), level);
}

pub(super) fn level(bytes: &[u8], _: &Path) -> Result<()> {
    let sokoban = Config::parse("editing.game = 'sokoban'", "")?.edited_game().expect("it is one");
    let games = Game::shipped().iter().cloned().map(Tileset::Game);
    in_all("level.txt", bytes, games.chain([Tileset::Undecided(1), Tileset::Edited(sokoban)]))
}

pub(super) fn play(bytes: &[u8], _: &Path) -> Result<()> {
    replay::play(&String::from_utf8_lossy(bytes)).map(drop).map_err(Error::Input)
}

/// A chunk is taken to end where the next one's name is, and its length and checksum are put right.
/// Otherwise few changes would get past those.
pub(super) fn picture(bytes: &[u8], _: &Path) -> Result<()> {
    const NAMES: &[u8] = b"IHDRPLTEtRNSgAMAacTLfcTLfdATIDATIEND";
    let is_name = |&at: &usize| NAMES.chunks(4).any(|name| bytes[at..].starts_with(name));
    // The last is where a name after the end would be.
    let names: Vec<_> = (12..bytes.len()).filter(is_name).chain([bytes.len() + 4]).collect();
    let mut bytes = bytes.to_vec();
    for pair in names.windows(2).filter(|pair| pair[1] >= pair[0] + 12) {
        let (name, end) = (pair[0], pair[1] - 8);
        bytes[name - 4..name].copy_from_slice(&((end - name - 4) as u32).to_be_bytes());
        let checksum = crc32fast::hash(&bytes[name..end]);
        bytes[end..end + 4].copy_from_slice(&checksum.to_be_bytes());
    }
    in_all("level.png", &bytes, [1, 2].map(Tileset::Undecided))
}

pub(super) fn game(bytes: &[u8], scratch: &Path) -> Result<()> {
    use_game(&write(scratch.join("game.toml"), bytes)?)
}

pub(super) fn legend(bytes: &[u8], scratch: &Path) -> Result<()> {
    use_game(&write(scratch.join("legend.json"), bytes)?)
}

fn use_game(path: &Path) -> Result<()> {
    let game = games::read(path)?;
    assert_eq!(games::parse(&games::to_toml(&game), "again").expect("it reads again"), game);
    let player = usize::from(game.player());
    let tile = |x: usize, y: usize| if (x, y) == (2, 2) { player } else { x * y % player };
    let level = Grid::from_fn(7, 5, |x, y| tile(x, y) as u8);
    game.solve(&level, 1000);
    assert_written_as_read(&Tileset::Game(game), &level);
    Ok(())
}

/// The lines after one of `--` are given as `--set`.
fn with_flags(bytes: &[u8], scratch: &Path) -> Result<(PathBuf, Vec<String>)> {
    let end = bytes.windows(4).position(|four| four == b"\n--\n").unwrap_or(bytes.len());
    let flags = String::from_utf8_lossy(&bytes[end..]).lines().skip(2).map(String::from).collect();
    Ok((write(scratch.join("config.toml"), &bytes[..end])?, flags))
}

pub(super) fn config(bytes: &[u8], scratch: &Path) -> Result<()> {
    let (path, flags) = with_flags(bytes, scratch)?;
    let config = Config::read(&path)?.set(&flags)?;
    assert!(config.whole_steps() >= config.steps);
    assert_eq!(Config::parse(&config.to_toml()?, "again").expect("it reads again"), config);
    Ok(())
}

pub(super) fn sweep(bytes: &[u8], scratch: &Path) -> Result<()> {
    with_flags(bytes, scratch).and_then(|(path, flags)| sweep::read(&path, &flags))
}

/// A stored file with its checksum put right, as a picture's are.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    if let Some((header, body)) = bytes.split_first_chunk_mut::<16>() {
        header[12..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    }
    bytes
}

pub(super) fn generator(bytes: &[u8], _: &Path) -> Result<()> {
    let generator =
        Generator::from_bytes(&sealed(bytes)).map_err(|error| Error::Input(error.to_string()))?;
    let mut request = Request::default();
    request.budget = Some(50);
    let _ = generator.generate(&request, 1).map(|level| level.to_string());
    Ok(())
}

pub(super) fn checkpoint(bytes: &[u8], _: &Path) -> Result<()> {
    let (checkpoint, model) = run::parse(&sealed(bytes), "checkpoint.bin".as_ref())?;
    let training = TrainingEnv::new(&model.config, &model.method);
    Trainer::new(model.policy, &training, model.config.ppo, 0, Backend::default())
        .and_then(|trainer| trainer.resume(&checkpoint))
        .map(drop)
        .map_err(|error| Error::Input(error.to_string()))
}

/// The bytes stand for whichever file of a sweep they are most like, in its report.
pub(super) fn results(bytes: &[u8], scratch: &Path) -> Result<()> {
    let name = match bytes {
        [b'{', b'\n', ..] => "sweep.json",
        [b'{', ..] => "runs/small/seed-1/assessment.json",
        _ => "runs/small/seed-1/metrics.csv",
    };
    // Each has a copy of its own, in which the other two stay whole.
    let folder = scratch.join(name.replace('/', "-"));
    copy("sweep", &folder)?;
    write(folder.join(name), bytes)?;
    report::page_of(&Study::open(&folder)?).map(drop)
}

/// The bytes are a project's file if they look like it, and else a request's body.
pub(super) fn project(bytes: &[u8], scratch: &Path) -> Result<()> {
    let folder = scratch.join("project");
    let _ = std::fs::remove_dir_all(&folder);
    write(folder.join("positives/level.txt"), b"....\n....\nM.G.\nbbbb\n")?;
    if bytes.starts_with(b"{\n") {
        write(folder.join("project.json"), bytes)?;
        pcgrl_studio::answer(&folder, &["project", "undo", "redo"], b"null")
    } else {
        let actions = [
            "download", "pins", "add", "sketch", "settings", "remove", "play", "tick", "step",
            "roles", "survey", "art",
        ];
        pcgrl_studio::answer(&folder, &actions, bytes)
    }
}
