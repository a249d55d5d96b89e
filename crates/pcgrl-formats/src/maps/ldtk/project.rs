//! A whole project, and finding things in it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::maps::element::integer;

/// The keys whose values are paths from the project's folder.
const PATHS: [&str; 4] = ["relPath", "__tilesetRelPath", "bgRelPath", "externalRelPath"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::maps) struct Template {
    /// Its paths are links, and all its levels are within it.
    pub(super) project: Arc<Value>,
    /// The side of a place in pixels.
    pub(in crate::maps) grid: i64,
    /// The size in pixels of the picture behind the first level, if it has one that was found.
    #[serde(default)]
    pub(super) backdrop: Option<[usize; 2]>,
}

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The items of the list under a key, if there is one.
pub(super) fn list_mut<'a>(value: &'a mut Value, key: &str) -> &'a mut [Value] {
    value.get_mut(key).and_then(Value::as_array_mut).map_or(&mut [], Vec::as_mut_slice)
}

/// A whole number, which is 0 if there is none, and is never so large that sums of them overflow.
pub(super) fn whole(value: &Value) -> i64 {
    integer(value).unwrap_or(0).clamp(i32::MIN.into(), i32::MAX.into())
}

pub(super) fn word(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub(super) fn set(object: &mut Value, key: &str, value: impl Into<Value>) {
    object.as_object_mut().map(|keys| keys.insert(key.into(), value.into()));
}

/// The definition of a `kind`, such as "layers", that has a UID.
pub(super) fn definition<'a>(project: &'a Value, kind: &str, uid: i64) -> &'a Value {
    list(&project["defs"][kind]).iter().find(|it| whole(&it["uid"]) == uid).unwrap_or(&Value::Null)
}

/// The project itself, and then any worlds of its own.
pub(super) fn worlds(project: &Value) -> impl Iterator<Item = &Value> {
    std::iter::once(project).chain(list(&project["worlds"]))
}

pub(super) fn levels(project: &Value) -> impl Iterator<Item = &Value> {
    worlds(project).flat_map(|world| list(&world["levels"]))
}

/// Has `change` go through each value of a field, and each copy that the editor keeps of one.
pub(super) fn change_field(field: &mut Value, mut change: impl FnMut(&mut Value)) {
    match field.get_mut("__value") {
        Some(Value::Array(values)) => values.iter_mut().for_each(&mut change),
        value => value.into_iter().for_each(&mut change),
    }
    let copies = list_mut(field, "realEditorValues").iter_mut();
    copies.flat_map(|copy| list_mut(copy, "params")).for_each(change);
}

/// Has `change` go through every path, and tells it if levels are drawn with that file.
pub(super) fn change_paths(value: &mut Value, change: &mut dyn FnMut(&str, bool) -> String) {
    let mut apply = |value: &mut Value, is_art| {
        if let Value::String(path) = value {
            *path = change(path, is_art);
        }
    };
    if ["FilePath", "Array<FilePath>"].contains(&word(&value["__type"])) {
        return change_field(value, |path| apply(path, false));
    }
    match value {
        Value::Object(keys) => {
            for key in PATHS {
                keys.get_mut(key)
                    .into_iter()
                    .for_each(|path| apply(path, key != "externalRelPath"));
            }
            keys.values_mut().for_each(|inner| change_paths(inner, change));
        }
        Value::Array(all) => {
            all.iter_mut().filter(|it| it.is_object()).for_each(|it| change_paths(it, change))
        }
        _ => {}
    }
}
