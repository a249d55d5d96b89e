//! Where results go: a folder of numbered levels, or standard output.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs;
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;
use wfc_core::Film;

use crate::cli::Size;
use crate::error::{Error, Result};
use crate::formats::{Exporter, Format};
use crate::harvest::Harvest;
use crate::{files, tileset};

/// The levels that are encoded together, which bounds the memory that their files take.
const AT_ONCE: usize = 64;

/// Where a command's levels go.
#[derive(Debug, Args)]
pub(crate) struct Destination {
    /// The folder to write 0000.txt, 0001.txt... to, or 0000.png... [default: standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The form of the levels [default: that of the examples]
    #[arg(long, value_name = "NAME")]
    pub(crate) format: Option<Format>,
    /// Replace the numbered levels that the folder already holds
    #[arg(long, requires = "out")]
    force: bool,
}

impl Destination {
    /// The size that the format asks for, if any.
    pub(crate) fn size(&self) -> Option<Size> {
        self.format?.size()
    }

    /// Refuses, before any work is done, levels that cannot be written, and a folder in which
    /// `count` of them would replace files unasked, or would replace the command's own `inputs`.
    pub(crate) fn check<'a>(
        &self,
        exporter: &Exporter,
        (count, size, raw): (usize, Size, bool),
        inputs: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        exporter.check_size(size).map_err(|fix| Error::input(format!("level size {size}"), fix))?;
        if raw && exporter.is_choosy() {
            return Err(exporter.refuse("it needs levels that can be won; leave --raw out"));
        }
        if self.out.is_none() && exporter.companion().is_some() {
            return Err(exporter.refuse("maps need their tileset beside them; give --out DIR"));
        }
        if self.out.is_none()
            && !exporter.is_text()
            && (count > 1 || std::io::stdout().is_terminal())
        {
            let fix = "give --out DIR, or send --count 1 to a file or a pipe";
            return Err(Error::Input(format!("the levels are pictures; {fix}")));
        }
        let doomed = self.in_the_way(count, exporter)?;
        spare_inputs(&doomed, inputs)?;
        files::refuse_to_replace(&doomed, self.force)
    }

    /// Writes the levels. `shoot` fills a film with the collapse of the attempt with a number.
    pub(crate) fn write(
        &self,
        harvest: &Harvest,
        exporter: &Exporter,
        seed: u64,
        shoot: impl Fn(usize, Film) -> Film + Sync,
    ) -> Result<()> {
        let encode = |(level, &number)| exporter.file(level, |film| shoot(number, film));
        let some = harvest.levels.chunks(AT_ONCE).zip(harvest.numbers.chunks(AT_ONCE));
        let mut contents = some
            .flat_map(|(levels, numbers)| {
                levels.par_iter().zip(numbers).map(encode).collect::<Vec<_>>()
            })
            .map(|content| {
                content.map_err(|cause| Error::Failed(format!("cannot write a level: {cause}")))
            })
            .enumerate();
        let Some(folder) = &self.out else {
            return contents.try_for_each(|(index, content)| {
                let content = content?;
                print(if index > 0 { "\n" } else { "" })?;
                to_stdout(|out| out.write_all(&content).and_then(|()| out.flush()))
            });
        };
        // Files may have appeared while the levels were being made.
        let doomed = self.in_the_way(harvest.levels.len(), exporter)?;
        files::refuse_to_replace(&doomed, self.force)?;
        doomed.iter().try_for_each(|level| files::remove(level))?;
        files::create_folder(folder)?;
        for (index, content) in contents {
            files::write(&folder.join(level_name(index, exporter.extension())), content?)?;
        }
        write_companion(folder, exporter)?;
        // Hidden, so that the folder lists as nothing but levels.
        files::write(&folder.join(".seed"), format!("{seed}\n"))?;
        tracing::info!("Wrote them to {}", folder.display());
        Ok(())
    }

    /// The files that have the names of `count` levels, and the unbroken row of numbered levels
    /// after them: the rest of an earlier, longer batch, which would mix with the new one.
    fn in_the_way(&self, count: usize, exporter: &Exporter) -> Result<Vec<PathBuf>> {
        let Some(folder) = &self.out else { return Ok(Vec::new()) };
        let entries: HashSet<_> = files::entries(folder)?.into_iter().collect();
        let existing =
            |index| entries.get(&folder.join(level_name(index, exporter.extension()))).cloned();
        let levels = (0..count).filter_map(existing).chain((count..).map_while(existing));
        Ok(levels.chain(other_companion(folder, exporter)).collect())
    }
}

pub(crate) fn level_name(index: usize, extension: &str) -> String {
    format!("{index:04}.{extension}")
}

/// Refuses to replace a command's own `inputs`.
pub(crate) fn spare_inputs<'a>(
    doomed: &[PathBuf],
    mut inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<()> {
    let real: HashSet<_> = doomed.iter().flat_map(fs::canonicalize).collect();
    match inputs.find(|input| fs::canonicalize(input).is_ok_and(|path| real.contains(&path))) {
        Some(input) => {
            Err(Error::input(input.display(), "this input would be replaced; choose another --out"))
        }
        None => Ok(()),
    }
}

/// A file that has the name of the format's companion, and cannot be a repainted one.
pub(crate) fn other_companion(folder: &Path, exporter: &Exporter) -> Option<PathBuf> {
    let (name, content) = exporter.companion()?;
    Some(folder.join(name)).filter(|path| path.exists() && !is_like(path, &content))
}

pub(crate) fn write_companion(folder: &Path, exporter: &Exporter) -> Result<()> {
    let Some((name, content)) = exporter.companion() else { return Ok(()) };
    let path = folder.join(name);
    if !is_like(&path, &content) {
        return files::write(&path, content);
    }
    tracing::info!("Kept {}; if it is of another game, delete it and run again", path.display());
    Ok(())
}

/// Whether a file is a PNG of the same size as this one.
fn is_like(path: &Path, png: &[u8]) -> bool {
    // The signature, and the header chunk as far as the height.
    files::read(path, tileset::MAX_BYTES).is_ok_and(|old| old.starts_with(&png[..24]))
}

/// Writes to standard output, which `print!` would panic on if it were closed.
pub(crate) fn print(text: impl std::fmt::Display) -> Result<()> {
    to_stdout(|out| write!(out, "{text}"))
}

fn to_stdout(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
    write(&mut std::io::stdout().lock()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Error::ClosedPipe,
        _ => Error::cannot_write(Path::new("standard output"), error),
    })
}

/// A path as one word of a shell command.
pub(crate) fn shell_word(path: &Path) -> Cow<'_, str> {
    let text = path.to_string_lossy();
    let text = if text.starts_with('-') { format!("./{text}").into() } else { text };
    if text.chars().all(|character| character.is_alphanumeric() || "/._-".contains(character)) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''")).into()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_path_in_a_suggested_command_stays_one_word() {
        let word = |path: &str| super::shell_word(path.as_ref()).into_owned();
        assert_eq!(word("runs/level-22"), "runs/level-22");
        assert_eq!(word("Bob's $(run)"), r"'Bob'\''s $(run)'");
        assert_eq!(word("-run"), "./-run");
    }
}
