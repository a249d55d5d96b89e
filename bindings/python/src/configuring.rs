//! From an environment's arguments to its config.

use std::path::PathBuf;

use pcgrl_project::config::{AUTO, EDITING, merge};
use pcgrl_project::{Config, Error};
use toml::{Table, Value};

use crate::levels::only_edited;

/// What errors call the keywords that override a config.
pub(crate) const SOURCE: &str = "the environment's arguments";

/// If the config `edits` tiles, the `keys` are those of its `[editing]`.
pub(crate) fn configure(
    config: Option<PathBuf>,
    edits: Option<bool>,
    mut keys: Table,
) -> pcgrl_project::Result<Config> {
    let game = keys.get("game").and_then(Value::as_str);
    if config.is_none() && edits != Some(true) && game.and_then(only_edited).is_some() {
        let problem = "it is made by editing tiles; give the representation narrow, turtle or wide";
        return Err(Error::input("game", problem));
    }
    let base = match config {
        None if edits == Some(true) => Config::defaults(true),
        given => Config::read(&given.unwrap_or(AUTO.into()))?,
    };
    if let Some(own) = &base.editing {
        if let Some(key) =
            ["examples", "negatives", "reward"].iter().find(|it| keys.contains_key(**it))
        {
            let fix =
                if *key == "reward" { "give a function, or `weights`" } else { "leave it out" };
            let fix = format!("that is for WFC, and this environment edits tiles; {fix}");
            return Err(Error::input(key, fix));
        }
        if let Some(game) = game.filter(|&game| !own.game.is_empty() && own.game != game) {
            let problem = format!("it is for {}, and the game is {game}; give one game", own.game);
            return Err(Error::input("config", problem));
        }
    }
    for side in ["width", "height"].into_iter().filter(|_| base.editing.is_none()) {
        if let Some(tiles) = keys.remove(side) {
            merge(&mut keys, &only("wfc", only(side, tiles).into()));
        }
    }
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
