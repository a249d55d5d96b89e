//! The settings of a training run, their defaults, and reading them.

pub(crate) mod explain;
mod limits;
mod overrides;
pub(crate) mod source;
mod writing;

use std::path::{Path, PathBuf};

use pcgrl_env::editing;
use pcgrl_env::episode::{Observation, Reward, Targets};
use pcgrl_env::game::{Game, Guarantee};
use serde::{Deserialize, Serialize};

pub(crate) use self::overrides::{is_of_editing, merge, override_with, split_assignment};
use crate::cli::Size;
use crate::corpus::Corpus;
use crate::error::{Error, Result};
use crate::examples::Examples;
use crate::games;
use crate::orders::Span;
use crate::teaching::{Adjacency, Recipe, Syllabus};
use crate::tileset::Tileset;

pub(crate) const VERSION: u32 = 1;
/// The section whose presence makes a config one of tile editing.
pub(crate) const EDITING: &str = "editing";
/// The shipped config that is used when none is given.
pub(crate) const QUICKSTART: &str = "quickstart";
/// The largest integer that TOML holds, and so the largest seed or number of steps.
pub(crate) const MAX_INTEGER: u64 = i64::MAX as u64;

/// Every setting. The defaults are the tuned recipe, `configs/lode-runner.toml`, but for
/// [tile editing](Self::defaults).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Config {
    /// The version of the config's format, and of a run folder that holds it.
    pub(crate) version: u32,
    /// The name of a shipped game, or a game's file.
    pub(crate) game: PathBuf,
    /// Files or folders. None means the embedded levels.
    pub(crate) examples: Vec<PathBuf>,
    /// Files or folders of what levels must not show.
    pub(crate) negatives: Vec<PathBuf>,
    pub(crate) seed: Option<u64>,
    /// Environment steps to train for, rounded up to whole updates.
    pub(crate) steps: u64,
    /// What a level must be to count as a success in training.
    pub(crate) guarantee: Guarantee,
    /// Chooses the examples, in place of a list of them.
    pub(crate) corpus: Option<Corpus>,
    pub(crate) wfc: Wfc,
    pub(crate) observation: Observation,
    pub(crate) reward: Reward,
    pub(crate) targets: Targets<Span>,
    /// Makes levels by editing tiles, in place of WFC and the four sections above.
    pub(crate) editing: Option<editing::Settings>,
    pub(crate) network: ppo::Architecture,
    pub(crate) ppo: ppo::Settings,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Wfc {
    /// This and the next four are as in a [`Recipe`].
    pub(crate) pattern_size: usize,
    pub(crate) symmetry: usize,
    pub(crate) adjacency: Adjacency,
    pub(crate) wrap_input: bool,
    pub(crate) ground: bool,
    /// Drops the patterns that are seen once, unless they hold the player.
    pub(crate) remove_rare: bool,
    /// Starts each training episode with a random share of the level decided by plain WFC.
    pub(crate) random_collapse: bool,
    /// The largest such share.
    pub(crate) collapse_up_to: f64,
    /// The levels' size, which is the first example's unless given.
    pub(crate) width: Option<usize>,
    pub(crate) height: Option<usize>,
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

impl Default for Wfc {
    fn default() -> Self {
        let Recipe { pattern_size, symmetry, adjacency, wrap_input, ground, .. } =
            Recipe::default();
        Self {
            pattern_size,
            symmetry,
            adjacency,
            wrap_input,
            ground,
            remove_rare: false,
            random_collapse: false,
            collapse_up_to: 1.0,
            width: None,
            height: None,
        }
    }
}

impl Wfc {
    /// What levels of `size` are made from. Play does not wrap, so they do not either.
    pub(crate) fn syllabus<'a>(&self, examples: &'a Examples, size: Size) -> Syllabus<'a> {
        let &Self { pattern_size, symmetry, adjacency, wrap_input, ground, remove_rare, .. } = self;
        let recipe =
            Recipe { pattern_size, symmetry, adjacency, wrap_input, ground, wrap_output: false };
        Syllabus { remove_rare, ..Syllabus::new(examples, recipe, size) }
    }
}

impl Config {
    /// What the keys that are left out of some settings stand for. Tile editing has rewards and
    /// views of its own, and so its own network and PPO settings.
    pub(crate) fn defaults(edits_tiles: bool) -> Self {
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

    /// Reads a shipped config, or a file. The paths in that are relative to its folder.
    pub(crate) fn read(given: &Path) -> Result<Self> {
        let (text, origin) = source::read(given)?;
        Ok(Self::parse(&text, &given.display().to_string())?.with_paths(|path| origin.follow(path)))
    }

    /// The same config, with each path as `follow` gives it.
    pub(crate) fn with_paths(mut self, follow: impl Fn(&Path) -> PathBuf) -> Self {
        let corpus = self.corpus.as_mut().map(|corpus| &mut corpus.folder);
        let game = Some(&mut self.game).filter(|game| games::shipped(game).is_none());
        for inner in self.examples.iter_mut().chain(&mut self.negatives).chain(corpus).chain(game) {
            *inner = follow(inner);
        }
        self
    }

    /// Reads a config's text, which errors say came from `source`.
    pub(crate) fn parse(text: &str, source: &str) -> Result<Self> {
        let refuse = |error| Error::input(source, explain::in_text(&error, text));
        let table = source::table(text, source, VERSION)?;
        if table.contains_key("grid") {
            return Err(Error::input(source, "it has a [grid]; give it to `pcgrl sweep`"));
        }
        // Only this reading knows where in the text a mistake is.
        toml::from_str::<Self>(text).map_err(refuse)?;
        Self::defaults(table.contains_key(EDITING)).overridden(&table, source)
    }

    /// The steps that training takes: `steps`, rounded up to whole updates.
    pub(crate) fn whole_steps(&self) -> u64 {
        self.steps.next_multiple_of((self.ppo.environments * self.ppo.rollout_steps) as u64)
    }

    /// The game that is made by editing tiles, if that is how levels are made.
    pub(crate) fn edited_game(&self) -> Option<&'static editing::Game> {
        self.editing.as_ref()?.game().ok()
    }

    /// The tiles of its levels, given its `examples`.
    pub(crate) fn tileset(&self, examples: &Examples) -> Tileset {
        let edited = || Tileset::Edited(self.edited_game().unwrap_or(editing::Game::lode_runner()));
        examples.game.clone().map_or_else(edited, Tileset::Game)
    }

    /// Of the edited games only Lode Runner has examples, which it is compared with.
    pub(crate) fn has_examples(&self) -> bool {
        self.edited_game().is_none_or(|game| game == editing::Game::lode_runner())
    }

    /// Fills in what was left out: the first example's size and the targets' ends, or tile editing's own defaults.
    pub(crate) fn resolve(&mut self, examples: &Examples) {
        if let Some(settings) = &mut self.editing {
            // Settings that cannot be resolved stay as they are, for `validate` to refuse.
            *settings = settings.resolved().unwrap_or_else(|_| settings.clone());
        } else {
            let width = *self.wfc.width.get_or_insert(examples.size().width);
            let size =
                Size { width, height: *self.wfc.height.get_or_insert(examples.size().height) };
            // A span with no ends stays as it is, for the model to refuse.
            let resolve = |(quantity, span): (_, Span)| {
                let ends = span.ends(quantity, examples, size);
                (
                    quantity,
                    ends.map_or(span, |(least, most)| Span {
                        least: Some(least),
                        most: Some(most),
                    }),
                )
            };
            self.targets = self.targets.iter().map(resolve).collect();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_defaults_are_the_tuned_recipe() {
        assert_eq!(Config::read("lode-runner".as_ref()).unwrap(), Config::default());
    }

    #[test]
    fn tile_editing_has_its_own_defaults_and_writes_only_its_own_sections() {
        let mut config = Config::parse("editing.game = 'zelda'\nppo.gamma = 0.5", "short").unwrap();
        assert_eq!((config.ppo.gamma, config.ppo.prior_cost), (0.5, 0.0));
        config.set(&["editing.shaping.solid.weight=2".into()]).unwrap();
        config.resolve(&Examples::default());
        let text = config.to_toml().unwrap();
        assert!(
            !text.contains("[wfc]") && !text.contains("examples") && text.contains("width = 11")
        );
        assert_eq!(Config::parse(&text, "written").unwrap(), config);
        assert_eq!(config.flatten().unwrap()["editing.shaping.solid.weight"], 2.0.into());
    }

    #[test]
    fn overrides_take_toml_values_and_bare_words_and_survive_writing() {
        let mut config = Config::default();
        let assignments =
            ["ppo.gamma = 1", "observation.view=paper", "network.dense=[8, 4]", "wfc.width=9"];
        config.set(&assignments.map(String::from)).unwrap();
        assert_eq!((config.ppo.gamma, config.wfc.width), (1.0, Some(9)));
        assert_eq!(config.observation.view, pcgrl_env::episode::View::Paper);
        assert_eq!(config.network.dense, [8, 4]);
        assert_eq!(Config::parse(&config.to_toml().unwrap(), "written").unwrap(), config);
    }

    #[test]
    fn each_number_is_refused_by_name_unless_it_can_work() {
        let signed = ["reward.", "weight", "goal_bonus"];
        let may_be_zero = [
            "seed",
            "others",
            "least",
            "most",
            "tolerance",
            "frozen",
            "_share",
            "collapse_up_to",
            "gamma",
            "lambda",
            "value_clip",
            "prior_cost",
        ];
        for start in [
            "seed = 1\nwfc = { width = 9, height = 9 }\ntargets.gold = { least = 0, most = 2 }\n\
             corpus = { folder = 'a', anchor = 'b' }",
            "[editing]\ngame = 'zelda'\nscans = 2\nchange_percentage = 0.5\nempty_share = 0.5\n\
             weights.regions = 2\nshaping.solid = { least = 0, most = 9 }\n\
             targets.enemies = { least = 1, most = 3 }",
        ] {
            let mut config = Config::parse(start, "").unwrap();
            config.editing = config.editing.map(|settings| settings.resolved().unwrap());
            let all = config.flatten().unwrap();
            for (key, _) in all.iter().filter(|(_, value)| value.is_integer() || value.is_float()) {
                let is = |parts: &[&str]| parts.iter().any(|part| key.contains(part));
                let is_signed = is(&signed) && !is(&["ppo.", "gold_target"]);
                let is_free = is_signed || is(&may_be_zero) || is(&["_weight"]);
                for (bad, can_work) in [
                    ("nan", false),
                    ("inf", false),
                    ("-inf", false),
                    ("-1", is_signed),
                    ("0", is_free),
                ] {
                    let line = |(each, value): (&String, &toml::Value)| match each == key {
                        true => format!("{each} = {bad}\n"),
                        false => format!("{each} = {value}\n"),
                    };
                    match Config::parse(&all.iter().map(line).collect::<String>(), "") {
                        Ok(_) => assert!(can_work, "{key} = {bad} is taken"),
                        Err(error) => assert!(error.to_string().contains(key), "{key}: {error}"),
                    }
                }
            }
        }
    }

    #[test]
    fn mistakes_are_named_with_their_place_and_fix() {
        for (text, expected) in [
            (
                "[ppo]\n\nlerning_rate = 1",
                "line 3, column 1: unknown key `lerning_rate`; did you mean `learning_rate`?",
            ),
            ("gamma = 1", "unknown key `gamma`; did you mean `gamma` under [ppo]?"),
            (
                "[ppo]\nsteps = 1",
                "unknown key `steps`; did you mean `steps` above the first section?",
            ),
            ("[pop]", "unknown key `pop`; did you mean `ppo`?"),
            ("zzzz = 1", "unknown key `zzzz`; use one of version, game, examples"),
            (
                "steps = -1",
                "line 1, column 9: steps: invalid value: integer `-1`, expected a whole number, 0 or more",
            ),
            ("[ppo]\ngamma = nan", "ppo.gamma is NaN; use 0 to 1"),
            ("[reward]\ndoomed = -inf", "reward.doomed is -inf"),
            ("steps =\u{a0}5", "the line has a no-break or invisible space"),
            ("game = “dungeon”", "the line has curly quotes"),
            (r#"examples = ["C:\levels"]"#, "write a path with /"),
            ("My run\nsteps = 5", "start a title or a note with #"),
            ("```toml\nsteps = 5", "Markdown fence"),
            ("version = 2\nnew_key = 1", "version is 2"),
        ] {
            let message = Config::parse(text, "my.toml").unwrap_err().to_string();
            assert!(message.starts_with("my.toml: ") && message.contains(expected), "{message}");
        }
    }
}
