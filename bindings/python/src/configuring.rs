//! From an environment's arguments to its config.

use std::path::PathBuf;

use pcgrl_train::config::{AUTO, EDITING};
use pcgrl_train::{Config, Error};
use toml::{Table, Value};

/// What errors call the keywords that override a config.
pub(crate) const SOURCE: &str = "the environment's arguments";

/// If the config `edits` tiles, the `keys` are those of its `[editing]`.
pub(crate) fn configure(
    config: Option<PathBuf>,
    edits: Option<bool>,
    keys: Table,
) -> pcgrl_train::Result<Config> {
    let base = match config {
        None if edits == Some(true) => Config::defaults(true),
        given => Config::read(&given.unwrap_or(AUTO.into()))?,
    };
    let problem = match (base.editing.is_some(), edits) {
        (true, Some(false)) => "it edits tiles; give one for WFC, or another representation",
        (false, Some(true)) => "it is for WFC; give one that has [editing], or none",
        (edits, _) => {
            let whole = |keys: Table| if edits { only(EDITING, keys.into()) } else { keys };
            let fits = |keys| whole(keys).try_into::<Config>().is_ok();
            let source = culprit(&keys, &fits).unwrap_or(SOURCE.into());
            return base.overridden(&whole(keys), &source);
        }
    };
    Err(Error::input("config", problem))
}

/// The first key that is unknown, or whose value is of the wrong kind.
fn culprit(keys: &Table, fits: &dyn Fn(Table) -> bool) -> Option<String> {
    let (key, value) = keys.iter().find(|&(key, value)| !fits(only(key, value.clone())))?;
    let within = |keys| culprit(keys, &|inner: Table| fits(only(key, inner.into())));
    Some(value.as_table().and_then(within).map_or(key.clone(), |inner| format!("{key}.{inner}")))
}

fn only(key: &str, value: Value) -> Table {
    Table::from_iter([(key.into(), value)])
}
