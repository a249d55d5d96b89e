//! The episode that a policy trains on, whichever its method.

use pcgrl_env::editing::Editor;
use pcgrl_env::episode::{Episode, HeadStart};
use pcgrl_env::{Environment, Spaces, Step};
use pcgrl_runtime::Method;

use crate::Config;

#[derive(Clone)]
pub enum TrainingEnv {
    Wfc(Box<Episode>),
    Editing(Box<Editor>),
}

impl TrainingEnv {
    /// The `method` is the config's.
    pub fn new(config: &Config, method: &Method) -> Self {
        let Config { wfc, reward, .. } = config;
        match method {
            Method::Wfc(_, observer, episode) => {
                let share = wfc.random_collapse.then_some(wfc.collapse_up_to);
                let episode = Episode::new(episode.spec(), observer.observation, *reward)
                    .conditioned(observer.conditioning);
                Self::Wfc(
                    episode.with_head_start(share.map_or(HeadStart::None, HeadStart::UpTo)).into(),
                )
            }
            Method::Editing(settings, _) => Self::Editing(
                Editor::for_training(settings).expect("the method was made from them").into(),
            ),
            Method::Tiles(..) => unreachable!("a config for WFC has a game"),
        }
    }

    fn inner(&self) -> &dyn Environment {
        match self {
            Self::Wfc(episode) => &**episode,
            Self::Editing(editor) => &**editor,
        }
    }

    fn inner_mut(&mut self) -> &mut dyn Environment {
        match self {
            Self::Wfc(episode) => &mut **episode,
            Self::Editing(editor) => &mut **editor,
        }
    }
}

impl Environment for TrainingEnv {
    fn spaces(&self) -> Spaces {
        self.inner().spaces()
    }

    fn reset(&mut self, seed: u64) {
        self.inner_mut().reset(seed);
    }

    fn observe(&self, agent: usize, view: &mut [u32], scalars: &mut [f32]) {
        self.inner().observe(agent, view, scalars);
    }

    fn legal_actions(&self, agent: usize, actions: &mut Vec<u32>) {
        self.inner().legal_actions(agent, actions);
    }

    fn log_prior(&self, agent: usize, by_action: &mut [f32]) {
        self.inner().log_prior(agent, by_action);
    }

    fn step(&mut self, actions: &[u32]) -> Step {
        self.inner_mut().step(actions)
    }
}
