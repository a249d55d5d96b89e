//! The picture behind a level, and where LDtk puts it in a level of some size.

use serde_json::{Value, json};

use super::project::{set, whole, word};
use crate::Files;
use crate::maps::element::real;
use crate::maps::links::Links;

/// The size of a level's picture, if it has one that can be read.
pub(super) fn size(level: &Value, links: &Links, files: &dyn Files) -> Option<[usize; 2]> {
    let path = links.found.get(level["bgRelPath"].as_str()?)?.as_ref()?;
    let size = imagesize::blob_size(&files.read(path.as_ref()).ok()?).ok()?;
    Some([size.width, size.height])
}

/// Gives a level the `__bgPos` that suits its size. With no `picture`, LDtk saves none.
pub(super) fn fit(level: &mut Value, picture: Option<[usize; 2]>) {
    let Some(picture) = picture.filter(|it| !it.contains(&0)).map(|it| it.map(|side| side as f64))
    else {
        level.get("__bgPos").is_some().then(|| set(level, "__bgPos", Value::Null));
        return;
    };
    let own = ["pxWid", "pxHei"].map(|key| whole(&level[key]) as f64);
    let pivot = ["bgPivotX", "bgPivotY"].map(|key| real(&level[key]).unwrap_or(0.5));
    let filling @ [across, down] = [0, 1].map(|axis| own[axis] / picture[axis]);
    let scale = match word(&level["bgPos"]) {
        "Contain" => [across.min(down); 2],
        "Cover" => [across.max(down); 2],
        "CoverDirty" => filling,
        _ => [1.0; 2],
    };
    let shown = [0, 1].map(|axis| picture[axis].min(own[axis] / scale[axis]));
    let [left, top] = [0, 1].map(|axis| pivot[axis] * (picture[axis] - shown[axis]));
    let corner = [0, 1].map(|axis| (pivot[axis] * (own[axis] - shown[axis] * scale[axis])) as i64);
    let crop = [left, top, shown[0], shown[1]];
    set(level, "__bgPos", json!({ "topLeftPx": corner, "scale": scale, "cropRect": crop }));
}
