//! Choosing actions. Training, evaluation and generation all act through [`act`].

use std::sync::Arc;

use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rl_env::{Environment, Outcome, Spaces, derive_seed};

use crate::batch::{Batch, Situation};
use crate::layout::Layout;
use crate::network::Network;
use crate::{Architecture, Backend, Checkpoint, Error};

/// A network and its weights.
#[derive(Clone, Debug)]
pub struct Policy {
    pub(crate) layout: Arc<Layout>,
    pub(crate) weights: Vec<f32>,
}

impl Policy {
    /// The untrained policy for an environment's `spaces`.
    pub fn new(architecture: &Architecture, spaces: Spaces, seed: u64) -> Result<Self, Error> {
        let layout = Layout::new(architecture, spaces)?;
        let weights = layout.initial_weights(&mut Pcg64Mcg::seed_from_u64(seed));
        Ok(Self { layout: Arc::new(layout), weights })
    }

    /// Takes the weights of a checkpoint that was made with the same architecture and spaces.
    pub fn load(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        if checkpoint.state.weights.len() != self.weights.len() {
            return Err(Error::Mismatch("it has another number of weights"));
        }
        self.weights.clone_from(&checkpoint.state.weights);
        Ok(())
    }

    /// The same weights for other `spaces`, such as those of a larger map.
    pub fn adapted(&self, architecture: &Architecture, spaces: Spaces) -> Result<Self, Error> {
        let layout = Layout::new(architecture, spaces)?;
        if layout.weight_count() != self.weights.len() {
            return Err(Error::Mismatch("it has another number of weights"));
        }
        Ok(Self { layout: Arc::new(layout), weights: self.weights.clone() })
    }

    /// Plays one episode in each environment, on the CPU, sampling from the policy. Each
    /// starts from its seed, and is left as it ended.
    ///
    /// # Panics
    /// If there is not one seed for each environment, or one has other spaces than the policy,
    /// or offers no legal action before its episode has ended.
    pub fn play<E: Environment>(&self, environments: &mut [E], seeds: &[u64]) -> Vec<Outcome> {
        assert_eq!(environments.len(), seeds.len(), "one seed for each environment");
        let backend = Backend::default();
        let network = self.network(&backend);
        let mut batch = Batch::new(&self.layout.spaces);
        let mut outcomes = vec![None; seeds.len()];
        let mut playing = Vec::new();
        for ((environment, &seed), outcome) in environments.iter_mut().zip(seeds).zip(&mut outcomes)
        {
            environment.reset(seed);
            let rng = |agent| Pcg64Mcg::seed_from_u64(derive_seed(seed, agent as u64));
            playing.push((environment, (0..batch.agents).map(rng).collect::<Vec<_>>(), outcome));
        }
        while !playing.is_empty() {
            batch.clear();
            playing.iter().for_each(|(environment, ..)| batch.record(&**environment));
            let rngs = playing.iter_mut().flat_map(|(_, rngs, _)| rngs);
            let choices =
                act(&network, &batch.since(0), rngs).expect("a CPU tensor can always be read");
            let actions: Vec<_> = choices.iter().map(|choice| choice.action).collect();
            for ((environment, _, outcome), actions) in
                playing.iter_mut().zip(actions.chunks(batch.agents))
            {
                **outcome = environment.step(actions).outcome;
            }
            playing.retain(|(.., outcome)| outcome.is_none());
        }
        outcomes.into_iter().flatten().collect()
    }

    pub(crate) fn network<'a>(&'a self, backend: &'a Backend) -> Network<'a> {
        Network::new(&self.layout, &self.weights, backend)
    }
}

/// The log of the prior's weight on the `legal` actions together.
pub(crate) fn log_prior_total(log_prior: &[f32], legal: &[u32]) -> f32 {
    legal.iter().map(|&action| log_prior[action as usize].exp()).sum::<f32>().ln()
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

/// Draws a legal action in each situation, with that situation's generator.
pub(crate) fn act<'a, R: Rng + 'a>(
    network: &Network,
    situations: &[Situation],
    rngs: impl Iterator<Item = &'a mut R>,
) -> Result<Vec<Choice>, Error> {
    let log_prior = &network.layout.log_prior;
    let [logits, values] = network.evaluate(situations)?;
    let outputs = logits.chunks_exact(log_prior.len()).zip(values);
    let choose = |((situation, rng), (logits, value)): ((&Situation, &mut R), (&[f32], f32))| {
        let logit = |action: u32| logits[action as usize] + log_prior[action as usize];
        let (action, log_probability) = sample(situation.legal, logit, rng.random());
        let log_prior = log_prior[action as usize] - log_prior_total(log_prior, situation.legal);
        Choice { action, log_probability, log_prior, value }
    };
    Ok(situations.iter().zip(rngs).zip(outputs).map(choose).collect())
}

/// The action at `quantile` of the softmax over the `legal` actions alone, and its log probability.
/// Whatever the logits are, even NaN, the action is a legal one.
fn sample(legal: &[u32], logit: impl Fn(u32) -> f32, quantile: f32) -> (u32, f32) {
    let highest = legal.iter().map(|&action| logit(action)).fold(f32::NEG_INFINITY, f32::max);
    let weight = |action: u32| f64::from((logit(action) - highest).exp());
    let total: f64 = legal.iter().map(|&action| weight(action)).sum();
    let mut rest = f64::from(quantile) * total;
    let drawn = legal.iter().find(|&&action| {
        rest -= weight(action);
        rest < 0.0
    });
    let action = *drawn.unwrap_or(&legal[0]);
    (action, logit(action) - highest - total.ln() as f32)
}

#[cfg(test)]
mod tests {
    use super::sample;
    use crate::oracle::{assert_close, batch, numbers};

    #[test]
    fn sampling_follows_the_references_masked_distribution() {
        let (logits, probabilities) = (numbers("/batch/logits"), numbers("/distribution/probs"));
        for (row, legal) in batch().iter().enumerate() {
            let mut below = 0.0;
            for &action in legal {
                let expected = probabilities[row * 5 + action as usize];
                let logit = |action: u32| logits[row * 5 + action as usize];
                for share in [0.01, 0.99] {
                    let (drawn, log_probability) = sample(legal, logit, below + expected * share);
                    assert_eq!(drawn, action);
                    assert_close(&[log_probability.exp()], &[expected], "probability");
                }
                below += expected;
            }
        }
    }

    #[test]
    fn many_actions_and_wild_logits_still_give_a_legal_action() {
        let legal: Vec<u32> = (1..=5000).collect();
        let (action, log_probability) = sample(&legal, |_| 1e4, 0.999_999);
        assert_eq!(action, 5000);
        assert_close(&[log_probability], &[-(5000_f32.ln())], "log probability");
        assert_eq!(sample(&legal, |_| f32::NAN, 0.5).0, 1);
    }
}
