//! Playing a policy with no tensor library.

mod forward;
mod kernel;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::{Environment, Outcome, Spaces, derive_seed};

use crate::layout::Layout;
use crate::sampling::sample;
use crate::{Architecture, Error, Policy};

pub(crate) use self::forward::{Head, Pass};
#[cfg(feature = "train")]
pub(crate) use self::kernel::{add_scaled, transposed};

/// The part of a [`Policy`] that chooses actions. One seed gives it one episode on every processor.
#[derive(Clone, Debug)]
pub struct Actor {
    pub(crate) policy: Policy,
    pub(crate) head: Head,
}

impl From<Policy> for Actor {
    fn from(policy: Policy) -> Self {
        Self { head: Head::of(&policy), policy }
    }
}

impl Actor {
    /// The actor that has these [`weights`](Self::weights), for any `spaces` that need as many.
    pub fn new(network: &Architecture, spaces: Spaces, weights: &[f32]) -> Result<Self, Error> {
        let layout = Layout::new(network, spaces)?;
        let critic = layout.critic_range();
        if weights.len() + critic.len() != layout.weight_count() {
            return Err(Error::Mismatch("it has another number of weights"));
        }
        let (before, after) = weights.split_at(critic.start);
        let weights = [before, &vec![0.0; critic.len()], after].concat();
        Ok(Policy { layout: layout.into(), weights }.into())
    }

    /// The shape of its network.
    pub fn architecture(&self) -> &Architecture {
        &self.policy.layout.architecture
    }

    /// The policy's weights, without those of its critic.
    pub fn weights(&self) -> Vec<f32> {
        let (all, critic) = (&self.policy.weights, self.policy.layout.critic_range());
        [&all[..critic.start], &all[critic.end..]].concat()
    }

    /// Plays the episode that `seed` names, sampling from the policy, and leaves the environment as
    /// it ended. It asks `should_continue` before each step, and has no outcome if that says no.
    ///
    /// # Panics
    /// If the environment has other spaces, or offers no legal action before its episode has ended.
    pub fn play<E: Environment>(
        &self,
        environment: &mut E,
        seed: u64,
        should_continue: impl FnMut(&mut E) -> bool,
    ) -> Option<Outcome> {
        environment.reset(seed);
        self.play_on(environment, seed, should_continue)
    }

    /// Plays an episode from where it is to its end, unless `should_continue` says no before a step.
    pub fn play_on<E: Environment>(
        &self,
        environment: &mut E,
        seed: u64,
        mut should_continue: impl FnMut(&mut E) -> bool,
    ) -> Option<Outcome> {
        let agents = self.policy.layout.spaces.agents;
        let rng = |agent| Pcg64Mcg::seed_from_u64(derive_seed(seed, agent as u64));
        let mut rngs: Vec<_> = (0..agents).map(rng).collect();
        let (mut pass, mut actions) = (Pass::new(&self.policy, &self.head), vec![0; agents]);
        while should_continue(environment) {
            for (agent, (action, rng)) in actions.iter_mut().zip(&mut rngs).enumerate() {
                pass.legal.clear();
                environment.observe(agent, &mut pass.view, &mut pass.scalars);
                environment.legal_actions(agent, &mut pass.legal);
                if !pass.log_prior.is_empty() {
                    environment.log_prior(agent, &mut pass.log_prior);
                }
                pass.run(pulp::Arch::new());
                let logit = |action| pass.logits[action as usize];
                *action = sample(&pass.legal, logit, libm::expf, rng.random()).0;
            }
            if let Some(outcome) = environment.step(&actions).outcome {
                return Some(outcome);
            }
        }
        None
    }
}

impl Policy {
    /// Has its [`Actor`] play one episode in each environment. Each starts from its seed.
    ///
    /// # Panics
    /// If there is not one seed for each environment, and where [`Actor::play`] does.
    pub fn play<E: Environment>(&self, environments: &mut [E], seeds: &[u64]) -> Vec<Outcome> {
        assert_eq!(environments.len(), seeds.len(), "one seed for each environment");
        let actor = Actor::from(self.clone());
        let play = |(environment, &seed)| actor.play(environment, seed, |_| true);
        environments.iter_mut().zip(seeds).filter_map(play).collect()
    }
}
