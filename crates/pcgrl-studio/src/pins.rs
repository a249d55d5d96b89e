//! A project's pins: one file in its folder, as `--pin` reads it.

use pcgrl_formats::{MAX_BYTES, Source, Tileset};
use pcgrl_game::{Pins, Size};
use pcgrl_project::{Error, Result, files};
use serde_json::{Value, json};

use crate::project::Project;
use crate::settings::MAX_AREA;
use crate::shelf::Shelf;
use crate::wire::{Keys, Sheet};
use crate::{art, edits, stacks};

const STEM: &str = "pins";

/// Their path from the project's folder.
pub(crate) fn name(tileset: &Tileset) -> String {
    format!("{STEM}.{}", tileset.extension())
}

fn bytes(project: &Project, tileset: &Tileset) -> Result<Option<Vec<u8>>> {
    let path = project.folder.path(&[&name(tileset)])?;
    path.exists().then(|| files::read(&path, MAX_BYTES)).transpose()
}

fn parse(project: &Project, tileset: &Tileset, bytes: &[u8]) -> Result<Pins> {
    let (name, refuse) = (name(tileset), |problem| Error::input(name(tileset), problem));
    let pins = tileset
        .pins(Source { path: name.as_ref(), bytes, files: &art::of(&project.folder)? })
        .map_err(refuse)?;
    let size = pins.size();
    let problem = format!("the pins are {size}, and the studio takes {MAX_AREA} tiles; crop them");
    if size.area() > MAX_AREA { Err(refuse(problem)) } else { Ok(pins) }
}

pub(crate) fn read(project: &Project, tileset: &Tileset) -> Result<Option<Pins>> {
    bytes(project, tileset)?.map(|bytes| parse(project, tileset, &bytes)).transpose()
}

/// The pins for the page, with null at each free place. Those that cannot be read have no cells.
pub(crate) fn describe(project: &Project, tileset: &Tileset, keys: &mut Keys) -> Value {
    match read(project, tileset) {
        Ok(None) => Value::Null,
        Ok(Some(pins)) => {
            let Size { width, height } = pins.size();
            let cell = |at| pins.symbol(at % width, at / width).map(|it| keys.number(it));
            let cells: Vec<_> = (0..width * height).map(cell).collect();
            json!({ "width": width, "height": height, "cells": cells })
        }
        Err(error) => json!({ "problem": error.to_string() }),
    }
}

/// Replaces the pins. With no `sheet`, they go among the removed files.
pub(crate) fn set(project: &Project, sheet: Option<Sheet>) -> Result<()> {
    let tileset = Shelf::read(project)?.tileset;
    let path = project.folder.path(&[&name(&tileset)])?;
    if let Some(sheet) = sheet {
        let (file, _) = sheet.file(&|keys| stacks::knowing(project, keys))?;
        return parse(project, &tileset, &file).and_then(|_| files::replace(&path, file));
    }
    if let Some(old) = bytes(project, &tileset)? {
        edits::set_aside(project, STEM, tileset.extension(), &old)?;
    }
    files::remove(&path)
}
