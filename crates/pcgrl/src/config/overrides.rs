//! Giving some of a config's keys other values, from a table or from `--set`.

use toml::{Table, Value};

use super::{Config, EDITING, explain};
use crate::error::{Error, Result};

const NOT_EDITING: &str = "the config is for WFC, and its network and PPO settings do not suit tile \
                           editing; start from one that has [editing], or from none";

impl Config {
    /// This config with some of its keys given other values. Either way of giving examples
    /// replaces the other.
    pub(crate) fn overridden(self, settings: &Table, source: &str) -> Result<Self> {
        if self.editing.is_none() && settings.contains_key(EDITING) {
            return Err(Error::input(source, NOT_EDITING));
        }
        let mut whole = Table::try_from(self).map_err(|error| Error::input(source, error))?;
        override_with(&mut whole, settings);
        let config: Self = whole
            .try_into()
            .map_err(|error| Error::input(source, explain::problem(&error, &[])))?;
        config.validate().map_err(|problem| Error::input(source, problem))?;
        Ok(config)
    }

    /// Applies `KEY=VALUE` overrides.
    pub(crate) fn set(&mut self, assignments: &[String]) -> Result<()> {
        for assignment in assignments {
            let refuse = |problem: &str| Error::input(format!("--set {assignment}"), problem);
            let (key, value) = split_assignment(assignment)?;
            if self.editing.is_none() && is_of_editing(assignment) {
                return Err(refuse(NOT_EDITING));
            }
            let mut settings =
                Value::try_from(&*self).map_err(|error| refuse(&error.to_string()))?;
            let mut slot = &mut settings;
            for part in key.split('.') {
                let table = slot
                    .as_table_mut()
                    .ok_or_else(|| refuse("only a section has keys; set the whole value"))?;
                slot = table.entry(part).or_insert_with(|| Table::new().into());
            }
            *slot = value;
            *self = settings.try_into().map_err(|error| refuse(&explain::problem(&error, &[])))?;
        }
        // Some limits tie two settings together, so they are checked once all are set.
        self.validate().map_err(|problem| Error::input("--set", problem))
    }
}

/// Merges settings, of which either way of giving examples replaces the other.
pub(crate) fn override_with(under: &mut Table, over: &Table) {
    for (given, replaced) in [("examples", "corpus"), ("corpus", "examples")] {
        if over.contains_key(given) {
            under.remove(replaced);
        }
    }
    merge(under, over);
}

pub(crate) fn merge(under: &mut Table, over: &Table) {
    for (key, value) in over {
        match (under.get_mut(key), value) {
            (Some(Value::Table(under)), Value::Table(over)) => merge(under, over),
            _ => drop(under.insert(key.clone(), value.clone())),
        }
    }
}

/// Whether a `--set` is of a key under `[editing]`.
pub(crate) fn is_of_editing(assignment: &str) -> bool {
    assignment.split(['.', '=']).next().is_some_and(|section| section.trim() == EDITING)
}

/// The key and the value of a `--set`. A value is TOML, or else a bare string.
pub(crate) fn split_assignment(assignment: &str) -> Result<(&str, Value)> {
    let (key, value) = assignment.split_once('=').ok_or_else(|| {
        Error::input(format!("--set {assignment}"), "write KEY=VALUE, as in ppo.epochs=2")
    })?;
    Ok((key.trim(), value.trim().parse().unwrap_or_else(|_| Value::from(value.trim()))))
}
