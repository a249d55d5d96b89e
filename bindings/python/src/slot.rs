//! One environment of a batch, and the episode that it is in.

use pcgrl_env::{Environment, Outcome, Spaces, derive_seed};
use pcgrl_game::Pins;
use pcgrl_project::TrainingEnv;

/// Whether an episode was terminated, was truncated, and met the goal.
pub(crate) type Flags = [bool; 3];

/// An environment's part of each array of observations.
pub(crate) struct Rows<'a> {
    pub(crate) views: &'a mut [u8],
    pub(crate) scalars: &'a mut [f32],
    pub(crate) log_priors: &'a mut [f32],
    pub(crate) masks: &'a mut [bool],
}

#[derive(Clone)]
pub(crate) struct Slot {
    environment: TrainingEnv,
    seed: u64,
    /// The actions of this episode, with one for each agent at each step.
    actions: Vec<u32>,
    has_ended: bool,
    view: Vec<u32>,
    legal: Vec<u32>,
}

impl Slot {
    pub(crate) fn new(environment: TrainingEnv) -> Self {
        let environment = match environment {
            TrainingEnv::Editing(editor) => TrainingEnv::Editing(editor.measuring_all().into()),
            wfc => wfc,
        };
        let (actions, view, legal) = Default::default();
        Self { environment, seed: 0, actions, has_ended: true, view, legal }
    }

    /// With no seed, the next episode follows from the last one's, as in training.
    pub(crate) fn reset(&mut self, seed: Option<u64>) {
        (self.seed, self.has_ended) = (seed.unwrap_or(derive_seed(self.seed, 1)), false);
        self.actions.clear();
        self.environment.reset(self.seed);
    }

    /// The seed and the actions that have brought the episode to where it is.
    pub(crate) fn history(&self) -> (u64, Vec<u32>) {
        (self.seed, self.actions.clone())
    }

    /// Takes any `actions` that the spaces have. After an episode's end, it resets instead.
    pub(crate) fn step(&mut self, actions: &[u32]) -> (f32, Flags) {
        if self.has_ended {
            self.reset(None);
            return Default::default();
        }
        self.actions.extend(actions);
        let (step, is_cut_off) = match &mut self.environment {
            TrainingEnv::Editing(editor) => {
                let step = editor.step(actions);
                (step, !(editor.stops_at_goal() && step.outcome == Some(Outcome::Success)))
            }
            TrainingEnv::Wfc(episode) => {
                self.legal.clear();
                episode.legal_actions(0, &mut self.legal);
                let is_legal = self.legal.contains(&actions[0]);
                (if is_legal { episode.step(actions) } else { episode.illegal_step() }, false)
            }
        };
        self.has_ended = step.outcome.is_some();
        let [terminated, truncated] = [!is_cut_off, is_cut_off].map(|it| it && self.has_ended);
        (step.reward, [terminated, truncated, step.outcome == Some(Outcome::Success)])
    }

    /// Fills in `rows` that are zero.
    pub(crate) fn observe(&mut self, spaces: &Spaces, rows: Rows) {
        let &Spaces { agents, planes, width, height, scalars, actions, .. } = spaces;
        self.view.resize(width * height, 0);
        for agent in 0..agents {
            let numbers = &mut rows.scalars[agent * scalars..][..scalars];
            self.environment.observe(agent, &mut self.view, numbers);
            let own = rows.views.chunks_exact_mut(width * height).skip(agent * planes);
            for (plane, bits) in own.take(planes).enumerate() {
                bits.iter_mut()
                    .zip(&self.view)
                    .for_each(|(bit, it)| *bit = (it >> plane) as u8 & 1);
            }
            self.legal.clear();
            self.environment.legal_actions(agent, &mut self.legal);
            for action in self.legal.iter().map(|&action| action as usize) {
                rows.masks[agent * actions + action] = true;
                if let Some(weight) = spaces.prior.get(action) {
                    rows.log_priors[action] = weight.ln();
                }
            }
            self.environment.log_prior(agent, rows.log_priors);
        }
    }

    pub(crate) fn statistics(&self, mut show: impl FnMut((&'static str, f32))) {
        match &self.environment {
            TrainingEnv::Editing(editor) => editor.named_statistics().for_each(&mut show),
            TrainingEnv::Wfc(episode) => episode.named_statistics().for_each(&mut show),
        }
    }

    pub(crate) fn targets(&self, mut show: impl FnMut((&'static str, f32))) {
        match &self.environment {
            TrainingEnv::Editing(editor) => editor.targets().for_each(&mut show),
            TrainingEnv::Wfc(episode) => episode.targets().for_each(&mut show),
        }
    }

    pub(crate) fn so_far(&self) -> Pins {
        match &self.environment {
            TrainingEnv::Editing(editor) => editor.so_far(),
            TrainingEnv::Wfc(episode) => episode.so_far(),
        }
    }

    /// Where its agents stand.
    pub(crate) fn places(&self) -> Vec<(usize, usize)> {
        let TrainingEnv::Editing(editor) = &self.environment else { return Vec::new() };
        editor.places().collect()
    }
}
