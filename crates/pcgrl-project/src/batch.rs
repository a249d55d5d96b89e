//! Writing a batch of files into a folder, so that nothing of the user's is lost.
//!
//! The folder keeps a record of what was written there. A file is replaced or removed only if it is as
//! that record says, and only once all the new files are whole.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::{Error, Result, files};

/// It is hidden, so that the folder lists as nothing but levels.
const RECORD: &str = ".written.json";
const VERSION: u32 = 1;

/// A file's length and its CRC-32.
type Digest = (u64, u32);

#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    /// A name has two digests from when its new file is whole, as either may be there after a crash.
    files: BTreeMap<String, BTreeSet<Digest>>,
}

fn digest(content: &[u8]) -> Digest {
    (content.len() as u64, crc32fast::hash(content))
}

/// A folder, and what is known to have been written in it.
pub struct Folder {
    path: PathBuf,
    /// There is none if nothing was written, or if an earlier release wrote it.
    record: Option<Record>,
}

impl Folder {
    /// Reads a folder's record, and refuses a folder that cannot be written in.
    pub fn open(path: &Path) -> Result<Self> {
        files::entries(path)?;
        files::check_writable(path)?;
        let own = path.join(RECORD);
        let fix = "delete it, and the levels that you no longer want";
        let record =
            own.exists().then(|| files::read_json(&own, VERSION, |_| (), fix)).transpose()?;
        Ok(Self { path: path.into(), record })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of files in its record.
    pub fn recorded(&self) -> usize {
        self.record.as_ref().map_or(0, |record| record.files.len())
    }

    /// Whether it has anything of this name, be it a broken link.
    pub fn has(&self, name: &str) -> bool {
        self.path.join(name).symlink_metadata().is_ok()
    }

    /// Whether a file is there just as it was written.
    pub fn is_ours(&self, name: &str) -> bool {
        self.digest_if_ours(name).is_some()
    }

    fn digest_if_ours(&self, name: &str) -> Option<Digest> {
        let (known, path) = (self.record.as_ref()?.files.get(name)?, self.path.join(name));
        let longest = known.last().filter(|_| path.is_file() && !path.is_symlink())?.0;
        Some(digest(&files::read(&path, longest).ok()?)).filter(|own| known.contains(own))
    }

    /// Refuses to replace some files, unless that is `force`d and they are ours. In a folder with no
    /// record they `may_be_ours` from an earlier release, and then copies will be kept.
    pub fn check(&self, doomed: &[String], force: bool, may_be_ours: bool) -> Result<()> {
        let paths: Vec<_> = doomed.iter().map(|name| self.path.join(name)).collect();
        files::refuse_to_replace("--out", &paths, force)?;
        let is_unknown =
            |name: &str| may_be_ours && self.record.is_none() && self.path.join(name).is_file();
        let foreign = doomed.iter().find(|name| !self.is_ours(name) && !is_unknown(name));
        foreign.map_or(Ok(()), |name| Err(files::foreign(&self.path.join(name))))
    }

    /// Makes the folder, and begins a batch for it.
    pub fn begin(&self) -> Result<Batch<'_>> {
        files::create_folder(&self.path)?;
        let drafts = tempfile::Builder::new().prefix(".partial-").tempdir_in(&self.path);
        let drafts = drafts.map_err(|error| Error::cannot_write(&self.path, error.kind()))?;
        Ok(Batch { folder: self, drafts, added: BTreeMap::new() })
    }
}

/// New files, which wait in a hidden folder until all are whole. Dropped, they are removed.
pub struct Batch<'a> {
    folder: &'a Folder,
    drafts: TempDir,
    added: BTreeMap<String, Digest>,
}

impl Batch<'_> {
    pub fn add(&mut self, name: &str, content: &[u8]) -> Result<()> {
        self.added.insert(name.into(), digest(content));
        self.write(name, content)
    }

    pub fn has(&self, name: &str) -> bool {
        self.added.contains_key(name)
    }

    fn write(&self, name: &str, content: &[u8]) -> Result<()> {
        fs::write(self.drafts.path().join(name), content)
            .map_err(|error| Error::cannot_write(&self.folder.path.join(name), error))
    }

    /// Puts the new files in their places, and removes the others that are `doomed`. Those have been
    /// [checked](Folder::check). With none of either, the folder is left as it was.
    pub fn commit(self, doomed: &[String]) -> Result<()> {
        let Self { folder, added, drafts } = &self;
        if added.is_empty() && doomed.is_empty() {
            return Ok(());
        }
        let mut record = Record { version: VERSION, files: BTreeMap::new() };
        let earlier = folder.record.iter().flat_map(|record| record.files.keys());
        let earlier = earlier.filter_map(|name| Some((name, folder.digest_if_ours(name)?)));
        for (name, digest) in earlier.chain(added.iter().map(|(name, &digest)| (name, digest))) {
            record.files.entry(name.clone()).or_default().insert(digest);
        }
        self.write(RECORD, &serde_json::to_vec(&record).expect("its keys are strings"))?;
        let unknown = doomed.iter().filter(|name| !folder.is_ours(name));
        let unknown: Vec<_> = unknown.map(|name| folder.path.join(name)).collect();
        files::keep_copies(&folder.path, &unknown)?;

        for name in [RECORD].into_iter().chain(added.keys().map(String::as_str)) {
            files::rename(&drafts.path().join(name), &folder.path.join(name))?;
        }
        let mut rest = doomed.iter().filter(|&name| !added.contains_key(name));
        rest.try_for_each(|name| files::remove(&folder.path.join(name)))
    }
}
