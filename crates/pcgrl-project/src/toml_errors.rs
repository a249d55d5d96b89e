//! Turns the TOML reader's errors into a place, a cause and a fix.

use std::ops::Range;

use toml::de::{DeTable, DeValue, Error as TomlError};
use toml::{Spanned, Table};

use crate::{Error, Result};

/// How alike two keys must be, from 0 to 1, for one to be suggested for the other.
const LEAST_LIKENESS: f64 = 0.7;
/// No more of a key than this is compared.
const LONGEST_KEY: usize = 100;

/// The keys of a config, a sweep or a game, which errors say came from `source`. A version other than the
/// `known` one is refused here, since its keys would be called unknown.
pub fn table(text: &str, source: &str, known: u32) -> Result<Table> {
    let table: Table =
        toml::from_str(text).map_err(|error| Error::input(source, in_syntax(&error, text)))?;
    match table.get("version").and_then(toml::Value::as_integer) {
        Some(version) if !(1..=known.into()).contains(&version) => {
            Err(Error::version(source, version, known))
        }
        _ => Ok(table),
    }
}

/// The problem with a text that is not TOML at all, after its place. What pasting or a habit may have put there is named.
fn in_syntax(error: &TomlError, text: &str) -> String {
    let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
    let line = text.lines().nth(before.matches('\n').count()).unwrap_or_default();
    let is_odd_space = |character: char| {
        !character.is_ascii() && character.is_whitespace() || "\u{200b}\u{feff}".contains(character)
    };
    let hint = if error.message().contains("recursion") {
        return place(error.span(), text) + "this is nested over 80 deep; write it flatter";
    } else if line.contains(is_odd_space) {
        "the line has a no-break or invisible space; type it again"
    } else if line.contains(['“', '”', '„', '‘', '’']) {
        "the line has curly quotes; type straight ones"
    } else if line.contains('\\') {
        "write a path with / in place of \\, or in 'single quotes'"
    } else if line.trim_start().starts_with("```") {
        "this is a Markdown fence; remove the line"
    } else if !line.contains(['=', '[', '{', '"']) {
        "write KEY = VALUE, and start a title or a note with #"
    } else {
        return place(error.span(), text) + error.message();
    };
    format!("{}{}: {hint}", place(error.span(), text), error.message())
}

/// The problem in a file that is no config, and so has none of its sections.
pub(crate) fn in_other_file(error: &TomlError, text: &str) -> String {
    // A fault of the whole is put at the start, which would mislead.
    let span = error.span().filter(|span| span.start > 0 || error.message().starts_with("unknown"));
    format!("{}{}", place_and_key(span, text), explain(error, &Table::new(), &[]))
}

/// The line and column at which `span` starts in `text`, as the start of a message.
pub fn place(span: Option<Range<usize>>, text: &str) -> String {
    let Some(before) = span.and_then(|span| text.get(..span.start)) else { return String::new() };
    let line = before.matches('\n').count() + 1;
    let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
    format!("line {line}, column {column}: ")
}

/// The line and column of a span, and then the key whose value is there, if one is.
pub fn place_and_key(span: Option<Range<usize>>, text: &str) -> String {
    fn keys_to(value: &Spanned<DeValue>, span: &Range<usize>) -> Option<Vec<String>> {
        match value.get_ref() {
            DeValue::Table(table) => table.iter().find_map(|(key, inner)| {
                Some([vec![key.get_ref().to_string()], keys_to(inner, span)?].concat())
            }),
            _ if value.span() == *span => Some(Vec::new()),
            DeValue::Array(values) => values.iter().find_map(|inner| keys_to(inner, span)),
            _ => None,
        }
    }
    let whole =
        DeTable::parse(text).map(|table| Spanned::new(0..0, DeValue::Table(table.into_inner())));
    let keys = whole.ok().zip(span.as_ref()).and_then(|(whole, span)| keys_to(&whole, span));
    place(span, text) + &keys.map(|keys| keys.join(".") + ": ").unwrap_or_default()
}

/// What is wrong in a file that can have `all` these keys, and above its first section, the `other_keys`.
pub(crate) fn explain(error: &TomlError, all: &Table, other_keys: &[&str]) -> String {
    let message = error.message();
    // serde writes: unknown field `x`, expected one of `a`, `b`
    if let Some((key, expected)) =
        message.strip_prefix("unknown field `").and_then(|rest| rest.rsplit_once("`, expected "))
    {
        let mut siblings: Vec<_> = expected.split('`').skip(1).step_by(2).collect();
        // serde lists only those keys of a config's [wfc] that are the runtime's.
        let wfc = all.get("wfc").and_then(toml::Value::as_table);
        if let Some(wfc) = wfc.filter(|_| siblings.contains(&"pattern_size")) {
            siblings = wfc.keys().map(String::as_str).collect();
        }
        return format!("unknown key `{key}`; {}", suggest(key, &siblings, all, other_keys));
    }
    if let Some((found, _)) = message.split_once("expected struct ") {
        return format!("{found}expected a [section] or a {{ table }} of keys");
    }
    [
        ("expected usize", "expected a whole number, 0 or more"),
        ("expected u64", "expected a whole number, 0 or more"),
        ("expected u32", "expected a whole number, 0 or more"),
        ("expected f32", "expected a number"),
        ("expected f64", "expected a number"),
        ("expected a boolean", "expected true or false"),
        ("expected a map", "expected a [section] or a { table } of keys"),
        ("expected a sequence", "expected a list in [brackets]"),
    ]
    .into_iter()
    .fold(message.to_owned(), |message, (jargon, plain)| message.replace(jargon, plain))
}

/// The nearest known key: in the same section if there is one as near, or else in any.
fn suggest(key: &str, siblings: &[&str], all: &Table, other_keys: &[&str]) -> String {
    let top = || " above the first section".to_owned();
    let mut candidates: Vec<_> = other_keys.iter().map(|&name| (name, top())).collect();
    for (name, value) in all {
        candidates.push((name.as_str(), top()));
        let keys = value.as_table().into_iter().flat_map(Table::keys);
        candidates.extend(keys.map(|inner| (inner.as_str(), format!(" under [{name}]"))));
    }
    // Of equals, `max_by` takes the last.
    candidates.extend(siblings.iter().map(|&name| (name, String::new())));
    let key = key[..key.floor_char_boundary(LONGEST_KEY)].to_lowercase();
    // Jaro-Winkler rates one slip in a short word too low.
    let likeness = |name: &str| {
        let one_slip = strsim::damerau_levenshtein(&key, name) <= 1;
        strsim::jaro_winkler(&key, name).max(if one_slip { 0.9 } else { 0.0 })
    };
    match candidates.into_iter().max_by(|a, b| likeness(a.0).total_cmp(&likeness(b.0))) {
        Some((name, place)) if likeness(name) >= LEAST_LIKENESS => {
            format!("did you mean `{name}`{place}?")
        }
        _ if siblings.contains(&"steps") => {
            format!("use one of {}", [siblings, other_keys].concat().join(", "))
        }
        _ => format!("use one of {}", siblings.join(", ")),
    }
}
