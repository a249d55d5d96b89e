//! What can be asked of a trained policy's levels: the flags that `generate` and `eval` share.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use pcgrl_env::Environment;
use pcgrl_env::editing::{self, Editor, Request};
use pcgrl_env::episode::View;
use serde::{Deserialize, Serialize};

use crate::cli::{self, Size};
use crate::error::{Error, Result};
use crate::files;
use crate::model::{Method, Model};

/// A free cell in a file of pins.
const FREE: char = '?';

#[derive(Debug, Default, Args)]
pub(crate) struct Wishes {
    /// The levels' size [default: the size trained on]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// Tile editing: draw each level's sides from 3 up to that size
    #[arg(long)]
    random_shape: bool,
    /// Tile editing: a level in which ? is free and every other tile is fixed
    #[arg(long, value_name = "F")]
    pub(crate) pin: Option<PathBuf>,
    /// Tile editing: the value of a statistic that the policy was trained to control
    #[arg(long, value_name = "NAME=VALUE", value_parser = target)]
    target: Vec<(String, u32)>,
    /// Tile editing: the changes allowed, as a share of the cells [default: the config's]
    #[arg(long, value_name = "SHARE", value_parser = cli::share)]
    change_percentage: Option<f64>,
}

impl Wishes {
    /// The model that makes such levels.
    pub(crate) fn grant(&self, mut model: Model) -> Result<Model> {
        model.size = match &model.config.editing {
            Some(settings) => {
                let editor = self.editor(settings)?;
                let policy = model.policy.adapted(&model.config.network, editor.spaces());
                model.policy = policy.map_err(|error| Error::input(self, error))?;
                let (width, height) = editor.size();
                model.method = Method::Editing(editor.into());
                Size { width, height }
            }
            None => {
                let (size, wfc) = (self.wfc_size(&model)?, model.config.wfc);
                if size != model.size {
                    model.method = Method::Wfc(model.examples.blueprint(
                        wfc.pattern_size,
                        wfc.remove_rare,
                        size,
                    )?);
                }
                size
            }
        };
        let asked = self.editing_flags();
        model.asked =
            asked.iter().map(|flag| flag.trim_start_matches('-')).collect::<Vec<_>>().join("; ");
        Ok(model)
    }

    fn editor(&self, settings: &editing::Settings) -> Result<Editor> {
        let refuse = |refusal| Error::input(self, refusal);
        let mut request = Request::default();
        request.size = self.size.map(|size| (size.width, size.height));
        request.random_shape = self.random_shape;
        request.change_percentage = self.change_percentage;
        request.targets.clone_from(&self.target);
        if let Some(path) = &self.pin {
            // Sokoban's floor is a space, and a stray one must not add a column or a row.
            let text = files::read_text(path)?;
            let text = text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
            let pins = settings.game().map_err(refuse)?.legend().with(FREE).parse(&text);
            request.pins = Some(pins.map_err(|error| Error::input(path.display(), error))?);
        }
        Editor::for_generation(settings, &request).map_err(refuse)
    }

    fn wfc_size(&self, model: &Model) -> Result<Size> {
        let size = self.size.unwrap_or(model.size);
        let problem = if !self.editing_flags().is_empty() {
            "this policy chooses WFC's patterns, and can be asked only for a --size".into()
        } else if size != model.size && model.config.observation.view == View::Paper {
            format!(
                "a policy with the paper's view makes only {} levels; ask for no other size",
                model.size
            )
        } else {
            return Ok(size);
        };
        Err(Error::input(self, problem))
    }

    /// The flags that were given.
    pub(crate) fn flags(&self) -> Vec<String> {
        self.size
            .map(|size| format!("--size {size}"))
            .into_iter()
            .chain(self.editing_flags())
            .collect()
    }

    fn editing_flags(&self) -> Vec<String> {
        let single = [
            self.random_shape.then(|| "--random-shape".into()),
            self.pin.as_ref().map(|path| format!("--pin {}", path.display())),
            self.change_percentage.map(|share| format!("--change-percentage {share}")),
        ];
        let targets = self.target.iter().map(|(name, value)| format!("--target {name}={value}"));
        single.into_iter().flatten().chain(targets).collect()
    }
}

impl fmt::Display for Wishes {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.flags().join(" "))
    }
}

fn target(text: &str) -> std::result::Result<(String, u32), &'static str> {
    text.split_once('=')
        .and_then(|(name, value)| Some((name.trim().into(), value.trim().parse().ok()?)))
        .ok_or("write a statistic and a whole number, as in path-length=30")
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

    pub(crate) fn wishes(self) -> Wishes {
        Wishes { size: Some(self.size), random_shape: self.random, ..Wishes::default() }
    }
}

impl TryFrom<String> for Shape {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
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
