//! PPO's loss over the legal actions, as Stable-Baselines3 defines it, plus a pull to the prior.

use burn_tensor::Tensor;
use burn_tensor::activation::log_softmax;

use super::backend::{indices, matrix};
use crate::Settings;

/// The logit of a padding column: its probability is exactly 0, and its products stay finite.
const MASKED: f32 = -1e8;

/// The means of the loss's terms, and of two checks on the size of an update.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Losses {
    /// The clipped surrogate loss.
    pub policy: f32,
    /// The critic's squared error.
    pub value: f32,
    /// The entropy of the policy over the legal actions.
    pub entropy: f32,
    /// The KL divergence from the policy to the prior.
    pub prior_kl: f32,
    /// An estimate of the KL divergence from the rollout's policy to the present one.
    pub approx_kl: f32,
    /// The share of steps whose probability ratio was outside the clip range.
    pub clip_fraction: f32,
}

impl Losses {
    /// Adds the `terms` that [`loss`] gave, counted with `weight`.
    pub(crate) fn add(&mut self, terms: &[f32], weight: f32) {
        let Self { policy, value, entropy, prior_kl, approx_kl, clip_fraction } = self;
        let sums = [policy, value, entropy, prior_kl, approx_kl, clip_fraction];
        sums.into_iter().zip(terms).for_each(|(sum, term)| *sum += term * weight);
    }
}

/// What the rollout recorded about one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target<'a> {
    pub(crate) legal: &'a [u32],
    pub(crate) log_prior: &'a [f32],
    pub(crate) action: u32,
    pub(crate) old_log_probability: f32,
    pub(crate) old_value: f32,
    pub(crate) value_target: f32,
    pub(crate) advantage: f32,
}

/// Gives a minibatch's advantages mean 0 and sample standard deviation 1.
pub(crate) fn normalise_advantages(targets: &mut [Target]) {
    if targets.len() < 2 {
        return;
    }
    let count = targets.len() as f32;
    let mean = targets.iter().map(|each| each.advantage).sum::<f32>() / count;
    let squares: f32 = targets.iter().map(|each| (each.advantage - mean).powi(2)).sum();
    let deviation = (squares / (count - 1.0)).sqrt();
    targets
        .iter_mut()
        .for_each(|each| each.advantage = (each.advantage - mean) / (deviation + 1e-8));
}

/// Of some `logits` `[batch, actions]`, those of each step's legal actions: `[batch, widest]`. Few
/// are legal, so the softmax runs over just those.
pub(crate) fn legal_logits(logits: &Tensor<2>, targets: &[Target]) -> Tensor<2> {
    let widest = widest(targets);
    let mut actions = vec![0; targets.len() * widest];
    for (row, target) in actions.chunks_mut(widest).zip(targets) {
        row.iter_mut().zip(target.legal).for_each(|(column, &action)| *column = action as i32);
    }
    logits.clone().gather(1, indices(actions, [targets.len(), widest], &logits.device()))
}

fn widest(targets: &[Target]) -> usize {
    targets.iter().map(|each| each.legal.len()).max().unwrap_or(1)
}

/// The loss of each step, `[batch, 1]`, for such `logits` and `values` `[batch, 1]`.
/// Beside it go the sums of its terms, `[1, 6]`, in the order of [`Losses`].
pub(crate) fn loss(
    logits: Tensor<2>,
    values: Tensor<2>,
    targets: &[Target],
    settings: &Settings,
) -> (Tensor<2>, Tensor<2>) {
    let (batch, device) = (targets.len(), logits.device());
    let column =
        |get: fn(&Target) -> f32| matrix(targets.iter().map(get).collect(), batch, &device);

    let legal = Legal::of(targets);
    let prior = matrix(legal.log_prior, batch, &device);
    let log_probabilities = log_softmax(logits + prior.clone(), 1);
    let probabilities = log_probabilities.clone().exp();
    let negative_entropy = (probabilities.clone() * log_probabilities.clone()).sum_dim(1);
    let prior_kl = negative_entropy.clone() - (probabilities * prior).sum_dim(1);

    let taken = log_probabilities.gather(1, indices(legal.taken, [batch, 1], &device));
    let log_ratio = taken - column(|each| each.old_log_probability);
    let (ratio, advantages) = (log_ratio.clone().exp(), column(|each| each.advantage));
    let clipped = ratio.clone().clamp(1.0 - settings.clip_range, 1.0 + settings.clip_range);
    let policy = -(ratio.clone() * advantages.clone()).min_pair(clipped * advantages);

    let mut values = values;
    if settings.value_clip_range > 0.0 {
        let (old, range) = (column(|each| each.old_value), settings.value_clip_range);
        values = (values - old.clone()).clamp(-range, range) + old;
    }
    let error = values - column(|each| each.value_target);
    let value = error.clone() * error;

    let plain = |term: &Tensor<2>| term.clone().inner();
    let change = plain(&ratio) - 1.0;
    let terms = vec![
        plain(&policy),
        plain(&value),
        -plain(&negative_entropy),
        plain(&prior_kl),
        change.clone() - plain(&log_ratio),
        change.abs().greater_elem(settings.clip_range).float(),
    ];
    let total = policy
        + value * settings.value_weight
        + negative_entropy * settings.entropy_weight
        + prior_kl * settings.prior_weight;
    (total, Tensor::cat(terms, 1).sum_dim(0))
}

/// The log of the prior's weight on the `legal` actions together.
pub(crate) fn log_prior_total(log_prior: &[f32], legal: &[u32]) -> f32 {
    legal.iter().map(|&action| log_prior[action as usize].exp()).sum::<f32>().ln()
}

/// The legal actions of a batch, in rows padded to one width.
struct Legal {
    /// The log of the prior, which sums to 1 along each row.
    log_prior: Vec<f32>,
    /// The column of each row's action.
    taken: Vec<i32>,
}

impl Legal {
    fn of(targets: &[Target]) -> Self {
        let widest = widest(targets);
        let mut rows =
            Self { log_prior: vec![MASKED; targets.len() * widest], taken: vec![0; targets.len()] };
        for (row, target) in targets.iter().enumerate() {
            let log_total = log_prior_total(target.log_prior, target.legal);
            for (column, &action) in target.legal.iter().enumerate() {
                rows.log_prior[row * widest + column] =
                    target.log_prior[action as usize] - log_total;
                if action == target.action {
                    rows.taken[row] = column as i32;
                }
            }
        }
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::train::Backend;
    use crate::train::oracle::{assert_close, batch, numbers, to_host};

    fn means((total, terms): (Tensor<2>, Tensor<2>)) -> (Tensor<1>, Losses) {
        let mut losses = Losses::default();
        losses.add(&to_host(terms), 1.0 / total.dims()[0] as f32);
        (total.mean(), losses)
    }

    #[test]
    fn losses_and_gradients_match_the_reference() {
        let device = Backend::default().device.autodiff();
        let legal = batch();
        for case in 0..3 {
            let expected = |name: &str| numbers(&format!("/losses/{case}/{name}"));
            let settings = Settings {
                clip_range: expected("hyper/clip_range")[0],
                value_clip_range: expected("hyper/clip_range_vf").first().copied().unwrap_or(0.0),
                entropy_weight: expected("hyper/ent_coef")[0],
                value_weight: expected("hyper/vf_coef")[0],
                prior_weight: 0.0,
                ..Default::default()
            };
            let mut targets: Vec<_> = (0..12)
                .map(|row| Target {
                    legal: &legal[row],
                    log_prior: &[0.0; 5],
                    action: numbers("/batch/actions")[row] as u32,
                    old_log_probability: numbers("/batch/old_log_probs")[row],
                    old_value: numbers("/batch/old_values")[row],
                    value_target: numbers("/batch/returns")[row],
                    advantage: numbers("/batch/advantages")[row],
                })
                .collect();
            if expected("hyper/normalize_advantage")[0] > 0.0 {
                normalise_advantages(&mut targets);
            }
            let [logits, values] = ["/batch/logits", "/batch/values"]
                .map(|name| matrix(numbers(name), 12, &device).require_grad());

            let (total, losses) =
                means(loss(legal_logits(&logits, &targets), values.clone(), &targets, &settings));
            let gradients = total.backward();
            for (name, found) in [
                ("policy_loss", vec![losses.policy]),
                ("value_loss", vec![losses.value]),
                ("entropy_loss", vec![-losses.entropy]),
                ("approx_kl", vec![losses.approx_kl]),
                ("clip_fraction", vec![losses.clip_fraction]),
                ("total_loss", to_host(total)),
                ("grad_logits", to_host(logits.grad(&gradients).unwrap())),
                ("grad_values", to_host(values.grad(&gradients).unwrap())),
            ] {
                assert_close(&found, &expected(name), &format!("{name} of case {case}"));
            }
        }
    }

    #[test]
    fn the_pull_to_the_prior_is_a_kl_divergence_over_the_legal_actions() {
        let device = Backend::default().device.autodiff();
        let log_prior = [1.0, 50.0, 3.0].map(f32::ln);
        let target = |legal| Target {
            legal,
            log_prior: &log_prior,
            action: 0,
            old_log_probability: 0.0,
            old_value: 0.0,
            value_target: 0.0,
            advantage: 0.0,
        };
        // The prior gives 1/4 and 3/4, and the logits turn that into 1/2 and 1/2. The second row
        // has one legal action, and so no divergence.
        let logits = matrix([3_f32.ln(), 9.0, 0.0].repeat(2), 2, &device);
        let values = matrix(vec![0.0; 2], 2, &device);
        let settings = Settings { prior_weight: 2.0, entropy_weight: 0.0, ..Default::default() };
        let targets = &[target(&[0, 2]), target(&[0])];
        let (total, losses) =
            means(loss(legal_logits(&logits, targets), values, targets, &settings));
        let divergence = 0.5 * (0.5_f32 / 0.25).ln() + 0.5 * (0.5_f32 / 0.75).ln();
        assert_close(&[losses.prior_kl, to_host(total)[0]], &[divergence / 2.0, divergence], "KL");
    }
}
