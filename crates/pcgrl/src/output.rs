//! Where results go: a folder of numbered levels, or standard output.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fs;
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use pcgrl_env::Grid;

use crate::error::{Error, Result};
use crate::files;
use crate::tileset::Tileset;

/// Where a command's levels go.
#[derive(Debug, Args)]
pub(crate) struct Destination {
    /// The folder to write 0000.txt, 0001.txt... to, or 0000.png... [default: standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace the numbered levels that the folder already holds
    #[arg(long, requires = "out")]
    force: bool,
}

impl Destination {
    /// Refuses, before any work is done, a folder in which `count` levels would replace files
    /// unasked, or would replace the command's own `inputs`.
    pub(crate) fn check<'a>(
        &self,
        count: usize,
        tileset: &Tileset,
        mut inputs: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        let pictures_shown = self.out.is_none() && tileset.legend().is_none();
        if pictures_shown && (count > 1 || std::io::stdout().is_terminal()) {
            let fix = "give --out DIR, or send --count 1 to a file or a pipe";
            return Err(Error::Input(format!("the levels are pictures; {fix}")));
        }
        let doomed = self.in_the_way(count, tileset)?;
        let real: HashSet<_> = doomed.iter().flat_map(fs::canonicalize).collect();
        if let Some(input) =
            inputs.find(|input| fs::canonicalize(input).is_ok_and(|path| real.contains(&path)))
        {
            return Err(Error::input(
                input.display(),
                "this input would be replaced; choose another --out",
            ));
        }
        files::refuse_to_replace(&doomed, self.force)
    }

    pub(crate) fn write(&self, levels: &[Grid], tileset: &Tileset, seed: u64) -> Result<()> {
        let Some(folder) = &self.out else {
            return levels.iter().enumerate().try_for_each(|(index, level)| {
                print(if index > 0 { "\n" } else { "" })?;
                to_stdout(|out| out.write_all(&tileset.encode(level)).and_then(|()| out.flush()))
            });
        };
        // Files may have appeared while the levels were being made.
        let doomed = self.in_the_way(levels.len(), tileset)?;
        files::refuse_to_replace(&doomed, self.force)?;
        doomed.iter().try_for_each(|level| files::remove(level))?;
        files::create_folder(folder)?;
        for (index, level) in levels.iter().enumerate() {
            files::write(&folder.join(level_name(index, tileset)), tileset.encode(level))?;
        }
        // Hidden, so that the folder lists as nothing but levels.
        files::write(&folder.join(".seed"), format!("{seed}\n"))?;
        tracing::info!("Wrote them to {}", folder.display());
        Ok(())
    }

    /// The files that have the names of `count` levels, and the unbroken row of numbered levels
    /// after them: the rest of an earlier, longer batch, which would mix with the new one.
    fn in_the_way(&self, count: usize, tileset: &Tileset) -> Result<Vec<PathBuf>> {
        let Some(folder) = &self.out else { return Ok(Vec::new()) };
        let entries: HashSet<_> = files::entries(folder)?.into_iter().collect();
        let existing = |index| entries.get(&folder.join(level_name(index, tileset))).cloned();
        Ok((0..count).filter_map(existing).chain((count..).map_while(existing)).collect())
    }
}

pub(crate) fn level_name(index: usize, tileset: &Tileset) -> String {
    format!("{index:04}.{}", tileset.extension())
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
