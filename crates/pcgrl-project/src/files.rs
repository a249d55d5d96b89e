//! Reading what users give, and writing so that nothing is lost.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use pcgrl_formats::MAX_TEXT_BYTES;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tempfile::TempPath;

use crate::platform::Platform;
use crate::{Error, Result};

/// The largest config or game. Read, TOML can take a thousand times its size.
const MAX_SETTINGS_BYTES: u64 = 128 << 10;
const MAX_JSON_BYTES: u64 = 1 << 27;
/// The bytes of a file by which its kind can be told.
const START_BYTES: u64 = 64;
/// The bytes of a file by which it is told whether pcgrl wrote it.
const HEAD_BYTES: u64 = 1024;
/// The folder for files that were in the way, and that may hold a user's work.
const REPLACED: &str = "replaced";
/// A process that was just killed takes a moment to let go of its locks.
const LOCK_PATIENCE: Duration = Duration::from_millis(500);

/// Reads a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    read_checked(path, limit, |_| Ok(()))
}

/// Reads a file within a limit, and no further if `check` refuses its start.
pub(crate) fn read_checked(
    path: &Path,
    limit: u64,
    check: impl FnOnce(&[u8]) -> Result<()>,
) -> Result<Vec<u8>> {
    let failed = |error| cannot_read(path, &error);
    let file = File::open(path).map_err(failed)?;
    if file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > limit) {
        return Err(too_large(path, limit));
    }
    let (mut rest, mut bytes) = (file.take(limit + 1), Vec::new());
    rest.by_ref().take(START_BYTES).read_to_end(&mut bytes).map_err(failed)?;
    check(&bytes)?;
    rest.read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > limit { Err(too_large(path, limit)) } else { Ok(bytes) }
}

pub fn too_large(path: &Path, limit: u64) -> Error {
    Error::input(path.display(), pcgrl_formats::too_large(limit))
}

/// Reads a text, however it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    decode(path, MAX_TEXT_BYTES)
}

/// The text of a JSON file.
pub fn read_json_text(path: &Path) -> Result<String> {
    decode(path, MAX_JSON_BYTES)
}

/// The text of a config or a game's file.
pub fn read_settings(path: &Path) -> Result<String> {
    decode(path, MAX_SETTINGS_BYTES)
}

fn decode(path: &Path, limit: u64) -> Result<String> {
    pcgrl_formats::decode(&read(path, limit)?).map_err(|error| Error::input(path.display(), error))
}

/// Reads a JSON file of our own, which must have this `version` once it is `migrate`d. Errors offer `fix`.
pub fn read_json<T: DeserializeOwned>(
    path: &Path,
    version: u32,
    migrate: fn(&mut Value),
    fix: &str,
) -> Result<T> {
    let damaged = |error| Error::input(path.display(), format!("{error}; {fix}"));
    let mut stored = serde_json::from_str(&read_json_text(path)?).map_err(damaged)?;
    migrate(&mut stored);
    match stored["version"].as_i64() {
        Some(found) if found != i64::from(version) => {
            Err(Error::version(path.display(), found, version))
        }
        Some(_) => T::deserialize(stored).map_err(damaged),
        None => Err(damaged(serde::de::Error::missing_field("version"))),
    }
}

/// What a folder holds, in the order of the names. A folder that does not exist holds nothing.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = match listing {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        listing => listing.map_err(|error| cannot_read(folder, &error))?,
    };
    paths.sort();
    Ok(paths)
}

/// Refuses to replace files unless that is `force`d. The `flag` is what gave their place.
pub fn refuse_to_replace(flag: &str, existing: &[PathBuf], force: bool) -> Result<()> {
    let Some(path) = existing.first().filter(|_| !force) else { return Ok(()) };
    let problem = match existing.len() {
        1 => format!("it exists; choose another {flag}, or add --force to replace it"),
        count => format!(
            "it is one of {count} files in the way; choose another {flag}, or add --force to replace them"
        ),
    };
    Err(Error::input(path.display(), problem))
}

/// Refuses to replace a file, even when asked to, unless its first bytes say that it `is_ours`.
pub fn refuse_foreign(existing: &[PathBuf], is_ours: impl Fn(&[u8]) -> bool) -> Result<()> {
    let is_foreign = |path: &&PathBuf| {
        let mut head = Vec::new();
        let mut read = || File::open(path)?.take(HEAD_BYTES).read_to_end(&mut head);
        !(path.is_file() && read().is_ok() && (head.is_empty() || is_ours(&head)))
    };
    existing.iter().find(is_foreign).map_or(Ok(()), |path| Err(foreign(path)))
}

pub(crate) fn foreign(path: &Path) -> Error {
    let problem = "pcgrl did not write it, or it has been changed since, so not even --force replaces \
                   it; move it, or write somewhere else";
    Error::input(path.display(), problem)
}

/// Copies some files from within a folder into a new one there, before others take their places.
pub fn keep_copies(within: &Path, paths: &[PathBuf]) -> Result<()> {
    let Some(first) = paths.first() else { return Ok(()) };
    let folder = create_unused(within, REPLACED)?;
    for path in paths {
        let copy = folder.join(path.strip_prefix(within).expect("it is within the folder"));
        create_folder(copy.parent().unwrap_or(&folder))?;
        fs::copy(path, &copy).map_err(|error| Error::cannot_write(&copy, error))?;
    }
    let others = if paths.len() > 1 { " and the other files that are replaced" } else { "" };
    tracing::info!("{} has a copy of {}{others}", folder.display(), first.display());
    Ok(())
}

/// Refuses a folder that cannot be made or written in, and leaves nothing behind.
pub fn check_writable(folder: &Path) -> Result<()> {
    let whole = Path::new(".").join(folder);
    let there = whole.ancestors().find(|part| part.symlink_metadata().is_ok()).unwrap_or(&whole);
    let rest = whole.strip_prefix(there).unwrap_or(Path::new(""));
    let rest: PathBuf = rest.iter().filter(|&part| part != "..").collect();
    let trial = tempfile::tempdir_in(there).and_then(|it| fs::create_dir_all(it.path().join(rest)));
    trial.map_err(|error| Error::cannot_write(folder, error.kind()))
}

/// The first of `NAME`, `NAME-2`... that is not `taken`.
pub fn free_name(name: &str, taken: impl Fn(&str) -> bool) -> String {
    let (mut candidate, mut number) = (name.to_owned(), 1);
    while taken(&candidate) {
        number += 1;
        candidate = format!("{name}-{number}");
    }
    candidate
}

/// The first of `NAME`, `NAME-2`... in `parent` that does not exist.
pub fn unused_name(parent: &Path, name: &str) -> PathBuf {
    parent.join(free_name(name, |name| parent.join(name).exists()))
}

/// Makes that folder, so that a process which starts at the same moment takes the next.
pub fn create_unused(parent: &Path, name: &str) -> Result<PathBuf> {
    create_folder(parent)?;
    let is_taken = |name: &str| {
        fs::create_dir(parent.join(name))
            .is_err_and(|error| error.kind() == ErrorKind::AlreadyExists)
    };
    Ok(parent.join(free_name(name, is_taken)))
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| Error::cannot_write(path, error))
}

/// Writes a file that is cheap to make again. If it cannot be whole, it is not left.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let written = Platform::THIS.patiently(|| File::create(path)).and_then(|mut file| {
        file.write_all(content.as_ref()).inspect_err(|_| drop(fs::remove_file(path)))
    });
    written.map_err(|error| Error::cannot_write(path, error))
}

/// Writes a file so that it holds either what it did or all of `content`, whenever the process dies.
pub fn replace(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    draft(path, content)?.commit()
}

/// A file that is whole, and waits beside the path that it is for. Dropped, it is removed.
pub struct Draft(TempPath, PathBuf);

impl Draft {
    /// Puts it in its place.
    pub fn commit(mut self) -> Result<()> {
        rename(&self.0, &self.1).map(|()| self.0.disable_cleanup(true))
    }
}

/// Writes what is to replace a file, and leaves that file as it is.
pub fn draft(path: &Path, content: impl AsRef<[u8]>) -> Result<Draft> {
    let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
        return Err(Error::cannot_write(path, "it is not a file's name"));
    };
    // The draft's name is fixed, so one that a killed process left behind is replaced.
    let create = |draft: &Path| {
        let _ = fs::remove_file(draft);
        File::create_new(draft)
    };
    let mut draft = tempfile::Builder::new();
    draft.prefix(name).rand_bytes(0).suffix(".partial");
    let written = draft.make_in(folder, create).and_then(|mut file| {
        file.write_all(content.as_ref())?;
        file.as_file().sync_all()?;
        Ok(file.into_temp_path())
    });
    Ok(Draft(written.map_err(|error| Error::cannot_write(path, error))?, path.into()))
}

pub fn rename(from: &Path, to: &Path) -> Result<()> {
    let renamed = Platform::THIS.patiently(|| fs::rename(from, to));
    renamed.map_err(|error| Error::cannot_write(to, error))
}

/// Locks a file for this process, or says that its folder is `busy`. The system lets go when the
/// process ends, however it ends.
pub fn lock(path: &Path, busy: &str) -> Result<File> {
    let file = File::create(path).map_err(|error| Error::cannot_write(path, error))?;
    let asked = Instant::now();
    // A file system with no locks should not stop the work.
    while let Err(TryLockError::WouldBlock) = file.try_lock() {
        if asked.elapsed() >= LOCK_PATIENCE {
            return Err(Error::input(path.parent().unwrap_or(path).display(), busy));
        }
        std::thread::sleep(LOCK_PATIENCE / 50);
    }
    Ok(file)
}

/// Removes a file, if it exists.
pub fn remove(path: &Path) -> Result<()> {
    match Platform::THIS.patiently(|| fs::remove_file(path)) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::cannot_write(path, error)),
        _ => Ok(()),
    }
}

fn cannot_read(path: &Path, error: &std::io::Error) -> Error {
    let problem = match error.kind() {
        ErrorKind::NotFound => "no such file; check the path, and quote it if it has spaces".into(),
        ErrorKind::IsADirectory => "it is a folder; give a file".into(),
        ErrorKind::NotADirectory => {
            "there is a file where a folder is needed; check the path".into()
        }
        _ => format!("cannot read: {error}; check the path and its permissions"),
    };
    Error::input(path.display(), problem)
}
