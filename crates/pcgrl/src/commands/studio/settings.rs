//! How a project's levels are made.

use pcgrl_env::episode::Targets;
use pcgrl_env::game::{Game, Guarantee};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use wfc_core::{Patterns, Reading};

use super::project::Project;
use super::runs;
use crate::cli::Size;
use crate::error::{Error, Result};
use crate::teaching::Recipe;
use crate::tileset::{MAX_TILE_SIZE, Tileset};

/// The longest side of a level, so that a portfolio is never long in coming.
pub(super) const MAX_SIDE: usize = 128;

/// A game that the page can paint.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Rules {
    LodeRunner,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    /// With none, every character or square of pixels is just a tile.
    pub(super) game: Option<Rules>,
    pub(super) tile_size: usize,
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) seed: u32,
    pub(super) recipe: Recipe,
    /// The run whose policy chooses the patterns, in place of plain WFC.
    pub(super) run: Option<String>,
    /// Whether its attempts are shown with no backtracking or filter.
    pub(super) raw: bool,
    /// What its levels are asked to be, and what a new run trains for. With none, the usual.
    pub(super) guarantee: Option<Guarantee>,
    pub(super) targets: Targets<u32>,
    /// The steps of a new run.
    pub(super) steps: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            game: None,
            tile_size: 1,
            width: 32,
            height: 22,
            seed: 1,
            recipe: Recipe::default(),
            run: None,
            raw: false,
            guarantee: None,
            targets: Targets::default(),
            steps: 2_500_000,
        }
    }
}

impl Settings {
    pub(super) fn size(&self) -> Size {
        Size { width: self.width, height: self.height }
    }

    pub(super) fn game(&self) -> Option<&'static Game> {
        self.game.map(|Rules::LodeRunner| Game::lode_runner())
    }

    /// The tiles before any example has been read.
    pub(super) fn tileset(&self) -> Tileset {
        Tileset::of(self.game().cloned(), self.tile_size)
    }

    pub(super) fn validate(&self) -> Result<()> {
        for (name, value, most) in [
            ("tile size", self.tile_size, MAX_TILE_SIZE),
            ("width", self.width, MAX_SIDE),
            ("height", self.height, MAX_SIDE),
            ("pattern size", self.recipe.pattern_size, Patterns::MAX_SIZE),
            ("symmetry", self.recipe.symmetry, Reading::MAX_SYMMETRY),
            ("number of steps", self.steps as usize, u32::MAX as usize),
        ] {
            if !(1..=most).contains(&value) {
                return Err(Error::Input(format!("the {name} is {value}; use 1 to {most}")));
            }
        }
        Ok(())
    }
}

/// Changes only the settings that are given, so that two open pages do not undo each other.
pub(super) fn change(project: &mut Project, given: &Map<String, Value>) -> Result<()> {
    let mut all = serde_json::to_value(&project.stored.settings).expect("its maps have text keys");
    for (key, value) in given {
        match (&mut all[key], value) {
            (Value::Object(section), Value::Object(some)) => section.extend(some.clone()),
            (slot, _) => *slot = value.clone(),
        }
    }
    let mut settings: Settings =
        serde_json::from_value(all).map_err(|error| Error::input("the settings", error))?;
    settings.validate()?;
    let chosen = settings.run.take_if(|_| given.contains_key("run"));
    settings.run = settings.run.filter(|_| settings.game.is_some());
    let before = std::mem::replace(&mut project.stored.settings, settings);
    let Some(name) = chosen else { return project.save() };
    runs::model(project, &name)
        .and_then(|model| runs::choose(project, &name, &model))
        .inspect_err(|_| project.stored.settings = before)
}
