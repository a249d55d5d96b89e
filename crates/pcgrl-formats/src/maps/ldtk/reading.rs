//! Reading a project's levels: their IntGrid layers, tile layers and entities.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::backdrop;
use super::project::{
    Template, change_paths, definition, levels, list, list_mut, set, whole, word, worlds,
};
use crate::maps::element::{Element, integer, parse_json, real, spell};
use crate::maps::parts::{
    ACROSS, Budget, Catalogue, Cell, DOWN, Image, Layer, Map, Object, Sheet, Stacker, Traits,
    colour,
};
use crate::maps::shapes::{Point, Shape};
use crate::{Files, Source};

const MAX_LEVELS: usize = 2000;
const MAX_LAYERS: usize = 256;
const AGAIN: &str = "save it again in LDtk";

/// Reads each level of a project. If there is a `template` already, the project must be like it.
pub(in crate::maps) fn read(
    mut project: Value,
    source: Source,
    catalogue: &mut Catalogue,
    template: &mut Option<Template>,
) -> Result<Vec<Map>, String> {
    if project.get("layerInstances").is_some() {
        return Err("this is one level of LDtk's; give its project, the .ldtk file".into());
    }
    if levels(&project).nth(MAX_LEVELS).is_some() {
        return Err(format!("it has over {MAX_LEVELS} levels; give a copy with fewer"));
    }
    let folder = source.files.home(source.path);
    take_in_levels(&mut project, source, catalogue)?;
    change_paths(&mut project, &mut |path, is_art| {
        catalogue.links.adopt(&folder, path, is_art, source.files)
    });
    let first = levels(&project).next().ok_or("the project has no levels; draw one")?;
    let (grid, known) = (grid_of(first)?, catalogue.layers.len());
    catalogue.background = catalogue.background.or(colour(word(&first["__bgColor"])));
    let backdrop = backdrop::size(first, &catalogue.links, source.files);
    let mut reader = Reader::new(&project, grid, catalogue);
    let read = |level: &Value| {
        let name = word(&level["identifier"]);
        let map = reader.level(level).map_err(|problem| format!("level {name}: {problem}"))?;
        Ok(Map { name: Some(name.into()), ..map })
    };
    let maps = levels(&project).map(read).collect::<Result<_, String>>()?;
    match template {
        Some(first) if first.grid != grid || catalogue.layers.len() > known => {
            return Err(
                "its layers are not those of the first project; give levels of one game".into()
            );
        }
        Some(_) => {}
        None => *template = Some(Template { project: project.into(), grid, backdrop }),
    }
    Ok(maps)
}

impl Template {
    /// Reads the last few levels of the first world that has any, where a copy of the project has its new ones.
    pub(in crate::maps) fn read_new(
        &self,
        copy: &Value,
        count: usize,
        catalogue: &mut Catalogue,
    ) -> Result<Vec<Map>, String> {
        let mut lists = worlds(copy).map(|world| list(&world["levels"]));
        let all = lists.find(|all| !all.is_empty()).unwrap_or_default();
        let new = all[all.len().saturating_sub(count)..].iter();
        new.map(|level| Reader::new(copy, self.grid, catalogue).level(level)).collect()
    }

    /// Works out the layers, the picture behind the levels and some `objects` again.
    pub(in crate::maps) fn refresh<'a>(
        &mut self,
        catalogue: &mut Catalogue,
        objects: impl Iterator<Item = &'a mut Object>,
        files: &dyn Files,
    ) {
        let Some(first) = levels(&self.project).next() else { return };
        self.backdrop = backdrop::size(first, &catalogue.links, files).or(self.backdrop);
        let reader = Reader::new(&self.project, self.grid, catalogue);
        for layer in list(&first["layerInstances"]) {
            let fresh = (reader.offset(layer), reader.is_scenery(layer));
            let mut known = reader.catalogue.layers.iter_mut();
            if let Some(known) = known.find(|it| it.key == word(&layer["__identifier"])) {
                (known.offset, known.is_scenery) = fresh;
            }
        }
        for object in objects {
            let (entity, layer) = (object.element.clone().into_json(), object.layer);
            let fresh = reader.entity(&entity, (layer, reader.catalogue.layers[layer].offset));
            *object = Object { source: object.source, ..fresh };
        }
    }
}

/// Puts within a project the levels that it keeps in files of their own.
fn take_in_levels(
    project: &mut Value,
    source: Source,
    catalogue: &mut Catalogue,
) -> Result<(), String> {
    let (folder, mut bytes) = (source.files.home(source.path), 0);
    let mut take_in = |world: &mut Value| {
        for level in
            list_mut(world, "levels").iter_mut().filter(|it| !it["layerInstances"].is_array())
        {
            let (name, path) = (word(&level["identifier"]), word(&level["externalRelPath"]));
            let link = catalogue.links.link(&folder, path);
            let missing = format!(
                "level {name}: its file {path:?} cannot be found; keep the folder of levels with the project"
            );
            let text = catalogue.links.text(&link, source.files).ok_or(missing)??;
            bytes += text.len() as u64;
            if bytes > 4 * crate::MAX_BYTES {
                let problem = crate::too_large(4 * crate::MAX_BYTES);
                return Err(format!("with level {name}, {problem}"));
            }
            *level = parse_json(&text).map_err(|problem| format!("{link}: {problem}"))?;
            level.as_object_mut().map(|keys| keys.remove("__header__"));
            set(level, "externalRelPath", Value::Null);
            let note =
                "The copy of the project holds all its levels, with no separate level files.";
            catalogue.note(note.into());
        }
        Ok(())
    };
    take_in(project)?;
    list_mut(project, "worlds").iter_mut().try_for_each(take_in)?;
    project.get("externalLevels").is_some().then(|| set(project, "externalLevels", false));
    Ok(())
}

fn is_drawn(layer: &&Value) -> bool {
    ["IntGrid", "Tiles"].contains(&word(&layer["__type"]))
}

/// The side of the cells that most of a level's layers have, or failing that its IntGrid.
fn grid_of(level: &Value) -> Result<i64, String> {
    let drawn = || list(&level["layerInstances"]).iter().take(MAX_LAYERS).filter(is_drawn);
    let merit = |layer: &&Value| {
        (
            drawn().filter(|it| it["__gridSize"] == layer["__gridSize"]).count(),
            layer["__type"] == "IntGrid",
        )
    };
    let usual = drawn().max_by_key(merit).map(|layer| whole(&layer["__gridSize"]));
    usual
        .filter(|&grid| grid > 0)
        .ok_or("its first level has no IntGrid or tile layer; add one".into())
}

struct Reader<'a> {
    project: &'a Value,
    grid: i64,
    catalogue: &'a mut Catalogue,
    budget: Budget,
    /// The sheet of each layer.
    sheets: HashMap<usize, usize>,
}

impl<'a> Reader<'a> {
    fn new(project: &'a Value, grid: i64, catalogue: &'a mut Catalogue) -> Self {
        Self { project, grid, catalogue, budget: Budget::default(), sheets: HashMap::new() }
    }

    fn level(&mut self, level: &Value) -> Result<Map, String> {
        let layers = list(&level["layerInstances"]);
        let grid = self.grid;
        let is_read = |layer: &&Value| is_drawn(layer) && whole(&layer["__gridSize"]) == grid;
        let main =
            layers.iter().find(is_read).ok_or(format!("it has no layer of tiles; {AGAIN}"))?;
        let mut stacker = Stacker::new(whole(&main["__cWid"]), whole(&main["__cHei"]))?;
        self.budget.spend(8 * stacker.size().area())?;
        let (mut objects, mut names) = (Vec::new(), HashSet::new());
        for layer in layers.iter().rev() {
            let name = word(&layer["__identifier"]);
            if !names.insert(name) {
                return Err(format!("two layers are called {name:?}; rename one"));
            }
            if !list(&layer["autoLayerTiles"]).is_empty() {
                self.catalogue.note(
                    "The new levels' auto-layers are empty. Open the project in LDtk and save it, which draws them.".into(),
                );
            }
            if is_drawn(&layer) && !is_read(&layer) {
                self.catalogue
                    .note(format!("Layer {name} is left empty, as its grid is not {grid} pixels."));
            }
            if !is_read(&layer) && layer["__type"] != "Entities" {
                continue;
            }
            let index = self.layer(layer)?;
            self.tiles(layer, index, &mut stacker).map_err(|it| format!("layer {name}: {it}"))?;
            let entities = list(&layer["entityInstances"]).iter();
            objects.extend(entities.map(|it| self.entity(it, (index, self.offset(layer)))));
        }
        Ok(Map { objects, ..stacker.finish()? })
    }

    fn offset(&self, layer: &Value) -> [f64; 2] {
        ["__pxTotalOffsetX", "__pxTotalOffsetY"]
            .map(|key| whole(&layer[key]) as f64 / self.grid as f64)
    }

    fn is_scenery(&self, layer: &Value) -> bool {
        let own = definition(self.project, "layers", whole(&layer["layerDefUid"]));
        ["parallaxFactorX", "parallaxFactorY"]
            .iter()
            .any(|&key| real(&own[key]).is_some_and(|it| it != 0.0))
    }

    fn layer(&mut self, layer: &Value) -> Result<usize, String> {
        let name = word(&layer["__identifier"]);
        let problem = format!(
            "layer {name} is drawn half a tile or more from its place; set its offset to 0"
        );
        let opacity = real(&layer["__opacity"]).unwrap_or(1.0).clamp(0.0, 1.0);
        let (index, _) = self.catalogue.add_layer(Layer {
            key: name.into(),
            names: vec![name.into()],
            has_objects: layer["__type"] == "Entities",
            properties: Vec::new(),
            opacity: if layer["visible"] == false { 0.0 } else { opacity },
            shifted: self.offset(layer).iter().any(|it| it.abs() >= 0.5).then_some(problem),
            offset: self.offset(layer),
            is_scenery: self.is_scenery(layer),
        });
        if index < MAX_LAYERS {
            Ok(index)
        } else {
            Err(format!("it has over {MAX_LAYERS} layers; merge some"))
        }
    }

    fn tiles(&mut self, layer: &Value, index: usize, stacker: &mut Stacker) -> Result<(), String> {
        let size = stacker.size();
        if layer["__type"] == "IntGrid" {
            let values = list(&layer["intGridCsv"]);
            if values.len() != size.area() || !values.iter().all(|it| integer(it) >= Some(0)) {
                let area = size.area();
                return Err(format!("it does not hold the level's {area} values; {AGAIN}"));
            }
            let known = self.sheets.get(&index).copied();
            let sheet =
                known.unwrap_or_else(|| self.catalogue.add_sheet(values_of(self.project, layer)).0);
            self.sheets.insert(index, sheet);
            for (at, id) in (0..).zip(values.iter().map(whole)).filter(|&(_, id)| id != 0) {
                let (width, cell) = (size.width as i64, Cell { layer: index, sheet, id, flips: 0 });
                stacker.push((at % width, at / width), cell)?;
            }
            return Ok(());
        }
        let (tiles, uid) = (list(&layer["gridTiles"]), whole(&layer["__tilesetDefUid"]));
        if tiles.is_empty() {
            return Ok(());
        }
        let known = self.sheets.get(&index).copied();
        let sheet = known.unwrap_or_else(|| self.catalogue.add_sheet(tileset(self.project, uid)).0);
        self.sheets.insert(index, sheet);
        if self.catalogue.sheets[sheet].number != uid {
            let name = word(&layer["__identifier"]);
            self.catalogue.note(format!(
                "Layer {name} is learnt from the levels that use its first tileset."
            ));
            return Ok(());
        }
        for tile in tiles {
            let [Some(x), Some(y), Some(id @ 0..=0xfff_ffff)] =
                [&tile["px"][0], &tile["px"][1], &tile["t"]].map(integer)
            else {
                return Err(format!("a tile has no place or no ID; {AGAIN}"));
            };
            let flips = [0, ACROSS, DOWN, ACROSS | DOWN][whole(&tile["f"]) as usize % 4];
            let place = (x.div_euclid(self.grid), y.div_euclid(self.grid));
            stacker.push(place, Cell { layer: index, sheet, id, flips })?;
        }
        Ok(())
    }

    /// An entity of a layer that is drawn at an `offset` in tiles.
    fn entity(&self, entity: &Value, (index, offset): (usize, Point)) -> Object {
        let (grid, own) =
            (self.grid as f64, definition(self.project, "entities", whole(&entity["defUid"])));
        let position = [0, 1].map(|axis| whole(&entity["px"][axis]) as f64 / grid + offset[axis]);
        let size = ["width", "height"].map(|key| whole(&entity[key]).max(0) as f64);
        let bounds = [0, 1, 2, 3].map(|side| {
            let pivot = real(&entity["__pivot"][side % 2]).unwrap_or(0.0).clamp(0.0, 1.0);
            position[side % 2] + size[side % 2] / grid * (f64::from(side >= 2) - pivot)
        });
        let limits =
            [["resizableX", "minWidth", "maxWidth"], ["resizableY", "minHeight", "maxHeight"]];
        let stretches = limits.map(|[is_resizable, least, most]| {
            let is_free = whole(&own[least]) <= self.grid && own[most].is_null();
            own[is_resizable] == true && own["keepAspectRatio"] != true && is_free
        });
        let fields = list(&entity["fieldInstances"]).iter().filter(|it| !it["__value"].is_null());
        let names = std::iter::once(&entity["__identifier"]).chain(list(&entity["__tags"]));
        let mut element = Element::new("entity");
        element
            .attributes
            .extend(entity.as_object().into_iter().flatten().map(|(a, b)| (a.clone(), b.clone())));
        Object {
            layer: index,
            names: names.map(|name| word(name).into()).collect(),
            properties: fields
                .map(|it| (word(&it["__identifier"]).into(), spell(&it["__value"])))
                .collect(),
            position,
            bounds,
            shapes: (size != [0.0; 2]).then(|| Shape::rectangle(bounds)).into_iter().collect(),
            stretches,
            size,
            element,
            ..Object::default()
        }
    }
}

/// The values of an IntGrid layer, each with its name and its group's.
fn values_of(project: &Value, layer: &Value) -> Sheet {
    let (name, own) =
        (word(&layer["__identifier"]), definition(project, "layers", whole(&layer["layerDefUid"])));
    let traits = |value: &Value| {
        let group = list(&own["intGridValuesGroups"])
            .iter()
            .find(|it| whole(&it["uid"]) == whole(&value["groupUid"]));
        let names = std::iter::once(value).chain(group).filter_map(|it| it["identifier"].as_str());
        let (classes, colour) = (names.map(String::from).collect(), colour(word(&value["color"])));
        (whole(&value["value"]), Traits { classes, colour, ..Traits::default() })
    };
    let tiles = list(&own["intGridValues"]).iter().map(traits).collect();
    Sheet { key: format!("values {name}"), name: name.into(), tiles, ..Sheet::default() }
}

fn tileset(project: &Value, uid: i64) -> Sheet {
    let own = definition(project, "tilesets", uid);
    let number = |key| whole(&own[key]).clamp(0, 1 << 20) as usize;
    let mut sheet = Sheet {
        key: format!("tiles {uid}"),
        name: word(&own["identifier"]).into(),
        number: uid,
        is_art: true,
        image: own["relPath"].as_str().map(|link| Image { link: link.into(), ..Image::default() }),
        tile: [number("tileGridSize"); 2],
        margin: number("padding"),
        spacing: number("spacing"),
        columns: number("__cWid"),
        ..Sheet::default()
    };
    for tag in list(&own["enumTags"]) {
        for id in list(&tag["tileIds"]) {
            let traits = sheet.tiles.entry(whole(id)).or_default();
            traits.classes.push(word(&tag["enumValueId"]).into());
        }
    }
    sheet
}
