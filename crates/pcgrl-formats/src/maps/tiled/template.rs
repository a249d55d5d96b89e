//! All of a map but its tiles and objects, and what both of Tiled's formats say in their own ways.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::maps::element::{Element, spell};
use crate::maps::parts::Properties;

/// The attribute by which a template's layer names its index in the catalogue. No file can have it.
pub(super) const INDEX: &str = " index";
pub(super) const LAYERS: [&str; 2] = ["layer", "objectgroup"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::maps) struct Template {
    /// Its paths are links, and its tilesets are the catalogue's sheets in their order.
    pub(super) map: Element,
    pub(in crate::maps) is_json: bool,
    /// In an infinite map, the place of the level's top left tile.
    pub(in crate::maps) origin: [i64; 2],
}

/// The pixels across and down a tile, in the terms that objects are placed in.
pub(super) fn units(map: &Element) -> [f64; 2] {
    let side = |name| map.real(name).unwrap_or(1.0).max(1.0);
    match map.word("orientation") {
        Some("isometric") => [side("tileheight"); 2],
        _ => [side("tilewidth"), side("tileheight")],
    }
}

pub(super) fn properties(element: &Element) -> Properties {
    let in_xml = element.all("properties").flat_map(|all| all.all("property")).map(|it| {
        (it.word("name").unwrap_or_default().into(), it.word("value").unwrap_or(&it.text).into())
    });
    let listed = element.get("properties").and_then(Value::as_array).into_iter().flatten();
    // Before Tiled 1.2, JSON had them by name.
    let named = element.get("properties").and_then(Value::as_object).into_iter().flatten();
    in_xml
        .chain(listed.map(|it| (spell(&it["name"]), spell(&it["value"]))))
        .chain(named.map(|(name, value)| (name.clone(), spell(value))))
        .collect()
}

/// Its class, which was called its type before Tiled 1.9 and again after.
pub(super) fn class(element: &Element) -> Option<String> {
    let given = ["type", "class"].into_iter().filter_map(|key| element.word(key));
    given.into_iter().find(|class| !class.is_empty()).map(String::from)
}

/// Has `change` go through the values of the properties of a `kind`, such as "file", at any depth.
pub(super) fn change_properties(
    root: &mut Element,
    kind: &str,
    change: &mut dyn FnMut(&mut Value),
) {
    fn in_json(value: &mut Value, kind: &str, change: &mut dyn FnMut(&mut Value)) {
        match value {
            Value::Object(keys) if keys.get("type").is_some_and(|it| it == kind) => {
                keys.get_mut("value").into_iter().for_each(change);
            }
            Value::Object(keys) => keys.values_mut().for_each(|it| in_json(it, kind, change)),
            Value::Array(list) => list.iter_mut().for_each(|it| in_json(it, kind, change)),
            _ => {}
        }
    }
    root.walk(&mut |element| {
        let is_one = element.tag == "property" && element.word("type") == Some(kind);
        for (name, value) in &mut element.attributes {
            if is_one && name == "value" { change(value) } else { in_json(value, kind, change) }
        }
    });
}

/// Has `change` go through every path in an element, and tells it if the map is drawn with that file.
pub(super) fn change_paths(root: &mut Element, change: &mut dyn FnMut(&str, bool) -> String) {
    let mut apply = |value: &mut Value, is_art| {
        if let Value::String(path) = value {
            *path = change(path, is_art);
        }
    };
    change_properties(root, "file", &mut |value| apply(value, false));
    root.walk(&mut |Element { tag, attributes, .. }| {
        for (name, value) in attributes {
            match (tag.as_str(), name.as_str(), value) {
                ("tileset", "tiles", Value::Array(tiles)) => {
                    let images = tiles.iter_mut().filter_map(|tile| tile.get_mut("image"));
                    images.for_each(|image| apply(image, true));
                }
                ("tileset" | "image", "source", value)
                | ("tileset" | "imagelayer", "image", value)
                | ("object", "template", value) => apply(value, true),
                _ => {}
            }
        }
    });
}
