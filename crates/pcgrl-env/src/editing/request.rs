//! What a user can ask of a trained policy's levels.

use wfc_core::Grid;

/// The default is levels of the size that was trained on, with nothing frozen.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Another width and height.
    pub size: Option<(usize, usize)>,
    /// Draws each side from 3 up to the map's.
    pub random_shape: bool,
    /// Another limit on the changes, as a share of the cells.
    pub change_percentage: Option<f64>,
    /// A level whose tiles are frozen in place. Any tile that the game lacks leaves its cell free.
    pub pins: Option<Grid>,
    /// Values for statistics that were trained with targets. The others are drawn as in training.
    pub targets: Vec<(String, u32)>,
}
