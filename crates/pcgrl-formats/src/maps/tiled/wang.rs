//! A tileset's Wang sets, which say what terrain lies at each corner and side of a tile.

use serde_json::Value;

use crate::maps::element::{Element, integer, spell};
use crate::maps::parts::Sheet;

/// The children with a tag in XML, or the items of a list in JSON.
fn items(parent: &Element, tag: &str, list: &str) -> Vec<Element> {
    let listed = parent.get(list).and_then(Value::as_array).into_iter().flatten();
    let listed = listed.map(|item| Element::from_json(tag, item.clone()));
    parent.child(list).unwrap_or(parent).all(tag).cloned().chain(listed).collect()
}

/// The numbers of a list, with none where it has a gap.
fn numbers(value: Option<&Value>) -> Vec<Option<i64>> {
    match value {
        Some(Value::Array(all)) => all.iter().map(integer).collect(),
        other => other
            .map(spell)
            .unwrap_or_default()
            .split(',')
            .map(|it| it.trim().parse().ok())
            .collect(),
    }
}

impl Sheet {
    /// Gives a tile its terrains, each of which is one more than an index of the sheet's. A tile that is in
    /// several sets keeps the first.
    fn set_terrains(&mut self, id: Option<i64>, terrains: [Option<i64>; 8]) {
        let known =
            |own: i64| u8::try_from(own).ok().filter(|&it| usize::from(it) <= self.terrains.len());
        let terrains = terrains.map(|it| it.and_then(known).unwrap_or(0));
        if let Some(id) = id.filter(|id| (0..1 << 28).contains(id) && terrains != [0; 8]) {
            self.tiles.entry(id).or_default().wang.get_or_insert(terrains);
        }
    }

    /// Reads the Wang sets of a `tileset`, and the terrains that its `tiles` had before Tiled 1.5.
    pub(super) fn read_terrains<'a>(
        &mut self,
        tileset: &Element,
        tiles: impl Iterator<Item = &'a Element>,
    ) {
        let name = |terrain: &Element| terrain.word("name").unwrap_or_default().to_owned();
        let older = items(tileset.child("terraintypes").unwrap_or(tileset), "terrain", "terrains");
        self.terrains.extend(older.iter().map(name));
        for tile in tiles {
            if let [top_left, top_right, bottom_left, bottom_right] =
                numbers(tile.get("terrain"))[..]
            {
                let clockwise =
                    [None, top_right, None, bottom_right, None, bottom_left, None, top_left];
                self.set_terrains(tile.whole("id"), clockwise.map(|it| it?.checked_add(1)));
            }
        }
        for set in items(tileset, "wangset", "wangsets") {
            let before = self.terrains.len() as i64;
            self.terrains.extend(items(&set, "wangcolor", "colors").iter().map(name));
            for tile in items(&set, "wangtile", "wangtiles") {
                let Ok(colours) = <[_; 8]>::try_from(numbers(tile.get("wangid"))) else { continue };
                let terrains = colours.map(|it| it.filter(|&it| it > 0)?.checked_add(before));
                self.set_terrains(tile.whole("tileid"), terrains);
            }
        }
    }
}
