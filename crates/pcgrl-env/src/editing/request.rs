//! The earlier form of a request, from before both methods shared one.

#![allow(deprecated, reason = "it is what is deprecated")]

use wfc_core::Grid;

use super::{Editor, Refusal, Settings};
use crate::{Pins, Size};

/// The default is levels of the size that was trained on, with nothing frozen.
#[derive(Clone, Debug, Default)]
#[deprecated = "use `pcgrl_env::Request`"]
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

impl Editor {
    /// The earlier form of [`Self::for_request`].
    #[deprecated = "use `for_request`"]
    pub fn for_generation(settings: &Settings, request: &Request) -> Result<Self, Refusal> {
        let Request { size, random_shape, change_percentage, pins, targets } = request.clone();
        let size = size.map(|(width, height)| Size { width, height });
        let pins = pins.map(|pins| Pins::from_fn(Size::of(&pins), |x, y| Some(pins.get(x, y))));
        let usual = crate::Request::default();
        let new = crate::Request { size, random_shape, change_percentage, pins, targets, ..usual };
        Self::for_request(settings, &new)
    }
}
