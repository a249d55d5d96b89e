//! A project's table of contents, by which a game finds some kinds of entity without loading their levels.

use serde_json::{Map, Value, json};

use super::project::{definition, list, list_mut, set, whole, word, worlds};

/// The pixels that LDtk leaves between the levels of a linear layout.
const SPACING: i64 = 48;

/// Lists again all the entities of each kind that the table has.
pub(super) fn update(project: &mut Value) {
    let has_old_form = list(&project["flags"]).iter().any(|it| it == "ExportOldTableOfContentData");
    let lists: Vec<_> =
        list(&project["toc"]).iter().map(|it| entries(project, word(&it["identifier"]))).collect();
    for (kind, entries) in list_mut(project, "toc").iter_mut().zip(lists) {
        let has_new_form = kind.get("instancesData").is_some();
        if has_old_form || !has_new_form || !list(&kind["instances"]).is_empty() {
            set(kind, "instances", entries.iter().map(|it| it["iids"].clone()).collect::<Value>());
        }
        has_new_form.then(|| set(kind, "instancesData", entries));
    }
}

fn entries(project: &Value, identifier: &str) -> Vec<Value> {
    let mut entries = Vec::new();
    for (number, world) in worlds(project).enumerate() {
        let (iid, mut along) = (&world[if number == 0 { "dummyWorldIid" } else { "iid" }], 0);
        for level in list(&world["levels"]) {
            let (corner, side) = match word(&world["worldLayout"]) {
                "LinearHorizontal" => ([along, 0], "pxWid"),
                "LinearVertical" => ([0, along], "pxHei"),
                _ => (["worldX", "worldY"].map(|key| whole(&level[key])), ""),
            };
            along += whole(&level[side]) + SPACING;
            for layer in list(&level["layerInstances"]) {
                let own = list(&layer["entityInstances"])
                    .iter()
                    .filter(|it| it["__identifier"] == identifier);
                entries.extend(own.map(|entity| {
                    json!({
                        "iids": { "worldIid": iid, "levelIid": level["iid"], "layerIid": layer["iid"], "entityIid": entity["iid"] },
                        "worldX": corner[0] + whole(&entity["px"][0]),
                        "worldY": corner[1] + whole(&entity["px"][1]),
                        "widPx": entity["width"],
                        "heiPx": entity["height"],
                        "fields": fields(project, entity),
                    })
                }));
            }
        }
    }
    entries
}

/// The values of the fields that an entity's definition puts in the table.
fn fields(project: &Value, entity: &Value) -> Map<String, Value> {
    let defined = list(&definition(project, "entities", whole(&entity["defUid"]))["fieldDefs"]);
    let is_listed = |field: &&Value| {
        defined.iter().any(|it| it["uid"] == field["defUid"] && it["exportToToc"] == true)
    };
    let listed = list(&entity["fieldInstances"]).iter().filter(is_listed);
    listed.map(|field| (word(&field["__identifier"]).into(), field["__value"].clone())).collect()
}
