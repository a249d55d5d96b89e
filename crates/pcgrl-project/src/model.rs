//! A policy with all that it needs to be trained, and how that is stored in a checkpoint.

use std::path::{Path, PathBuf};

use pcgrl_env::episode::{Conditioning, EnvSpec, Targets};
use pcgrl_formats::Tileset;
use pcgrl_runtime::{
    Game, Generator, Grid, LearntRules, Legend, Method, Observer, Request, restore_skins, skins_of,
};
use ppo::{Checkpoint, Policy};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use wfc_core::{Patterns, Skin};

use crate::config::Span;
use crate::{Config, Error, Examples, Generation, Loaded, Names, Result, games, maps, migrate};

/// The version of the metadata.
const VERSION: u32 = 2;
/// The most memory that the environments' waves may take together.
const MAX_WAVE_BYTES: u64 = 1 << 32;

/// The metadata of a checkpoint, as JSON.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Metadata {
    version: u32,
    /// The text of `config.toml`, whose `examples` and `negatives` name the levels below.
    config: String,
    /// The text of its game's file. Most edited games have none.
    game: Option<String>,
    /// The character of each tile.
    tiles: String,
    examples: Vec<String>,
    negatives: Vec<String>,
    /// The tiles of each action's pattern, in reading order. Tile editing has none.
    patterns: Vec<String>,
    /// If the examples are a designer's maps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    maps: Option<Maps>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Maps {
    /// What to call the examples and the negatives, since one file may have held several.
    names: [Vec<String>; 2],
    /// The skins of the examples, and then of the negatives.
    skins: Vec<Vec<Skin>>,
    atlas: Value,
}

pub struct Model {
    /// The settings, resolved, and with a seed.
    pub config: Config,
    pub examples: Examples,
    pub method: Method,
    pub policy: Policy,
    /// The settings that were just chosen from the examples, each with its reason.
    pub choices: Vec<String>,
}

impl Model {
    /// The untrained model. Errors say that its settings came from `source`.
    pub fn new(mut config: Config, examples: Examples, source: &str) -> Result<Self> {
        let choices = config.resolve(&examples);
        let method = config.method(&examples, source)?;
        let policy = Policy::new(&config.network, method.spaces(), config.seed.unwrap_or_default())
            .map_err(|error| Error::input(source, error))?;
        Ok(Self { config, examples, method, policy, choices })
    }

    /// The model in a checkpoint that was read from `path`.
    pub(crate) fn from_checkpoint(checkpoint: &Checkpoint, path: &Path) -> Result<Self> {
        let source = path.display().to_string();
        let unusable = |cause: &dyn std::fmt::Display| {
            Error::input(&source, format!("{cause}; use a checkpoint that `pcgrl train` wrote"))
        };
        let mut stored = checkpoint.metadata().parse().map_err(|error| unusable(&error))?;
        migrate::metadata(&mut stored);
        if let Some(found) = stored["version"].as_i64().filter(|&it| it != i64::from(VERSION)) {
            return Err(Error::version(&source, found, VERSION));
        }
        let metadata = Metadata::deserialize(stored).map_err(|error| unusable(&error))?;
        let config = Config::parse(&metadata.config, &source)?;
        let game = match &metadata.game {
            Some(text) => migrate::stored_game(text, &source)?,
            None => Game::lode_runner().clone(),
        };
        let stored = |paths: &[PathBuf], texts: &[String]| {
            let names = paths.iter().map(|path| path.to_str().unwrap_or_default());
            Examples::parse(&game, names.zip(texts.iter().map(String::as_str)))
        };
        let [positives, negatives] = match &metadata.maps {
            Some(Maps { names, skins, .. }) if !skins.is_empty() => {
                names.each_ref().map(|names| names.iter().map(PathBuf::from).collect())
            }
            _ => [config.examples.clone(), config.negatives.clone()],
        };
        let mut examples = stored(&positives, &metadata.examples)?;
        let Examples { paths, levels, .. } = stored(&negatives, &metadata.negatives)?;
        (examples.negative_paths, examples.negatives) = (paths, levels);
        if let Some(Maps { skins, atlas, .. }) = &metadata.maps {
            let atlas = maps::restore(atlas, &game, path, |it| unusable(&it))?;
            let levels = examples.levels.iter_mut().chain(&mut examples.negatives);
            restore_skins(levels, skins, atlas.skins()).map_err(|it| unusable(&it))?;
            examples.atlas = Some(atlas.into());
        }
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
    pub fn metadata(&self) -> Result<String> {
        Ok(serde_json::to_string(&self.describe()?).expect("lists of strings always encode"))
    }

    /// Its policy as it is now, in the runtime.
    pub fn loaded(&self) -> Loaded {
        let (examples, actor) = (self.examples.levels[..].into(), self.policy.clone().into());
        let generator = Generator::trained(self.method.clone(), examples, actor);
        Loaded { generator, names: Names::of(&self.examples), atlas: self.examples.atlas.clone() }
    }

    /// Its policy, ready to be scored by the guarantee that it was trained for.
    pub fn as_trained(&self) -> Result<Generation> {
        let mut request = Request::default();
        request.guarantee = self.method.rules().map(|_| self.config.guarantee.in_training());
        self.loaded().prepare(&request)
    }

    /// Whether its levels can differ in more than their art and their start.
    pub fn has_choice(&self) -> bool {
        let Some(game) = self.method.rules().and(self.method.game()) else { return true };
        let tiles = self.examples.levels.iter().flat_map(Grid::tiles);
        let mut tiles = tiles.filter(|&&tile| tile != game.player());
        tiles.next().is_some_and(|first| tiles.any(|other| other != first))
    }

    pub fn tileset(&self) -> Tileset {
        self.config.tileset(&self.examples)
    }

    /// The characters of its levels.
    pub fn legend(&self) -> Legend {
        self.tileset().legend().unwrap_or_default()
    }

    /// WFC's patterns, which are the policy's actions.
    pub fn patterns(&self) -> Option<&Patterns> {
        self.method.rules().map(|rules| rules.teacher.patterns())
    }

    fn describe(&self) -> Result<Metadata> {
        let legend = self.legend();
        let characters = legend.characters();
        let mut patterns = Vec::new();
        if let Some(known) = self.patterns() {
            let spell = |pattern| {
                known.tiles(pattern).iter().map(|&tile| characters[usize::from(tile)]).collect()
            };
            patterns.extend((0..known.count()).map(spell));
        }
        let Examples { paths, negative_paths, atlas, .. } = &self.examples;
        let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into();
        let maps = atlas.as_ref().map(|atlas| Maps {
            names: [paths, negative_paths].map(|paths| paths.iter().map(name).collect()),
            skins: skins_of(self.examples.all()),
            atlas: atlas.to_value(),
        });
        Ok(Metadata {
            version: VERSION,
            maps,
            config: self.config.to_toml()?,
            game: self.examples.game.as_ref().map(games::to_toml),
            tiles: characters.iter().collect(),
            examples: self.examples.levels.iter().map(|level| legend.format(level)).collect(),
            negatives: self.examples.negatives.iter().map(|level| legend.format(level)).collect(),
            patterns,
        })
    }
}

impl Config {
    /// How actions make its levels, once it is resolved.
    pub fn method(&self, examples: &Examples, source: &str) -> Result<Method> {
        match self.editing.clone() {
            Some(settings) => Method::editing(settings.into(), &Request::default())
                .map_err(|refusal| Error::input(source, refusal)),
            None => wfc(self, examples, source),
        }
    }
}

fn wfc(config: &Config, examples: &Examples, source: &str) -> Result<Method> {
    let (names, refuse) = (Names::of(examples), |problem| Error::input(source, problem));
    let spec = config.wfc.spec(examples);
    if spec.has_art && spec.settings.symmetry > 1 && spec.settings.materials == 0 {
        return Err(refuse(
            "a policy does not mirror or turn the art of a map; use wfc.symmetry = 1".into(),
        ));
    }
    let rules = spec.learn().map_err(|refusal| names.explain(refusal))?;
    check_memory(&rules, config.ppo.environments).map_err(refuse)?;
    let range = |(quantity, span): (_, Span)| Ok((quantity, span.ends(quantity, &rules.spec)?));
    let ranges: Result<Targets<_>, _> = config.targets.iter().map(range).collect();
    let (guarantee, area) = (config.guarantee, rules.spec.size.area());
    rules.spec.check_guarantee(guarantee).map_err(|it| refuse(format!("guarantee: {it}")))?;
    let conditioning = Conditioning { guarantee, area, ranges: ranges.clone().unwrap_or_default() };
    let (observation, gold_target) = (config.observation, config.reward.gold_target);
    let method = Method::wfc(rules, Observer { observation, conditioning, gold_target });
    // A fault in the examples is named before what follows from it for the targets.
    let method = method.map_err(|refusal| names.explain(refusal))?;
    ranges.map_err(refuse).and(Ok(method))
}

/// Estimates training's memory before any wave is made. A size that no game has is refused later.
fn check_memory(rules: &LearntRules, environments: usize) -> Result<(), String> {
    let (patterns, size) = (rules.teacher.patterns(), rules.spec.size);
    let most = MAX_WAVE_BYTES / EnvSpec::episode_bytes(patterns, size.width, size.height) as u64;
    if environments as u64 <= most || EnvSpec::check_size(size.width, size.height).is_err() {
        return Ok(());
    }
    Err(format!(
        "{environments} environments of {size} take too much memory; lower ppo.environments to \
         {most}, or train at a smaller wfc.width and wfc.height"
    ))
}
