//! Writing a copy of a project, with new levels in it.

use std::collections::HashSet;
use std::path::Path;

use pcgrl_env::derive_seed;
use serde_json::{Value, json};

use super::project::{
    Template, change_field, change_paths, levels, list, list_mut, set, whole, word, worlds,
};
use super::{backdrop, contents};
use crate::maps::parts::{ACROSS, Catalogue, Cell, DOWN, Map, Object, fingerprint};

/// How the names of new levels start.
pub const GENERATED: &str = "Generated_";
/// The new levels in each row of the world, and the least pixels between two in a free layout.
const ACROSS_WORLD: i64 = 5;
const GAP: i64 = 64;

impl Template {
    /// A level that is still to be given its name and its place in the world.
    pub(in crate::maps) fn level(&self, map: &Map, catalogue: &Catalogue) -> Value {
        let mut level = levels(&self.project).next().cloned().unwrap_or_default();
        let pixels = [map.size.width, map.size.height].map(|side| side as i64 * self.grid);
        if pixels != ["pxWid", "pxHei"].map(|key| whole(&level[key])) {
            set(&mut level, "pxWid", pixels[0]);
            set(&mut level, "pxHei", pixels[1]);
            backdrop::fit(&mut level, self.backdrop);
        }
        let cells = pixels.map(|side| side / self.grid);
        list_mut(&mut level, "fieldInstances")
            .iter_mut()
            .for_each(|it| adapt_field(it, [0, 0], cells));
        for layer in list_mut(&mut level, "layerInstances") {
            let (grid, is_values) =
                (whole(&layer["__gridSize"]).max(1), layer["__type"] == "IntGrid");
            let [width, height] = pixels.map(|side| (side + grid - 1) / grid);
            let index =
                catalogue.layers.iter().position(|it| it.key == word(&layer["__identifier"]));
            let own = (0..).zip(&map.places).flat_map(|(at, &stack): (i64, _)| {
                let cells = map.stacks[usize::from(stack)].iter();
                cells
                    .filter(|cell| Some(cell.layer) == index && grid == self.grid)
                    .map(move |cell| (at, cell))
            });
            // A layer of another grid is left empty, and the editor fills out its values.
            let count = if is_values { width.saturating_mul(height).min(1 << 22) } else { 0 };
            let (mut values, mut tiles) = (vec![0; count as usize], Vec::new());
            for (at, cell) in own {
                match values.get_mut(at as usize) {
                    Some(value) => *value = cell.id,
                    None => {
                        let corner = [at % width * grid, at / width * grid];
                        tiles.push(tile(cell, corner, at, catalogue));
                        use_tileset(layer, cell, catalogue);
                    }
                }
            }
            let objects = map.objects.iter().filter(|object| Some(object.layer) == index);
            let entities: Value =
                objects.map(|it| self.entity(it, catalogue, grid, [width, height])).collect();
            let keys = [
                "__cWid",
                "__cHei",
                "intGridCsv",
                "gridTiles",
                "entityInstances",
                "autoLayerTiles",
            ];
            let own =
                [width.into(), height.into(), values.into(), tiles.into(), entities, json!([])];
            keys.into_iter().zip(own).for_each(|(key, value): (_, Value)| set(layer, key, value));
        }
        level
    }

    fn entity(&self, object: &Object, catalogue: &Catalogue, grid: i64, cells: [i64; 2]) -> Value {
        let mut entity = object.element.clone().into_json();
        let offset = catalogue.layers[object.layer].offset;
        let pixels = [0, 1].map(|axis| object.position[axis] - offset[axis]);
        let pixels = pixels.map(|tiles| i64::from((tiles * self.grid as f64).round() as i32));
        for (axis, scale) in object.scale.into_iter().flatten().enumerate() {
            let side = (object.size[axis] * scale).round().max(1.0) as i64;
            set(&mut entity, ["width", "height"][axis], side);
        }
        let moved = [0, 1].map(|axis| (pixels[axis] - whole(&entity["px"][axis])).div_euclid(grid));
        let cell = [0, 1].map(|axis| whole(&entity["__grid"][axis]) + moved[axis]);
        list_mut(&mut entity, "fieldInstances")
            .iter_mut()
            .for_each(|it| adapt_field(it, moved, cells));
        set(&mut entity, "px", pixels);
        set(&mut entity, "__grid", cell);
        entity
    }

    /// The project's file in a `folder`, with some [levels](Self::level) under those that it has, if it `keeps` those.
    pub(in crate::maps) fn write(
        &self,
        (mut new, keeps): (Vec<Value>, bool),
        catalogue: &Catalogue,
        folder: Option<&Path>,
    ) -> Vec<u8> {
        let mut project = Value::clone(&self.project);
        let home = worlds(&project).position(|it| !list(&it["levels"]).is_empty()).unwrap_or(0);
        let mut taken: HashSet<_> =
            levels(&project).map(|it| word(&it["identifier"]).to_owned()).collect();
        let mut names =
            (0..).map(|it| format!("{GENERATED}{it:04}")).filter(|it| taken.insert(it.clone()));
        let first = levels(&project)
            .map(|it| whole(&it["uid"]) + 1)
            .fold(whole(&project["nextUid"]), i64::max);
        let world = worlds(&project).nth(home).unwrap_or(&project);
        for (number, level) in (0..).zip(&mut new) {
            set(level, "identifier", names.next());
            lay(level, number, world);
            identify(level, first + number);
        }
        if !new.is_empty() {
            set(&mut project, "nextUid", first + new.len() as i64);
            // The editor applies such rules to every level when it saves.
            let layers = project.get_mut("defs").into_iter().flat_map(|it| list_mut(it, "layers"));
            let groups = layers.flat_map(|layer| list_mut(layer, "autoRuleGroups"));
            groups
                .flat_map(|it| list_mut(it, "rules"))
                .for_each(|rule| set(rule, "invalidated", true));
        }
        let world = match home.checked_sub(1) {
            Some(index) => &mut list_mut(&mut project, "worlds")[index],
            None => &mut project,
        };
        world.get_mut("levels").and_then(Value::as_array_mut).into_iter().for_each(|own| {
            own.retain(|_| keeps);
            own.append(&mut new);
        });
        change_paths(&mut project, &mut |link, _| catalogue.links.name_from(folder, link));
        contents::update(&mut project);
        format!("{project}\n").into()
    }
}

fn tile(cell: &Cell, pixels: [i64; 2], at: i64, catalogue: &Catalogue) -> Value {
    let sheet = &catalogue.sheets[cell.sheet];
    let (columns, stride) = (sheet.columns.max(1) as i64, (sheet.tile[0] + sheet.spacing) as i64);
    let source = [cell.id % columns, cell.id / columns].map(|it| sheet.margin as i64 + it * stride);
    let flips = u8::from(cell.flips & ACROSS != 0) + 2 * u8::from(cell.flips & DOWN != 0);
    json!({ "px": pixels, "src": source, "f": flips, "t": cell.id, "d": [at], "a": 1 })
}

/// The first level may have left a layer with another tileset than its tiles were learnt in.
fn use_tileset(layer: &mut Value, cell: &Cell, catalogue: &Catalogue) {
    let sheet = &catalogue.sheets[cell.sheet];
    if whole(&layer["__tilesetDefUid"]) != sheet.number {
        ["__tilesetDefUid", "overrideTilesetUid"]
            .iter()
            .for_each(|key| set(layer, key, sheet.number));
        set(layer, "__tilesetRelPath", sheet.image.as_ref().map(|image| image.link.clone()));
    }
}

/// Empties a field that refers to an entity, and keeps points as far from their own as they were.
fn adapt_field(field: &mut Value, moved: [i64; 2], cells: [i64; 2]) {
    let kind = word(&field["__type"]).to_owned();
    if ["EntityRef", "Array<EntityRef>"].contains(&kind.as_str()) {
        set(field, "__value", if kind == "EntityRef" { Value::Null } else { json!([]) });
        set(field, "realEditorValues", json!([]));
    } else if ["Point", "Array<Point>"].contains(&kind.as_str()) {
        let shift = |at: [i64; 2]| {
            [0, 1].map(|it| at[it].saturating_add(moved[it]).clamp(0, cells[it] - 1))
        };
        change_field(field, |point| {
            let spelt = word(point)
                .split_once(',')
                .and_then(|(x, y)| Some([x.parse().ok()?, y.parse().ok()?]));
            if let Some([x, y]) = spelt.map(shift) {
                *point = format!("{x},{y}").into();
            } else if point.is_object() {
                let [x, y] = shift([whole(&point["cx"]), whole(&point["cy"])]);
                *point = json!({ "cx": x, "cy": y });
            }
        });
    }
}

/// Puts the new level with a `number` under the world's own, where it touches no other.
fn lay(level: &mut Value, number: i64, world: &Value) {
    let (others, layout) = (list(&world["levels"]), word(&world["worldLayout"]));
    let steps = ["worldGridWidth", "worldGridHeight"]
        .map(|key| if layout == "GridVania" { whole(&world[key]).max(1) } else { GAP });
    let beyond = |pixels: i64, axis: usize| {
        (pixels + steps[axis] - 1).div_euclid(steps[axis]) * steps[axis] + steps[axis]
    };
    let left = others.iter().map(|it| whole(&it["worldX"])).min().unwrap_or(0);
    let bottom =
        others.iter().map(|it| whole(&it["worldY"]) + whole(&it["pxHei"])).max().unwrap_or(0);
    let x = left + number % ACROSS_WORLD * beyond(whole(&level["pxWid"]), 0);
    let y = beyond(bottom, 1) + number / ACROSS_WORLD * beyond(whole(&level["pxHei"]), 1);
    let corner = if layout.starts_with("Linear") { None } else { Some([x, y]) };
    set(level, "useAutoIdentifier", false);
    set(level, "__neighbours", json!([]));
    for (axis, [own, entities]) in
        [["worldX", "__worldX"], ["worldY", "__worldY"]].into_iter().enumerate()
    {
        set(level, own, corner.map_or(-1, |corner| corner[axis]));
        for entity in list_mut(level, "layerInstances")
            .iter_mut()
            .flat_map(|it| list_mut(it, "entityInstances"))
        {
            let at = corner.map(|corner| corner[axis] + whole(&entity["px"][axis]));
            entity.get(entities).is_some().then(|| set(entity, entities, at));
        }
    }
}

/// Gives a level a UID, and it and its parts IIDs that follow from all that it holds.
fn identify(level: &mut Value, uid: i64) {
    set(level, "uid", uid);
    let hash = fingerprint(&level.to_string());
    let mut iids = (0..).map(|number| {
        let [a, b] = [0, 1].map(|half| derive_seed(hash, 2 * number + half));
        let (clock, node) = (0x8000 | b >> 50, b & 0xffff_ffff_ffff);
        let (low, middle, high) = (a >> 32, a >> 16 & 0xffff, a & 0xfff);
        format!("{low:08x}-{middle:04x}-4{high:03x}-{clock:04x}-{node:012x}")
    });
    set(level, "iid", iids.next());
    for layer in list_mut(level, "layerInstances") {
        set(layer, "iid", iids.next());
        set(layer, "levelId", uid);
        list_mut(layer, "entityInstances").iter_mut().for_each(|it| set(it, "iid", iids.next()));
    }
}
