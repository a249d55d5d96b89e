//! The values that each setting may have.

use pcgrl_env::editing::Representation;
use pcgrl_env::episode::View;
use pcgrl_game::text::MAX_SIDE;
use pcgrl_game::within;
use pcgrl_runtime::{MAX_MATERIALS, MAX_WINDOW};
use wfc_core::{Patterns, Prior, Reading};

use super::settings::{Config, MAX_INTEGER, VERSION};
use crate::Error;

const MAX_REWARD: f32 = 1e6;

impl Config {
    /// This config, if all its values can work. Errors say that they came from `source`.
    pub fn validated(self, source: &str) -> Result<Self, Error> {
        self.validate().map_err(|problem| Error::input(source, problem))?;
        Ok(self.without_open_values())
    }

    fn validate(&self) -> Result<(), String> {
        self.validate_editing()?;
        if let Some(corpus) = &self.corpus {
            if !self.examples.is_empty() {
                return Err("there are both `examples` and a [corpus]; keep one of them".into());
            }
            corpus.validate()?;
        }
        within("wfc.collapse_up_to", self.wfc.collapse_up_to, 0.0..=1.0)?;
        for (key, value, most) in [
            ("wfc.pattern_size", self.wfc.settings.pattern_size, Patterns::MAX_SIZE),
            ("wfc.symmetry", self.wfc.settings.symmetry, Reading::MAX_SYMMETRY),
            ("wfc.context", self.wfc.settings.context, Prior::MAX_RADIUS),
            ("wfc.room_width", self.wfc.settings.room_width, MAX_SIDE),
            ("wfc.room_height", self.wfc.settings.room_height, MAX_SIDE),
            ("wfc.materials", self.wfc.settings.materials.max(1), MAX_MATERIALS),
            ("wfc.width", self.wfc.width.unwrap_or(1), MAX_SIDE),
            ("wfc.height", self.wfc.height.unwrap_or(1), MAX_SIDE),
            ("observation.window", self.observation.window, MAX_WINDOW),
        ] {
            within(key, value, 1..=most)?;
        }
        if self.wfc.settings.wrap_output {
            return Err("a policy's levels cannot wrap; leave wfc.wrap_output out".into());
        }
        if self.version != VERSION {
            return Err(format!("version is {}; use {VERSION}", self.version));
        }
        within("steps", self.steps, 1..=MAX_INTEGER)?;
        if !self.targets.is_empty() && self.observation.view == View::Paper {
            return Err(
                "the paper's view cannot show [targets]; use observation.view = \"local\"".into()
            );
        }
        let reward = &self.reward;
        for (key, value, least) in [
            ("secured", reward.secured, -MAX_REWARD),
            ("gold_target", reward.gold_target, 0.01),
            ("gold", reward.gold, -MAX_REWARD),
            ("spread", reward.spread, -MAX_REWARD),
            ("style", reward.style, -MAX_REWARD),
            ("miss", reward.miss, -MAX_REWARD),
            ("waste", reward.waste, -MAX_REWARD),
            ("digging", reward.digging, -MAX_REWARD),
            ("pending", reward.pending, -MAX_REWARD),
            ("doomed", reward.doomed, -MAX_REWARD),
            ("playable", reward.playable, -MAX_REWARD),
            ("contradiction", reward.contradiction, -MAX_REWARD),
        ] {
            within(&format!("reward.{key}"), value, least..=MAX_REWARD)?;
        }
        self.ppo.validate().map_err(|error| error.to_string())
    }

    fn validate_editing(&self) -> Result<(), String> {
        let (usual, network) = (Self::default(), &self.network);
        let wide =
            self.editing.as_ref().is_some_and(|each| each.representation == Representation::Wide);
        if wide && !network.convolutions.is_empty() {
            return Err("network.convolutions does not go with the wide representation; use network.cell_channels".into());
        }
        if !wide && network.cell_channels != usual.network.cell_channels {
            let problem =
                "network.cell_channels is for the wide representation; use network.convolutions";
            return Err(problem.into());
        }
        let Some(settings) = &self.editing else { return Ok(()) };
        settings.resolved().map_err(|refusal| refusal.to_string())?;
        for (section, given) in [
            ("`negatives`", !self.negatives.is_empty()),
            ("`game`", self.game != usual.game),
            ("`guarantee`", self.guarantee != usual.guarantee),
            ("`choose`", !self.choose.is_empty()),
            ("[targets]", self.targets != usual.targets),
            ("[wfc]", self.wfc != usual.wfc),
            ("[observation]", self.observation != usual.observation),
            ("[reward]", self.reward != usual.reward),
        ] {
            if given {
                return Err(format!(
                    "{section} is for WFC, and does not go with [editing]; leave it out"
                ));
            }
        }
        if !self.has_examples() && (self.corpus.is_some() || !self.examples.is_empty()) {
            let game = &settings.game;
            return Err(format!("{game} levels are made with no examples; leave the examples out"));
        }
        Ok(())
    }
}
