//! Collecting experience from a group of environments.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rl_env::{Environment, Outcome, derive_seed};
use serde::{Deserialize, Serialize};

use crate::batch::{Batch, Situation};
use crate::network::Network;
use crate::policy::{Choice, act};
use crate::{Error, Settings, gae, threads};

/// An episode that ended during a rollout.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finished {
    /// How it ended.
    pub outcome: Outcome,
    /// The sum of its rewards.
    pub total_reward: f32,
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

/// An episode in progress, as all that it takes to replay it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Replay {
    seed: u64,
    /// Step by step, with every agent in each step.
    actions: Vec<u32>,
}

/// An environment, and the episode that it is in.
pub(crate) struct Actor<E> {
    environment: E,
    pub(crate) replay: Replay,
    total_reward: f32,
}

impl<E: Environment> Actor<E> {
    pub(crate) fn new(mut environment: E, seed: u64) -> Self {
        environment.reset(seed);
        Self { environment, replay: Replay { seed, actions: Vec::new() }, total_reward: 0.0 }
    }

    pub(crate) fn restore(&mut self, replay: &Replay, agents: usize) -> Result<(), Error> {
        self.begin(replay.seed);
        let mut legal = Vec::new();
        for actions in replay.actions.chunks(agents) {
            let allowed = |agent: usize| {
                legal.clear();
                self.environment.legal_actions(agent, &mut legal);
                actions.get(agent).is_some_and(|action| legal.contains(action))
            };
            if !(0..agents).all(allowed) || self.step(actions).1.is_some() {
                return Err(Error::Mismatch("its episodes in progress cannot be replayed"));
            }
        }
        Ok(())
    }

    fn begin(&mut self, seed: u64) {
        self.environment.reset(seed);
        self.replay.seed = seed;
        self.replay.actions.clear();
        self.total_reward = 0.0;
    }

    /// Takes a step, and begins the next episode if it ends this one.
    fn step(&mut self, actions: &[u32]) -> (f32, Option<Finished>) {
        let step = self.environment.step(actions);
        self.replay.actions.extend(actions);
        self.total_reward += step.reward;
        let finished =
            step.outcome.map(|outcome| Finished { outcome, total_reward: self.total_reward });
        if finished.is_some() {
            self.begin(derive_seed(self.replay.seed, 1));
        }
        (step.reward, finished)
    }
}

/// Environments that share each forward pass, with their latest rollout.
pub(crate) struct Group<E> {
    pub(crate) actors: Vec<Actor<E>>,
    situations: Batch,
    transitions: Vec<Transition>,
}

impl<E: Environment> Group<E> {
    pub(crate) fn new(actors: Vec<Actor<E>>, situations: Batch) -> Self {
        Self { actors, situations, transitions: Vec::new() }
    }

    /// Plays a rollout and estimates its advantages.
    pub(crate) fn collect(
        &mut self,
        network: &Network,
        settings: &Settings,
        seed: u64,
    ) -> Result<Vec<Finished>, Error> {
        let agents = self.situations.agents;
        let seeds = (0..(self.actors.len() * agents) as u64).map(|index| derive_seed(seed, index));
        let mut rngs: Vec<_> = seeds.map(Pcg64Mcg::seed_from_u64).collect();
        let mut finished = Vec::new();
        self.situations.clear();
        self.transitions.clear();
        for _ in 0..settings.rollout_steps {
            let choices = act(network, &self.observe(), rngs.iter_mut())?;
            let actions: Vec<_> = choices.iter().map(|choice| choice.action).collect();
            // Threads that have no group of their own help here.
            let actors = self.actors.iter_mut().zip(actions.chunks(agents));
            let steps = threads::map(actors, |(actor, actions)| actor.step(actions));
            for (choices, (reward, end)) in choices.chunks(agents).zip(steps) {
                self.transitions.extend(choices.iter().map(|&choice| Transition {
                    choice,
                    reward: reward * settings.reward_scale
                        - settings.prior_cost * (choice.log_probability - choice.log_prior),
                    ended: end.is_some(),
                    advantage: 0.0,
                }));
                finished.extend(end);
            }
        }
        let [_, last_values] = network.evaluate(&self.observe())?;
        gae::estimate(&mut self.transitions, &last_values, settings);
        Ok(finished)
    }

    /// The steps of the latest rollout.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (Situation<'_>, &Transition)> {
        self.transitions.iter().enumerate().map(|(index, each)| (self.situations.get(index), each))
    }

    fn observe(&mut self) -> Vec<Situation<'_>> {
        let start = self.situations.len();
        self.actors.iter().for_each(|actor| self.situations.record(&actor.environment));
        self.situations.since(start)
    }
}
