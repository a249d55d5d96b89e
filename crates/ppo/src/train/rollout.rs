//! Collecting experience from a group of environments.

use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::{Environment, Outcome, derive_seed};

use super::batch::{Batch, Choice, Situation, Transition};
use super::loss::log_prior_total;
use super::network::Network;
use super::{gae, threads};
use crate::checkpoint::Replay;
use crate::sampling::sample;
use crate::{Error, Settings};

/// An episode that ended during a rollout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finished {
    /// How it ended.
    pub outcome: Outcome,
    /// The sum of its rewards.
    pub total_reward: f32,
}

/// An environment, and the episode that it is in.
pub(crate) struct Worker<E> {
    environment: E,
    pub(crate) replay: Replay,
    total_reward: f32,
}

impl<E: Environment> Worker<E> {
    pub(crate) fn new(mut environment: E, seed: u64) -> Self {
        environment.reset(seed);
        Self { environment, replay: Replay { seed, actions: Vec::new() }, total_reward: 0.0 }
    }

    /// Plays an episode that was in progress again. One whose rules have since been corrected starts afresh.
    pub(crate) fn restore(&mut self, replay: &Replay, agents: usize) {
        self.begin(replay.seed);
        let mut legal = Vec::new();
        for actions in replay.actions.chunks(agents) {
            let allowed = |agent: usize| {
                legal.clear();
                self.environment.legal_actions(agent, &mut legal);
                actions.get(agent).is_some_and(|action| legal.contains(action))
            };
            if !(0..agents).all(allowed) || self.step(actions).1.is_some() {
                return self.begin(replay.seed);
            }
        }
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
    pub(crate) workers: Vec<Worker<E>>,
    situations: Batch,
    transitions: Vec<Transition>,
}

impl<E: Environment> Group<E> {
    pub(crate) fn new(workers: Vec<Worker<E>>, situations: Batch) -> Self {
        Self { workers, situations, transitions: Vec::new() }
    }

    /// Plays a rollout and estimates its advantages.
    pub(crate) fn collect(
        &mut self,
        network: &Network,
        settings: &Settings,
        seed: u64,
    ) -> Result<Vec<Finished>, Error> {
        let agents = self.situations.agents;
        let seeds = (0..(self.workers.len() * agents) as u64).map(|index| derive_seed(seed, index));
        let mut rngs: Vec<_> = seeds.map(Pcg64Mcg::seed_from_u64).collect();
        let mut finished = Vec::new();
        self.situations.clear();
        self.transitions.clear();
        for _ in 0..settings.rollout_steps {
            let choices = act(network, &self.observe(), rngs.iter_mut())?;
            let actions: Vec<_> = choices.iter().map(|choice| choice.action).collect();
            // Threads that have no group of their own help here.
            let workers = self.workers.iter_mut().zip(actions.chunks(agents));
            let steps = threads::map(workers, |(worker, actions)| worker.step(actions));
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
        self.workers.iter().for_each(|worker| self.situations.record(&worker.environment));
        self.situations.since(start)
    }
}

/// Draws a legal action in each situation, with that situation's generator.
fn act<'a, R: Rng + 'a>(
    network: &Network,
    situations: &[Situation],
    rngs: impl Iterator<Item = &'a mut R>,
) -> Result<Vec<Choice>, Error> {
    let [logits, values] = network.evaluate(situations)?;
    let outputs = logits.chunks_exact(network.layout.spaces.actions).zip(values);
    let choose = |((situation, rng), (logits, value)): ((&Situation, &mut R), (&[f32], f32))| {
        let log_prior = situation.log_prior;
        let logit = |action: u32| logits[action as usize] + log_prior[action as usize];
        let (action, log_probability) = sample(situation.legal, logit, f32::exp, rng.random());
        let log_prior = log_prior[action as usize] - log_prior_total(log_prior, situation.legal);
        Choice { action, log_probability, log_prior, value }
    };
    Ok(situations.iter().zip(rngs).zip(outputs).map(choose).collect())
}
