//! A policy with all that it needs to make levels, and how that is stored in a checkpoint.

use std::path::Path;

use pcgrl_env::episode::{Blueprint, Episode, HeadStart, Repair, View};
use pcgrl_env::{Environment, lode_runner};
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
    /// The tiles of each action's pattern, in reading order.
    patterns: Vec<String>,
}

pub(crate) struct Model {
    /// The settings, with the size and the seed resolved.
    pub(crate) config: Config,
    pub(crate) examples: Examples,
    pub(crate) blueprint: Blueprint,
    pub(crate) size: Size,
    pub(crate) policy: Policy,
}

impl Model {
    /// The untrained model. Errors say that its settings came from `source`.
    pub(crate) fn new(mut config: Config, examples: Examples, source: &str) -> Result<Self> {
        let size = config.resolve_size(&examples);
        let blueprint =
            examples.blueprint(config.wfc.pattern_size, config.wfc.remove_rare, size)?;
        let spaces = Episode::new(&blueprint, config.observation, config.reward).spaces();
        let policy = Policy::new(&config.network, spaces, config.seed.unwrap_or_default())
            .map_err(|error| Error::input(source, error))?;
        Ok(Self { config, examples, blueprint, size, policy })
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
        if examples.levels.is_empty() {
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

    /// Makes levels of another size from now on.
    pub(crate) fn resize(&mut self, size: Size) -> Result<()> {
        if size != self.size && self.config.observation.view == View::Paper {
            let problem = format!(
                "a policy with the paper's view makes only {} levels; leave --size out",
                self.size
            );
            return Err(Error::input(format!("--size {size}"), problem));
        }
        let wfc = &self.config.wfc;
        self.blueprint = self.examples.blueprint(wfc.pattern_size, wfc.remove_rare, size)?;
        self.size = size;
        Ok(())
    }

    pub(crate) fn training_episode(&self) -> Episode {
        let Config { wfc, observation, reward, .. } = self.config;
        let head_start =
            if wfc.random_collapse { HeadStart::UpTo(wfc.collapse_up_to) } else { HeadStart::None };
        Episode::new(&self.blueprint, observation, reward).with_head_start(head_start)
    }

    pub(crate) fn episode(&self, repair: Repair) -> Episode {
        Episode::new(&self.blueprint, self.config.observation, self.config.reward)
            .for_generation(repair)
    }

    fn describe(&self) -> Result<Metadata> {
        let legend = lode_runner::legend();
        let characters: Vec<_> = legend.characters().chars().collect();
        let patterns = self.blueprint.patterns();
        let spell = |pattern| {
            patterns.tiles(pattern).iter().map(|&tile| characters[usize::from(tile)]).collect()
        };
        Ok(Metadata {
            config: self.config.to_toml()?,
            tiles: legend.characters(),
            examples: self.examples.levels.iter().map(|level| legend.format(level)).collect(),
            patterns: (0..patterns.count()).map(spell).collect(),
        })
    }
}
