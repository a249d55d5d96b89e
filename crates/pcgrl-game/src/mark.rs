//! What stands for a game's tile in a designer's own maps.

use serde::{Deserialize, Serialize};

/// One entry of a tile's `where`. A map's tile or object has the mark if all that is given holds.
/// Names are compared in any case of their letters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mark {
    /// The name or the class of an object or an entity, or `*` for any. With none, it marks tiles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub object: Option<String>,
    /// The name of its layer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// A property that is set and is not false, or `name=value`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub property: Option<String>,
    /// A tile's class, or in LDtk the name of an IntGrid value or an enum tag.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<String>,
    /// Whether the tile has a collision shape.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shape: Option<bool>,
    /// The name of its tileset.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tileset: Option<String>,
    /// The tile's ID in its tileset, its IntGrid value, or its number in a table.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ids: Vec<i64>,
}
