//! A part of a map's file as a tree that can be changed and written again, in XML or in JSON.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use roxmltree::{Document, Node, ParsingOptions};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// The XML reader goes deeper into the stack for each element within another, and a stored tree must
/// stay within the depth that JSON is read to.
const MAX_DEPTH: usize = 48;
/// The lists of Tiled's JSON that become children, and the tags that those have in XML.
const LISTS: [(&str, &[&str]); 3] = [
    ("tilesets", &["tileset"]),
    ("objects", &["object"]),
    ("layers", &["layer", "objectgroup", "imagelayer", "group"]),
];

/// From JSON, all but the [`LISTS`] is in its attributes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Element {
    pub(super) tag: String,
    pub(super) attributes: Vec<(String, Value)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) children: Vec<Element>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) text: String,
    /// In XML, its line in the file.
    #[serde(skip)]
    line: usize,
}

fn too_deep() -> String {
    format!("its parts are nested over {MAX_DEPTH} deep; save it again in its editor")
}

pub(super) fn parse_json(text: &str) -> Result<Value, String> {
    fn depth(value: &Value) -> usize {
        let inner = value.as_array().into_iter().flatten();
        let inner = inner.chain(value.as_object().into_iter().flat_map(Map::values));
        1 + inner.map(depth).max().unwrap_or(0)
    }
    let value = serde_json::from_str(text)
        .map_err(|error| format!("the JSON is broken: {error}; save it again in its editor"))?;
    if depth(&value) > MAX_DEPTH { Err(too_deep()) } else { Ok(value) }
}

/// A value as XML would spell it.
pub(super) fn spell(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// XML has no way to write most control characters.
fn writable(text: &str) -> String {
    let is_banned = |it| matches!(it, ..' ' | '\u{fffe}' | '\u{ffff}') && !"\t\n\r".contains(it);
    text.replace(is_banned, "\u{fffd}")
}

/// The number in a value, however a script has written it.
pub(super) fn real(value: &Value) -> Option<f64> {
    let real = match value {
        Value::Bool(flag) => Some(f64::from(*flag)),
        Value::String(text) => text.trim().parse().ok(),
        other => other.as_f64(),
    };
    real.filter(|real| real.is_finite())
}

pub(super) fn integer(value: &Value) -> Option<i64> {
    real(value).filter(|real| real.fract() == 0.0).map(|real| real as i64)
}

impl Element {
    pub(super) fn new(tag: &str) -> Self {
        Self { tag: tag.into(), ..Self::default() }
    }

    /// Reads XML, or else JSON, whose root then gets the `tag`.
    pub(super) fn parse(text: &str, tag: &str) -> Result<Self, String> {
        match text.trim_start().starts_with('{') {
            true => parse_json(text).map(|value| Self::from_json(tag, value)),
            false => Self::parse_xml(text),
        }
    }

    pub(super) fn parse_xml(xml: &str) -> Result<Self, String> {
        let mut depth = 0_usize;
        for tag in xml.split('<').skip(1) {
            let empty = tag.split_once('>').is_some_and(|(inside, _)| inside.ends_with('/'));
            match tag.chars().next() {
                Some('/') => depth = depth.saturating_sub(1),
                Some('?' | '!') => {}
                _ => depth += usize::from(!empty),
            }
            if depth > MAX_DEPTH {
                return Err(too_deep());
            }
        }
        // Early versions of Tiled wrote a DTD.
        let options =
            ParsingOptions { allow_dtd: !xml.contains("<!ENTITY"), ..ParsingOptions::default() };
        let document = Document::parse_with_options(xml.trim_start(), options)
            .map_err(|error| format!("the XML is broken: {error}; save it again in Tiled"))?;
        let skipped = xml[..xml.len() - xml.trim_start().len()].matches('\n').count();
        Self::from_xml(document.root_element(), &mut (0, skipped + 1), 0)
    }

    /// `counted` is an offset in the text that is before the node, and its line.
    fn from_xml(node: Node, counted: &mut (usize, usize), depth: usize) -> Result<Self, String> {
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        let passed = &node.document().input_text()[counted.0..node.range().start];
        *counted = (node.range().start, counted.1 + passed.matches('\n').count());
        let line = counted.1;
        let attributes = node.attributes().filter(|it| it.namespace().is_none());
        let children = node.children().filter(Node::is_element);
        let children = children.map(|child| Self::from_xml(child, counted, depth + 1));
        let children = children.collect::<Result<Vec<_>, _>>()?;
        let texts = node.children().filter(|child| child.is_text() && children.is_empty());
        Ok(Self {
            tag: node.tag_name().name().into(),
            attributes: attributes.map(|it| (it.name().into(), it.value().into())).collect(),
            text: texts.filter_map(|child| child.text()).collect(),
            children,
            line,
        })
    }

    pub(super) fn from_json(tag: &str, value: Value) -> Self {
        let (mut element, Value::Object(keys)) = (Self::new(tag), value) else {
            return Self::new(tag);
        };
        for (key, mut value) in keys {
            if let (Some((_, tags)), Value::Array(list)) =
                (LISTS.iter().find(|list| list.0 == key), &mut value)
            {
                element.children.extend(list.drain(..).map(|child| {
                    let tag = tags.iter().find(|&&tag| tags.len() > 1 && child["type"] == tag);
                    Self::from_json(tag.unwrap_or(&tags[0]), child)
                }));
            }
            element.attributes.push((key, value));
        }
        element
    }

    pub(super) fn into_json(self) -> Value {
        let mut keys: Map<_, _> = self.attributes.into_iter().collect();
        for child in self.children {
            let Some((key, _)) = LISTS.iter().find(|list| list.1.contains(&&*child.tag)) else {
                continue;
            };
            if let Value::Array(list) = keys.entry(*key).or_insert(Value::Array(Vec::new())) {
                list.push(child.into_json());
            }
        }
        keys.into()
    }

    /// The XML document that it is the root of, indented as Tiled does.
    pub(crate) fn to_xml(&self) -> Vec<u8> {
        let mut writer = Writer::new_with_indent(Vec::new(), ' ', 1);
        let declared = writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
        declared.and_then(|()| self.write_xml(&mut writer)).expect("memory takes it all");
        [&writer.into_inner()[..], b"\n"].concat()
    }

    fn write_xml(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let Self { tag, attributes, children, text, .. } = self;
        let start = attributes.iter().fold(writer.create_element(tag), |start, (name, value)| {
            start.with_attribute((&name[..], &writable(&spell(value))[..]))
        });
        match () {
            _ if !children.is_empty() => start.write_inner_content(|inner| {
                children.iter().try_for_each(|child| child.write_xml(inner))
            }),
            _ if text.is_empty() => start.write_empty(),
            _ => start.write_text_content(BytesText::new(&writable(text))),
        }
        .map(drop)
    }

    /// An element with some attributes and children.
    pub(crate) fn of(tag: &str, attributes: &[(&str, Value)], children: Vec<Self>) -> Self {
        let attributes =
            attributes.iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
        Self { tag: tag.into(), attributes, children, ..Self::default() }
    }

    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    pub(super) fn word(&self, name: &str) -> Option<&str> {
        self.get(name)?.as_str()
    }

    /// A number, which is 0 or 1 for false and true.
    pub(super) fn real(&self, name: &str) -> Option<f64> {
        real(self.get(name)?)
    }

    /// A whole number of under 33 bits.
    pub(super) fn whole(&self, name: &str) -> Option<i64> {
        let real = self.real(name).filter(|it| it.fract() == 0.0 && it.abs() <= u32::MAX.into());
        real.map(|real| real as i64)
    }

    /// An attribute that it must have, as a whole number that is not under 0.
    pub(super) fn count(&self, name: &str) -> Result<usize, String> {
        let count = self.whole(name).and_then(|count| usize::try_from(count).ok());
        count
            .ok_or_else(|| self.at(&format!("`{name}` is no whole number; save it again in Tiled")))
    }

    pub(super) fn set(&mut self, name: &str, value: impl Into<Value>) {
        match self.attributes.iter_mut().find(|(own, _)| own == name) {
            Some((_, own)) => *own = value.into(),
            None => self.attributes.push((name.into(), value.into())),
        }
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.attributes.retain(|(own, _)| own != name);
    }

    pub(super) fn all<'a>(&'a self, tag: &str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.tag == tag)
    }

    pub(super) fn child(&self, tag: &str) -> Option<&Self> {
        self.all(tag).next()
    }

    /// What is a child in XML, and in JSON the value of a key.
    pub(super) fn part(&self, name: &str) -> Option<Self> {
        let in_json = || self.get(name).map(|value| Self::from_json(name, value.clone()));
        self.child(name).cloned().or_else(in_json)
    }

    /// Calls `visit` with itself, and then with all that is within it.
    pub(super) fn walk(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.children.iter_mut().for_each(|child| child.walk(visit));
    }

    /// A problem, after its place in the file.
    pub(super) fn at(&self, problem: &str) -> String {
        match (self.line, self.word("name")) {
            (0, Some(name)) => format!("{} {name:?}: {problem}", self.tag),
            (0, None) => problem.into(),
            (line, _) => format!("line {line}: {problem}"),
        }
    }
}
