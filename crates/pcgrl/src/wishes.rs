//! What can be asked of a trained policy's levels: the flags that `generate` and `eval` share.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use pcgrl_env::Environment;
use pcgrl_env::editing::{self, Editor, Request};
use pcgrl_env::game::Guarantee;
use serde::{Deserialize, Serialize};

use crate::cli::{self, Size};
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::model::{Method, Model};
use crate::orders;
use crate::tileset::Pins;

#[derive(Clone, Debug, Default, Args)]
pub(crate) struct Wishes {
    /// The levels' size [default: the pins', or else the size trained on]
    #[arg(long, value_name = "WxH")]
    pub(crate) size: Option<Size>,
    /// Negative examples, such as crops of flaws: what only they show is forbidden
    #[arg(long, value_name = "F", num_args = 1..)]
    negative: Vec<PathBuf>,
    /// What each level must be [default: completable, or solvable if trained for that]
    #[arg(long, value_name = "KIND", value_parser = orders::guarantee())]
    pub(crate) guarantee: Option<Guarantee>,
    /// A level in which ? is free and every other tile is fixed
    #[arg(long, value_name = "F")]
    pub(crate) pin: Option<PathBuf>,
    /// The gold, enemies or path that each level has; in tile editing, a trained statistic
    #[arg(long, value_name = "NAME=VALUE", value_parser = target)]
    target: Vec<(String, u32)>,
    /// Tile editing: draw each level's sides from 3 up to its size
    #[arg(long)]
    random_shape: bool,
    /// Tile editing: the changes allowed, as a share of the cells [default: the config's]
    #[arg(long, value_name = "SHARE", value_parser = cli::share)]
    change_percentage: Option<f64>,
}

impl Wishes {
    /// The model that makes such levels.
    pub(crate) fn grant(&self, mut model: Model) -> Result<Model> {
        let pins = self.pin.as_deref().map(|path| model.tileset().read_pins(path)).transpose()?;
        if let Some(settings) = &model.config.editing {
            let editor = self.editor(settings, pins)?;
            let policy = model.policy.adapted(&model.config.network, editor.spaces());
            model.policy = policy.map_err(|error| Error::input(self, error))?;
            let (width, height) = editor.size();
            (model.method, model.size) = (Method::Editing(editor.into()), Size { width, height });
        } else {
            self.reteach(&mut model, pins)?;
        }
        let asked = self
            .flags()
            .into_iter()
            .filter(|flag| model.config.editing.is_none() || !flag.starts_with("--size"));
        model.asked = asked.map(|flag| flag[2..].to_owned()).collect::<Vec<_>>().join("; ");
        Ok(model)
    }

    fn editor(&self, settings: &editing::Settings, pins: Option<Pins>) -> Result<Editor> {
        for (flag, given) in
            [("--negative", !self.negative.is_empty()), ("--guarantee", self.guarantee.is_some())]
        {
            if given {
                return Err(Error::input(
                    flag,
                    "this policy edits tiles, with no WFC; leave it out",
                ));
            }
        }
        let mut request = Request::default();
        request.size = self.size.map(|size| (size.width, size.height));
        request.random_shape = self.random_shape;
        request.change_percentage = self.change_percentage;
        request.targets.clone_from(&self.target);
        request.pins = pins.map(|pins| pins.level(u8::MAX));
        Editor::for_generation(settings, &request).map_err(|refusal| Error::input(self, refusal))
    }

    fn reteach(&self, model: &mut Model, pins: Option<Pins>) -> Result<()> {
        if self.random_shape || self.change_percentage.is_some() {
            let problem = "this policy chooses WFC's patterns, and --random-shape and \
                           --change-percentage are for tile editing; leave them out";
            return Err(Error::input(self, problem));
        }
        let mut given = Examples::default();
        given.add_negatives(&mut model.tileset(), &self.negative)?;
        let size = pins
            .as_ref()
            .map_or(Ok(self.size.unwrap_or(model.size)), |pins| pins.fit(self.size))?;
        model.reteach(size, given.negatives, pins)?;
        model.order = model.order(self.guarantee, &self.target)?;
        for quantity in model.untrained_targets() {
            tracing::info!(
                "This policy was not trained over targets.{quantity}, so raw attempts will miss it, \
                 and others meet it by remaking alone"
            );
        }
        if self.negative.is_empty() { Ok(()) } else { model.report_lessons() }
    }

    /// The flags that were given.
    pub(crate) fn flags(&self) -> Vec<String> {
        let single = [
            self.size.map(|size| format!("--size {size}")),
            self.guarantee.map(|guarantee| format!("--guarantee {guarantee}")),
            self.random_shape.then(|| "--random-shape".into()),
            self.pin.as_ref().map(|path| format!("--pin {}", path.display())),
            self.change_percentage.map(|share| format!("--change-percentage {share}")),
        ];
        let targets = self.target.iter().map(|(name, value)| format!("--target {name}={value}"));
        let negatives = self.negative.iter().map(|path| format!("--negative {}", path.display()));
        single.into_iter().flatten().chain(targets).chain(negatives).collect()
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
        .ok_or("write a name and a whole number, as in gold=20")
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
