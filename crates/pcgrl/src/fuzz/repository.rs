//! The repository's own files, which are the seeds.

use std::path::{Path, PathBuf};

use pcgrl_project::files;

pub(super) const STORED: &str = "crates/pcgrl/tests/stored/v1";

pub(crate) fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Our own files in a folder, at any depth.
pub(crate) fn all_in(path: &Path) -> Vec<PathBuf> {
    match files::entries(path) {
        _ if path.ends_with("vglc") => Vec::new(),
        Ok(entries) => entries.iter().flat_map(|entry| all_in(entry)).collect(),
        Err(_) => vec![path.into()],
    }
}
