//! The configs and levels that are embedded in the binary.
//!
//! A package can embed only what lies under its own folder, so the binary holds them and hands them over.

use std::path::Path;
use std::sync::OnceLock;

/// Each file's path in the repository, and its content.
type Files = &'static [(&'static str, &'static [u8])];

static FILES: OnceLock<Files> = OnceLock::new();

pub fn provide(files: Files) {
    FILES.get_or_init(|| files);
}

pub fn all() -> Files {
    FILES.get().copied().unwrap_or_default()
}

pub fn file(path: &str) -> Option<&'static [u8]> {
    all().iter().find(|(known, _)| *known == path).map(|&(_, content)| content)
}

pub fn text(path: &str) -> Option<&'static str> {
    str::from_utf8(file(path)?).ok()
}

/// The text of the config of a name, such as `zelda` or `sweeps/shaping`.
pub fn config(name: &Path) -> Option<&'static str> {
    text(&format!("configs/{}.toml", name.to_str()?))
}

/// The name of the config at a path in the repository.
pub(crate) fn config_name(path: &str) -> Option<&str> {
    path.strip_prefix("configs/")?.strip_suffix(".toml")
}
