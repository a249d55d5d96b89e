//! How a project's levels are made.

use pcgrl_env::episode::Targets;
use pcgrl_formats::{MAX_TILE_SIZE, Tileset};
use pcgrl_runtime::{Game, Guarantee, Request, Size, WfcSettings};
use pcgrl_train::{Error, Result};
use serde::{Deserialize, Serialize};
use wfc_core::{Patterns, Prior, Reading};

/// The longest side of a level, so that a portfolio is never long in coming.
pub(crate) const MAX_SIDE: usize = 128;

/// A game that the page can paint.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rules {
    LodeRunner,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    /// With none, every character or square of pixels is just a tile.
    pub(crate) game: Option<Rules>,
    pub(crate) tile_size: usize,
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) seed: u32,
    pub(crate) recipe: WfcSettings,
    /// Whether a recipe that resembles has its symmetry, pattern size and context chosen for it.
    pub(crate) choose: bool,
    /// The run whose policy chooses the patterns, in place of plain WFC.
    pub(crate) run: Option<String>,
    /// Whether its attempts are shown with no backtracking or filter.
    pub(crate) raw: bool,
    /// What its levels are asked to be, and what a new run trains for. With none, the usual.
    pub(crate) guarantee: Option<Guarantee>,
    pub(crate) targets: Targets<u32>,
    /// The steps of a new run.
    pub(crate) steps: u32,
}

/// What the keys that a stored project lacks stand for.
impl Default for Settings {
    fn default() -> Self {
        Self {
            game: None,
            tile_size: 1,
            width: 32,
            height: 22,
            seed: 1,
            recipe: WfcSettings::default(),
            choose: false,
            run: None,
            raw: false,
            guarantee: None,
            targets: Targets::default(),
            steps: 2_500_000,
        }
    }
}

impl Settings {
    /// Those of a new project.
    pub(crate) fn fresh() -> Self {
        let mut settings = Self { choose: true, steps: 300_000, ..Self::default() };
        settings.recipe.resemble = true;
        settings
    }

    pub(crate) fn chooses(&self) -> bool {
        self.choose && self.recipe.resemble
    }

    pub(crate) fn size(&self) -> Size {
        Size { width: self.width, height: self.height }
    }

    pub(crate) fn game(&self) -> Option<&'static Game> {
        self.game.map(|Rules::LodeRunner| Game::lode_runner())
    }

    /// What is asked of a policy's levels, but for pins and negatives.
    pub(crate) fn request(&self) -> Request {
        let mut request = Request::default();
        (request.guarantee, request.raw) = (self.guarantee, self.raw);
        request.targets =
            self.targets.iter().map(|(name, value)| (name.to_string(), value)).collect();
        request
    }

    /// The tiles before any example has been read.
    pub(crate) fn tileset(&self) -> Tileset {
        Tileset::of(self.game().cloned(), self.tile_size)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        for (name, value, most) in [
            ("tile size", self.tile_size, MAX_TILE_SIZE),
            ("width", self.width, MAX_SIDE),
            ("height", self.height, MAX_SIDE),
            ("pattern size", self.recipe.pattern_size, Patterns::MAX_SIZE),
            ("symmetry", self.recipe.symmetry, Reading::MAX_SYMMETRY),
            ("context", self.recipe.context, Prior::MAX_RADIUS),
            ("number of steps", self.steps as usize, u32::MAX as usize),
        ] {
            if !(1..=most).contains(&value) {
                return Err(Error::Input(format!("the {name} is {value}; use 1 to {most}")));
            }
        }
        Ok(())
    }
}
