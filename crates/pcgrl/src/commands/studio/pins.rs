//! A project's pins: one file in its folder, as `--pin` reads it.

use serde_json::{Value, json};

use super::edits;
use super::project::Project;
use super::settings::MAX_SIDE;
use super::shelf::Shelf;
use super::wire::Sheet;
use crate::error::{Error, Result};
use crate::files;
use crate::tileset::{self, Pins, Tileset};

const STEM: &str = "pins";

fn name(tileset: &Tileset) -> String {
    format!("{STEM}.{}", tileset.extension())
}

fn bytes(project: &Project, tileset: &Tileset) -> Result<Option<Vec<u8>>> {
    let path = project.folder.path(&[&name(tileset)])?;
    path.exists().then(|| files::read(&path, tileset::MAX_BYTES)).transpose()
}

fn parse(tileset: &Tileset, bytes: &[u8]) -> Result<Pins> {
    let pins = tileset.parse_pins(name(tileset).as_ref(), bytes, None)?;
    let problem =
        format!("the pins are {}, and the studio takes {MAX_SIDE} a side; crop them", pins.size);
    if pins.size.width.max(pins.size.height) > MAX_SIDE {
        return Err(Error::input(pins.path.display(), problem));
    }
    Ok(pins)
}

/// The pins, with their path from the project's folder.
pub(super) fn read(project: &Project, tileset: &Tileset) -> Result<Option<Pins>> {
    bytes(project, tileset)?.map(|bytes| parse(tileset, &bytes)).transpose()
}

/// The pins for the page, with null at each free place. Those that cannot be read have no cells.
pub(super) fn describe(project: &Project, tileset: &Tileset) -> Value {
    match read(project, tileset) {
        Ok(None) => Value::Null,
        Ok(Some(Pins { size, tiles, .. })) => {
            json!({ "width": size.width, "height": size.height, "cells": tiles })
        }
        Err(error) => json!({ "problem": error.to_string() }),
    }
}

/// Replaces the pins. With no `sheet`, they go among the removed files.
pub(super) fn set(project: &Project, sheet: Option<Sheet>) -> Result<()> {
    let tileset = Shelf::read(project)?.tileset;
    let path = project.folder.path(&[&name(&tileset)])?;
    if let Some(sheet) = sheet {
        let file = sheet.file()?;
        return parse(&tileset, &file).and_then(|_| files::replace(&path, file));
    }
    if let Some(old) = bytes(project, &tileset)? {
        edits::set_aside(project, STEM, tileset.extension(), &old)?;
    }
    files::remove(&path)
}
