//! Writing for a person at a terminal.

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
