//! All of a map but its tiles and objects, and the paths in it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::maps::element::Element;
use crate::maps::projection::Projection;
use crate::maps::properties::Classes;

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

pub(super) fn projection(map: &Element) -> Projection {
    let tile =
        ["tilewidth", "tileheight"].map(|name| map.real(name).unwrap_or(1.0).clamp(1.0, 1e6));
    Projection { tile, is_isometric: map.word("orientation") == Some("isometric") }
}

/// Has `change` go through every path in an element, and tells it if the map is drawn with that file.
pub(super) fn change_paths(
    root: &mut Element,
    classes: &Classes,
    change: &mut dyn FnMut(&str, bool) -> String,
) {
    let mut apply = |value: &mut Value, is_art| {
        if let Value::String(path) = value {
            *path = change(path, is_art);
        }
    };
    classes.change(root, "file", &mut |value| apply(value, false));
    root.walk(&mut |Element { tag, attributes, .. }| {
        for (name, value) in attributes {
            match (tag.as_str(), name.as_str(), value) {
                ("tileset", "tiles", Value::Array(tiles)) => {
                    let images = tiles.iter_mut().filter_map(|tile| tile.get_mut("image"));
                    images.for_each(|image| apply(image, true));
                }
                ("template", "tileset", Value::Object(keys)) => {
                    keys.get_mut("source").into_iter().for_each(|source| apply(source, true));
                }
                ("tileset" | "image", "source", value)
                | ("tileset" | "imagelayer", "image", value)
                | ("object", "template", value) => apply(value, true),
                _ => {}
            }
        }
    });
}
