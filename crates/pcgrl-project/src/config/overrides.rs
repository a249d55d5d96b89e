//! Giving some of a config's keys other values, from a file, a sweep or `--set`.

use toml::{Table, Value};

use super::Wfc;
use super::settings::{Config, EDITING};
use crate::corpus::Corpus;
use crate::{Error, Result, toml_errors};

const NOT_EDITING: &str = "the config is for WFC, and its network and PPO settings do not suit tile \
                           editing; start from one that has [editing], or from none";

impl Config {
    /// This config with some of its keys given other values. Either way of giving examples
    /// replaces the other.
    pub fn overridden(self, settings: &Table, source: &str) -> Result<Self> {
        let edit = |whole: &mut Table| {
            override_with(whole, settings);
            Ok(())
        };
        let mut config = self.edited(source, edit)?;
        config.close(|key| match key.split_once('.') {
            Some((section, key)) => settings.get(section).is_some_and(|it| it.get(key).is_some()),
            None => settings.contains_key(key),
        });
        config.validated(source)
    }

    /// Applies `KEY=VALUE` overrides. Each replaces the whole value of its key, even a section.
    pub fn set(mut self, assignments: &[String]) -> Result<Self> {
        for assignment in assignments {
            let (key, value) = split_assignment(assignment)?;
            self =
                self.edited(&format!("--set {assignment}"), |whole| assign(whole, key, value))?;
            self.close(|open| open == key || open.split('.').next() == Some(key));
        }
        // Some limits tie two settings together, so they are checked once all are set.
        self.validated("--set")
    }

    /// Every override goes through here, as a change to the table of all the keys.
    fn edited(
        self,
        source: &str,
        edit: impl FnOnce(&mut Table) -> Result<(), &'static str>,
    ) -> Result<Self> {
        let mut whole = Table::try_from(&self).map_err(|error| Error::input(source, error))?;
        edit(&mut whole).map_err(|problem| Error::input(source, problem))?;
        if self.editing.is_none() && whole.contains_key(EDITING) {
            return Err(Error::input(source, NOT_EDITING));
        }
        whole.try_into().map_err(|error| Error::input(source, problem(&error, &[])))
    }
}

/// What is wrong with a config. Its file may have the `other_keys` too, above its first section.
pub fn problem(error: &toml::de::Error, other_keys: &[&str]) -> String {
    let (corpus, editing) = (Some(Corpus::default()), Some(Default::default()));
    let wfc = Wfc { width: Some(1), height: Some(1), ..Wfc::default() };
    let mut whole =
        Table::try_from(Config { corpus, editing, wfc, ..Config::default() }).unwrap_or_default();
    whole.get_mut("wfc").and_then(Value::as_table_mut).map(|wfc| wfc.remove(Wfc::FIXED));
    toml_errors::explain(error, &whole, other_keys)
}

fn assign(table: &mut Table, key: &str, value: Value) -> Result<(), &'static str> {
    let Some((section, rest)) = key.split_once('.') else {
        table.insert(key.into(), value);
        return Ok(());
    };
    let inner = table.entry(section).or_insert_with(|| Table::new().into()).as_table_mut();
    assign(inner.ok_or("only a section has keys; set the whole value")?, rest, value)
}

/// Merges settings, of which either way of giving examples replaces the other.
pub fn override_with(under: &mut Table, over: &Table) {
    for (given, replaced) in [("examples", "corpus"), ("corpus", "examples")] {
        if over.contains_key(given) {
            under.remove(replaced);
        }
    }
    merge(under, over);
}

pub fn merge(under: &mut Table, over: &Table) {
    for (key, value) in over {
        match (under.get_mut(key), value) {
            (Some(Value::Table(under)), Value::Table(over)) => merge(under, over),
            _ => drop(under.insert(key.clone(), value.clone())),
        }
    }
}

/// Whether a `--set` is of a key under `[editing]`.
pub fn is_of_editing(assignment: &str) -> bool {
    assignment.split(['.', '=']).next().is_some_and(|section| section.trim() == EDITING)
}

/// The key and the value of a `--set`. A value is TOML, or else a bare string.
pub fn split_assignment(assignment: &str) -> Result<(&str, Value)> {
    let (key, value) = assignment.split_once('=').ok_or_else(|| {
        Error::input(format!("--set {assignment}"), "write KEY=VALUE, as in ppo.epochs=2")
    })?;
    Ok((key.trim(), value.trim().parse().unwrap_or_else(|_| Value::from(value.trim()))))
}
