//! What can be asked of edited levels.

use pcgrl_game::{Pins, Size};

/// The default is levels of the size that was trained on, with nothing frozen.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// Another size.
    pub size: Option<Size>,
    /// Draws each side from 3 up to the map's.
    pub random_shape: bool,
    /// Another limit on the changes, as a share of the cells.
    pub change_percentage: Option<f64>,
    /// Tiles that are frozen in place.
    pub pins: Option<&'a Pins>,
    /// Values for statistics that were trained with targets. The others are drawn as in training.
    pub targets: &'a [(String, u32)],
}
