//! The settings that are chosen from a project's examples. Trying them takes longer than a portfolio
//! does, so the last choice is kept.

use std::sync::{Mutex, PoisonError};

use pcgrl_runtime::{Reason, Setting, WfcSettings, WfcSpec};

/// What was asked, and the settings that came of it, with their reasons.
#[derive(Default)]
pub(crate) struct LastChoice(Mutex<Option<(WfcSpec, WfcSettings, Vec<Reason>)>>);

impl LastChoice {
    /// Gives a spec the settings that suit it, and says why.
    pub(crate) fn choose(&self, spec: &mut WfcSpec) -> Vec<String> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = |it: &WfcSpec| {
            (it.game.clone(), it.positives.clone(), it.negatives.clone(), it.settings, it.size)
        };
        last.take_if(|(asked, ..)| key(asked) != key(spec));
        let (_, settings, reasons) = last.get_or_insert_with(|| {
            let (asked, reasons) = (spec.clone(), spec.choose(&Setting::ALL));
            (asked, spec.settings, reasons)
        });
        spec.settings = *settings;
        let line = |it: &Reason| {
            format!("Chose {} {}: {it}.", it.setting.name().replace('_', " "), it.value)
        };
        reasons.iter().map(line).collect()
    }
}
