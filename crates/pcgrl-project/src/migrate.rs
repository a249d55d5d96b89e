//! Bringing what earlier releases stored up to date, as it is loaded. No other code knows old versions.
//!
//! Each function leaves data of the newest version as it is, and data of no known version for its
//! reader to refuse.

use pcgrl_formats::{Atlas, NoFiles};
use pcgrl_runtime::{Game, WfcSettings};
use serde::Deserialize;
use serde_json::{Value, json};
use toml::Table;

use crate::{Error, Result, toml_errors};

/// Gives a JSON object each key of the `old` defaults that it lacks.
fn fill(stored: Option<&mut Value>, old: Value) {
    if let (Some(Value::Object(stored)), Value::Object(old)) = (stored, old) {
        old.into_iter().for_each(|(key, value)| _ = stored.entry(key).or_insert(value));
    }
}

/// Updates the keys of a config, or of an experiment that has no base. One that states no version has
/// version 1, in which `wfc.lazy` is off unless it is given.
pub fn config(keys: &mut Table) {
    let old = keys.insert("version".into(), 2.into());
    if old.is_none_or(|version| version == 1.into()) && !keys.contains_key("editing") {
        let wfc = keys.entry("wfc").or_insert_with(|| Table::new().into()).as_table_mut();
        wfc.into_iter().for_each(|wfc| _ = wfc.entry("lazy").or_insert(false.into()));
    }
}

/// Shipped configs came to choose these keys after runs were stored. Each is given with whether a `stored` run
/// does without it.
pub(crate) fn chosen_later(stored: &WfcSettings) -> [(&'static str, bool); 2] {
    [("wfc.materials", stored.materials == 0), ("wfc.frame", !stored.frame)]
}

/// Shipped configs gained `wfc.lazy` after runs were stored. So a `run` that began without it goes on so,
/// whatever is `asked`.
pub(crate) fn resumed(run: &str, stored: &WfcSettings, asked: &mut WfcSettings) {
    if asked.lazy && !stored.lazy {
        tracing::warn!("{run} began without wfc.lazy, and goes on without it");
        asked.lazy = false;
    }
}

/// Updates the metadata of a checkpoint. The first ones state no version, and may lack a game and negatives.
pub(crate) fn metadata(stored: &mut Value) {
    if stored["version"].is_null() {
        fill(Some(stored), json!({ "version": 2, "game": null, "negatives": [] }));
    }
}

/// Reads the TOML of the copy of a game that a run stores.
pub fn stored_game(text: &str, source: &str) -> Result<Game> {
    let mut stored = json!(toml_errors::table(text, source, Game::VERSION)?);
    pcgrl_runtime::migrate::game(&mut stored);
    Game::deserialize(stored).map_err(|error| Error::input(source, error))
}

/// Reads the maps that were stored with a `game`. Version 1 may lack large pieces, and has objects'
/// elements without all that is worked out from those.
pub(crate) fn maps(stored: &Value, game: &Game) -> Result<Atlas, String> {
    if stored["version"] != 1 {
        return Atlas::from_value(stored, game);
    }
    let mut stored = stored.clone();
    fill(Some(&mut stored), json!({ "pieces": [], "parts": {}, "levels": 0 }));
    let mut atlas = Atlas::from_value(&stored, game)?;
    atlas.refresh(&NoFiles);
    Ok(atlas)
}

/// Updates a studio's project. In version 1, settings that are left out are those of plain WFC.
pub fn project(stored: &mut Value) {
    if stored["version"] == 1 {
        stored["version"] = 2.into();
        fill(Some(stored), json!({ "settings": {} }));
        let plain = json!({ "recipe": {}, "choose": false, "steps": 2_500_000 });
        fill(stored.get_mut("settings"), plain.clone());
        for list in ["/history/done", "/history/undone"] {
            let changes =
                stored.pointer_mut(list).and_then(Value::as_array_mut).into_iter().flatten();
            changes.for_each(|change| fill(change.get_mut("settings"), plain.clone()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::games;

    #[test]
    fn lode_runner_as_version_1_stored_it_is_todays_and_a_users_own_still_digs_in_turns() {
        let today = games::to_toml(Game::lode_runner());
        for older in ["refill = 30", ""] {
            let text = today
                .replace(r#"digging = "lode-runner""#, older)
                .replace("version = 2", "version = 1");
            assert_eq!(&stored_game(&text, "").unwrap(), Game::lode_runner());
            let own = games::parse(&text, "").unwrap();
            assert!(!own.digs_as_lode_runner());
            assert_eq!(stored_game(&games::to_toml(&own), "").unwrap(), own);
        }
    }

    #[test]
    fn a_project_of_version_1_keeps_its_old_defaults_in_its_history_too() {
        let mut stored =
            json!({ "version": 1, "history": { "undone": [{ "settings": { "steps": 5 } }] } });
        project(&mut stored);
        let mut plain = json!({ "recipe": {}, "choose": false, "steps": 2_500_000 });
        assert_eq!(stored["settings"], plain);
        plain["steps"] = 5.into();
        assert_eq!(stored["history"]["undone"][0]["settings"], plain);
    }
}
