//! Bringing a stored generator up to date as it is loaded.
//!
//! A game loads generator files with this crate alone, so their part is here. `pcgrl-project` has the
//! migrations of all else that is stored, and calls on these.

use std::borrow::Cow;

use serde_json::Value;

/// Updates a game that a run or a generator stored. In version 1, the shipped Lode Runner was stored
/// with no `digging`, and with holes that last for 30 turns.
pub fn game(stored: &mut Value) {
    let is_shipped = stored["name"] == "lode-runner" && stored["movement"] == "ladders";
    let is_old = stored["version"].as_i64().is_none_or(|it| it == 1) && stored["digging"].is_null();
    if is_shipped && is_old && stored["refill"].as_i64().is_none_or(|turns| turns == 30) {
        (stored["digging"], stored["refill"]) = ("lode-runner".into(), Value::Null);
    }
}

/// The JSON at the head of a generator file of some `version`, as the newest has it.
pub(crate) fn description(version: u32, json: &[u8]) -> Cow<'_, [u8]> {
    let old = (version == 1).then(|| serde_json::from_slice::<Value>(json).ok()).flatten();
    let Some(mut old) = old else { return json.into() };
    old.pointer_mut("/method/wfc/game").into_iter().for_each(game);
    old.to_string().into_bytes().into()
}
