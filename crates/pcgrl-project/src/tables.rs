//! Writing CSV.

use std::borrow::Cow;
use std::path::Path;

use serde::Serialize;

use crate::{Error, Result, files};

/// A row's columns and their values.
pub type Cells = Vec<(String, String)>;

/// Writes rows, under a header if they are structs.
pub fn write(path: &Path, rows: impl Iterator<Item = impl Serialize>) -> Result<()> {
    files::replace(path, encode(path, rows)?)
}

/// What that would write.
pub fn encode(path: &Path, mut rows: impl Iterator<Item = impl Serialize>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.try_for_each(|row| writer.serialize(row))
        .map_err(|error| Error::cannot_write(path, error))?;
    writer.into_inner().map_err(|error| Error::cannot_write(path, error))
}

/// Writes rows that all have the same columns under a header, as a draft of their file.
pub fn draft_cells(path: &Path, rows: impl Iterator<Item = Cells>) -> Result<files::Draft> {
    let mut rows = rows.map(|row| row.into_iter().unzip::<_, _, Vec<_>, Vec<_>>()).peekable();
    let header = rows.peek().map(|(columns, _)| columns.clone());
    files::draft(path, encode(path, header.into_iter().chain(rows.map(|(_, values)| values)))?)
}

/// A user's text as a cell. An apostrophe goes before what a spreadsheet would run as a formula.
pub fn text_cell(text: &str) -> Cow<'_, str> {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let number = text.parse().is_ok_and(f64::is_finite);
    if formula && !number { format!("'{text}").into() } else { text.into() }
}
