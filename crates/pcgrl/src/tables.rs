//! Writing CSV.

use std::borrow::Cow;
use std::path::Path;

use serde::Serialize;

use crate::error::{Error, Result};
use crate::files;

/// Writes rows, under a header if they are structs.
pub(crate) fn write(path: &Path, mut rows: impl Iterator<Item = impl Serialize>) -> Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.try_for_each(|row| writer.serialize(row))
        .map_err(|error| Error::cannot_write(path, error))?;
    files::replace(path, writer.into_inner().map_err(|error| Error::cannot_write(path, error))?)
}

/// A user's text as a cell. An apostrophe goes before what a spreadsheet would run as a formula.
pub(crate) fn text_cell(text: &str) -> Cow<'_, str> {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if formula { format!("'{text}").into() } else { text.into() }
}
