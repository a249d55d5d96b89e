//! Where results go: a folder of numbered levels, or standard output.

use std::borrow::Cow;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use pcgrl_env::Grid;
use pcgrl_env::text::Legend;

use crate::error::{Error, Result};
use crate::files;

/// Where a command's levels go.
#[derive(Debug, Args)]
pub(crate) struct Destination {
    /// The folder to write 0000.txt, 0001.txt... to [default: standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace the numbered levels that the folder already holds
    #[arg(long, requires = "out")]
    force: bool,
}

impl Destination {
    /// Refuses, before any work is done, a folder whose levels would be lost.
    pub(crate) fn check(&self) -> Result<()> {
        files::refuse_to_replace(&self.earlier_levels()?, self.force)
    }

    pub(crate) fn write(&self, levels: &[Grid], legend: &Legend, seed: u64) -> Result<()> {
        let Some(folder) = &self.out else {
            return levels.iter().enumerate().try_for_each(|(index, level)| {
                print(format_args!("{}{}", if index > 0 { "\n" } else { "" }, legend.format(level)))
            });
        };
        self.check()?;
        // All of them go, or a shorter batch would mix with what is left of a longer one.
        self.earlier_levels()?.iter().try_for_each(|level| files::remove(level))?;
        files::create_folder(folder)?;
        for (index, level) in levels.iter().enumerate() {
            files::write(&folder.join(format!("{index:04}.txt")), legend.format(level))?;
        }
        // Hidden, so that the folder lists as nothing but levels.
        files::write(&folder.join(".seed"), format!("{seed}\n"))?;
        tracing::info!("Wrote them to {}", folder.display());
        Ok(())
    }

    fn earlier_levels(&self) -> Result<Vec<PathBuf>> {
        let mut entries = self.out.as_deref().map_or(Ok(Vec::new()), files::entries)?;
        entries.retain(|path| {
            let number = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".txt"));
            number.is_some_and(|number| {
                number.len() >= 4 && number.bytes().all(|byte| byte.is_ascii_digit())
            })
        });
        Ok(entries)
    }
}

/// Writes to standard output, which `print!` would panic on if it were closed.
pub(crate) fn print(text: impl std::fmt::Display) -> Result<()> {
    write!(std::io::stdout().lock(), "{text}").map_err(|error| match error.kind() {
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
