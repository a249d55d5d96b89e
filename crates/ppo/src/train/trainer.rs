//! The training loop: collect, estimate advantages, learn.

use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use rl_env::{Environment, derive_seed};

use super::batch::Batch;
use super::network::Network;
use super::rollout::{Group, Worker};
use super::{learner, threads};
use crate::checkpoint::{Adam, Counters, State};
use crate::{Backend, Checkpoint, Error, Finished, Losses, Policy, Settings};

/// The steps that are shown to the network after an update, to see that it still gives numbers.
const PROBE: usize = 32;
/// The most memory that a rollout's observations may take.
const MAX_ROLLOUT_BYTES: u64 = 1 << 32;

/// What one update did.
#[derive(Clone, Debug)]
pub struct Update {
    /// The episodes that ended in its rollout.
    pub finished: Vec<Finished>,
    /// The means over its minibatches.
    pub losses: Losses,
    /// The time spent playing.
    pub rollout_time: Duration,
    /// The time spent on gradient steps.
    pub learning_time: Duration,
}

/// A policy in training, with its environments. Work runs on rayon's current thread pool.
pub struct Trainer<E> {
    policy: Policy,
    backend: Backend,
    settings: Settings,
    adam: Adam,
    groups: Vec<Group<E>>,
    counters: Counters,
}

impl<E: Environment + Clone> Trainer<E> {
    /// Starts training `policy` on copies of `environment`, whose spaces it must have been made for.
    pub fn new(
        policy: Policy,
        environment: &E,
        settings: Settings,
        seed: u64,
        backend: Backend,
    ) -> Result<Self, Error> {
        settings.validate()?;
        let spaces = &policy.layout.spaces;
        if *spaces != environment.spaces() {
            return Err(Error::Spaces("the policy was made for others"));
        }
        // Most actions on a map's cells are legal.
        let legal = if spaces.cell_actions > 0 { spaces.actions } else { 0 };
        let step_bytes = (4
            * (spaces.width * spaces.height + spaces.scalars + legal + policy.layout.step_prior())
            + 128)
            * spaces.agents;
        let most = (MAX_ROLLOUT_BYTES / step_bytes as u64) as usize / settings.environments;
        let fix = format!("that takes too much memory: use at most {most}, or fewer environments");
        let steps = settings.rollout_steps;
        Error::unless(steps <= most, "ppo.rollout_steps", steps, fix)?;

        let family = derive_seed(seed, u64::MAX);
        let seeds: Vec<_> =
            (0..settings.environments as u64).map(|index| derive_seed(family, index)).collect();
        let groups = seeds.chunks(backend.grain.group).map(|seeds| {
            let workers = seeds.iter().map(|&seed| Worker::new(environment.clone(), seed));
            Group::new(workers.collect(), Batch::new(&policy.layout))
        });
        Ok(Self {
            groups: groups.collect(),
            adam: Adam::new(policy.weights.len()),
            counters: Counters { seed, updates: 0, steps: 0, episodes: 0 },
            policy,
            backend,
            settings,
        })
    }

    /// Collects one rollout and learns from it. The learning rate anneals towards `total_steps`.
    ///
    /// # Panics
    /// If an environment offers no legal action before its episode has ended.
    pub fn update(&mut self, total_steps: u64) -> Result<Update, Error> {
        threads::with_all_awake(|| self.collect_and_learn(total_steps))
    }

    fn collect_and_learn(&mut self, total_steps: u64) -> Result<Update, Error> {
        let seed = derive_seed(self.counters.seed, self.counters.updates);
        let started = Instant::now();
        let finished = self.collect(derive_seed(seed, 0))?;
        let rollout_time = started.elapsed();

        let left = 1.0 - self.counters.steps as f64 / total_steps.max(1) as f64;
        let rate = self.settings.learning_rate
            * if self.settings.anneal { left.max(0.0) as f32 } else { 1.0 };
        let before = (self.policy.weights.clone(), self.adam.clone());
        let learnt = self.learn(rate, derive_seed(seed, 1));
        let losses = learnt.inspect_err(|_| (self.policy.weights, self.adam) = before)?;

        self.counters.updates += 1;
        self.counters.steps += (self.settings.environments * self.settings.rollout_steps) as u64;
        self.counters.episodes += finished.len() as u64;
        let learning_time = started.elapsed() - rollout_time;
        Ok(Update { finished, losses, rollout_time, learning_time })
    }

    /// The policy as it is now.
    pub fn policy(&self) -> &Policy {
        &self.policy
    }

    /// The environment steps taken so far.
    pub fn steps(&self) -> u64 {
        self.counters.steps
    }

    /// The episodes finished so far.
    pub fn episodes(&self) -> u64 {
        self.counters.episodes
    }

    /// All that training needs to go on from here, with whatever the caller needs as `metadata`.
    pub fn checkpoint(&self, metadata: String) -> Checkpoint {
        let workers = self.groups.iter().flat_map(|group| &group.workers);
        let state = State {
            metadata,
            counters: self.counters,
            weights: self.policy.weights.clone(),
            adam: self.adam.clone(),
            replays: workers.map(|worker| worker.replay.clone()).collect(),
        };
        Checkpoint { state }
    }

    /// Goes on from a checkpoint of a trainer with the same settings, as if it had never stopped.
    pub fn resume(mut self, checkpoint: &Checkpoint) -> Result<Self, Error> {
        let state = &checkpoint.state;
        self.policy.load(checkpoint)?;
        if !state.adam.fits(state.weights.len())
            || state.replays.len() != self.settings.environments
        {
            return Err(Error::Mismatch("it has another optimiser or number of environments"));
        }
        let workers = self.groups.iter_mut().flat_map(|group| &mut group.workers);
        for (worker, replay) in workers.zip(&state.replays) {
            worker.restore(replay, self.policy.layout.spaces.agents);
        }
        self.adam = state.adam.clone();
        self.counters = state.counters;
        Ok(self)
    }

    fn collect(&mut self, seed: u64) -> Result<Vec<Finished>, Error> {
        let network = Network::of(&self.policy, &self.backend);
        let groups = self.groups.iter_mut().enumerate();
        let play = |(index, group): (usize, &mut Group<E>)| {
            group.collect(&network, &self.settings, derive_seed(seed, index as u64))
        };
        let finished = self.backend.grain.map(groups, play);
        Ok(finished.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// Takes the gradient steps of one update.
    fn learn(&mut self, rate: f32, seed: u64) -> Result<Losses, Error> {
        let not_finite = Error::NotFinite(self.counters.steps);
        let settings = &self.settings;
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut steps: Vec<_> = self.groups.iter().flat_map(Group::steps).collect();
        let mut means = Losses::default();
        for _ in 0..settings.epochs {
            steps.shuffle(rng);
            for minibatch in steps.chunks(settings.minibatch) {
                let network = Network::of(&self.policy, &self.backend);
                let (gradient, terms) = learner::gradient(&network, minibatch, settings)?;
                drop(network);
                let (weights, max_norm) = (&mut self.policy.weights, settings.max_gradient_norm);
                if !(finite(&terms) && self.adam.step(weights, &gradient, rate, max_norm)) {
                    return Err(not_finite);
                }
                means.add(&terms, 1.0 / (steps.len() * settings.epochs) as f32);
            }
        }
        // Weights can be finite and still overflow, and no loss has yet seen the last step's.
        let probe: Vec<_> = steps.iter().take(PROBE).map(|&(situation, _)| situation).collect();
        let outputs = Network::of(&self.policy, &self.backend).evaluate(&probe)?;
        let all_finite =
            outputs.iter().chain([&self.policy.weights]).all(|numbers| finite(numbers));
        if all_finite { Ok(means) } else { Err(not_finite) }
    }
}

fn finite(numbers: &[f32]) -> bool {
    numbers.iter().all(|number| number.is_finite())
}
