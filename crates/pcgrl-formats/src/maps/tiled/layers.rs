//! A layer's settings, together with those of the groups that it is in.

use super::template::LAYERS;
use crate::maps::element::Element;
use crate::maps::parts::Layer;
use crate::maps::projection::Projection;
use crate::maps::properties::{Classes, inherit};
use crate::maps::shapes::{self, Point};

const OFFSETS: [&str; 2] = ["offsetx", "offsety"];
const PARALLAXES: [&str; 2] = ["parallaxx", "parallaxy"];

#[derive(Clone)]
pub(super) struct Settings {
    names: Vec<String>,
    opacity: f64,
    /// In pixels on the screen.
    offset: Point,
    parallax: Point,
}

/// Calls `visit` with each layer of tiles or objects in a map.
pub(super) fn each(
    map: &mut Element,
    visit: &mut dyn FnMut(&mut Element, &Settings) -> Result<(), String>,
) -> Result<(), String> {
    Settings { names: Vec::new(), opacity: 1.0, offset: [0.0; 2], parallax: [1.0; 2] }
        .each(map, visit)
}

impl Settings {
    fn each(
        &self,
        group: &mut Element,
        visit: &mut dyn FnMut(&mut Element, &Self) -> Result<(), String>,
    ) -> Result<(), String> {
        for element in &mut group.children {
            if !LAYERS.contains(&&*element.tag) && element.tag != "group" {
                continue;
            }
            let mut own = self.clone();
            own.names.push(element.word("name").unwrap_or_default().into());
            let shares = ["visible", "opacity"].iter().filter_map(|it| element.real(it));
            own.opacity *= shares.map(|it| it.clamp(0.0, 1.0)).product::<f64>();
            for axis in 0..2 {
                own.offset[axis] += element.real(OFFSETS[axis]).unwrap_or(0.0);
                own.parallax[axis] *= element.real(PARALLAXES[axis]).unwrap_or(1.0);
            }
            [own.offset, own.parallax] = [own.offset, own.parallax].map(shapes::tamed);
            if element.tag == "group" { own.each(element, visit)? } else { visit(element, &own)? }
        }
        Ok(())
    }

    /// The layer that an element with these settings is. Its key may yet be another layer's too.
    pub(super) fn layer(
        &self,
        element: &Element,
        projection: Projection,
        classes: &Classes,
    ) -> Layer {
        let offset = projection.in_tiles(self.offset);
        let is_shifted =
            (0..2).any(|axis| self.offset[axis].abs() >= projection.units()[axis] / 2.0);
        let problem = "the layer is drawn half a tile or more from its place; in its properties and \
                       its group's, set the offset to 0, or hide it";
        let mut properties = classes.properties(element);
        let class = element.word("class").map(String::from);
        inherit(&mut properties, classes.defaults(class.as_ref()));
        Layer {
            key: self.names.join("/"),
            names: self.names.clone(),
            has_objects: element.tag == "objectgroup",
            properties,
            opacity: self.opacity,
            shifted: is_shifted.then(|| element.at(problem)),
            offset,
            is_scenery: self.parallax.iter().any(|factor| (factor - 1.0).abs() > 1e-4),
        }
    }

    /// A layer within new groups that have its groups' names, which is drawn where it was in those.
    pub(super) fn regrouped(&self, mut layer: Element, is_json: bool) -> Element {
        // Tiled gives a layer with no ID a new one.
        layer.remove("id");
        if self.names.len() > 1 {
            (0..2).for_each(|axis| layer.set(OFFSETS[axis], self.offset[axis]));
            (0..2).for_each(|axis| layer.set(PARALLAXES[axis], self.parallax[axis]));
            layer.set("opacity", self.opacity);
        }
        self.names.iter().rev().skip(1).fold(layer, |inner, name| {
            let mut group = Element::new("group");
            group.set("name", name.as_str());
            if is_json {
                group.set("type", "group");
                group.set("visible", true);
                group.set("opacity", 1);
            }
            group.children.push(inner);
            group
        })
    }
}
