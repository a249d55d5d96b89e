//! The episode that a model trains on, whichever its method.

use pcgrl_env::editing::Editor;
use pcgrl_env::episode::{Episode, HeadStart};
use pcgrl_env::{Environment, Spaces, Step};

use crate::config::Config;
use crate::model::{Method, Model};

#[derive(Clone)]
pub(crate) enum Training {
    Wfc(Box<Episode>),
    Editing(Box<Editor>),
}

impl Training {
    pub(crate) fn of(model: &Model) -> Self {
        let Config { wfc, observation, reward, editing, .. } = &model.config;
        if let Method::Wfc(blueprint) = &model.method {
            let head_start = if wfc.random_collapse {
                HeadStart::UpTo(wfc.collapse_up_to)
            } else {
                HeadStart::None
            };
            return Self::Wfc(
                Episode::new(blueprint, *observation, *reward)
                    .briefed(model.brief)
                    .with_head_start(head_start)
                    .into(),
            );
        }
        let editor = editing.as_ref().and_then(|settings| Editor::for_training(settings).ok());
        Self::Editing(editor.expect("the model was made from these settings").into())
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

impl Environment for Training {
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

    fn step(&mut self, actions: &[u32]) -> Step {
        self.inner_mut().step(actions)
    }
}
