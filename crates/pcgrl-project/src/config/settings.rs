//! The settings of a training run, and their defaults.

use std::path::PathBuf;

use pcgrl_env::editing;
use pcgrl_env::episode::{Observation, Quantity, Reward, Targets};
use pcgrl_formats::Tileset;
use pcgrl_runtime::{Game, Guarantee, Observer, WfcSpec};
use serde::{Deserialize, Serialize};

use super::Wfc;
use crate::Examples;
use crate::corpus::Corpus;

pub const VERSION: u32 = 2;
/// The shipped config that is used when none is given.
pub const AUTO: &str = "auto";
/// The section whose presence makes a config one of tile editing.
pub const EDITING: &str = "editing";
/// The largest integer that TOML holds, and so the largest seed or number of steps.
pub const MAX_INTEGER: u64 = i64::MAX as u64;
/// The most levels or attempts that can be asked for.
pub const MAX_COUNT: u64 = 1_000_000;

/// Every setting. The defaults are the tuned recipe, `configs/lode-runner.toml`, but for
/// [tile editing](Self::defaults).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// The version of the config's format, and of a run folder that holds it.
    pub version: u32,
    /// The name of a shipped game, or a game's file.
    pub game: PathBuf,
    /// Files or folders. None means the embedded levels.
    pub examples: Vec<PathBuf>,
    /// Files or folders of what levels must not show.
    pub negatives: Vec<PathBuf>,
    pub seed: Option<u64>,
    /// Environment steps to train for, rounded up to whole updates.
    pub steps: u64,
    /// What a level must be to count as a success in training.
    pub guarantee: Guarantee,
    /// The keys whose values are chosen from the examples, unless they are given.
    pub(crate) choose: Vec<Key>,
    /// Chooses the examples, in place of a list of them.
    pub corpus: Option<Corpus>,
    pub wfc: Wfc,
    pub observation: Observation,
    pub reward: Reward,
    pub targets: Targets<Span>,
    /// Makes levels by editing tiles, in place of WFC and the four sections above.
    pub editing: Option<editing::Settings>,
    pub network: ppo::Architecture,
    pub ppo: ppo::Settings,
}

/// A key that can be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Key {
    #[serde(rename = "guarantee")]
    Guarantee,
    #[serde(rename = "wfc.pattern_size")]
    PatternSize,
    #[serde(rename = "wfc.symmetry")]
    Symmetry,
    #[serde(rename = "wfc.context")]
    Context,
    #[serde(rename = "wfc.room_width")]
    RoomWidth,
    #[serde(rename = "wfc.room_height")]
    RoomHeight,
    #[serde(rename = "wfc.materials")]
    Materials,
    #[serde(rename = "wfc.frame")]
    Frame,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            version: VERSION,
            game: Game::lode_runner().name().into(),
            examples: Vec::new(),
            negatives: Vec::new(),
            seed: None,
            steps: 10_000_000,
            guarantee: Guarantee::Playable,
            choose: Vec::new(),
            corpus: None,
            wfc: Wfc::default(),
            observation: Observation::default(),
            reward: Reward::default(),
            targets: Targets::default(),
            editing: None,
            network: ppo::Architecture::default(),
            ppo: ppo::Settings::default(),
        }
    }
}

/// The targets that training draws. An end that is left out follows from the examples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Span {
    pub least: Option<u32>,
    pub most: Option<u32>,
}

impl Span {
    /// Its ends for the levels of a spec, or why there can be no such target.
    pub fn ends(self, quantity: Quantity, spec: &WfcSpec) -> Result<(u32, u32), String> {
        let (least, most) = Observer::default().trained_range(quantity, spec)?;
        let least = self.least.unwrap_or(least.min(self.most.unwrap_or(u32::MAX)));
        let most = self.most.unwrap_or(most.max(least));
        if least > most {
            return Err(format!("targets.{quantity} is from {least} to {most}; swap them"));
        }
        Ok((least, most))
    }
}

impl Config {
    /// What the keys that are left out of some settings stand for. Tile editing has rewards and
    /// views of its own, and so its own network and PPO settings.
    pub fn defaults(edits_tiles: bool) -> Self {
        let mut config = Self::default();
        if edits_tiles {
            let Self { steps, editing, network, ppo, .. } = &mut config;
            (*steps, *editing) = (5_000_000, Some(editing::Settings::default()));
            (network.convolutions, network.dense) = (Vec::new(), vec![64, 64]);
            (ppo.rollout_steps, ppo.minibatch, ppo.learning_rate) = (64, 512, 0.002);
            (ppo.reward_scale, ppo.gamma, ppo.gae_lambda) = (0.05, 0.98, 0.9);
            (ppo.value_weight, ppo.entropy_weight) = (0.5, 0.03);
            (ppo.prior_cost, ppo.prior_weight) = (0.0, 0.0);
        }
        config
    }

    /// The steps that training takes: `steps`, rounded up to whole updates.
    pub fn whole_steps(&self) -> u64 {
        self.steps.next_multiple_of((self.ppo.environments * self.ppo.rollout_steps) as u64)
    }

    /// The game that is made by editing tiles, if that is how levels are made.
    pub fn edited_game(&self) -> Option<&'static editing::Game> {
        self.editing.as_ref()?.game().ok()
    }

    /// The tiles of its levels, given its `examples`.
    pub fn tileset(&self, examples: &Examples) -> Tileset {
        let edited = || Tileset::Edited(self.edited_game().unwrap_or(editing::Game::lode_runner()));
        examples.tileset().unwrap_or_else(edited)
    }

    /// Of the edited games only Lode Runner has examples, which it is compared with.
    pub fn has_examples(&self) -> bool {
        self.edited_game().is_none_or(|game| game == editing::Game::lode_runner())
    }

    /// Fills in what was left out: the keys to choose, the first example's size and the targets' ends,
    /// or tile editing's own defaults. Returns a line for each choice that says why.
    pub fn resolve(&mut self, examples: &Examples) -> Vec<String> {
        let choices = self.make_choices(examples);
        if let Some(settings) = &mut self.editing {
            // Settings that cannot be resolved stay as they are, for `validate` to refuse.
            *settings = settings.resolved().unwrap_or_else(|_| settings.clone());
        } else {
            let spec = self.wfc.spec(examples);
            (self.wfc.width, self.wfc.height) = (Some(spec.size.width), Some(spec.size.height));
            // A span with no ends stays as it is, for the model to refuse.
            for (quantity, span) in self.targets.clone().iter() {
                if let Ok((least, most)) = span.ends(quantity, &spec) {
                    self.targets[quantity] = Some(Span { least: Some(least), most: Some(most) });
                }
            }
        }
        choices
    }
}
