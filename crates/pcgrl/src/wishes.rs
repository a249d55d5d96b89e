//! What can be asked of a trained policy's levels: the flags that `generate` and `eval` share.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use pcgrl_env::Environment;
use pcgrl_env::editing::{self, Editor, Request};
use serde::{Deserialize, Serialize};

use crate::cli::{self, Size};
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::files;
use crate::model::{Method, Model};
use crate::tileset::{FREE, Tileset};

#[derive(Debug, Default, Args)]
pub(crate) struct Wishes {
    /// The levels' size [default: the size trained on]
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// Negative examples, such as crops of flaws: what only they show is forbidden
    #[arg(long, value_name = "F", num_args = 1..)]
    negative: Vec<PathBuf>,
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
        if let Some(settings) = &model.config.editing {
            let editor = self.editor(settings)?;
            let policy = model.policy.adapted(&model.config.network, editor.spaces());
            model.policy = policy.map_err(|error| Error::input(self, error))?;
            let (width, height) = editor.size();
            (model.method, model.size) = (Method::Editing(editor.into()), Size { width, height });
        } else {
            self.reteach(&mut model)?;
        }
        let asked = self.editing_flags();
        model.asked =
            asked.iter().map(|flag| flag.trim_start_matches('-')).collect::<Vec<_>>().join("; ");
        Ok(model)
    }

    fn editor(&self, settings: &editing::Settings) -> Result<Editor> {
        let refuse = |refusal| Error::input(self, refusal);
        if !self.negative.is_empty() {
            return Err(Error::input(
                "--negative",
                "this policy edits tiles, with no WFC; leave it out",
            ));
        }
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

    fn reteach(&self, model: &mut Model) -> Result<()> {
        if !self.editing_flags().is_empty() {
            let problem = "this policy chooses WFC's patterns, and can be asked only for a --size \
                           and to obey a --negative";
            return Err(Error::input(self, problem));
        }
        let mut given = Examples::default();
        given.add_negatives(&mut Tileset::lode_runner(), &self.negative)?;
        model.reteach(self.size.unwrap_or(model.size), given.negatives)?;
        if self.negative.is_empty() { Ok(()) } else { model.report_lessons() }
    }

    /// The flags that were given.
    pub(crate) fn flags(&self) -> Vec<String> {
        let size = self.size.map(|size| format!("--size {size}"));
        let negatives = self.negative.iter().map(|path| format!("--negative {}", path.display()));
        size.into_iter().chain(negatives).chain(self.editing_flags()).collect()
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
