//! Writing for a person at a terminal.

use std::borrow::Cow;
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::{Error, Result};

/// Writes to standard output, which `print!` would panic on if it were closed.
pub fn print(text: impl std::fmt::Display) -> Result<()> {
    to_stdout(|out| write!(out, "{text}"))
}

pub fn to_stdout(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
    write(&mut std::io::stdout().lock()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Error::ClosedPipe,
        _ => Error::cannot_write(Path::new("standard output"), error),
    })
}

/// The seed that was given, or else a new one, which is printed.
pub fn seed_or_draw(given: Option<u64>) -> u64 {
    given.unwrap_or_else(|| {
        let seed = rand::random::<u32>().into();
        tracing::info!("Drew a seed: repeat this with --seed {seed}");
        seed
    })
}

/// A number with commas between its thousands.
pub fn thousands(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        above => format!("{},{:03}", thousands(above), number % 1000),
    }
}

/// A path as one word of a shell command.
pub fn shell_word(path: &Path) -> Cow<'_, str> {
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
