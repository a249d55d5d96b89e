//! Writing CSV.

use std::borrow::Cow;
use std::path::Path;

use serde::Serialize;

use crate::error::{Error, Result};
use crate::files;

/// A row's columns and their values.
pub(crate) type Cells = Vec<(String, String)>;

/// Writes rows, under a header if they are structs.
pub(crate) fn write(path: &Path, mut rows: impl Iterator<Item = impl Serialize>) -> Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.try_for_each(|row| writer.serialize(row))
        .map_err(|error| Error::cannot_write(path, error))?;
    files::replace(path, writer.into_inner().map_err(|error| Error::cannot_write(path, error))?)
}

/// A struct of plain values, as [`write`] would spell it.
pub(crate) fn cells(row: &impl Serialize) -> Cells {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.serialize(row).expect("a struct of plain values is a row");
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    let lines: Vec<_> = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(&bytes[..])
        .records()
        .flatten()
        .collect();
    lines[0].iter().zip(&lines[1]).map(|(name, value)| (name.into(), value.into())).collect()
}

/// A user's text as a cell. An apostrophe goes before what a spreadsheet would run as a formula.
pub(crate) fn text_cell(text: &str) -> Cow<'_, str> {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let number = text.parse().is_ok_and(f64::is_finite);
    if formula && !number { format!("'{text}").into() } else { text.into() }
}
