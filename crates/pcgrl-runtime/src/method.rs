//! The ways in which actions make a level.

use std::sync::Arc;

use pcgrl_env::editing::{self, Editor};
use pcgrl_env::episode::{Conditioning, EnvSpec, Episode, Observation, Reward};
use pcgrl_env::{Environment, Spaces};
use pcgrl_game::{Game, Size};
use serde::{Deserialize, Serialize};
use wfc_core::Wave;

use crate::Request;
use crate::error::Result;
use crate::spec::LearntRules;

/// How actions make a level, with all that is the same for each.
#[derive(Clone, Debug)]
pub enum Method {
    /// WFC with no game, from this wave.
    Tiles(Arc<LearntRules>, Arc<Wave>),
    /// WFC that places a game's one player.
    Wfc(Arc<LearntRules>, Observer, Arc<Episode>),
    /// Tile editing: the settings of training, and the episode of generation.
    Editing(Arc<editing::Settings>, Arc<Editor>),
}

/// The settings that shape what a policy which chooses patterns sees.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Observer {
    /// The view.
    pub observation: Observation,
    /// What the policy is trained for.
    pub conditioning: Conditioning,
    /// The reward's `gold_target`. The policy is shown its gold as a share of this.
    pub gold_target: f32,
}

impl Observer {
    pub(crate) fn episode(&self, spec: &EnvSpec) -> Arc<Episode> {
        let reward = Reward { gold_target: self.gold_target, ..Reward::default() };
        Episode::new(spec, self.observation, reward).conditioned(self.conditioning).into()
    }
}

impl Method {
    /// WFC by some rules.
    pub fn wfc(rules: LearntRules, observer: Observer) -> Result<Self> {
        let rules = Arc::new(rules);
        Ok(match &rules.spec.game {
            Some(game) => {
                Self::Wfc(rules.clone(), observer, observer.episode(&rules.env_spec(game)?))
            }
            None => Self::Tiles(rules.clone(), rules.wave()?.into()),
        })
    }

    /// Tile editing, for a request.
    pub fn editing(settings: Arc<editing::Settings>, request: &Request) -> Result<Self> {
        let &Request { size, random_shape, change_percentage, ref targets, .. } = request;
        let pins = request.pins.as_ref();
        let options = editing::Options { size, random_shape, change_percentage, pins, targets };
        Ok(Self::Editing(settings.clone(), Editor::for_request(&settings, &options)?.into()))
    }

    /// What WFC has learnt.
    pub fn rules(&self) -> Option<&LearntRules> {
        if let Self::Tiles(rules, _) | Self::Wfc(rules, ..) = self { Some(rules) } else { None }
    }

    /// What a policy sees of WFC.
    pub fn observer(&self) -> Observer {
        if let Self::Wfc(_, observer, _) = self { *observer } else { Observer::default() }
    }

    /// The episode of tile editing.
    pub fn editor(&self) -> Option<&Editor> {
        if let Self::Editing(_, editor) = self { Some(editor) } else { None }
    }

    /// Its game, if that has roles and a movement.
    pub fn game(&self) -> Option<&Game> {
        let Some(editor) = self.editor() else { return self.rules()?.spec.game.as_ref() };
        (editor.game() == editing::Game::lode_runner()).then(Game::lode_runner)
    }

    /// What its game is called.
    pub fn game_name(&self) -> Option<&str> {
        self.game().map(Game::name).or(self.editor().map(|editor| editor.game().name()))
    }

    /// The size of its levels.
    pub fn size(&self) -> Size {
        let (width, height) = self.editor().map(Editor::size).unwrap_or_default();
        self.rules().map_or(Size { width, height }, |rules| rules.spec.size)
    }

    /// What a policy sees and does. With no game there is nothing, and no policy fits.
    pub fn spaces(&self) -> Spaces {
        match self {
            Self::Tiles(..) => Spaces::default(),
            Self::Wfc(.., episode) => episode.spaces(),
            Self::Editing(_, editor) => editor.spaces(),
        }
    }
}
