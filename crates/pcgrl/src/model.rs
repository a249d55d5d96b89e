//! A policy with all that it needs to make levels, and how that is stored in a checkpoint.

use std::path::{Path, PathBuf};

use pcgrl_env::Environment;
use pcgrl_env::editing::{Editor, Request};
use pcgrl_env::episode::{Blueprint, Brief, Episode, Order, Repair, Targets, View};
use pcgrl_env::game::Game;
use pcgrl_env::text::Legend;
use ppo::{Checkpoint, Policy};
use serde::{Deserialize, Serialize};
use wfc_core::Patterns;

use crate::cli::Size;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::examples::{Examples, Negative};
use crate::games;
use crate::orders::Span;
use crate::teaching::Syllabus;
use crate::tileset::{Pins, Tileset};

/// The most memory that the environments' waves may take together.
const MAX_WAVE_BYTES: usize = 1 << 32;

/// The metadata of a checkpoint, as JSON. It is part of the checkpoint's versioned format.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Metadata {
    /// The text of `config.toml`, whose `examples` and `negatives` name the levels below.
    config: String,
    /// The text of its game's file. Most edited games have none.
    #[serde(default)]
    game: Option<String>,
    /// The character of each tile.
    tiles: String,
    examples: Vec<String>,
    #[serde(default)]
    negatives: Vec<String>,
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
    /// What a policy that chooses patterns was trained for, and is now asked for.
    pub(crate) brief: Brief,
    pub(crate) order: Order,
    pub(crate) pins: Option<Pins>,
    /// What else its levels were asked to be, in words.
    pub(crate) asked: String,
    pub(crate) policy: Policy,
}

impl Model {
    /// The untrained model. Errors say that its settings came from `source`.
    pub(crate) fn new(mut config: Config, examples: Examples, source: &str) -> Result<Self> {
        config.resolve(&examples);
        let mut brief = Brief::default();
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
            let game = examples.game.as_ref().expect("a config for WFC has a game");
            let taught = wfc.syllabus(&examples, size).learn()?;
            check_memory(taught.teacher.patterns(), size, config.ppo.environments)
                .map_err(|problem| Error::input(source, problem))?;
            let blueprint = taught.blueprint(game)?;
            let range = |(quantity, span): (_, Span)| {
                let ends = span.ends(quantity, &examples, size);
                Ok((quantity, ends.map_err(|problem| Error::input(source, problem))?))
            };
            brief.ranges = config.targets.iter().map(range).collect::<Result<_>>()?;
            (brief.guarantee, brief.area) = (config.guarantee, size.area());
            let spaces =
                Episode::new(&blueprint, config.observation, config.reward).briefed(brief).spaces();
            (Method::Wfc(blueprint), size, spaces)
        };
        let policy = Policy::new(&config.network, spaces, config.seed.unwrap_or_default())
            .map_err(|error| Error::input(source, error))?;
        let order = Order::new(brief.guarantee, Targets::default());
        Ok(Self {
            config,
            examples,
            method,
            size,
            brief,
            order,
            pins: None,
            asked: String::new(),
            policy,
        })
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
        let game = match &metadata.game {
            Some(text) => games::parse(text, &source)?,
            None => Game::lode_runner().clone(),
        };
        let stored = |paths: &[PathBuf], texts: &[String]| {
            let names = paths.iter().map(|path| path.to_str().unwrap_or_default());
            Examples::parse(&game, names.zip(texts.iter().map(String::as_str)))
        };
        let mut examples = stored(&config.examples, &metadata.examples)?;
        let Examples { paths, levels, .. } = stored(&config.negatives, &metadata.negatives)?;
        let negatives = paths.into_iter().zip(levels).map(|(path, level)| Negative { path, level });
        examples.negatives.extend(negatives);
        if !config.has_examples() {
            examples = Examples::default();
        } else if examples.levels.is_empty() {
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

    /// What its levels are made from, if WFC makes them.
    pub(crate) fn syllabus(&self) -> Syllabus<'_> {
        Syllabus { pins: self.pins.as_ref(), ..self.config.wfc.syllabus(&self.examples, self.size) }
    }

    pub(crate) fn tileset(&self) -> Tileset {
        self.config.tileset(&self.examples)
    }

    /// The characters of its levels.
    pub(crate) fn legend(&self) -> Legend {
        self.tileset().legend().unwrap_or_default()
    }

    /// Has a policy that chooses patterns make levels of another size, obey more negatives, or keep
    /// pins. The patterns, which are its actions, stay as they are.
    pub(crate) fn reteach(
        &mut self,
        size: Size,
        negatives: Vec<Negative>,
        pins: Option<Pins>,
    ) -> Result<()> {
        if size != self.size && self.config.observation.view == View::Paper {
            let problem = format!(
                "a policy with the paper's view makes only {} levels; ask for no other size",
                self.size
            );
            return Err(Error::input(format!("level size {size}"), problem));
        }
        if let Method::Wfc(before) = &self.method
            && (size != self.size || !negatives.is_empty() || pins.is_some())
        {
            // One that it was trained with is not called a repeat of itself.
            let known = &mut self.examples.negatives;
            known.retain(|old| negatives.iter().all(|new| new.level != old.level));
            known.extend(negatives);
            (self.size, self.pins) = (size, pins);
            self.method = Method::Wfc(self.syllabus().learn()?.blueprint(before.game())?);
        }
        Ok(())
    }

    /// Logs what each of its negatives forbade.
    pub(crate) fn report_lessons(&self) -> Result<()> {
        if !self.examples.negatives.is_empty() {
            self.syllabus().learn()?.report(Some(self.legend()));
        }
        Ok(())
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
        Episode::new(blueprint, self.config.observation, self.config.reward)
            .briefed(self.brief)
            .ordered(self.order)
            .for_generation(repair)
    }

    fn describe(&self) -> Result<Metadata> {
        let legend = self.legend();
        let characters = legend.characters();
        let mut patterns = Vec::new();
        if let Method::Wfc(blueprint) = &self.method {
            let known = blueprint.patterns();
            let spell = |pattern| {
                known.tiles(pattern).iter().map(|&tile| characters[usize::from(tile)]).collect()
            };
            patterns.extend((0..known.count()).map(spell));
        }
        let negatives = self.examples.negatives.iter();
        Ok(Metadata {
            config: self.config.to_toml()?,
            game: self.examples.game.as_ref().map(games::to_toml),
            tiles: characters.iter().collect(),
            examples: self.examples.levels.iter().map(|level| legend.format(level)).collect(),
            negatives: negatives.map(|negative| legend.format(&negative.level)).collect(),
            patterns,
        })
    }
}

/// Estimates training's memory before any wave is made. A size that no game has is refused later.
fn check_memory(
    patterns: &Patterns,
    size: Size,
    environments: usize,
) -> std::result::Result<(), String> {
    let most = MAX_WAVE_BYTES / Blueprint::episode_bytes(patterns, size.width, size.height);
    if environments <= most || Blueprint::check_size(size.width, size.height).is_err() {
        return Ok(());
    }
    Err(format!(
        "{environments} environments of {size} take too much memory; lower ppo.environments to \
         {most}, or train at a smaller wfc.width and wfc.height"
    ))
}
