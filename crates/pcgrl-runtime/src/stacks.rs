//! The skins of levels that came from a designer's maps, as files store them.

use pcgrl_game::Grid;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use wfc_core::{Skin, Symbol};

/// What skins stand for. With no maps it is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stacks {
    /// The layers' names, from the bottom up.
    pub layers: Vec<String>,
    /// For each skin from 1, what each layer holds.
    pub cells: Vec<Vec<i64>>,
    /// What writing such maps takes, which only the command reads.
    pub atlas: Value,
}

impl Stacks {
    /// Whether there are no maps.
    pub fn is_empty(&self) -> bool {
        self.atlas.is_null()
    }

    /// What each layer holds at a place with this skin.
    pub fn of(&self, skin: Skin) -> Option<&[i64]> {
        self.cells.get(usize::from(skin).checked_sub(1)?).map(Vec::as_slice)
    }
}

/// The skins of each level, or nothing if none has any.
pub fn skins_of<'a>(levels: impl Iterator<Item = &'a Grid>) -> Vec<Vec<Skin>> {
    let all: Vec<_> = levels.map(|level| level.skins().to_vec()).collect();
    if all.iter().all(Vec::is_empty) { Vec::new() } else { all }
}

/// Gives levels those skins again, if they fit and none is over the `most`.
pub fn restore_skins<'a>(
    levels: impl Iterator<Item = &'a mut Grid>,
    skins: &[Vec<Skin>],
    most: usize,
) -> Result<(), &'static str> {
    for (level, skins) in levels.zip(skins).filter(|(_, skins)| !skins.is_empty()) {
        if skins.len() != level.tiles().len() || skins.iter().any(|&it| usize::from(it) > most) {
            return Err("its skins do not fit its examples");
        }
        let symbol = |x, y| Symbol { tile: level.get(x, y), skin: skins[y * level.width() + x] };
        *level = Grid::from_symbols(level.width(), level.height(), symbol);
    }
    Ok(())
}
