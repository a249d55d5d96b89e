//! A policy with all that it needs to make levels, and how that is stored in a checkpoint.

use std::path::Path;

use pcgrl_env::Environment;
use pcgrl_env::editing::{Editor, Request};
use pcgrl_env::episode::{Blueprint, Episode, Repair};
use ppo::{Checkpoint, Policy};
use serde::{Deserialize, Serialize};

use crate::cli::Size;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::examples::Examples;

/// The metadata of a checkpoint, as JSON. It is part of the checkpoint's versioned format.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Metadata {
    /// The text of `config.toml`, whose `examples` name the levels below.
    config: String,
    /// The character of each tile.
    tiles: String,
    examples: Vec<String>,
    /// The tiles of each action's pattern, in reading order. Tile editing has none.
    patterns: Vec<String>,
}

/// How a policy's actions make a level.
#[derive(Clone)]
pub(crate) enum Method {
    Wfc(Blueprint),
    /// It holds the episode of generation, which differs from that of training.
    Editing(Box<Editor>),
}

#[derive(Clone)]
pub(crate) struct Model {
    /// The settings, resolved, and with a seed.
    pub(crate) config: Config,
    pub(crate) examples: Examples,
    pub(crate) method: Method,
    pub(crate) size: Size,
    /// What else its levels were asked to be, in words.
    pub(crate) asked: String,
    pub(crate) policy: Policy,
}

impl Model {
    /// The untrained model. Errors say that its settings came from `source`.
    pub(crate) fn new(mut config: Config, examples: Examples, source: &str) -> Result<Self> {
        config.resolve(&examples);
        let (method, size, spaces) = if let Some(settings) = &config.editing {
            let editor = Editor::for_generation(settings, &Request::default())
                .map_err(|refusal| Error::input(source, refusal))?;
            let ((width, height), spaces) = (editor.size(), editor.spaces());
            (Method::Editing(editor.into()), Size { width, height }, spaces)
        } else {
            let wfc = config.wfc;
            let size = Size {
                width: wfc.width.unwrap_or_default(),
                height: wfc.height.unwrap_or_default(),
            };
            let blueprint = examples.blueprint(wfc.pattern_size, wfc.remove_rare, size)?;
            let spaces = Episode::new(&blueprint, config.observation, config.reward).spaces();
            (Method::Wfc(blueprint), size, spaces)
        };
        let policy = Policy::new(&config.network, spaces, config.seed.unwrap_or_default())
            .map_err(|error| Error::input(source, error))?;
        Ok(Self { config, examples, method, size, asked: String::new(), policy })
    }

    /// The model in a checkpoint that was read from `path`.
    pub(crate) fn from_checkpoint(checkpoint: &Checkpoint, path: &Path) -> Result<Self> {
        let source = path.display().to_string();
        let unusable = |cause: &dyn std::fmt::Display| {
            Error::input(&source, format!("{cause}; use a checkpoint that `pcgrl train` wrote"))
        };
        let metadata: Metadata =
            serde_json::from_str(checkpoint.metadata()).map_err(|error| unusable(&error))?;
        let config = Config::parse(&metadata.config, &source)?;
        let names = config.examples.iter().map(|path| path.to_str().unwrap_or_default());
        let examples = Examples::parse(names.zip(metadata.examples.iter().map(String::as_str)))?;
        if config.has_examples() && examples.levels.is_empty() {
            return Err(unusable(&"it holds no examples"));
        }
        let mut model = Self::new(config, examples, &source)?;
        let learnt = model.describe()?;
        if (learnt.tiles, learnt.patterns) != (metadata.tiles, metadata.patterns) {
            return Err(unusable(&"its patterns are not those of its examples"));
        }
        model.policy.load(checkpoint).map_err(|error| unusable(&error))?;
        Ok(model)
    }

    /// What a checkpoint must hold, beside the trainer's state, to stand alone.
    pub(crate) fn metadata(&self) -> Result<String> {
        Ok(serde_json::to_string(&self.describe()?).expect("lists of strings always encode"))
    }

    /// The number of WFC's patterns.
    pub(crate) fn patterns(&self) -> Option<usize> {
        match &self.method {
            Method::Wfc(blueprint) => Some(blueprint.patterns().count()),
            Method::Editing(_) => None,
        }
    }

    /// WFC's episode of generation.
    pub(crate) fn episode(&self, blueprint: &Blueprint, repair: Repair) -> Episode {
        Episode::new(blueprint, self.config.observation, self.config.reward).for_generation(repair)
    }

    fn describe(&self) -> Result<Metadata> {
        let legend = self.config.game().legend();
        let characters: Vec<_> = legend.characters().chars().collect();
        let mut patterns = Vec::new();
        if let Method::Wfc(blueprint) = &self.method {
            let known = blueprint.patterns();
            let spell = |pattern| {
                known.tiles(pattern).iter().map(|&tile| characters[usize::from(tile)]).collect()
            };
            patterns.extend((0..known.count()).map(spell));
        }
        Ok(Metadata {
            config: self.config.to_toml()?,
            tiles: legend.characters(),
            examples: self.examples.levels.iter().map(|level| legend.format(level)).collect(),
            patterns,
        })
    }
}
