//! What a rollout records: observations and legal actions in flat lists, and what came of them.

use rl_env::Environment;

use crate::layout::Layout;

/// What the policy is shown for one decision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Situation<'a> {
    pub(crate) view: &'a [u32],
    pub(crate) scalars: &'a [f32],
    pub(crate) legal: &'a [u32],
    /// What is added to each action's logit.
    pub(crate) log_prior: &'a [f32],
}

/// A list of situations.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub(crate) agents: usize,
    view_size: usize,
    scalar_count: usize,
    views: Vec<u32>,
    scalars: Vec<f32>,
    legal: Vec<u32>,
    /// Where each situation's legal actions start, and where the last end.
    bounds: Vec<usize>,
    /// The log prior of each situation in turn, or the one that they all share.
    log_priors: Vec<f32>,
    actions: usize,
    /// The numbers that each situation adds to those.
    step_prior: usize,
}

impl Batch {
    pub(crate) fn new(layout: &Layout) -> Self {
        let spaces = &layout.spaces;
        Self {
            agents: spaces.agents,
            view_size: spaces.width * spaces.height,
            scalar_count: spaces.scalars,
            views: Vec::new(),
            scalars: Vec::new(),
            legal: Vec::new(),
            bounds: vec![0],
            log_priors: layout.log_prior.clone(),
            actions: spaces.actions,
            step_prior: layout.step_prior(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn clear(&mut self) {
        self.views.clear();
        self.scalars.clear();
        self.legal.clear();
        self.bounds.truncate(1);
    }

    /// Appends the situation that each agent of `environment` is in.
    pub(crate) fn record(&mut self, environment: &impl Environment) {
        for agent in 0..self.agents {
            let (view, scalars, legal) = (self.views.len(), self.scalars.len(), self.legal.len());
            self.views.resize(view + self.view_size, 0);
            self.scalars.resize(scalars + self.scalar_count, 0.0);
            environment.observe(agent, &mut self.views[view..], &mut self.scalars[scalars..]);
            environment.legal_actions(agent, &mut self.legal);
            assert!(
                self.legal.len() > legal,
                "an environment with no legal action must end its episode"
            );
            if self.step_prior > 0 {
                let start = self.len() * self.step_prior;
                self.log_priors.resize(start + self.step_prior, 0.0);
                environment.log_prior(agent, &mut self.log_priors[start..]);
            }
            self.bounds.push(self.legal.len());
        }
    }

    pub(crate) fn get(&self, index: usize) -> Situation<'_> {
        Situation {
            view: &self.views[index * self.view_size..][..self.view_size],
            scalars: &self.scalars[index * self.scalar_count..][..self.scalar_count],
            legal: &self.legal[self.bounds[index]..self.bounds[index + 1]],
            log_prior: &self.log_priors[index * self.step_prior..][..self.actions],
        }
    }

    /// The situations from `start` on.
    pub(crate) fn since(&self, start: usize) -> Vec<Situation<'_>> {
        (start..self.len()).map(|index| self.get(index)).collect()
    }
}

/// An action drawn from the policy, and what the network thought at the time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Choice {
    pub(crate) action: u32,
    pub(crate) log_probability: f32,
    /// The log probability that the prior alone gives the action.
    pub(crate) log_prior: f32,
    pub(crate) value: f32,
}

/// One step of one agent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transition {
    pub(crate) choice: Choice,
    pub(crate) reward: f32,
    pub(crate) ended: bool,
    pub(crate) advantage: f32,
}

impl Transition {
    pub(crate) fn value_target(&self) -> f32 {
        self.advantage + self.choice.value
    }
}
