//! Tiled's custom properties, and the classes of a project, which give them their defaults and their types.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::element::{Element, parse_json, spell};

/// Names and values.
pub(super) type Properties = Vec<(String, String)>;

/// The most defaults that one thing takes from classes, which may hold each other without end.
const MAX_DEFAULTS: usize = 256;

/// A property, or a member of a class. The value of one whose type is a class has some of its members.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Property {
    name: String,
    #[serde(rename = "type")]
    kind: String,
    #[serde(rename = "propertyType", alias = "propertytype")]
    class: String,
    value: Value,
}

/// The members of each class of a `.tiled-project`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Classes(BTreeMap<String, Vec<Property>>);

impl Property {
    fn from_xml(element: &Element) -> Self {
        let word = |name| element.word(name).unwrap_or_default().to_owned();
        let value = match element.word("type") {
            Some("class") => own(element).into_iter().map(|it| (it.name, it.value)).collect(),
            Some("list") => element.all("item").map(|item| Self::from_xml(item).value).collect(),
            _ => element.word("value").unwrap_or(&element.text).into(),
        };
        Self { name: word("name"), kind: word("type"), class: word("propertytype"), value }
    }

    fn from_json(json: &Value) -> Self {
        let word = |key: &str| json[key].as_str().map(String::from);
        let class = word("propertytype").or(word("propertyType")).unwrap_or_default();
        let (name, kind) = (spell(&json["name"]), word("type").unwrap_or_default());
        Self { name, kind, class, value: json["value"].clone() }
    }
}

/// The properties that an element itself sets.
pub(super) fn own(element: &Element) -> Vec<Property> {
    let in_xml = element.all("properties").flat_map(|all| all.all("property"));
    let listed = element.get("properties").and_then(Value::as_array).into_iter().flatten();
    // Before Tiled 1.2, JSON had them by name.
    let named = element.get("properties").and_then(Value::as_object).into_iter().flatten();
    let named = named.map(|(name, value)| Property {
        name: name.clone(),
        value: value.clone(),
        ..Property::default()
    });
    in_xml.map(Property::from_xml).chain(listed.map(Property::from_json)).chain(named).collect()
}

/// Its class, which was called its type before Tiled 1.9 and again after.
pub(super) fn class(element: &Element) -> Option<String> {
    let given = ["type", "class"].into_iter().filter_map(|key| element.word(key));
    given.into_iter().find(|class| !class.is_empty()).map(String::from)
}

/// Adds some `inherited` properties, but for those that are overridden. A class is overridden whole.
pub(super) fn inherit(properties: &mut Properties, inherited: Properties) {
    let set: HashSet<_> = properties.iter().map(|(name, _)| name.clone()).collect();
    let mut overridden = None::<String>;
    for (name, value) in inherited {
        let is_member = overridden.as_ref().is_some_and(|outer| name.starts_with(outer));
        if !is_member && set.contains(&name) {
            overridden = Some(name + ".");
        } else if !is_member {
            properties.push((name, value));
        }
    }
}

impl Classes {
    pub(super) fn read(project: &str) -> Result<Self, String> {
        let project = parse_json(project)?;
        let all = project["propertyTypes"].as_array().into_iter().flatten();
        let class = |class: &Value| {
            let members = class["members"].as_array()?.iter().map(Property::from_json);
            Some((spell(&class["name"]), members.collect()))
        };
        Ok(Self(all.filter_map(class).collect()))
    }

    /// Takes the classes of another project, in place of any with the same names.
    pub(super) fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    fn members(&self, class: &str) -> &[Property] {
        self.0.get(class).map_or(&[], Vec::as_slice)
    }

    /// The names and the values of an element's own properties. A member is named as `outer.inner`.
    pub(super) fn properties(&self, element: &Element) -> Properties {
        self.spelt(&own(element))
    }

    /// The names and the values that a thing has from its class alone.
    pub(super) fn defaults(&self, class: Option<&String>) -> Properties {
        let members = class.map_or(&[][..], |class| self.members(class));
        self.spelt(&members[..members.len().min(MAX_DEFAULTS)])
    }

    fn spelt(&self, properties: &[Property]) -> Properties {
        let (mut all, mut defaults) = (Vec::new(), MAX_DEFAULTS);
        for Property { name, class, value, .. } in properties {
            self.spell((name.clone(), class, value), &mut all, &mut defaults);
        }
        all
    }

    fn spell(
        &self,
        (name, class, value): (String, &str, &Value),
        all: &mut Properties,
        defaults: &mut usize,
    ) {
        let Value::Object(given) = value else { return all.push((name, spell(value))) };
        all.push((name.clone(), if class.is_empty() { "true" } else { class }.into()));
        let members = self.members(class);
        for (key, value) in given {
            let member = members.iter().find(|member| member.name == *key);
            let inner = (format!("{name}.{key}"), member.map_or("", |it| &it.class), value);
            self.spell(inner, all, defaults);
        }
        for member in members.iter().filter(|member| !given.contains_key(&member.name)) {
            let Some(left) = defaults.checked_sub(1) else { break };
            *defaults = left;
            let inner = format!("{name}.{}", member.name);
            self.spell((inner, &member.class, &member.value), all, defaults);
        }
    }

    /// Has `change` go through the values of a `kind`, such as "file", in properties, lists and classes.
    pub(super) fn change(
        &self,
        root: &mut Element,
        kind: &str,
        change: &mut dyn FnMut(&mut Value),
    ) {
        root.walk(&mut |element| {
            let is_one =
                ["property", "item"].contains(&&*element.tag) && element.word("type") == Some(kind);
            for (name, value) in &mut element.attributes {
                if is_one && name == "value" {
                    change(value)
                } else {
                    self.change_json(value, kind, change)
                }
            }
        });
    }

    fn change_json(&self, json: &mut Value, kind: &str, change: &mut dyn FnMut(&mut Value)) {
        match json {
            Value::Object(keys) if keys.contains_key("type") && keys.contains_key("value") => {
                let word =
                    |key| keys.get(key).and_then(Value::as_str).unwrap_or_default().to_owned();
                let (own, class) = (word("type"), word("propertytype"));
                self.change_value((&own, &class, &mut keys["value"]), kind, change);
            }
            Value::Object(keys) => {
                keys.values_mut().for_each(|it| self.change_json(it, kind, change))
            }
            Value::Array(list) => list.iter_mut().for_each(|it| self.change_json(it, kind, change)),
            _ => {}
        }
    }

    /// JSON gives the members of a class no types, so only their project says which are of the `kind`.
    fn change_value(
        &self,
        (own, class, value): (&str, &str, &mut Value),
        kind: &str,
        change: &mut dyn FnMut(&mut Value),
    ) {
        match value {
            _ if own == kind => change(value),
            Value::Object(given) => {
                for (key, value) in given {
                    let member = self.members(class).iter().find(|member| member.name == *key);
                    let (own, class) = member.map_or(("", ""), |it| (&it.kind, &it.class));
                    self.change_value((own, class, value), kind, change);
                }
            }
            _ => self.change_json(value, kind, change),
        }
    }
}
