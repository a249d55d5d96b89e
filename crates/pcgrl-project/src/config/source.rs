//! From a file, or a shipped config's name, to its text.

use std::path::{Component, Path, PathBuf};

use crate::{Error, Result, files, shipped};

/// What the paths in a config lead from.
#[derive(Debug, Default)]
pub struct Origin {
    folder: PathBuf,
    is_shipped: bool,
}

impl Origin {
    /// Where a path in the config leads. A shipped config is read as if it lay in `configs/` in the
    /// working folder, which need not exist, beside the other shipped ones.
    pub fn follow(&self, path: &Path) -> PathBuf {
        let joined = self.folder.join(path);
        if !self.is_shipped {
            return joined;
        }
        let mut parts = Vec::new();
        for part in joined.components() {
            match part {
                Component::ParentDir => drop(parts.pop()),
                _ => parts.push(part.as_os_str().to_string_lossy()),
            }
        }
        let path = parts.join("/");
        shipped::config_name(&path).unwrap_or(&path).into()
    }
}

/// The text of the shipped config of that name, or else of that file.
pub fn read(given: &Path) -> Result<(String, Origin)> {
    let folder = given.parent().unwrap_or(Path::new(""));
    if let Some(text) = shipped::config(given) {
        let folder = Path::new("configs").join(folder);
        return Ok((text.into(), Origin { folder, is_shipped: true }));
    }
    if !given.exists() {
        return Err(Error::input(given.display(), missing(given)));
    }
    let text = files::read_settings(given)?;
    if text.trim().is_empty() {
        tracing::warn!("{} is empty, so every key has its default", given.display());
    }
    Ok((text, Origin { folder: folder.into(), is_shipped: false }))
}

fn missing(given: &Path) -> String {
    let names: Vec<_> =
        shipped::all().iter().filter_map(|(path, _)| shipped::config_name(path)).collect();
    match names.iter().find(|name| Path::new(name).file_name() == given.file_stem()) {
        Some(name) => {
            format!("no such file; check the path, or for the shipped config, give {name}")
        }
        None if given.extension().is_some() => "no such file; check the path".into(),
        None => format!("no such config or file; give a TOML file, or one of {}", names.join(", ")),
    }
}
