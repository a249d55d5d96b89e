//! What a sweep's runs are scored on.

use std::str::FromStr;

use pcgrl_project::{Generation, Model};
use pcgrl_runtime::{Request, Size};
use serde::{Deserialize, Serialize};

/// How each run is scored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scoring {
    /// The raw attempts by each generator.
    pub(crate) levels: usize,
    /// The share of a level that is decided at a part-collapsed start.
    pub(crate) collapsed: f64,
    /// The other maps that each generator is scored on.
    pub(crate) sizes: Vec<Shape>,
}

impl Default for Scoring {
    fn default() -> Self {
        Self { levels: 100, collapsed: 0.5, sizes: Vec::new() }
    }
}

/// Maps that a sweep also scores its policies on: `32x32`, or `random-32x32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Shape {
    size: Size,
    random: bool,
}

impl Shape {
    const RANDOM: &str = "random-";

    pub(crate) fn ask(self, model: &Model) -> pcgrl_project::Result<Generation> {
        let (mut request, mut generation) = (Request::default(), model.loaded());
        (request.size, request.random_shape) = (Some(self.size), self.random);
        request.raw = true;
        generation.names = generation.names.asking(&request, &[]);
        generation.prepare(&request)
    }
}

impl TryFrom<String> for Shape {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let rest = text.strip_prefix(Self::RANDOM);
        let size = Size::from_str(rest.unwrap_or(&text))
            .map_err(|fix| format!("{fix}, or as random-32x22"))?;
        Ok(Self { size, random: rest.is_some() })
    }
}

impl From<Shape> for String {
    fn from(shape: Shape) -> Self {
        format!("{}{}", if shape.random { Shape::RANDOM } else { "" }, shape.size)
    }
}
