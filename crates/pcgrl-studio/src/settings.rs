//! How a project's levels are made.

use pcgrl_env::episode::Targets;
use pcgrl_formats::MAX_TILE_SIZE;
use pcgrl_game::text::MAX_SIDE;
use pcgrl_game::within;
use pcgrl_project::{Error, Result};
use pcgrl_runtime::{Guarantee, Request, Size, WfcSettings};
use serde::{Deserialize, Serialize};
use wfc_core::{Patterns, Prior, Reading};

/// The most tiles in a level, so that a portfolio is never long in coming.
pub(crate) const MAX_AREA: usize = 128 * 128;
/// The most patterns times tiles of a level. Time grows with it, and all else waits meanwhile.
pub(crate) const MAX_WORK: usize = 8_000_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    /// A shipped game's name, or that of a file of the project. With none, every tile is just a tile.
    pub(crate) game: Option<String>,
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

/// The settings of a new project.
impl Default for Settings {
    fn default() -> Self {
        let mut recipe = WfcSettings::default();
        recipe.resemble = true;
        Self {
            game: None,
            tile_size: 1,
            width: 32,
            height: 22,
            seed: 1,
            recipe,
            choose: true,
            run: None,
            raw: false,
            guarantee: None,
            targets: Targets::default(),
            steps: 300_000,
        }
    }
}

impl Settings {
    pub(crate) fn chooses(&self) -> bool {
        self.choose && self.recipe.resemble
    }

    pub(crate) fn size(&self) -> Size {
        Size { width: self.width, height: self.height }
    }

    /// Takes a size, cut down to the most that a level may have.
    pub(crate) fn resize(&mut self, Size { width, height }: Size) {
        let longest = (MAX_AREA / width.min(height)).max(MAX_AREA.isqrt());
        (self.width, self.height) = (width.min(longest), height.min(longest));
    }

    /// What is asked of a policy's levels, but for pins and negatives.
    pub(crate) fn request(&self) -> Request {
        let mut request = Request::default();
        (request.guarantee, request.raw) = (self.guarantee, self.raw);
        request.targets =
            self.targets.iter().map(|(name, value)| (name.to_string(), value)).collect();
        request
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
            within(&format!("the {name}"), value, 1..=most).map_err(Error::Input)?;
        }
        if let (size, true) = (self.size(), self.size().area() > MAX_AREA) {
            let problem = format!("{size} is over {MAX_AREA} tiles; lower the other side first");
            return Err(Error::Input(problem));
        }
        Ok(())
    }
}
