//! The keys whose values a config leaves to be chosen from its examples.

use pcgrl_runtime::{Guarantee, Reason, Setting};

use super::settings::{Config, Key};
use crate::{Examples, migrate};

const KEYS: [(Key, &str, Option<Setting>); 8] = [
    (Key::Guarantee, "guarantee", None),
    (Key::PatternSize, "wfc.pattern_size", Some(Setting::PatternSize)),
    (Key::Symmetry, "wfc.symmetry", Some(Setting::Symmetry)),
    (Key::Context, "wfc.context", Some(Setting::Context)),
    (Key::RoomWidth, "wfc.room_width", Some(Setting::RoomWidth)),
    (Key::RoomHeight, "wfc.room_height", Some(Setting::RoomHeight)),
    (Key::Materials, "wfc.materials", Some(Setting::Materials)),
    (Key::Frame, "wfc.frame", Some(Setting::Frame)),
];

impl Config {
    /// Chooses none of the keys that are `given` a value.
    pub(super) fn close(&mut self, given: impl Fn(&str) -> bool) {
        self.choose.retain(|&key| !given(KEYS[key as usize].1));
    }

    /// Does without what shipped configs have gained since a `stored` run began without it.
    pub fn resume(&mut self, run: &str, stored: &Self) {
        let unused = migrate::chosen_later(&stored.wfc.settings);
        self.close(|key| {
            unused.contains(&(key, true)) && stored.open_keys().all(|open| open != key)
        });
        migrate::resumed(run, &stored.wfc.settings, &mut self.wfc.settings);
    }

    /// This config with the default for each key that is to be chosen, since no other counts.
    pub(super) fn without_open_values(mut self) -> Self {
        let (usual, wfc) = (Self::default(), &mut self.wfc.settings);
        let plain = usual.wfc.settings;
        for key in &self.choose {
            match key {
                Key::Guarantee => self.guarantee = usual.guarantee,
                Key::PatternSize => wfc.pattern_size = plain.pattern_size,
                Key::Symmetry => wfc.symmetry = plain.symmetry,
                Key::Context => wfc.context = plain.context,
                Key::RoomWidth => wfc.room_width = plain.room_width,
                Key::RoomHeight => wfc.room_height = plain.room_height,
                Key::Materials => wfc.materials = plain.materials,
                Key::Frame => wfc.frame = plain.frame,
            }
        }
        self
    }

    /// The dotted keys that are to be chosen.
    pub(super) fn open_keys(&self) -> impl Iterator<Item = &'static str> {
        self.choose.iter().map(|&key| KEYS[key as usize].1)
    }

    /// Gives a value to each key that is to be chosen, and returns a line for each that says why.
    pub(crate) fn make_choices(&mut self, examples: &Examples) -> Vec<String> {
        let (open, mut lines) = (std::mem::take(&mut self.choose), Vec::new());
        let Some(game) = examples.game.as_ref().filter(|_| !open.is_empty()) else { return lines };
        if open.contains(&Key::Guarantee) {
            let buried = examples.levels.iter().position(|level| game.needs_digging(level));
            let why = match buried.map(|at| examples.paths[at].file_name().unwrap_or_default()) {
                Some(name) => format!("{} cannot be won without digging", name.display()),
                None if game.is_only_explored() => "the game has nothing to win by".into(),
                None => "no example needs digging".into(),
            };
            self.guarantee = match buried {
                Some(_) => Guarantee::Solvable,
                None if game.is_only_explored() => Guarantee::Explorable,
                None => Guarantee::Completable,
            };
            lines.push(format!("guarantee = \"{}\": {why}", self.guarantee));
        }
        let settings: Vec<_> = open.iter().filter_map(|&key| KEYS[key as usize].2).collect();
        let mut spec = self.wfc.spec(examples);
        let line = |it: &Reason| format!("wfc.{} = {}: {it}", it.setting.name(), it.value);
        lines.extend(spec.choose(&settings).iter().map(line));
        self.wfc.settings = spec.settings;
        lines
    }
}
