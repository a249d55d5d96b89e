//! Telling a map's format, and reading it in that.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::element::{Element, parse_json};
use super::parts::{Catalogue, Map};
use super::{ldtk, table, tiled};
use crate::Source;
use crate::names::{CSV, JSON, LDTK, TMJ, TMX, ends_in};

/// The way that a file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Xml,
    Json,
    /// With its separator.
    Table(char),
}

/// All that the first of some maps has, but for its level.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Template {
    Tiled(tiled::Template),
    Ldtk(ldtk::Template),
    Table(table::Template),
}

impl Template {
    /// Whether a stored one can be written in.
    pub(super) fn is_sound(&self) -> bool {
        match self {
            Self::Tiled(own) => own.origin.iter().all(|it| it.unsigned_abs() < 1 << 40),
            Self::Ldtk(own) => (1..=i32::MAX.into()).contains(&own.grid),
            Self::Table(_) => true,
        }
    }
}

impl Syntax {
    /// The syntax of a file, unless it is a level as text. With a `separator`, any text is a table.
    pub fn of(path: &Path, text: &str, separator: Option<char>) -> Option<Self> {
        let (start, ends) =
            (text.trim_start(), |all: &[&str]| all.iter().any(|it| ends_in(path, it)));
        let is_json =
            start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
        Some(match () {
            _ if ["<?xml", "<map ", "<!--"].iter().any(|it| start.starts_with(it)) => Self::Xml,
            _ if is_json && text.contains("\":") || ends(&[TMJ, LDTK, JSON]) => Self::Json,
            _ if ends(&[TMX]) => Self::Xml,
            _ if ends(&[CSV, "tsv"]) || table::is_of_numbers(text) || separator.is_some() => {
                Self::Table(separator.unwrap_or_else(|| table::separator_of(text)))
            }
            _ => return None,
        })
    }
}

/// Whether some JSON is a map of Tiled's or a project of LDtk's, by a look at its keys.
pub fn is_map(json: &str) -> bool {
    [["\"layers\"", "\"tilesets\""], ["\"levels\"", "\"layerInstances\""]]
        .iter()
        .any(|keys| keys.iter().all(|key| json.contains(key)))
}

/// Reads the levels of a file. It must be of the same editor as any `template`, and else gives one.
pub(super) fn read(
    (text, syntax): (&str, Syntax),
    source: Source,
    catalogue: &mut Catalogue,
    template: &mut Option<Template>,
) -> Result<Vec<Map>, String> {
    let json = (syntax == Syntax::Json).then(|| parse_json(text)).transpose()?;
    let has = |keys: &[&str]| {
        json.as_ref().is_some_and(|it| keys.iter().any(|key| it.get(key).is_some()))
    };
    let is_ldtk = has(&["levels", "layerInstances"]);
    if json.is_some() && !is_ldtk && !has(&["layers", "tilewidth", "object"]) {
        return Err(
            "this JSON is no map of Tiled's, and no project of LDtk's; give one that is".into()
        );
    }
    let (mut of_tiled, mut of_ldtk, mut of_table) = (None, None, None);
    match (template.take(), syntax) {
        (None, _) if catalogue.links.home.is_empty() => {
            catalogue.links.home = source.files.home(source.path).to_string_lossy().into()
        }
        (None, _) => {}
        (Some(Template::Tiled(own)), Syntax::Xml | Syntax::Json) if !is_ldtk => {
            of_tiled = Some(own)
        }
        (Some(Template::Ldtk(own)), _) if is_ldtk => of_ldtk = Some(own),
        (Some(Template::Table(own)), Syntax::Table(_)) => of_table = Some(own),
        _ => return Err("it is in another format than the first map; give them all in one".into()),
    }
    let maps = match (syntax, json) {
        (Syntax::Table(separator), _) => {
            let (own, map) = table::read(text, separator, source, catalogue)?;
            of_table.get_or_insert(own);
            vec![map]
        }
        (_, Some(project)) if is_ldtk => ldtk::read(project, source, catalogue, &mut of_ldtk)?,
        (_, json) => {
            let map = json
                .map_or_else(|| Element::parse_xml(text), |it| Ok(Element::from_json("map", it)))?;
            vec![tiled::read(map, syntax == Syntax::Json, source, catalogue, &mut of_tiled)?]
        }
    };
    let of_editor = of_tiled.map(Template::Tiled).or(of_ldtk.map(Template::Ldtk));
    *template = of_editor.or(of_table.map(Template::Table));
    Ok(maps)
}
