//! The settings of the network and of training, with their defaults and limits.

use serde::{Deserialize, Serialize};

use crate::Error;

/// An unpadded convolution, followed by ReLU.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Convolution {
    /// Output channels.
    pub channels: usize,
    /// The side of the kernel.
    pub kernel: usize,
    /// The step between kernels.
    pub stride: usize,
}

impl Convolution {
    /// One that gives `channels` for each `kernel` x `kernel` square, `stride` apart.
    pub fn new(channels: usize, kernel: usize, stride: usize) -> Self {
        Self { channels, kernel, stride }
    }
}

/// The shape of the network, whose layers the actor and the critic share.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Architecture {
    /// The convolutions over the view.
    pub convolutions: Vec<Convolution>,
    /// Where each cell of a map has actions of its own, the channels of the 3x3 convolutions that
    /// stand in for those. They keep the map's size, and the same weights fit a map of any size.
    pub cell_channels: Vec<usize>,
    /// The widths of the dense layers after them. The scalars join at the first.
    pub dense: Vec<usize>,
    /// Adds the log of the environment's prior to the logits, so the untrained policy is the prior.
    pub prior: bool,
    /// Adds a term to each logit through the action's features, shared by like actions.
    pub action_features: bool,
}

impl Default for Architecture {
    fn default() -> Self {
        Self {
            convolutions: vec![Convolution { channels: 32, kernel: 3, stride: 3 }],
            cell_channels: vec![16, 16],
            dense: vec![128, 128],
            prior: true,
            action_features: true,
        }
    }
}

/// The settings of training.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Environments played side by side.
    pub environments: usize,
    /// Steps that each environment takes between updates.
    pub rollout_steps: usize,
    /// Passes over each rollout.
    pub epochs: usize,
    /// Decisions in each gradient step's batch.
    pub minibatch: usize,
    /// Adam's learning rate at the start.
    pub learning_rate: f32,
    /// Lowers the learning rate in a straight line, to zero at the last step.
    pub anneal: bool,
    /// What each reward is multiplied by, to keep the critic's targets near 1.
    pub reward_scale: f32,
    /// The discount on later rewards.
    pub gamma: f32,
    /// The trace decay of generalised advantage estimation.
    pub gae_lambda: f32,
    /// How far from 1 the ratio of new to old probability may pay.
    pub clip_range: f32,
    /// How far a value may move from its old estimate and still pay. 0 means no limit.
    pub value_clip_range: f32,
    /// Gives each minibatch's advantages a mean of 0 and a standard deviation of 1.
    pub normalise_advantages: bool,
    /// The weight of the value loss.
    pub value_weight: f32,
    /// The weight of the bonus for entropy.
    pub entropy_weight: f32,
    /// What the reward is charged for each nat by which an action is likelier than under the
    /// prior. Over an episode, that is the KL divergence between whole results, so the policy also
    /// pays for steering into states that leave it no choice.
    pub prior_cost: f32,
    /// The weight in the loss of each step's KL divergence from the policy to the prior.
    pub prior_weight: f32,
    /// The limit on the norm of the whole gradient.
    pub max_gradient_norm: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            environments: 128,
            rollout_steps: 128,
            epochs: 1,
            minibatch: 1024,
            learning_rate: 0.004,
            anneal: true,
            reward_scale: 1.0,
            gamma: 0.995,
            gae_lambda: 0.95,
            clip_range: 0.2,
            value_clip_range: 0.0,
            normalise_advantages: true,
            value_weight: 0.25,
            entropy_weight: 0.0,
            prior_weight: 0.05,
            prior_cost: 0.06,
            max_gradient_norm: 0.5,
        }
    }
}

impl Settings {
    /// Refuses settings that cannot work, by name.
    pub fn validate(&self) -> Result<(), Error> {
        for (key, count, most) in [
            ("ppo.environments", self.environments, 4096),
            ("ppo.rollout_steps", self.rollout_steps, 65_536),
            ("ppo.epochs", self.epochs, 1000),
            ("ppo.minibatch", self.minibatch, self.environments.saturating_mul(self.rollout_steps)),
        ] {
            Error::unless((1..=most).contains(&count), key, count, format!("use 1 to {most}"))?;
        }
        for (key, value) in [("ppo.gamma", self.gamma), ("ppo.gae_lambda", self.gae_lambda)] {
            Error::unless((0.0..=1.0).contains(&value), key, value, "use 0 to 1")?;
        }
        for (key, value, may_be_zero) in [
            ("ppo.learning_rate", self.learning_rate, false),
            ("ppo.reward_scale", self.reward_scale, false),
            ("ppo.clip_range", self.clip_range, false),
            ("ppo.max_gradient_norm", self.max_gradient_norm, false),
            ("ppo.value_clip_range", self.value_clip_range, true),
            ("ppo.value_weight", self.value_weight, true),
            ("ppo.entropy_weight", self.entropy_weight, true),
            ("ppo.prior_cost", self.prior_cost, true),
            ("ppo.prior_weight", self.prior_weight, true),
        ] {
            let valid = value.is_finite() && (value > 0.0 || may_be_zero && value == 0.0);
            let least = if may_be_zero { ", 0 or more" } else { " above 0" };
            Error::unless(valid, key, value, format_args!("use a finite number{least}"))?;
        }
        Ok(())
    }
}
