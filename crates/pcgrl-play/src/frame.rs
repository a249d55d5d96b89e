//! What a page is told of a level that is played a move at a time.

use pcgrl_game::{Grid, Legend, Move};
use serde_json::{Value, json};

use crate::keys;

/// The most tiles in a level that is played.
pub const MAX_AREA: usize = 256 * 256;

pub(crate) struct Frame {
    pub(crate) made: Option<Move>,
    pub(crate) player: (usize, usize),
    /// The tile at that place.
    pub(crate) under: u8,
    /// The holes that are open, and those that look closed and bear no weight yet.
    pub(crate) holes: Vec<(usize, usize)>,
    pub(crate) has_footing: bool,
    pub(crate) scene: Grid,
    pub(crate) gold: usize,
    pub(crate) is_won: bool,
    pub(crate) is_lost: bool,
}

pub(crate) fn read_level(text: &str, legend: &Legend) -> Result<Grid, String> {
    let level = legend.parse(text).map_err(|error| error.to_string())?;
    let (width, height) = (level.width(), level.height());
    if width * height > MAX_AREA {
        let fix = format!("play at most {MAX_AREA}, as in 256x256");
        return Err(format!("it is {width}x{height} tiles; {fix}"));
    }
    Ok(level)
}

impl Frame {
    /// It lists only the places at which the scene differs from the `level`.
    pub(crate) fn tell(self, level: &Grid, legend: &Legend) -> Value {
        let both = self.scene.tiles().iter().zip(level.tiles()).enumerate();
        let changed = both.filter(|(_, (now, old))| now != old);
        let changes: Vec<_> =
            changed.map(|(at, (&now, _))| (at, legend.characters()[usize::from(now)])).collect();
        json!({
            "made": self.made.map(keys::letter),
            "player": self.player,
            "under": legend.characters()[usize::from(self.under)],
            "holes": self.holes,
            "has_footing": self.has_footing,
            "changes": changes,
            "gold": self.gold,
            "end": if self.is_won { "won" } else if self.is_lost { "fell" } else { "playing" },
        })
    }
}
