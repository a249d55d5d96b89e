//! Reading a config, and the examples that it names.

use std::path::{Path, PathBuf};

use pcgrl_runtime::{Game, MAX_EXAMPLES};
use toml::{Table, Value};

use super::overrides::problem;
use super::settings::{Config, EDITING, VERSION};
use super::source::{self, Origin};
use crate::{Error, Examples, Result, games, migrate, toml_errors};

impl Config {
    /// Reads a shipped config, or a file. The paths in that are relative to its folder.
    pub fn read(given: &Path) -> Result<Self> {
        let (text, origin) = source::read(given)?;
        Ok(Self::parse(&text, &given.display().to_string())?.with_paths(|path| origin.follow(path)))
    }

    /// This config, with each path as `follow` gives it.
    pub fn with_paths(mut self, follow: impl Fn(&Path) -> PathBuf) -> Self {
        let corpus = self.corpus.as_mut().map(|corpus| &mut corpus.folder);
        let game = Some(&mut self.game).filter(|game| games::shipped(game).is_none());
        for inner in self.examples.iter_mut().chain(&mut self.negatives).chain(corpus).chain(game) {
            *inner = follow(inner);
        }
        self
    }

    /// Reads a config's text, which errors say came from `source`.
    pub fn parse(text: &str, source: &str) -> Result<Self> {
        let refuse = |error: toml::de::Error| {
            let place = toml_errors::place_and_key(error.span(), text);
            Error::input(source, place + &problem(&error, &[]))
        };
        let mut table = toml_errors::table(text, source, VERSION)?;
        if table.contains_key("grid") {
            return Err(Error::input(source, "it has a [grid]; give it to `pcgrl sweep`"));
        }
        // Only this reading knows where in the text a mistake is.
        toml::from_str::<Self>(text).map_err(refuse)?;
        migrate::config(&mut table);
        Self::defaults(table.contains_key(EDITING)).overridden(&table, source)
    }

    /// Makes the paths in the `table` that this config was read from lead from the working folder.
    pub fn follow_paths_in(self, table: &mut Table, origin: &Origin) {
        fn copy_texts(from: &Table, to: &mut Table) {
            for (key, value) in to {
                match (from.get(key), value) {
                    (Some(Value::Table(from)), Value::Table(to)) => copy_texts(from, to),
                    (Some(new), value @ (Value::String(_) | Value::Array(_))) => {
                        value.clone_from(new)
                    }
                    _ => {}
                }
            }
        }
        let followed = self.with_paths(|path| origin.follow(path).to_string_lossy()[..].into());
        copy_texts(&Table::try_from(followed).expect("it was read from TOML"), table);
    }

    /// The examples that it lists, or chooses from its corpus. Most edited games have none.
    pub fn read_examples(&self) -> Result<Examples> {
        if !self.has_examples() {
            return Ok(Examples::default());
        }
        let game = games::read(&self.game)?;
        let mut examples = self.read_positives(&game)?;
        examples.add_negatives(&mut self.tileset(&examples), &self.negatives)?;
        if let Some(extra) = examples.files().nth(MAX_EXAMPLES) {
            let problem = format!("a policy learns from at most {MAX_EXAMPLES} files; give fewer");
            return Err(Error::input(extra.display(), problem));
        }
        Ok(examples)
    }

    /// Its examples without the negatives, as levels of this `game`.
    pub fn read_positives(&self, game: &Game) -> Result<Examples> {
        match &self.corpus {
            Some(corpus) => corpus.choose(game),
            None => Examples::read(game, &self.examples),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tile_editing_has_its_own_defaults_and_writes_only_its_own_sections() {
        let mut config = Config::parse("editing.game = 'zelda'\nppo.gamma = 0.5", "short").unwrap();
        assert_eq!((config.ppo.gamma, config.ppo.prior_cost), (0.5, 0.0));
        config = config.set(&["editing.shaping.solid.weight=2".into()]).unwrap();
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
        let assignments =
            ["ppo.gamma = 1", "observation.view=paper", "network.dense=[8, 4]", "wfc.width=9"];
        let config = Config::default().set(&assignments.map(String::from)).unwrap();
        assert_eq!((config.ppo.gamma, config.wfc.width), (1.0, Some(9)));
        assert_eq!(config.observation.view, pcgrl_env::episode::View::Paper);
        assert_eq!(config.network.dense, [8, 4]);
        assert_eq!(Config::parse(&config.to_toml().unwrap(), "written").unwrap(), config);
    }

    #[test]
    fn propagation_is_lazy_by_default_from_version_2() {
        let is_lazy = |text| Config::parse(text, "").unwrap().wfc.settings.lazy;
        let texts = ["", "version = 1", "wfc.lazy = true", "version = 2"];
        assert_eq!(texts.map(is_lazy), [false, false, true, true]);
    }

    #[test]
    fn a_key_stays_to_be_chosen_through_writing_until_it_is_given() {
        let text = "choose = ['guarantee', 'wfc.context', 'wfc.symmetry']\nwfc.symmetry = 4";
        let config = Config::parse(text, "open").unwrap();
        assert_eq!((config.choose.len(), config.wfc.settings.symmetry), (2, 4));
        assert_eq!(Config::parse(&config.to_toml().unwrap(), "written").unwrap(), config);
        let given = config.set(&["wfc.context=2".into()]).unwrap();
        assert_eq!((given.choose.len(), given.wfc.settings.context), (1, 2));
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
            "materials",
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
            ("version = 3\nnew_key = 1", "version is 3"),
            ("[wfc]\nwidht = 9", "line 2, column 1: unknown key `widht`; did you mean `width`?"),
            ("[wfc]\nwidth = 9\nsymmetry = 'a'", "line 3, column 12: wfc.symmetry: invalid type"),
            ("wfc.wrap_output = true", "a policy's levels cannot wrap"),
        ] {
            let message = Config::parse(text, "my.toml").unwrap_err().to_string();
            assert!(message.starts_with("my.toml: ") && message.contains(expected), "{message}");
        }
    }
}
