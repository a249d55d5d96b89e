//! Writing a level for the check, as the very bytes that would be delivered.

use std::fs;
use std::path::PathBuf;

use pcgrl_formats::{Exporter, Format};
use pcgrl_project::{Error, Result, files};
use pcgrl_runtime::Level;
use tempfile::{NamedTempFile, TempDir, TempPath};

use crate::output;

/// What writes the check's files.
pub(super) struct Stage {
    exporter: Exporter,
    /// A designer's map names its art from the folder that it is for, and so must lie there.
    home: Option<PathBuf>,
    /// The folders that were made for that, from the innermost.
    made: Vec<PathBuf>,
}

/// A level's file, and any temporary folder that it lies in. Dropped, they are removed.
pub(super) type Staged = (TempPath, Option<TempDir>);

impl Stage {
    pub(super) fn new(exporter: &Exporter) -> Result<Self> {
        if matches!(exporter.format, Format::Gif | Format::Solution) {
            let problem = "no game loads an animation; use the --format that yours does";
            return Err(Error::input("--check", problem));
        }
        let home = exporter.atlas().and(exporter.folder.clone());
        let missing = home.iter().flat_map(|it| it.ancestors()).take_while(|it| !it.exists());
        let made = missing.map(Into::into).collect();
        home.iter().try_for_each(|home| files::create_folder(home))?;
        Ok(Self { exporter: exporter.clone(), home, made })
    }

    /// Removes the folders that it made, unless they hold anything.
    pub(super) fn tidy(&self) {
        _ = self.made.iter().try_for_each(fs::remove_dir);
    }

    /// The file of a level that the format can hold, beside any other that it needs.
    pub(super) fn write(&self, level: &Level) -> Result<Staged> {
        let Self { exporter, home, .. } = self;
        let content = output::file_of(exporter, std::slice::from_ref(level), |_, film| film)?;
        let within = home.clone().unwrap_or_else(std::env::temp_dir);
        let failed = |error| Error::cannot_write(&within, error);
        let temporary = home.is_none().then(tempfile::tempdir).transpose().map_err(failed)?;
        let folder = temporary.as_ref().map_or(&*within, TempDir::path);
        if let Some((name, content)) = exporter.companion() {
            let own = exporter.painted_side.and(exporter.folder.as_ref());
            let painted = own.and_then(|own| fs::read(own.join(name)).ok());
            files::write(&folder.join(name), painted.unwrap_or(content))?;
        }

        let end = format!(".{}", exporter.extension());
        let file = tempfile::Builder::new().prefix(".check-").suffix(&end).tempfile_in(folder);
        // It is closed, as Windows lets few programs read a file that is open for writing.
        let path = file.map(NamedTempFile::into_temp_path).map_err(failed)?;
        files::write(&path, content).map(|()| (path, temporary))
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.tidy();
    }
}
